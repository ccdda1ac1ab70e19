"""What the three evaluators share: a state that steps, and the loop that drives it."""

from __future__ import annotations

from typing import Generic, Protocol, TypeAlias

from typed_zinc.core.machine import Counts, Position, Run, Snapshot
from typed_zinc.core.recursion import deep
from typed_zinc.machines.swierstra.decomposition import At, Focus
from typed_zinc.machines.swierstra.display import SCHEMAS, Display, span_of
from typed_zinc.machines.swierstra.indices import R
from typed_zinc.machines.swierstra.sorts import Value


class State(Protocol[R]):
    """A computation of a value of type R. That a step keeps R is type preservation."""

    def step(self, counts: Counts) -> Step[R]:
        """Fire one rule."""

    @property
    def focus(self) -> Focus[R]:
        """The closed term in control, and its context."""


Step: TypeAlias = tuple[str, State[R] | Value[R]]
"""The name of a rule, and what it leads to."""


class Evaluation(Run, Generic[R]):
    """A run of one of the evaluators, as far as a value."""

    def __init__(self, state: State[R]) -> None:
        super().__init__()
        self.state = state
        self.display = Display()
        self._value: Value[R] | None = None

    def transition(self) -> str:
        rule, following = self.state.step(self.counts)
        if isinstance(following, Value):
            self._value = following
            return self.arrive(rule, following)
        self.state = following
        return rule

    def arrive(self, rule: str, value: Value[R]) -> str:
        self.result = str(value)
        return rule

    def show(self) -> Snapshot:
        return self.display.snapshot(self.state.focus)

    def next_position(self) -> Position:
        return Position(span_of(self.state.focus))

    def pending_frames(self) -> int:
        return focus.ctx.waiting if isinstance(focus := self.state.focus, At) else 0

    def is_call(self, rule: str) -> bool:
        return rule == "Beta"

    def schema(self, rule: str) -> str | None:
        return SCHEMAS.get(rule)

    @deep
    def value(self, fuel: int | None) -> Value[R]:
        """Step to the end. Fuel takes the place of the paper's proof of termination."""
        self.finish(fuel)
        assert self._value is not None
        return self._value
