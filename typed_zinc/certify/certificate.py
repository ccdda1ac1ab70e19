"""An emitted module, and how it is run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from types import ModuleType
from typing import NamedTuple

from typed_zinc import run
from typed_zinc.core.source import Span, preformatted
from typed_zinc.embedding.gadts import Instruction
from typed_zinc.embedding.origin import CallSite


class Line(NamedTuple):
    """The instruction that one statement of a module stands for."""

    variable: str
    span: Span | None
    complaint: str
    """What to say, in the machine's terms, if the checker refuses the statement."""


class Lines(dict[int, Line]):
    """The statements of a module, and the user's function for each of its stand-ins."""

    def __init__(self, supplied: Mapping[str, Callable[..., object]]) -> None:
        self.supplied = supplied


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
        vars(module).update(self.lines.supplied if isinstance(self.lines, Lines) else {})
        _point_into_source(module.code, self.lines)
        return run(module.code, checked, fuel=fuel)

    def _repr_html_(self) -> str:
        return preformatted(self.text)


def _point_into_source(code: Instruction, lines: Mapping[int, Line]) -> None:
    """Give each instruction, which knows the statement that built it, that statement's span."""
    numbers: dict[str, list[int | None]] = {}
    pending = [code]
    while pending:
        if isinstance(site := (code := pending.pop()).origin, CallSite):
            if (function := site.code.co_name) not in numbers:
                numbers[function] = [number for number, *_ in site.code.co_positions()]
            line = lines.get(numbers[function][site.offset // 2] or 0)
            code.origin = line and line.span
            pending += [part for part in vars(code).values() if isinstance(part, Instruction)]
