"""The search for escapes from the type system, on the tree that mypy has just checked.

It runs in mypy's process. `trust` says what is left out; `reach`, `values` and `declarations` hold
the rules; `explaining` puts mypy's own errors in the machine's terms.
"""
