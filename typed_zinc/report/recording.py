"""What is kept of a run, apart from the ways of showing it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from typed_zinc.core.errors import ExhaustedError, ZincError
from typed_zinc.core.machine import Position
from typed_zinc.core.source import Source
from typed_zinc.report.states import State


class Landmarks(NamedTuple):
    """What the page moves by. See the methods of `Run` that give each."""

    running_lines: range | None = None
    function_entries: Mapping[str, Collection[int]] = {}
    line_stops: Collection[Position] = ()
    calls: Collection[str] = ()


@dataclass(frozen=True, repr=False)
class Recording:
    """The states of a run: the first, and one for each step."""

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
    landmarks: Landmarks = field(default_factory=Landmarks)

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
        first, last = self.states[0].step, self.states[-1].step
        steps = f"{last:,} step{'s' * (last != 1)}"
        advice = f"to see more, use {option} {first + 10 * max(last - first, 1)}"
        return ExhaustedError(f"out of fuel: the trace stops after {steps}; {advice}")
