"""When environments are copied (Sects. 4.2, 4.3 and 8.2), and which variables each copy needs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Final, NamedTuple

from typed_zinc.core.errors import LimitError
from typed_zinc.core.scope import Scope
from typed_zinc.machines.taxonomy.layouts import Structure
from typed_zinc.machines.taxonomy.syntax import Const, Expr, Lam, Push, Rec, Var, children

COPIED_VARIABLES: Final = 100_000
"""How many variables the copies in one program's code may name. It can grow quadratically."""


class Binding(NamedTuple):
    """The annotation θ, ⊕ of Fig. 27, on the λ that binds a variable."""

    structure: Structure | Callable[[Sequence[str]], Structure] | None = None
    """What to copy the environment into first, or a function from the λ's free variables to it."""
    in_vector: bool = False
    """Whether the variable is then added to a vector, rather than by a link."""


class Scheme(NamedTuple):
    """How bindings are added, and when the environment is copied."""

    in_vector: bool
    at_entry: bool = False
    at_building: bool = False
    at_opening: bool = False
    spill: int | None = None
    """How many links may be added before the variables still needed are copied."""
    annotations: Mapping[str, Binding] = MappingProxyType({})


SCHEMES: Final = {
    "As": Scheme(in_vector=False),
    "Ac1": Scheme(in_vector=True, at_entry=True),
    "Ac2": Scheme(in_vector=True, at_building=True, at_opening=True),
    "Ac3": Scheme(in_vector=True, at_building=True),
    "Ac3+As": Scheme(in_vector=False, at_building=True, spill=16),
}


def require_room(copied: int) -> None:
    if copied > COPIED_VARIABLES:
        raise LimitError(
            f"this machine's code would copy more than the limit of {COPIED_VARIABLES:,} "
            "variables; shared environments (As) copy none"
        )


class Usage:
    """The λs whose variable occurs, and the free variables of each λ or push that copies."""

    def __init__(self, expr: Expr, scheme: Scheme, given: Sequence[str]) -> None:
        self.used: set[Expr] = set()
        self.free: dict[Expr, dict[str, None]] = {}
        self._scheme = scheme
        self._copies: list[dict[str, None]] = []
        self._copied = 0
        self._binders: Scope[tuple[Expr, int]] = Scope()
        for name in given:
            self._binders.bind(name, (Var(name), 0))
        self._visit(expr, expr, 0)

    def _is_copying(self, expr: Expr, parent: Expr, links: int) -> bool:
        if isinstance(expr, Push):
            return self._scheme.at_building and not isinstance(expr.value, Var | Const)
        if not isinstance(expr, Lam):
            return False
        if annotation := self._scheme.annotations.get(expr.names[0]):
            return annotation.structure is not None
        if links == self._scheme.spill:
            return True
        return self._scheme.at_entry and (parent is expr or not isinstance(parent, Lam))

    def _visit(self, expr: Expr, parent: Expr, links: int) -> None:
        if isinstance(expr, Var):
            self._occurs(expr)
            return
        if copying := self._is_copying(expr, parent, links):
            self.free[expr], links = {}, 0
            self._copies.append(self.free[expr])
        bound = expr.names if isinstance(expr, Lam) else [expr.name] if type(expr) is Rec else []
        for name in bound:
            self._binders.bind(name, (expr, len(self._copies)))
        for part in children(expr):
            self._visit(part, expr, links + len(bound))
        self._binders.unbind(*bound)
        if copying:
            self._copies.pop()

    def _occurs(self, variable: Var) -> None:
        binder, outside = self._binders.find(variable.name, variable.span)
        self.used.add(binder)
        depth = len(self._copies)
        while depth > outside and variable.name not in self._copies[depth - 1]:
            depth -= 1
            self._copies[depth][variable.name] = None
            self._copied += 1
        require_room(self._copied)
