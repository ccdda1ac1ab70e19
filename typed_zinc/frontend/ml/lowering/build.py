"""Short ways to write core terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.source import Span
from typed_zinc.core.values import Scalar

Step: TypeAlias = t.Let | t.LetRec | t.LetGroup
"""A definition whose body is yet to come."""

HOLE: Final = t.Lit(None)
"""The body of a `Step`."""


def prim(name: str, args: Sequence[t.Term], span: Span) -> t.Term:
    return t.Prim(PRIMITIVES[name], tuple(args), span)


def call(function: t.Term, args: Sequence[t.Term], span: Span) -> t.Term:
    for arg in args:
        function = t.App(function, arg, span)
    return function


def function(params: Sequence[str], body: t.Term, span: Span) -> t.Term:
    for param in reversed(params):
        body = t.Lam(param, body, None, span)
    return body


def chain(steps: Sequence[Step], result: t.Term) -> t.Term:
    for step in reversed(steps):
        if isinstance(step, t.Let):
            result = t.Let(step.name, step.value, result, step.span)
        else:
            result = replace(step, body=result)
    return result


def unchain(term: t.Term) -> tuple[list[Step], t.Term]:
    steps = []
    while isinstance(term, t.Let | t.LetRec | t.LetGroup):
        steps.append(term)
        term = term.body
    return steps, term


class Slot(NamedTuple):
    """A variable for a cell that is empty at first, and is read only after it was written."""

    name: str
    span: Span

    def step(self) -> Step:
        empty = prim("array_empty", [t.Lit(None, self.span)], self.span)
        return t.Let(self.name, prim("ref", [empty], self.span), HOLE, self.span)

    def write(self, value: t.Term) -> t.Term:
        name, span = self
        boxed = prim("array_make", [t.Lit(1, span), value], span)
        return prim("assign", [t.Var(name, span), boxed], span)

    def read(self) -> t.Term:
        name, span = self
        return prim("array_get", [prim("deref", [t.Var(name, span)], span), t.Lit(0, span)], span)


def position(span: Span) -> list[t.Term]:
    """The file, line and column, as `Match_failure` and `Assert_failure` hold them."""
    source = span.source
    before = source.text[span.start - span.column + 1 : span.start]
    column = len(source.stored(before))
    fields: list[Scalar] = [source.name.encode("utf-8", "replace"), span.line, column]
    return [t.Lit(field, span) for field in fields]


def match_failure(span: Span) -> t.Term:
    return t.Raise(t.Make(STANDARD_EXCEPTIONS["Match_failure"], tuple(position(span)), span), span)
