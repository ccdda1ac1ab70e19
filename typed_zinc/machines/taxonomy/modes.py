"""The annotations of Sect. 8.1: types T ::= a | m | T1 →δ T2, completed from those supplied.

The types may be reflexive, as Sect. 2.3 allows, so that every term has one. That is why they are
merged here and not by `core.unify`, which has the occurs check.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UsageError
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.source import shorten

Mode: TypeAlias = Literal["a", "m"]
"""Evaluated with explicit applies, or with marks."""


class _Type:
    """A class of terms that must have one mode. If they are functions, `arrow` says of what."""

    def __init__(self, arrow: tuple[_Type, _Type] | None = None) -> None:
        self.arrow = arrow
        self.parent = self

    def root(self) -> _Type:
        while self.parent is not self:
            self.parent = self.parent.parent
            self = self.parent
        return self

    def merge(self, other: _Type) -> _Type:
        pending = [(self, other)]
        while pending:
            left, right = (side.root() for side in pending.pop())
            if left is not right:
                right.parent = left
                if left.arrow and right.arrow:
                    pending += zip(left.arrow, right.arrow, strict=True)
                left.arrow = left.arrow or right.arrow
        return self


@deep
def infer_modes(term: t.Term, supplied: Mapping[t.Term | str, Mode]) -> dict[t.Term, Mode]:
    """Every subterm's mode, from those of some subterms or variables. What is left open is `a`."""
    scope: Scope[_Type] = Scope()
    types: dict[t.Term, _Type] = {}
    holders: dict[t.Term | str, list[tuple[_Type, t.Term]]] = {}

    def within(name: str, type_: _Type, body: t.Term, binder: t.Term) -> _Type:
        holders.setdefault(name, []).append((type_, binder))
        scope.bind(name, type_)
        found = infer(body)
        scope.unbind(name)
        return found

    def infer(term: t.Term) -> _Type:
        found = _Type()
        match term:
            case t.Var(name):
                found = scope.find(name, term.span)
            case t.Lam(name, body):
                found.arrow = (param := _Type(), within(name, param, body, term))
            case t.App(function, argument):
                infer(function).merge(_Type((infer(argument), found)))
            case t.If(test, yes, no):
                infer(test)
                found = infer(yes).merge(infer(no))
            case t.Let(name, value, body):
                found = within(name, infer(value), body, term)
            case t.LetRec(name, value, body):
                found = within(name, found.merge(within(name, found, value, term)), body, term)
            case _:
                for part in t.children(term):
                    infer(part)
        types[term], holders[term] = found, [(found, term)]
        return found

    infer(term)
    chosen: dict[_Type, Mode] = {}
    for key, mode in supplied.items():
        what = f"the variable {shorten(key, 60)}" if isinstance(key, str) else "a subterm"
        if mode not in ("a", "m"):
            raise UsageError(f"the mode of {what} must be 'a' or 'm', found {mode!r}")
        if key not in holders:
            raise UsageError(f"a mode is given for {what}, which is not in the program")
        for type_, place in holders[key]:
            if (other := chosen.setdefault(type_.root(), mode)) != mode:
                message = f"{what} is given mode {mode}, and another annotation requires {other}"
                raise IllTypedError(message, place.span)
    return {term: chosen.get(type_.root(), "a") for term, type_ in types.items()}
