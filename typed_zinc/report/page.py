"""A trace as HTML: the stepper's page, and a table for notebooks."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Final, Generic, TypeVar

from typed_zinc.core.machine import Cell, Inside, Position, Stack
from typed_zinc.core.source import Source, printable, shorten
from typed_zinc.report.brief import brief
from typed_zinc.report.recording import Recording
from typed_zinc.report.states import (
    Change,
    State,
    bare_value,
    shown_name,
    stack_names,
    with_changes,
)

if TYPE_CHECKING:
    from jinja2 import Environment

_NOTEBOOK_ROWS: Final = 200
_LINE_WIDTH: Final = 2_000
_CLOSURE_WIDTH: Final = 70

A = TypeVar("A")


class _Pool(Generic[A]):
    """Numbers each distinct thing, so that the page holds it once."""

    def __init__(self, key: Callable[[A], Hashable] = lambda thing: thing) -> None:
        self.things: list[A] = []
        self._key = key
        self._numbers: dict[Hashable, int] = {}

    def __call__(self, thing: A | None) -> int | None:
        if thing is None:
            return None
        number = self._numbers.setdefault(self._key(thing), len(self.things))
        if number == len(self.things):
            self.things.append(thing)
        return number


class _Tables:
    """What the page is drawn from. `stepper.js` reads each row in the order that it has here."""

    def __init__(self, trace: Recording) -> None:
        self.text, self.source = _Pool[str](), _Pool[Source]()
        self.position, self.inside = _Pool[Position](), _Pool[Inside]()
        self.cell, self.stack = _Pool[Cell](lambda cell: cell.key), _Pool[Stack](id)
        self.source(trace.source)
        self._landmarks = trace.landmarks
        self._stops = {stop.line for stop in trace.landmarks.line_stops}
        entries = trace.landmarks.function_entries
        self._entries = {line: name for name, lines in entries.items() for line in lines}

    def data(self, states: Sequence[State]) -> dict[str, object]:
        rows = [self._state(state, changed) for state, changed in with_changes(states)]
        stacks: list[object] = []
        cells: list[object] = []
        insides: list[object] = []
        while len(stacks) < len(self.stack.things) or len(cells) < len(self.cell.things):
            stacks += map(self._stack, self.stack.things[len(stacks) :])
            cells += map(self._cell, self.cell.things[len(cells) :])
            insides += map(self._inside, self.inside.things[len(insides) :])
        running = self._landmarks.running_lines
        return {
            "states": rows,
            "stacks": stacks,
            "cells": cells,
            "insides": insides,
            "positions": list(map(self._position, self.position.things)),
            "sources": [[printable(each.name), each.text] for each in self.source.things],
            "texts": self.text.things,
            "calls": list(self._landmarks.calls),
            "running": running and [running.start, running.stop],
        }

    def _state(self, state: State, changed: list[tuple[Stack, Change]]) -> list[object]:
        return [
            self.text(state.rule),
            self.cell(Cell(state.snapshot.code, state.snapshot.type)),
            [[self.stack(stack), *change] for stack, change in changed],
            self.position(state.position),
            state.frames,
            self.stack(state.globals),
            self.inside(state.value and state.value.inside),
            state.output,
        ]

    def _stack(self, stack: Stack) -> list[object]:
        return [self.text(stack.name), list(map(self.cell, stack.cells)), int(stack.more)]

    def _cell(self, cell: Cell) -> list[object]:
        value = bare_value(cell)
        if cell.inside and cell.inside.kind == "closure":
            value = brief(Cell(value, inside=cell.inside), _CLOSURE_WIDTH)
        return [*map(self.text, (value, cell.type, shown_name(cell))), self.inside(cell.inside)]

    def _inside(self, inside: Inside) -> list[object]:
        parts = [[self.text(p)] if isinstance(p, str) else self.stack(p) for p in inside.parts]
        return [inside.kind, parts, self.position(inside.position)]

    def _position(self, position: Position) -> list[object]:
        span, line, columns, function, borrowed = position
        place = span and [self.source(span.source), span.start, span.end, span.line, span.column]
        stop = line in self._stops if self._stops else not borrowed
        entry = None if line is None else self._entries.get(line)
        return [place, line, columns, self.text(function), borrowed, stop, self.text(entry)]


def stepper(trace: Recording) -> str:
    """The page."""
    tables = _Tables(trace)
    data = tables.data(trace.states) | {
        "first": trace.states[0].step,
        "listing": [shorten(line, _LINE_WIDTH) for line in trace.listing],
        "schemas": list(trace.schemas.items()),
        "finished": trace.states[-1].result is not None,
    }
    title = next((printable(source.name) for source in tables.source.things), "A run")
    result = None if trace.end is None or trace.error else f"the result is {trace.result}"
    remarks = trace.omission("--fuel"), result, trace.advised("--fuel")
    error = "\n".join(str(remark) for remark in remarks if remark)
    template = _templates().get_template("stepper.html")
    return template.render(title=title, machine=trace.machine, error=error, data=data)


def notebook(trace: Recording) -> str:
    """A table that needs no script, since a notebook that is not trusted runs none."""
    shown = trace.states[:_NOTEBOOK_ROWS]
    rows = [
        (state, {stack.name: (stack, change.pushed) for stack, change in changed})
        for state, changed in with_changes(shown)
    ]
    template = _templates().get_template("notebook.html")
    omitted = len(trace.states) - len(shown)
    names = stack_names(shown)
    return template.render(names=names, rows=rows, brief=brief, omitted=omitted, trace=trace)


@cache
def _templates() -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
