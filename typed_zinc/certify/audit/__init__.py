"""The search for escapes from the type system, on the tree that mypy has just checked.

It runs in mypy's process; read `auditing` first. `trust` says what is left out. The rules for
expressions are in `untyped`, `casts` and `calls`, and those for statements in `declarations`,
`reach` and `arities`. `explaining` puts mypy's own errors in the machine's terms.
"""
