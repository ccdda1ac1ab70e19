"""Unification, and the type schemes of Hindley and Milner (generalised by levels)."""

from __future__ import annotations

from typing import NamedTuple

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.types import TCon, TVar, Type, head, replace, substitute, variables


class MismatchError(Exception):
    """Two types have no unifier. `cyclic` says that one would have to contain itself."""

    def __init__(self, *, cyclic: bool) -> None:
        super().__init__()
        self.cyclic = cyclic


def unify(left: Type, right: Type) -> None:
    """Solve variables so that the two types are equal, or raise `MismatchError`."""
    pending = [(left, right)]
    seen: set[tuple[TCon, TCon]] = set()
    while pending:
        left, right = pending.pop()
        left, right = head(left), head(right)
        if left is right:
            continue
        if isinstance(left, TVar):
            _solve(left, right)
        elif isinstance(right, TVar):
            _solve(right, left)
        elif left.name != right.name or len(left.args) != len(right.args):
            raise MismatchError(cyclic=False)
        elif (left, right) not in seen:
            seen.add((left, right))
            pending.extend(zip(reversed(left.args), reversed(right.args), strict=True))


def _solve(unknown: TVar, solution: Type) -> None:
    if isinstance(solution, TVar) or not solution.size:
        for var in variables(solution):
            if var is unknown:
                raise MismatchError(cyclic=True)
            var.level = min(var.level, unknown.level)
    unknown.link = solution


def field_of(
    constructor: Constructor, index: int, found: Type, level: int = 0
) -> tuple[Type, Type]:
    """The type of one field, and the instance of the data type that has it: `found` if that is
    one, so that the time does not grow with the number of fields."""
    datatype, data = constructor.datatype, head(found)
    if not (isinstance(data, TCon) and data.name == datatype.name):
        data = TCon(datatype.name, tuple([TVar(level) for _ in datatype.params]))
    args = data.args
    return replace(constructor.fields[index], lambda v: args[datatype.params.index(v)], {}), data


class Scheme(NamedTuple):
    """∀ params. body"""

    params: tuple[TVar, ...]
    body: Type

    def instantiate(self, level: int = 0) -> tuple[Type, list[TVar]]:
        """The body at fresh variables, and those variables."""
        fresh = [TVar(level) for _ in self.params]
        return substitute(self.body, dict(zip(self.params, fresh, strict=True))), fresh


def generalise(type_: Type, level: int) -> Scheme:
    """Quantify over the variables that belong to a `let` deeper than `level`."""
    return Scheme(tuple([var for var in variables(type_) if var.level > level]), type_)
