"""An emitted module, and a checker's verdict on it."""

from __future__ import annotations

from collections.abc import Mapping
from types import ModuleType
from typing import NamedTuple

from typed_zinc import run
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import Span, preformatted, printable


class Line(NamedTuple):
    """The instruction that one statement of a module stands for."""

    variable: str
    span: Span | None
    complaint: str
    """What to say, in the machine's terms, if the checker refuses the statement."""


class Certificate(NamedTuple):
    """A Python module that type-checks exactly when its program is well typed."""

    name: str
    """The name of the program's source."""
    text: str
    lines: Mapping[int, Line]
    """The statements, by line number from 1."""

    def run(self, checked: bool = False, *, fuel: int | None = None) -> object:
        """Execute this very text, and run the ZINC code that it defines as `code`."""
        module = ModuleType("certificate")
        exec(compile(self.text, "<certificate>", "exec"), vars(module))
        for line in self.lines.values():
            vars(module)[line.variable].origin = line.span
        return run(module.code, checked, fuel=fuel)

    def _repr_html_(self) -> str:
        return preformatted(self.text)


class Verdict(NamedTuple):
    """What a checker made of one certificate."""

    name: str
    checker: str
    instructions: int
    errors: tuple[IllTypedError, ...]
    """In the source's order: each in the machine's terms, with the checker's own line beneath."""

    @property
    def accepted(self) -> bool:
        return not self.errors

    def __bool__(self) -> bool:
        return self.accepted

    def __str__(self) -> str:
        word, some = ("rejected", f"{len(self.errors):,} of ") if self.errors else ("accepted", "")
        count = f"{some}{self.instructions:,} instruction{'s' * (self.instructions != 1)}"
        return f"{printable(self.name)}: {word} by {self.checker} ({count})"
