"""Where the compiler keeps a variable, and what local functions that call each other capture.

`Rec` binds one function. A local group of several is lambda-lifted: each member becomes a global
slot, whose first parameters hold the variables that the group captures. So a call costs the same,
in code and in steps, however large its group is.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.scope import Scope


class Member(NamedTuple):
    """A lifted function: what the variable `slot` holds, applied to the variables `holders`."""

    slot: str
    holders: tuple[str, ...]


class Part(NamedTuple):
    """One of many captured variables, which travel together as a tree: a field of `holder`."""

    holder: str
    constructor: Constructor
    field: int


Place: TypeAlias = int | str | Member | Part
"""A level of the environment, a global slot, or one of the above."""


def resolved(term: t.Term, scope: Scope[Place]) -> t.Term:
    """The term; or, if it is a variable that has no slot of its own, what it stands for."""
    if isinstance(term, t.Var):
        span = term.span
        match scope.get(term.name):
            case Member(slot, holders):
                term = t.Var(slot, span)
                for holder in holders:
                    term = t.App(term, t.Var(holder, span), span)
            case Part(holder, constructor, field):
                name = term.written or t.written(term.name)
                term = t.Field(t.Var(holder, span), constructor, field, span, name)
    return term


def captured(functions: Iterable[t.Term], scope: Scope[Place]) -> list[str]:
    """The variables of the environment that the functions may read."""
    found: dict[str, None] = {}
    for function in functions:
        for node in t.subterms(function):
            if isinstance(node, t.Var):
                match scope.get(node.name):
                    case int() | Part():
                        found[node.name] = None
                    case Member(_, holders):
                        found.update(dict.fromkeys(holders))
    return list(found)
