"""The back end for WebAssembly. Only `binding` needs wasmtime.

| Module       | What it does                                                            |
|--------------|-------------------------------------------------------------------------|
| `addresses`  | divides the memory                                                      |
| `shapes`     | lays values out, by their types                                         |
| `places`     | finds each value a home: a constant, a global, a closure or a local     |
| `primitives` | writes the common primitives, with `comparison` and `bounds`            |
| `behaviour`  | finds the functions that may collect garbage, or return by raising      |
| `liveness`   | finds the pointers that outlive a collection, which `frame` then saves  |
| `selection`  | chooses the instructions of a function, with `variables` and `linking`  |
| `module`     | joins the functions, the data and what they use of `runtime/*.wat`      |
| `host`       | runs the module; `requests` and `values` call `core.ops` for it         |
"""

from __future__ import annotations

import os
from importlib.util import find_spec

from typed_zinc.core.errors import UsageError
from typed_zinc.engine.wasm.module import Module
from typed_zinc.program import Program


def translate(program: Program) -> str:
    """The text of the module that `result` runs. Ill-typed code is refused."""
    return _module(program).text


def result(program: Program) -> str:
    """Run a program and show its value, or raise `UncaughtError` or `ExhaustedError`."""
    if find_spec("wasmtime") is None:
        raise UsageError("the machine wasm needs wasmtime; in a clone, run: pip install '.[wasm]'")
    from typed_zinc.engine.wasm.host import Host

    return Host(_module(program)).run()


def _module(program: Program) -> Module:
    stress = os.environ.get("TYPED_ZINC_COLLECT") == "always"
    return Module(program.code, program.typing, stress=stress)
