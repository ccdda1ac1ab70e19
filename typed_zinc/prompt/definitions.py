"""What is typed at the prompt: terms of `.lam`, and definitions for later terms to use."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.errors import MalformedError, ZincError
from typed_zinc.core.source import Source, Span
from typed_zinc.frontend.lam import parse_lam, with_predefined
from typed_zinc.frontend.lam.scopes import free_variables
from typed_zinc.program import Program
from typed_zinc.system import files
from typed_zinc.text.parsing import without_comments

NAME: Final = "<repl>"
_BOUNDARY: Final = re.compile(r";;|\n(?=[\w(\\])(?!(?:in|then|else|mod)\b)|\Z")
_LET: Final = re.compile(r"let(?![\w'])")


@dataclass(frozen=True, slots=True, eq=False)
class Definition:
    """The `order`th definition of a session, and the earlier ones that its value refers to."""

    order: int
    name: str
    value: t.Term
    recursive: bool
    needs: tuple[Definition, ...]


def read_term(text: str, name: str = NAME) -> t.Term:
    files.require_size(name, len(text))
    return parse_lam(Source(name, text))


def read_entry(text: str, name: str = NAME) -> t.Term | list[t.Let | t.LetRec]:
    """A term, or the bindings of a `let` that has no `in`."""
    try:
        return read_term(text, name)
    except MalformedError as error:
        if not wants_more(error) or not (bindings := _bindings(text, name)):
            raise
        return bindings


def read_file(source: Source) -> Iterator[t.Term | list[t.Let | t.LetRec]]:
    """A program gives its outermost definitions and then its body. Any other text is entries, each
    of which begins at the left margin or after `;;`."""
    try:
        term = read_term(source.text, source.name)
    except MalformedError:
        for entry in _entries(source):
            yield read_entry(entry, source.name)
        return
    bindings = []
    while isinstance(term, t.Let | t.LetRec):
        bindings.append(term)
        term = term.body
    yield from (bindings, term)


def _entries(source: Source) -> Iterator[str]:
    """Each is as far into its text as into the file, so that its places are the file's."""
    text, start = without_comments(source), 0
    for boundary in _BOUNDARY.finditer(text):
        if text[start : boundary.start()].strip():
            place = Span(source, start, start)
            entry = "\n" * (place.line - 1) + " " * (place.column - 1)
            entry += source.text[start : boundary.start()].rstrip()
            if boundary[0] == "\n" and is_unfinished(entry):
                continue
            yield entry
        start = boundary.end()


def is_unfinished(text: str) -> bool:
    """Whether more text could make an entry of this."""
    try:
        read_entry(text)
    except ZincError as error:
        return isinstance(error, MalformedError) and wants_more(error)
    return False


def is_blank(text: str) -> bool:
    """Whether the text holds nothing but space and comments."""
    try:
        return not without_comments(Source(NAME, text)).strip()
    except MalformedError:
        return False


def wants_more(error: MalformedError) -> bool:
    """Whether the text was refused for ending too soon."""
    span = error.span
    return span is not None and span.source.text[span.start : span.end] in ("", "(*")


def _bindings(text: str, name: str) -> list[t.Let | t.LetRec]:
    """Read `let a = …; b = …` by lending it a body."""
    try:
        term = read_term(f"{text}\nin 0", name)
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
    return tuple({scope[use.name]: None for use in free_variables(term) if use.name in scope})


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
    program.term = with_predefined(term)
    return program
