"""Sect. 3: `load`, `unload` and `plug`, cut into single moves so that a loop can drive them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeAlias

from typed_zinc.core.machine import Counts
from typed_zinc.machines.swierstra.closed import Val
from typed_zinc.machines.swierstra.contexts import EvalContext, PlugCases, UnloadCases, Within
from typed_zinc.machines.swierstra.indices import A, B, C, G, R
from typed_zinc.machines.swierstra.redexes import Meet, Open, Redex
from typed_zinc.machines.swierstra.sorts import Closed, ClosedCases, Env, Frame, Term, Value
from typed_zinc.machines.swierstra.terms import Lam


class Focus(ABC, Generic[R]):
    """A closed term in a context. The type of the term is hidden, since each move changes it."""

    __slots__ = ()

    @abstractmethod
    def load(self, counts: Counts) -> Focus[R] | Decomposition[R]:
        """Move towards the head of the term, or find the redex or the value that is there."""

    @abstractmethod
    def plug(self) -> Focus[R] | Closed[R]:
        """Move out through one frame, or find the whole term."""


class Reducible(ABC, Generic[R]):
    """A redex in a context."""

    __slots__ = ()

    @abstractmethod
    def contract(self, counts: Counts) -> tuple[str, Focus[R]]:
        """The name of the rule, and the contractum in the same context."""


Decomposition: TypeAlias = Value[R] | Reducible[R]


@dataclass(slots=True, eq=False)
class Decompose(Reducible[R], Generic[A, R]):
    """Decompose : (r : Redex σ) → (ctx : EvalContext σ τ) → Decomposition (plug ctx r)"""

    redex: Redex[A]
    ctx: EvalContext[A, R]

    def contract(self, counts: Counts) -> tuple[str, Focus[R]]:
        rule, contractum = self.redex.contract(counts)
        return rule, At(contractum, self.ctx)


@dataclass(slots=True, eq=False)
class At(Focus[R], PlugCases[R, Focus[R] | Closed[R]], Generic[A, R]):
    """The arguments of `load ctx c`, and of `plug ctx c`."""

    closed: Closed[A]
    ctx: EvalContext[A, R]

    def load(self, counts: Counts) -> Focus[R] | Decomposition[R]:
        return self.closed.match(_Load(self.ctx, counts))

    def plug(self) -> Focus[R] | Closed[R]:
        return self.ctx.enclose(self.closed, self)

    def whole(self, closed: Closed[R]) -> Closed[R]:
        """plug MT f = f"""
        return closed

    def part(self, closed: Closed[B], ctx: EvalContext[B, R]) -> Focus[R]:
        """plug (ARG x ctx) f = plug ctx (Clapp f x)"""
        return At(closed, ctx)


@dataclass(slots=True)
class _Load(ClosedCases[A, Focus[R] | Decomposition[R]], UnloadCases[R, Decomposition[R]]):
    ctx: EvalContext[A, R]
    counts: Counts

    def framed(self, head: Closed[B], frame: Frame[B, A]) -> Focus[R]:
        """load ctx (Clapp f x) = load (ARG x ctx) f"""
        self.counts.reach(self.ctx.depth + 1)
        return At(head, Within(frame, self.ctx))

    def closure(self, term: Term[G, A], env: Env[G]) -> Decomposition[R]:
        """load ctx (Closure (Lam body) env) = unload ctx body env; any other closure is a redex."""
        value = term.canonical()
        if value is None:
            return Decompose(Open(term, env), self.ctx)
        self.counts.mark_tests += isinstance(value, Lam)
        return self.ctx.meet(Val(value, env), self)

    def done(self, value: Value[R]) -> Decomposition[R]:
        """unload MT body env = Val body env"""
        return value

    def within(
        self, value: Value[B], frame: Frame[B, C], ctx: EvalContext[C, R]
    ) -> Decomposition[R]:
        """unload (ARG arg ctx) body env = Decompose (Beta body env arg) ctx"""
        return Decompose(Meet(value, frame), ctx)
