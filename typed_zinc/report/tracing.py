"""Run a machine step by step, and keep every state."""

from __future__ import annotations

import json
from collections.abc import Mapping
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

LOOK_AHEAD: Final = 250_000
"""How many steps are run past the recorded ones, with no fuel given, to see how the run ends."""


@dataclass(frozen=True, repr=False)
class Trace:
    """The states of a run: the first, and one for each step. `str` gives `table()`."""

    states: tuple[State, ...]
    end: State | None
    """The state in which the run ended, if that came after the recorded ones."""
    error: ZincError | None
    """Why the run stopped, if it did not finish."""
    out_of_fuel: bool
    """Whether the run was given up before it ended."""
    machine: str | None
    source: Source | None
    listing: tuple[str, ...]
    schemas: Mapping[str, str]
    """Each rule that fired, as its paper writes it, where the machine has that to show."""

    @property
    def result(self) -> str | None:
        """The value as `run` prints it, if the run finished."""
        return (self.end or self.states[-1]).result

    def omission(self, option: str) -> str | None:
        """Which steps lie between `states` and `end`, and how the option would show them."""
        if self.end is None:
            return None
        shown, steps = self.states[-1].step, self.end.step
        fuel = steps + (self.error is not None)
        return (
            f"the trace stops after {shown:,} of {steps:,} steps; to see all, use {option} {fuel}"
        )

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
        return table.as_text([*self.states, *filter(None, [self.end])], width, colour)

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
    subject: Program | Run,
    machine: str = "zinc",
    *,
    fuel: int | None = None,
    skip: int = 0,
    keep: int = 1_000,
) -> Trace:
    r"""Record a program on the named machine, or a `Run` from where it stands.

    The first `skip` steps are run and not recorded. The run stops after `fuel` steps in all. With
    no fuel, `keep` steps are recorded, and 250,000 more are run in search of the `end`.

    A program that is refused raises `ZincError`; whatever stops it later is kept as the trace's
    `error`. What it prints is kept in the states. `fast` takes no steps, so for it the same code
    is traced on `zinc`.

    >>> run = trace(Program.parse(r"(\x. x + 1) 41"))
    >>> run.result, run.error
    ('42', None)
    """
    fuel, ahead = (skip + keep, LOOK_AHEAD) if fuel is None else (fuel, 0)
    if not 0 <= skip <= fuel:
        raise UsageError(f"0 ≤ skip ≤ fuel is required, found skip {skip:,} and fuel {fuel:,}")
    name = source = None
    if isinstance(subject, Program):
        name = machines.machine_for(subject, machine, fuel=fuel)
        run, source = machines.machine(name).load(subject), subject.source
    else:
        run = subject
    recorder = _Recorder(run)
    states, error = recorder.record(skip, fuel)
    end = None
    if ahead and error is None and states[-1].result is None:
        [last], error = recorder.record(fuel + ahead, fuel + ahead)
        if last.step > states[-1].step and (error or last.result is not None):
            end = last
    out_of_fuel = error is None and (end or states[-1]).result is None
    if out_of_fuel:
        error = ExhaustedError.of_fuel(fuel, states[-1].snapshot.span)
    fired = {state.rule: None for state in states}
    schemas = {rule: schema for rule in fired if rule and (schema := run.schema(rule))}
    listing = tuple(run.listing())
    return Trace(tuple(states), end, error, out_of_fuel, name, source, listing, schemas)


class _Recorder:
    """Steps a run on a console of its own."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._console = Console(SharedInput())
        self._known: dict[Stack, Stack] = {}
        self._rule: str | None = None
        # At the start every stack is empty, so the code's type is the result's.
        self._type = run.show().type if run.result is None and run.counts.steps == 0 else None

    def record(self, first: int, last: int) -> tuple[list[State], ZincError | None]:
        """The states from step `first` to `last`, or the final one if the run ends before that."""
        run = self._run
        states: list[State] = []
        try:
            with self._console.attached():
                while run.result is None and run.counts.steps < first:
                    self._rule = run.step()
                states.append(self._state())
                while run.result is None and run.counts.steps < last:
                    self._rule = run.step()
                    states.append(self._state())
        except ZincError as error:
            return states or [self._state()], error
        except SystemExit as exited:
            states.append(self._final(run.counts.steps + 1, "exit", f"exit {exited.code}", None))
        return states, None

    def _state(self) -> State:
        run = self._run
        if run.result is not None:
            return self._final(run.counts.steps, self._rule, run.result, self._type)
        shown = run.show()
        shown = shown._replace(stacks=tuple([self._known.setdefault(s, s) for s in shown.stacks]))
        return State(run.counts.steps, self._rule, shown, self._console.printed(final=False))

    def _final(self, step: int, rule: str | None, result: str, type_: str | None) -> State:
        return State(step, rule, Snapshot(result, (), type=type_), self._console.printed(), result)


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
