"""Where a term's named functions are in its source."""

from __future__ import annotations

from typing import NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.source import Span


class Named(NamedTuple):
    """A function that a `let` binds. Its `body` is what follows all its parameters."""

    name: str
    span: Span
    body: Span


def named_functions(term: t.Term) -> list[Named]:
    found = []
    for node in t.subterms(term):
        if isinstance(node, t.Let | t.LetRec | t.LetGroup):
            bindings = node.bindings if isinstance(node, t.LetGroup) else [(node.name, node.value)]
            for variable, value in bindings:
                body: t.Term = value
                while isinstance(body, t.Lam):
                    body = body.body
                if body is not value and (name := t.written(variable)) and value.span and body.span:
                    found.append(Named(name, value.span, body.span))
    return found
