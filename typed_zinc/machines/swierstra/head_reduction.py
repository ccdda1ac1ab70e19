"""Sect. 4: iterated head reduction. Decompose the whole term, contract, plug, and start again.

    iterate (Val v)           = v
    iterate (Decompose r ctx) = iterate (decompose (plug ctx (contract r)))

Each move of `decompose` (`Load`) and of `plug` (`Plug`) is a step, so that fuel bounds the time,
and the count of steps shows the work that refocusing saves.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic

from typed_zinc import Nil
from typed_zinc.core.machine import Counts, Run
from typed_zinc.machines.swierstra.closed import Closure, Empty
from typed_zinc.machines.swierstra.contexts import MT
from typed_zinc.machines.swierstra.decomposition import At, Focus
from typed_zinc.machines.swierstra.evaluation import Evaluation, State, Step
from typed_zinc.machines.swierstra.indices import R
from typed_zinc.machines.swierstra.loader import Loaded
from typed_zinc.machines.swierstra.sorts import Closed, Term, Value
from typed_zinc.program import Program

__all__ = ["evaluate"]


@dataclass(slots=True)
class _Decomposing(Generic[R]):
    focus: Focus[R]

    def step(self, counts: Counts) -> Step[R]:
        found = self.focus.load(counts)
        if isinstance(found, Focus):
            return "Load", _Decomposing(found)
        if isinstance(found, Value):
            return "Done", found
        rule, contractum = found.contract(counts)
        return rule, _plug(contractum)


@dataclass(slots=True)
class _Plugging(Generic[R]):
    focus: Focus[R]
    outer: Focus[R]

    def step(self, counts: Counts) -> Step[R]:
        return "Plug", _plug(self.outer)


def _plug(focus: Focus[R]) -> State[R]:
    outer = focus.plug()
    return _Plugging(focus, outer) if isinstance(outer, Focus) else _decompose(outer)


def _decompose(closed: Closed[R]) -> State[R]:
    """decompose c = load MT c"""
    return _Decomposing(At(closed, MT()))


def evaluate(term: Term[Nil, R], fuel: int | None = None) -> Value[R]:
    """The value of a term that was built by hand."""
    return Evaluation(_decompose(Closure(term, Empty()))).value(fuel)


def load(program: Program) -> Run:
    return Loaded(program, _decompose)
