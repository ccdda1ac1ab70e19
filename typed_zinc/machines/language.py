"""What the machines of the papers run: the forms of `.lam`, and no more.

A term that was built as data may hold others. It is refused before it starts, by what it lacks.
"""

from __future__ import annotations

from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.predefined import Operation
from typed_zinc.core.primitives import SYMBOLS, type_of
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, Type, head
from typed_zinc.program import Program

_ARITIES: Final = {"int": 0, "bool": 0, "list": 1, "*": 2, "->": 2}


def lam_term(program: Program) -> t.Term:
    """`program.lam_term()`, if it is one that `.lam` can write."""
    term = program.lam_term()
    for node in t.subterms(term):
        if lacking := _lacking(node):
            raise UnsupportedError(
                f"a term of .lam is required, and this one has {lacking}; "
                "only the machines for ZINC code run that",
                node.span,
            ).within(program.source.name)
    return term


def _lacking(term: t.Term) -> str | None:
    match term:
        case t.Prim(primitive) if primitive not in SYMBOLS and not isinstance(primitive, Operation):
            return f"the primitive {shorten(primitive.name, 60)}"
        case t.Lit(value) if not isinstance(value, int):
            return f"a constant of type {type_of(value)}"
        case t.Lam(_, _, annotation) if annotation and (name := _foreign(annotation)):
            return f"the type {shorten(name, 60)}"
        case t.Make(constructor) | t.Field(_, constructor) | t.Match(_, [t.Arm(constructor), *_]):
            return f"the constructor {shorten(constructor.name, 60)}"
        case t.LetGroup():
            return "functions that are defined together (LetGroup)"
        case t.Raise() | t.Try():
            return f"exceptions ({type(term).__name__})"
        case _:
            return None


def _foreign(type_: Type) -> str | None:
    pending, seen = [type_], set()
    while pending:
        if isinstance(node := head(pending.pop()), TCon) and node not in seen:
            if _ARITIES.get(node.name) != len(node.args):
                return node.name
            seen.add(node)
            pending += node.args
    return None
