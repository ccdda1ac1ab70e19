"""The limits of a run, which it shares with every closure that its primitives call."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from math import inf
from typing import Final, NamedTuple

from typed_zinc.core import limits
from typed_zinc.core.annotations import Hint
from typed_zinc.core.errors import ExhaustedError

_STRETCH: Final = 2_000_000
"""How many steps pass between two measurements of the dumps."""


class Meter:
    """A machine counts each of its steps in `steps`, and calls `review` when that is `due`."""

    def __init__(self) -> None:
        self.steps = 0
        self.due: float = _STRETCH
        self.limit: tuple[float, int] = inf, 0
        """The count at which the fuel ends, and how much fuel that was."""
        self.machines: set[Callable[[], int]] = set()
        """For each machine that is running or waits for a primitive, the depth of its dump."""

    def allow(self, fuel: int | None) -> None:
        if fuel is not None:
            self.limit = min(self.limit, (self.steps + fuel, fuel))
            self.due = min(self.due, self.limit[0])

    def review(self) -> None:
        end, fuel = self.limit
        if self.steps >= end:
            raise ExhaustedError.of_fuel(fuel)
        if sum([depth() + 1 for depth in list(self.machines)]) > limits.STACK_FRAMES + 1:
            raise ExhaustedError.of_stack(limits.STACK_FRAMES)
        self.due = min(end, self.steps + _STRETCH)


class Mode(NamedTuple):
    """How a machine runs. A closure keeps the mode in which it was built."""

    checked: bool = False
    meter: Meter | None = None
    hints: tuple[Hint, ...] = ()
    """What is known of a closure's argument and of its result."""


PLAIN: Final = Mode()
MODE: Final = ContextVar("mode", default=PLAIN)
