"""What a module written by `compile --to library` needs as it runs. None of it is the compiler.

The module's annotations are the only description of its types: `hints` reads them into shapes,
and a shape checks and converts the values that cross.

| File                                    | Its job                                          |
|-----------------------------------------|--------------------------------------------------|
| `values`                                | The classes that a caller sees                   |
| `crossing`                              | What a shape is, and the loop that converts      |
| `scalars`, `data`, `cells`, `functions` | The shapes, by kind                              |
| `variables`, `objects`                  | Type variables, and Python's values within OCaml |
| `host`                                  | One loaded library                               |
"""

from typed_zinc.library.host import Library
from typed_zinc.library.scalars import Char, Int32, Int64, Nativeint
from typed_zinc.library.values import Array, BoundaryError, Handle, OCamlError, Ref, Some

__all__ = [
    "Array",
    "BoundaryError",
    "Char",
    "Handle",
    "Int32",
    "Int64",
    "Library",
    "Nativeint",
    "OCamlError",
    "Ref",
    "Some",
]
