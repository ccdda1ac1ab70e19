"""Sect. 6: the Krivine machine, which is refocusing with its corridor transitions compressed.

Lookup   ⟨Var i, env, ctx⟩            →  ⟨t, env', ctx⟩      where env ! i = t[env']
App      ⟨App f x, env, ctx⟩          →  ⟨f, env, ARG x[env] ctx⟩
Beta     ⟨Lam body, env, ARG c ctx⟩   →  ⟨body, c·env, ctx⟩
Done     ⟨Lam body, env, MT⟩          →  Val (Lam body)[env]
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic

from typed_zinc import Cons, Fn, Nil
from typed_zinc.core.machine import Counts, Run
from typed_zinc.machines.swierstra.closed import (
    Argument,
    Branches,
    Closure,
    Empty,
    Extend,
    RightOperand,
    Selection,
    Val,
    close,
)
from typed_zinc.machines.swierstra.contexts import MT, EvalContext, UnloadCases, Within
from typed_zinc.machines.swierstra.decomposition import At, Focus
from typed_zinc.machines.swierstra.evaluation import Evaluation, State, Step
from typed_zinc.machines.swierstra.indices import A, B, C, G, R
from typed_zinc.machines.swierstra.loader import Loaded
from typed_zinc.machines.swierstra.sorts import (
    Canonical,
    Closed,
    ClosedCases,
    Env,
    Frame,
    Prim,
    Ref,
    Select,
    Term,
    TermCases,
    Value,
)
from typed_zinc.machines.swierstra.terms import Lam
from typed_zinc.program import Program

__all__ = ["evaluate"]


@dataclass(slots=True)
class _Machine(Generic[G, A, R]):
    term: Term[G, A]
    env: Env[G]
    ctx: EvalContext[A, R]

    def step(self, counts: Counts) -> Step[R]:
        return self.term.match(_Transitions(self.env, self.ctx, counts))

    @property
    def focus(self) -> Focus[R]:
        return At(Closure(self.term, self.env), self.ctx)


@dataclass(slots=True)
class _Transitions(TermCases[G, A, Step[R]], UnloadCases[R, Step[R]], Generic[G, A, R]):
    env: Env[G]
    ctx: EvalContext[A, R]
    counts: Counts

    def var(self, i: Ref[G, A]) -> Step[R]:
        return "Lookup", i.lookup(self.env).match(_Enter(self.ctx))

    def app(self, f: Term[G, Fn[B, A]], x: Term[G, B]) -> Step[R]:
        return "App", self.push(f, Argument(self.closure(x)))

    def canonical(self, term: Canonical[G, A]) -> Step[R]:
        self.counts.mark_tests += isinstance(term, Lam)
        return self.ctx.meet(Val(term, self.env), self)

    def within(self, value: Value[B], frame: Frame[B, C], ctx: EvalContext[C, R]) -> Step[R]:
        return frame.rule, frame.contract(value).match(_Enter(ctx))

    def done(self, value: Value[R]) -> Step[R]:
        return "Done", value

    def prim(self, term: Prim[G, A]) -> Step[R]:
        return "Prim", self.push(term.right, RightOperand(term, self.closure(term.left)))

    def select(self, term: Select[G, B, A]) -> Step[R]:
        return "Select", self.push(term.subject, Selection(term))

    def if_(self, condition: Term[G, bool], yes: Term[G, A], no: Term[G, A]) -> Step[R]:
        return "If", self.push(condition, Branches(self.closure(yes), self.closure(no)))

    def let(self, value: Term[G, B], body: Term[Cons[B, G], A]) -> Step[R]:
        return "Let", _Machine(body, Extend(self.closure(value), self.env), self.ctx)

    def fix(self, term: Term[G, A], body: Term[Cons[A, G], A]) -> Step[R]:
        return "Fix", _Machine(body, Extend(self.closure(term), self.env), self.ctx)

    def closure(self, term: Term[G, B]) -> Closed[B]:
        return close(term, self.env, self.counts)

    def push(self, term: Term[G, B], frame: Frame[B, A]) -> State[R]:
        self.counts.reach(self.ctx.depth + 1)
        return _Machine(term, self.env, Within(frame, self.ctx))


@dataclass(slots=True)
class _Enter(ClosedCases[A, State[R]]):
    """getTerm and getEnv: a closed term as the machine's first two components."""

    ctx: EvalContext[A, R]

    def closure(self, term: Term[G, A], env: Env[G]) -> State[R]:
        return _Machine(term, env, self.ctx)

    def framed(self, head: Closed[B], frame: Frame[B, A]) -> State[R]:
        """Only an operator that turns to its left operand gets here: environments are valid."""
        return head.match(_Enter(Within(frame, self.ctx)))


def _start(closed: Closed[R]) -> State[R]:
    return closed.match(_Enter[R, R](MT()))


def evaluate(term: Term[Nil, R], fuel: int | None = None) -> Value[R]:
    """The value of a term that was built by hand."""
    return Evaluation(_start(Closure(term, Empty()))).value(fuel)


def load(program: Program) -> Run:
    return Loaded(program, _start)
