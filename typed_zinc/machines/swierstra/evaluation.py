"""What the three evaluators share: a state that steps, and the loop that drives it."""

from __future__ import annotations

from typing import Generic, Protocol, TypeAlias

from typed_zinc.core.machine import Counts, Run, Snapshot
from typed_zinc.core.recursion import deep
from typed_zinc.machines.swierstra.closed import Value
from typed_zinc.machines.swierstra.decomposition import Focus
from typed_zinc.machines.swierstra.display import SCHEMAS, TypeOf, snapshot
from typed_zinc.machines.swierstra.indices import R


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
    """A run of one of the evaluators. `type_of` gives the types of the program's subterms."""

    def __init__(self, state: State[R], type_of: TypeOf = lambda _: None) -> None:
        super().__init__()
        self.state = state
        self._value: Value[R] | None = None
        self._type_of = type_of

    def transition(self) -> str:
        rule, following = self.state.step(self.counts)
        if isinstance(following, Value):
            self._value, self.result = following, str(following)
        else:
            self.state = following
        return rule

    def show(self) -> Snapshot:
        return snapshot(self.state.focus, self._type_of)

    def schema(self, rule: str) -> str | None:
        return SCHEMAS.get(rule)

    @deep
    def value(self, fuel: int | None) -> Value[R]:
        """Step to the end. Fuel takes the place of the paper's proof of termination."""
        self.finish(fuel)
        assert self._value is not None
        return self._value
