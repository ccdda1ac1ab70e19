"""The values and stacks of all four machines."""

from __future__ import annotations

from itertools import islice
from typing import Final, Generic, Protocol, TypeAlias, TypeVar

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Inside, Position, Stack
from typed_zinc.core.notation import Notation
from typed_zinc.core.predefined import LIST, PAIR
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import shorten
from typed_zinc.core.values import Function, show_value
from typed_zinc.machines.cells import LEVELS, Cells
from typed_zinc.machines.environment import Env, bindings
from typed_zinc.machines.spine.code import Code, show_code

Body = TypeVar("Body", t.Lam, Code)

CELL_WIDTH: Final = 40
"""How many characters of code or of a term a closure or a frame shows."""

_SAVED_SHOWN: Final = 3


class Closure(Function, Generic[Body]):
    """cls(env, code): an abstraction in Figs. 3 and 4, and instructions in Figs. 5 and 9."""

    __slots__ = ("code", "env")

    def __init__(self, env: Env[object] | None, code: Body) -> None:
        self.env = env
        self.code: Body = code


Values: TypeAlias = Chain[object] | None
"""A spine S or a local stack L. None is ∅."""


class _Deep(Protocol):
    @property
    def depth(self) -> int: ...


def depth_of(stack: _Deep | None) -> int:
    return 0 if stack is None else stack.depth


class ValueCells(Cells):
    """`cls(code)` for a closure, and other values as the source writes them."""

    def __init__(self) -> None:
        super().__init__()
        self._notation = Notation([LIST, PAIR])

    def type(self, value: object) -> str | None:
        return None

    def position(self, code: t.Term | Code) -> Position:
        return Position(code.span)

    def slots(self, env: Env[object] | None, levels: int = LEVELS) -> Stack:
        return self.environment(bindings(env), levels)

    def describe(self, value: object, levels: int) -> Cell:
        inside = None
        if isinstance(value, Closure):
            text = f"cls({_code(value.code, CELL_WIDTH)})"
            if levels:
                code, slots = _code(value.code, SHOWN_WIDTH), self.slots(value.env, levels - 1)
                inside = Inside.of("closure", code, slots, at=self.position(value.code))
        else:
            text, functions, _ = self._notation.value(value, SHOWN_WIDTH)
            if levels and functions:
                inside = Inside.of("value", self.stack("functions", functions, levels - 1))
        return Cell(text, self.type(value), inside=inside)


def _code(code: t.Lam | Code, width: int) -> str:
    return show_term(code, width) if isinstance(code, t.Lam) else show_code(code, width)


def saved(name: str, values: Values) -> str:
    """A note of the stack that a frame holds, unless it is empty."""
    if values is None:
        return ""
    shown = [shorten(show_value(value, 8), CELL_WIDTH) for value in islice(values, _SAVED_SHOWN)]
    return f", {name} {'·'.join(shown)}{'·…' * (values.depth > _SAVED_SHOWN)}"
