"""Sect. 5: refocusing. The search for the next redex starts where the last one was contracted.

    iterate (Val v)           = v
    iterate (Decompose r ctx) = iterate (refocus ctx (contract r))

`refocus` has the equations of `load`, with those of `unload` written in. It makes at most one move
after a contraction, so a step takes the same time in a context of any depth.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic

from typed_zinc import Nil
from typed_zinc.core.machine import Counts, Run
from typed_zinc.machines.swierstra.closed import Closure, Empty
from typed_zinc.machines.swierstra.contexts import MT
from typed_zinc.machines.swierstra.decomposition import At, Decomposition, Focus
from typed_zinc.machines.swierstra.evaluation import Evaluation, State, Step
from typed_zinc.machines.swierstra.indices import R
from typed_zinc.machines.swierstra.loader import Loaded
from typed_zinc.machines.swierstra.sorts import Closed, Term, Value
from typed_zinc.program import Program

__all__ = ["evaluate"]


def refocus(focus: Focus[R], counts: Counts) -> Decomposition[R]:
    found = focus.load(counts)
    while isinstance(found, Focus):
        found = found.load(counts)
    return found


@dataclass(slots=True)
class _Iterating(Generic[R]):
    focus: Focus[R]

    def step(self, counts: Counts) -> Step[R]:
        found = refocus(self.focus, counts)
        if isinstance(found, Value):
            return "Done", found
        rule, contractum = found.contract(counts)
        return rule, _Iterating(contractum)


def _start(closed: Closed[R]) -> State[R]:
    return _Iterating(At(closed, MT()))


def evaluate(term: Term[Nil, R], fuel: int | None = None) -> Value[R]:
    """The value of a term that was built by hand."""
    return Evaluation(_start(Closure(term, Empty()))).value(fuel)


def load(program: Program) -> Run:
    return Loaded(program, _start)
