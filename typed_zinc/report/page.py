"""A trace as HTML: the stepper's page, and a table for notebooks."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cache
from typing import TYPE_CHECKING, Final, TypeVar

from typed_zinc.core.machine import Cell, Stack
from typed_zinc.core.source import Source, printable, shorten
from typed_zinc.report.states import Change, State, stack_names, with_changes

if TYPE_CHECKING:
    from jinja2 import Environment

    from typed_zinc.report.tracing import Trace

_NOTEBOOK_ROWS: Final = 200
_LINE_WIDTH: Final = 2_000

K = TypeVar("K", bound=Hashable)


class _Pool(dict[K, int]):
    """Numbers each distinct thing, so that the page holds it once."""

    def __missing__(self, key: K) -> int:
        self[key] = len(self)
        return self[key]


def stepper(trace: Trace) -> str:
    """The page. `stepper.js` reads the rows of `data` in the order in which they are made here."""
    texts, cells, stacks, sources = (
        _Pool[str | None](),
        _Pool[Cell](),
        _Pool[Stack](),
        _Pool[Source](),
    )
    if trace.source is not None:
        sources[trace.source] = 0

    def row(state: State, changed: list[tuple[Stack, Change]]) -> list[object]:
        code, _, span, line, type_ = state.snapshot
        place = span and [sources[span.source], span.start, span.end, span.line, span.column]
        parts = [[stacks[stack], *change] for stack, change in changed]
        return [texts[state.rule], texts[code], texts[type_], parts, place, line, state.output]

    data = {
        "first": trace.states[0].step,
        "states": [row(state, changed) for state, changed in with_changes(trace.states)],
        "stacks": [[name, [cells[c] for c in shown], more] for name, shown, more in stacks],
        "cells": [[texts[value], texts[type_]] for value, type_ in cells],
        "texts": list(texts),
        "sources": [[printable(each.name), each.text] for each in sources],
        "listing": [shorten(line, _LINE_WIDTH) for line in trace.listing],
        "schemas": list(trace.schemas.items()),
        "finished": trace.states[-1].result is not None,
    }
    title = printable(next(iter(sources)).name) if sources else "A run"
    result = None if trace.end is None or trace.error else f"the result is {trace.result}"
    remarks = trace.omission("--fuel"), result, trace.advised("--fuel")
    error = "\n".join(str(remark) for remark in remarks if remark)
    template = _templates().get_template("stepper.html")
    return template.render(title=title, machine=trace.machine, error=error, data=data)


def notebook(trace: Trace) -> str:
    """A table that needs no script, since a notebook that is not trusted runs none."""
    shown = trace.states[:_NOTEBOOK_ROWS]
    rows = [
        (state, {stack.name: (stack, change.pushed) for stack, change in changed})
        for state, changed in with_changes(shown)
    ]
    template = _templates().get_template("notebook.html")
    omitted = len(trace.states) - len(shown)
    names = stack_names(shown)
    return template.render(names=names, rows=rows, omitted=omitted, trace=trace)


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
