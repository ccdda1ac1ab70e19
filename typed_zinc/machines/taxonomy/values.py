"""What the components hold while code runs, and the expression that each value stands for.

A value is a constant, a `Closure`, or an environment: (), a pair (e, x), or a `Vector`.
"""

from __future__ import annotations

from typing import Final, TypeAlias

from typed_zinc.core.errors import StuckError
from typed_zinc.core.values import Function
from typed_zinc.machines.taxonomy import syntax as s

Substitution: TypeAlias = "tuple[dict[str, object], Substitution] | None"
"""The [F/x] of each β that code has passed under, latest first, applied when x is reached."""


class Closure(Function):
    """Code as a value."""

    __slots__ = ("code", "substitution")

    def __init__(self, code: s.Expr, substitution: Substitution) -> None:
        self.code = code
        self.substitution = substitution


class Vector:
    """The first `length` of `cells`. A longer vector may own the cells after those."""

    __slots__ = ("cells", "length")

    def __init__(self, cells: list[object], length: int) -> None:
        self.cells = cells
        self.length = length


def look_up(variable: s.Var, substitution: Substitution) -> object:
    """What replaces the variable, or the variable itself if it is free."""
    name = variable.name
    while substitution is not None:
        frame, substitution = substitution
        if name in frame:
            return frame[name]
    return variable


def split(environment: object) -> tuple[object, object]:
    """Match an environment against the pattern (e, x)."""
    if isinstance(environment, tuple):
        return environment
    if isinstance(environment, Vector) and (last := environment.length - 1) >= 0:
        return Vector(environment.cells, last), environment.cells[last]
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


def pair(environment: s.Expr, value: s.Expr) -> s.Data:
    return s.Data("({}, {})", tuple, (environment, value))


def append(vector: s.Expr, value: s.Expr) -> s.Data:
    return s.Data("({}[next] := {})", _append, (vector, value))


def _append(parts: list[object]) -> Vector:
    vector, value = parts
    if not isinstance(vector, Vector):
        return Vector([value], 1)
    cells = vector.cells if len(vector.cells) == vector.length else vector.cells[: vector.length]
    cells.append(value)
    return Vector(cells, len(cells))


def select(vector: s.Expr, rank: int) -> s.Data:
    """e[i], where the newest cell has rank 0."""

    def compute(parts: list[object]) -> object:
        if not isinstance(vector := parts[0], Vector) or rank >= vector.length:
            raise StuckError(f"a vector with a cell {rank} is required here")
        return vector.cells[vector.length - 1 - rank]

    return s.Data(f"{{}}[{rank}]", compute, (vector,))


ELLIPSIS: Final = s.Var("…")


class Reader:
    """Carries out substitutions, with `…` for whatever lies past a budget of nodes."""

    def __init__(self, budget: float) -> None:
        self.budget = budget

    def value(self, value: object) -> s.Expr:
        self.budget -= 1
        match value:
            case _ if self.budget < 0:
                return ELLIPSIS
            case s.Var():
                return value
            case Closure():
                return self.code(value.code, value.substitution)
            case tuple((environment, newest)):
                last = self.value(newest)
                return pair(self.value(environment), last)
            case Vector():
                cells: list[s.Expr] = []
                while len(cells) < value.length and self.budget >= 0:
                    cells.append(self.value(value.cells[value.length - 1 - len(cells)]))
                layout = f"[{' : '.join(['{}'] * len(cells))}]"
                return s.Data(layout, lambda all_: Vector(all_, len(all_)), tuple(cells[::-1]))
            case _:
                assert value is None or isinstance(value, int | s.Mark)
                return s.Const(value)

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
