"""What is typed at the prompt: terms of `.lam`, and definitions for later terms to use."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.errors import MalformedError
from typed_zinc.core.source import Source
from typed_zinc.program import Program
from typed_zinc.system import files

_NAME: Final = "<repl>"
_LET: Final = re.compile(r"let(?![\w'])")


@dataclass(frozen=True, slots=True, eq=False)
class Definition:
    """The `order`th definition of a session, and the earlier ones that its value refers to."""

    order: int
    name: str
    value: t.Term
    recursive: bool
    needs: tuple[Definition, ...]


def read_term(text: str) -> t.Term:
    from typed_zinc.frontend.lam import parse_lam

    files.require_size(_NAME, len(text))
    return parse_lam(Source(_NAME, text))


def read_entry(text: str) -> t.Term | list[t.Let | t.LetRec]:
    """A term, or the bindings of a `let` that has no `in`."""
    try:
        return read_term(text)
    except MalformedError as error:
        if not wants_more(error) or not (bindings := _bindings(text)):
            raise
        return bindings


def is_blank(text: str) -> bool:
    """Whether the text holds nothing but space and comments."""
    from typed_zinc.text.parsing import without_comments

    try:
        return not without_comments(Source(_NAME, text)).strip()
    except MalformedError:
        return False


def wants_more(error: MalformedError) -> bool:
    """Whether the text was refused for ending too soon."""
    span = error.span
    return span is not None and span.source.text[span.start : span.end] in ("", "(*")


def _bindings(text: str) -> list[t.Let | t.LetRec]:
    """Read `let a = …; b = …` by lending it a body."""
    try:
        term = read_term(f"{text}\nin 0")
    except MalformedError as error:
        if error.span is not None and error.span.line <= text.count("\n") + 1:
            raise
        return []
    bindings: list[t.Let | t.LetRec] = []
    while isinstance(term, t.Let | t.LetRec) and term.span is not None:
        if bindings and _LET.match(term.span.source.text, term.span.start):
            return []  # `let a = … in let b = …` still lacks its body.
        bindings.append(term)
        term = term.body
    return bindings if isinstance(term, t.Lit) else []


def needed(term: t.Term, scope: Mapping[str, Definition]) -> tuple[Definition, ...]:
    """The definitions of the term's free variables."""
    found: dict[Definition, None] = {}
    bound: Counter[str] = Counter()
    pending: list[t.Term | tuple[str, int]] = [term]
    while pending:
        match item := pending.pop():
            case tuple():
                bound[item[0]] += item[1]
            case t.Var(name):
                if name in scope and not bound[name]:
                    found[scope[name]] = None
            case t.Lam(name, body):
                pending += [(name, -1), body, (name, +1)]
            case t.Let(name, value, body):
                pending += [(name, -1), body, (name, +1), value]
            case t.LetRec(name, value, body):
                pending += [(name, -1), body, value, (name, +1)]
            case _:
                pending += t.children(item)
    return tuple(found)


def program_of(term: t.Term, needs: Iterable[Definition]) -> Program:
    """The term, under the definitions that it needs and those that they need."""
    assert term.span is not None
    program = Program(term.span.source, "lam")
    reached, pending = set(), list(needs)
    while pending:
        if (definition := pending.pop()) not in reached:
            reached.add(definition)
            pending += definition.needs
    for definition in sorted(reached, key=lambda each: each.order, reverse=True):
        name, value = definition.name, definition.value
        if definition.recursive and isinstance(value, t.Lam):
            term = t.LetRec(name, value, term, value.span)
        else:
            term = t.Let(name, value, term, value.span)
    program.term = term
    return program
