"""Run a machine step by step, and keep every state."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, TypedDict

from typed_zinc import machines
from typed_zinc.core.errors import ExhaustedError, UsageError
from typed_zinc.core.machine import Run
from typed_zinc.machines.table import Named
from typed_zinc.program import Program
from typed_zinc.report import page, table
from typed_zinc.report.as_json import as_json
from typed_zinc.report.places import place_of
from typed_zinc.report.recorder import Recorder
from typed_zinc.report.recording import Landmarks, Recording

LOOK_AHEAD: Final = 250_000
"""How many steps are run past the recorded ones, with no fuel given, to see how the run ends."""


@dataclass(frozen=True, repr=False)
class Trace(Recording):
    """The states of a run: the first, and one for each step. `str` gives `table()`."""

    def table(self, width: int = 100, *, colour: bool = False) -> str:
        """A row for each state, no line wider than `width`. Colour marks what a step pushed."""
        return table.as_text([*self.states, *filter(None, [self.end])], width, colour)

    def json(self) -> str:
        """A list with an object for each state, one to a line."""
        return as_json(self.states)

    def html(self) -> str:
        """A page that steps through the run, and needs no other file and no network."""
        return page.stepper(self)

    def __repr__(self) -> str:
        return self.table() if self.error is None else f"{self.table()}\n{self.error}"

    def _repr_html_(self) -> str:
        return page.notebook(self)


class Extent(TypedDict):
    """The arguments of `trace` that say which steps to record."""

    fuel: int | None
    skip: int
    keep: int
    start: str | int | None
    visit: int
    steps: int | None


def trace(
    subject: Program | Run,
    machine: Named = "zinc",
    *,
    fuel: int | None = None,
    skip: int = 0,
    keep: int = 1_000,
    start: str | int | None = None,
    visit: int = 1,
    steps: int | None = None,
    checked: bool = False,
) -> Trace:
    r"""Record a program on the named machine, or a `Run` from where it stands.

    The first `skip` steps are run and not recorded, and nor are those before the `visit`th arrival
    at `start`: a function, a line or "FILE:LINE". The run stops after `fuel` steps in all, or once
    `steps` are recorded. With neither, `keep` steps are recorded, and 250,000 more are run in
    search of the `end`. If `checked`, beartype guards a program's every step.

    A program that is refused raises `ZincError`; whatever stops it later is kept as the trace's
    `error`. What it prints is kept in the states. `fast` and `wasm` take no steps, so for them the
    same code is traced on `zinc`.

    >>> run = trace(Program.parse(r"let next x = x + 1 in next (next 40)"), start="next", visit=2)
    >>> run.states[0].snapshot.stacks[0].cells, run.result, run.error
    ((Cell(value='41', type='int'),), '42', None)
    """
    if not 0 <= skip <= (most := skip + keep if fuel is None else fuel):
        raise UsageError(f"0 ≤ skip ≤ fuel is required, found skip {skip:,} and fuel {most:,}")
    if visit < 1 or (visit > 1 and start is None):
        raise UsageError(f"a start and a visit from 1 up are required, found visit {visit:,}")
    if steps is not None and steps < 0:
        raise UsageError(f"0 or more steps are required, found {steps:,}")
    program = subject if isinstance(subject, Program) else None
    run, name = _load(subject, machine, checked)
    run.step_limit = fuel
    recorder = Recorder(run)
    recorder.advance(skip)
    if start is not None:
        recorder.seek(place_of(start, run, program), visit, fuel)
    first = skip if start is None else run.counts.steps
    limits = [
        limit for limit in (fuel, None if steps is None else first + steps) if limit is not None
    ]
    states = recorder.record(last := min(limits, default=first + keep))
    end = None
    if not limits and recorder.running:
        recorder.advance(last + LOOK_AHEAD)
        if not recorder.running and (final := recorder.state()).step > states[-1].step:
            end = final
    error = recorder.error
    if recorder.running:
        error = ExhaustedError.of_fuel(last, states[-1].snapshot.span)
    fired = [rule for rule in {state.rule: None for state in states} if rule]
    return Trace(
        tuple(states),
        end,
        error,
        recorder.running,
        name,
        None if program is None else program.source,
        tuple(run.listing()),
        {rule: schema for rule in fired if (schema := run.schema(rule))},
        Landmarks(
            run.running_lines(),
            run.function_entries(),
            run.line_stops(),
            [rule for rule in fired if run.is_call(rule)],
        ),
    )


def _load(subject: Program | Run, machine: Named, checked: bool) -> tuple[Run, str | None]:
    if isinstance(subject, Run):
        if checked:
            raise UsageError("a program is required with `checked`; a run is checked as it is made")
        return subject, None
    if isinstance(machine, str):
        machine = machines.machine_for(subject, machine, fuel=0)
    row = machines.machine(machine)
    if not checked:
        return row.load(subject), row.name
    if row is not machines.machine("zinc"):
        raise UsageError(f"beartype guards the machine zinc only, and {row.name} was asked for")
    from typed_zinc.machines.zinc.embedded import LoadedRun

    return LoadedRun(subject, checked=True), row.name
