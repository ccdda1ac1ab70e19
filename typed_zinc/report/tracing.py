"""Run a machine step by step, and keep every state."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Final

from typed_zinc import machines
from typed_zinc.core.errors import ExhaustedError, UsageError, ZincError
from typed_zinc.core.machine import Run, Snapshot, Stack
from typed_zinc.core.source import Source
from typed_zinc.program import Program
from typed_zinc.report import page, table
from typed_zinc.report.console import Console, SharedInput
from typed_zinc.report.states import State

DEFAULT_FUEL: Final = 1_000
"""How many steps a trace records unless it is told."""


@dataclass(frozen=True, repr=False)
class Trace:
    """The states of a run: the first, and one for each step. `str` gives `table()`."""

    states: tuple[State, ...]
    error: ZincError | None
    """Why the run stopped after the last state, if it did not finish."""
    out_of_fuel: bool
    """Whether more fuel would have shown more."""
    machine: str | None
    source: Source | None
    listing: tuple[str, ...]
    schemas: Mapping[str, str]
    """Each rule that fired, as its paper writes it, where the machine has that to show."""

    @property
    def result(self) -> str | None:
        """The value as `run` prints it, if the run finished."""
        return self.states[-1].result

    def advised(self, option: str) -> ZincError | None:
        """The error. If fuel ran out, it names the option that gives more."""
        if not self.out_of_fuel:
            return self.error
        last = self.states[-1]
        steps = f"{last.step:,} step{'s' * (last.step != 1)}"
        advice = f"to see more, use {option} {10 * max(last.step, 1)}"
        return ExhaustedError(f"out of fuel: the trace stops after {steps}; {advice}")

    def table(self, width: int = 100, *, colour: bool = False) -> str:
        """A row for each state, no line wider than `width`. Colour marks what a step pushed."""
        return table.as_text(self.states, width, colour)

    def json(self) -> str:
        """A list with an object for each state, one to a line."""
        return "[\n" + ",\n".join(json.dumps(_fields(state)) for state in self.states) + "\n]"

    def html(self) -> str:
        """A page that steps through the run, and needs no other file and no network."""
        return page.stepper(self)

    def __repr__(self) -> str:
        return self.table() if self.error is None else f"{self.table()}\n{self.error}"

    def _repr_html_(self) -> str:
        return page.notebook(self)


def trace(
    subject: Program | Run, machine: str = "zinc", *, fuel: int | None = None, skip: int = 0
) -> Trace:
    r"""Record a program on the named machine, or a `Run` from where it stands.

    The first `skip` steps are run and not recorded. The run stops after `fuel` steps in all, by
    default 1,000 more than `skip`. A program that is refused raises `ZincError`; whatever stops it
    later is kept as the trace's `error`. What it prints is kept in the states. `fast` takes no
    steps, so for it the same code is traced on `zinc`.

    >>> run = trace(Program.parse(r"(\x. x + 1) 41"))
    >>> run.result, run.error
    ('42', None)
    """
    fuel = skip + DEFAULT_FUEL if fuel is None else fuel
    if not 0 <= skip <= fuel:
        raise UsageError(f"0 ≤ skip ≤ fuel is required, found skip {skip:,} and fuel {fuel:,}")
    name = source = None
    if isinstance(subject, Program):
        name = machines.machine_for(subject, machine, fuel=fuel)
        run, source = machines.machine(name).load(subject), subject.source
    else:
        run = subject
    states: list[State] = []
    error: ZincError | None = None
    console = Console(SharedInput())
    with console.attached():
        try:
            states.extend(_states(run, console, fuel, skip))
        except ZincError as stopped:
            error = stopped
    out_of_fuel = error is None and states[-1].result is None
    if out_of_fuel:
        error = ExhaustedError.of_fuel(fuel, states[-1].snapshot.span)
    fired = {state.rule: None for state in states}
    schemas = {rule: schema for rule in fired if rule and (schema := run.schema(rule))}
    return Trace(tuple(states), error, out_of_fuel, name, source, tuple(run.listing()), schemas)


def _states(run: Run, console: Console, fuel: int, skip: int) -> Iterator[State]:
    """The states from step `skip` on, or the last one if the run ends before that."""
    known: dict[Stack, Stack] = {}
    rule: str | None = None
    # At the start every stack is empty, so the code's type is the result's.
    answer = run.show().type if run.result is None and run.counts.steps == 0 else None

    def ending(step: int, rule: str | None, result: str, type_: str | None) -> State:
        return State(step, rule, Snapshot(result, (), type=type_), console.printed(), result)

    def state() -> State:
        if run.result is not None:
            return ending(run.counts.steps, rule, run.result, answer)
        shown = run.show()
        shown = shown._replace(stacks=tuple([known.setdefault(s, s) for s in shown.stacks]))
        return State(run.counts.steps, rule, shown, console.printed(final=False))

    try:
        try:
            while run.result is None and run.counts.steps < skip:
                rule = run.step()
        except ZincError:
            yield state()
            raise
        yield state()
        while run.result is None and run.counts.steps < fuel:
            rule = run.step()
            yield state()
    except SystemExit as exited:
        yield ending(run.counts.steps + 1, "exit", f"exit {exited.code}", None)


def _fields(state: State) -> dict[str, object]:
    code, stacks, span, line, type_ = state.snapshot
    return {
        "step": state.step,
        "rule": state.rule,
        "code": code,
        "type": type_,
        "stacks": [
            {"name": name, "cells": [cell._asdict() for cell in cells], "more": more}
            for name, cells, more in stacks
        ],
        "place": span and {"file": span.source.name, "line": span.line, "column": span.column},
        "instruction": line,
        "output": state.output,
        "result": state.result,
    }
