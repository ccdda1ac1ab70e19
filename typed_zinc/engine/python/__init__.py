"""The back end for Python.

| Module      | What it does                                                       |
|-------------|--------------------------------------------------------------------|
| `data`      | lays values out                                                    |
| `calls`     | keeps cycles of tail calls in constant space                       |
| `counters`  | finds integers that cannot overflow                                |
| `selection` | chooses statements, and with `inline` operators for the primitives |
| `layout`    | writes jumps as Python's own loops and conditionals                |
| `module`    | joins the functions, which `host` runs                             |
"""
