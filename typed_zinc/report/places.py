"""The functions and lines at which a trace may start."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from pathlib import PurePath
from typing import NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.errors import UsageError
from typed_zinc.core.machine import Position, Run
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.program import Program


class Place(NamedTuple):
    """`arrives` is told each position of a run in turn, and says when a visit begins."""

    description: str
    arrives: Callable[[Position], bool]
    lines: frozenset[int] | None = None
    """Its lines of the listing, if it has any. The run may then leap from elsewhere to those."""


class _Named(NamedTuple):
    """A function that a `let` binds. Its `body` is what follows all its parameters."""

    name: str
    body: Span


def place_of(start: str | int, run: Run, program: Program | None) -> Place:
    """A line, `FILE:LINE`, or the name of a function."""
    if found := re.fullmatch(r"(?s)(?:(.+):)?(-?[0-9]{1,18})", str(start)):
        return _line(found[1], int(found[2]), run, program)
    return _function(str(start), run, program)


def _function(name: str, run: Run, program: Program | None) -> Place:
    if entries := run.function_entries():
        lines = frozenset(line for each in _called(name, list(entries)) for line in entries[each])
        return Place(name, lambda position: position.line in lines, lines)
    functions = _functions(program)
    chosen = _called(name, [function.name for function in functions])
    bodies = [function.body for function in functions if function.name in chosen]
    return Place(name, _entering(lambda at: any(_within(at.span, body) for body in bodies)))


def _called(name: str, known: list[str]) -> list[str]:
    """The functions of that name, or else those of that name in a module."""
    if name in known:
        return [name]
    if qualified := [each for each in known if each.endswith(f".{name}")]:
        return qualified
    names = get_close_matches(name, dict.fromkeys(known), 8, 0)
    choice = f"the nearest are {', '.join(names)}" if names else "the program names none"
    raise UsageError(f"a function or a line is required, found {shorten(name, 40)}; {choice}")


def _line(file: str | None, line: int, run: Run, program: Program | None) -> Place:
    """A line with no code stands for the next that has some."""
    stops = run.line_stops()
    spans = [stop.span for stop in stops if stop.span]
    spans = spans or [node.span for node in _subterms(program) if node.span]
    source = _source(file, list({span.source: None for span in spans}), program)
    lines = {span.line for span in spans if span.source is source and span.start < span.end}
    if (last := max(lines, default=0)) < line or line < 1:
        found = f"{source.name} has code up to line {last}" if last else "there is no source"
        raise UsageError(f"a line with code is required, found {line}; {found}")
    line = min(each for each in lines if each >= line)

    def on_line(span: Span | None) -> bool:
        return span is not None and span.source is source and span.line == line

    if stops:
        indices = frozenset(at.line for at in stops if at.line is not None and on_line(at.span))
        return Place(f"line {line}", _entering(lambda at: at.line in indices), indices)
    # As for `line_stops`: to define a function is not to reach its body.
    there = [span for span in spans if on_line(span)]
    bodies = [f.body for f in _functions(program) if any(_within(s, f.body) for s in there)]

    def reached(at: Position) -> bool:
        return on_line(at.span) and (not bodies or any(_within(at.span, b) for b in bodies))

    return Place(f"line {line}", _entering(reached))


def _source(file: str | None, sources: list[Source], program: Program | None) -> Source:
    if file is None:
        main = [] if program is None else [program.source]
        return next(iter([s for s in main if s in sources] or sources), Source("", ""))
    parts = PurePath(file).parts
    for source in sources:
        if PurePath(source.name).parts[-len(parts) :] == parts:
            return source
    names = ", ".join(source.name for source in sources) or "none"
    raise UsageError(f"a file of the program is required ({names}), found {shorten(file, 80)}")


def _entering(inside: Callable[[Position], bool]) -> Callable[[Position], bool]:
    """A visit begins on coming from elsewhere, or on coming round to where the last one began."""
    began: Position | None = None
    previous: Position | None = None

    def arrives(position: Position) -> bool:
        nonlocal began, previous
        if not inside(position):
            began = None
            return False
        arrival = began is None or position == began != previous
        began, previous = position if arrival else began, position
        return arrival

    return arrives


def _within(span: Span | None, outer: Span) -> bool:
    if span is None or span.source is not outer.source:
        return False
    return outer.start <= span.start and span.end <= outer.end


def _functions(program: Program | None) -> list[_Named]:
    found = []
    for node in _subterms(program):
        if isinstance(node, t.Let | t.LetRec | t.LetGroup):
            bindings = node.bindings if isinstance(node, t.LetGroup) else [(node.name, node.value)]
            for variable, value in bindings:
                body: t.Term = value
                while isinstance(body, t.Lam):
                    body = body.body
                if body is not value and (name := t.written(variable)) and body.span:
                    found.append(_Named(name, body.span))
    return found


def _subterms(program: Program | None) -> Iterable[t.Term]:
    return () if program is None or program.language == "zinc" else t.subterms(program.term)
