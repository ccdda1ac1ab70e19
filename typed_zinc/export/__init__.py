"""`compile --to library`: from an OCaml file to a typed Python module.

| File          | Its job                                                          |
|---------------|------------------------------------------------------------------|
| `members`     | What a module is made of                                         |
| `surface`     | Which of those the file exports                                  |
| `comments`    | Its doc comments                                                 |
| `names`       | OCaml's names as Python's                                        |
| `lowering`    | The program that gives the exports, and the layout of its data   |
| `annotations` | OCaml's types as Python's                                        |
| `writer`      | The module, in the pieces of `text`                              |

What the module needs as it runs is `typed_zinc.library`.
"""

from __future__ import annotations

from typing import NamedTuple

from typed_zinc import passes
from typed_zinc.core.errors import UnsupportedError, ZincError
from typed_zinc.core.recursion import deep
from typed_zinc.export.lowering import Lowered
from typed_zinc.export.surface import Surface
from typed_zinc.export.writer import module_text
from typed_zinc.program import Program

__all__ = ["Export", "export"]


class Export(NamedTuple):
    """A library's module, and the ZINC program that runs inside it, which `certify` takes."""

    text: str
    program: Program


@deep
def export(program: Program, *, optimise: bool = False) -> Export:
    """The library of an `.ml` program.

    >>> "def twice(x: int) -> int:" in export(Program.parse("let twice x = 2 * x", "ml")).text
    True
    """
    try:
        if program.language != "ml":
            raise UnsupportedError(f"a library requires .ml, and this is .{program.language}")
        surface = Surface(program.source, program.include)
        lowered = Lowered(surface)
        inside = lowered.program
        if optimise:
            inside = inside.with_code(passes.optimise(inside.code))
        return Export(module_text(surface, lowered.heads, inside), inside)
    except ZincError as error:
        raise error.within(program.source.name) from None
