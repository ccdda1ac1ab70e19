"""What the components hold while code runs, and the expression that each value stands for.

A value is a constant, a `Closure`, a cell of data, or an environment: (), a pair (e, x), or a
`Vector`. An environment also keeps the name of each variable, which only traces read.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import takewhile
from operator import itemgetter
from typing import Final, TypeAlias

from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.errors import StuckError
from typed_zinc.core.predefined import EMPTY, LINK
from typed_zinc.core.source import shorten
from typed_zinc.core.values import Function
from typed_zinc.machines.taxonomy import syntax as s

Substitution: TypeAlias = "tuple[dict[str, object], Substitution] | None"
"""The [F/x] of each β that code has passed under, latest first, applied when x is reached."""

Entry: TypeAlias = tuple[s.Component, object]
"""A value and its component, so that code which takes the wrong one off a merged stack is stuck."""


class Labelled(tuple[s.Component, object]):
    """An entry that is a variable of an unfolded environment."""

    name: str


class Closure(Function):
    """Code as a value."""

    __slots__ = ("code", "substitution")

    def __init__(self, code: s.Expr, substitution: Substitution) -> None:
        self.code = code
        self.substitution = substitution


class Paired(Function):
    """The two entries that a closure is under Fig. 18, as one field of a cell."""

    __slots__ = ("code", "environment")

    def __init__(self, code: Closure, environment: object) -> None:
        self.code = code
        self.environment = environment


class Vector:
    """The first `length` of `cells`. A longer vector may own the cells after those."""

    __slots__ = ("cells", "length", "names")

    def __init__(self, cells: list[object], names: list[str | None], length: int) -> None:
        self.cells = cells
        self.names = names
        self.length = length

    def newest_first(self) -> Iterator[tuple[str | None, object]]:
        return ((self.names[i], self.cells[i]) for i in reversed(range(self.length)))


def look_up(variable: s.Var, substitution: Substitution) -> object:
    """What replaces the variable, or the variable itself if it is free."""
    name = variable.name
    while substitution is not None:
        frame, substitution = substitution
        if name in frame:
            return frame[name]
    return variable


def value_of(expr: s.Expr, substitution: Substitution) -> object:
    """What pushing the expression pushes. A list stands for several entries."""
    if type(expr) is s.Var:
        if type(value := look_up(expr, substitution)) is s.Var:
            raise StuckError(f"unbound variable {shorten(expr.name, 60)}", expr.span)
        return value
    if type(expr) is s.Data:
        return expr.compute([value_of(part, substitution) for part in expr.parts])
    if type(expr) is s.Const:
        return expr.value
    return Closure(expr, substitution)


def split(environment: object) -> tuple[object, object]:
    """Match an environment against the pattern (e, x)."""
    if isinstance(environment, tuple):
        return environment[0], environment[1]
    if isinstance(environment, Vector) and (last := environment.length - 1) >= 0:
        return Vector(environment.cells, environment.names, last), environment.cells[last]
    raise StuckError("an environment with a binding is required here")


def heap_size(roots: list[object]) -> int:
    """How many closures, environments and substitutions can be reached from the roots."""
    pending = list(roots)
    seen: set[int] = set()
    while pending:
        if isinstance(value := pending.pop(), Vector):
            value = value.cells
        if isinstance(value, Closure | tuple | list | dict) and id(value) not in seen:
            seen.add(id(value))
            if isinstance(value, Closure):
                pending.append(value.substitution)
            else:
                pending += value.values() if isinstance(value, dict) else value
    return len(seen)


def pair(environment: s.Expr, value: s.Expr, name: str | None) -> s.Data:
    return s.Data("({}, {})", lambda parts: (parts[0], parts[1], name), (environment, value))


def append(vector: s.Expr, value: s.Expr, name: str | None) -> s.Data:
    def compute(parts: list[object]) -> Vector:
        vector, value = parts
        if not isinstance(vector, Vector):
            return Vector([value], [name], 1)
        cells, names, length = vector.cells, vector.names, vector.length
        if len(cells) > length:
            cells, names = cells[:length], names[:length]
        cells.append(value)
        names.append(name)
        return Vector(cells, names, length + 1)

    return s.Data("({}[next] := {})", compute, (vector, value))


def select(vector: s.Expr, rank: int) -> s.Data:
    """e[i], where the newest cell has rank 0."""

    def compute(parts: list[object]) -> object:
        if not isinstance(vector := parts[0], Vector) or rank >= vector.length:
            raise StuckError(f"a vector with a cell {rank} is required here")
        return vector.cells[vector.length - 1 - rank]

    return s.Data(f"{{}}[{rank}]", compute, (vector,))


ELLIPSIS: Final = s.Var("…")


class Reader:
    """Carries out substitutions, with `…` for whatever lies past a budget of nodes. With `names`,
    an environment is written `((), x = 1)`, which is only for show."""

    def __init__(self, budget: float, *, names: bool = False) -> None:
        self.budget = budget
        self._names = names

    def value(self, value: object) -> s.Expr:
        self.budget -= 1
        match value:
            case _ if self.budget < 0:
                return ELLIPSIS
            case s.Var():
                return value
            case Closure():
                return self.code(value.code, value.substitution)
            case Paired():
                return s.seq(s.Push("e", self.value(value.environment)), self.value(value.code))
            case tuple((environment, newest, name)):
                last = self._cell(name, newest)
                return pair(self.value(environment), last, name)
            case Vector():
                slots = takewhile(lambda _: self.budget >= 0, value.newest_first())
                cells = [self._cell(*slot) for slot in slots][::-1]
                layout, names = f"[{' : '.join(['{}'] * len(cells))}]", value.names[: len(cells)]
                return s.Data(layout, lambda all_: Vector(all_, [*names], len(all_)), tuple(cells))
            case Built() if value.fields:
                return self._data(value)
            case _:
                assert value is None or isinstance(value, int | s.Mark | Built)
                return s.Const(value)

    def _cell(self, name: str | None, value: object) -> s.Expr:
        if name is None or not self._names:
            return self.value(value)
        return s.Data("{} = {}", itemgetter(1), (s.Var(name), self.value(value)))

    def _data(self, cell: Built) -> s.Expr:
        """`(1, 2)` and `[1; 2]`; by name, `(h :: t)`."""
        if (constructor := cell.constructor) is not LINK:
            fields = tuple([self.value(field) for field in cell.fields])
            return s.Data("({}, {})", lambda all_: Built(constructor, all_), fields)
        parts: list[s.Expr] = []
        rest: object = cell
        while isinstance(rest, Built) and rest.constructor is LINK and self.budget >= 0:
            parts.append(self.value(rest.fields[0]))
            rest = rest.fields[1]
        holes = ["{}"] * len(parts)
        if isinstance(rest, Built) and rest.constructor is EMPTY:
            return s.Data(
                f"[{'; '.join(holes)}]", lambda all_: _linked([*all_, rest]), tuple(parts)
            )
        return s.Data(f"({' :: '.join([*holes, '{}'])})", _linked, (*parts, self.value(rest)))

    def code(self, expr: s.Expr, substitution: Substitution) -> s.Expr:
        if substitution is None:
            return expr
        self.budget -= 1
        match expr:
            case _ if self.budget < 0:
                return ELLIPSIS
            case s.Var():
                return self.value(look_up(expr, substitution))
            case s.Lam():
                substitution = ({name: s.Var(name) for name in expr.names}, substitution)
            case s.Rec(name):
                substitution = ({name: s.Var(name)}, substitution)
        return s.rebuild(expr, lambda part: self.code(part, substitution))


def _linked(parts: list[object]) -> object:
    return reduce(lambda rest, element: Built(LINK, (element, rest)), reversed(parts))
