"""Sect. 3: redexes and their contraction.

    LOOKUP   i [c1 … cn]   →  ci
    APP      (f x) [env]   →  (f [env]) (x [env])
    BETA     (λt) [env] x  →  t [x·env]

The first two open up a closure, and the other forms of `.lam` do so too. In the third a value
meets a frame, and each frame holds its own rule.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeAlias

from typed_zinc import Cons, Fn
from typed_zinc.core.machine import Counts
from typed_zinc.machines.swierstra.closed import (
    Argument,
    Branches,
    Clapp,
    Closure,
    Extend,
    Framed,
    RightOperand,
    Selection,
    close,
)
from typed_zinc.machines.swierstra.indices import A, B, G
from typed_zinc.machines.swierstra.sorts import (
    Canonical,
    Closed,
    Env,
    Frame,
    Prim,
    Ref,
    Select,
    Term,
    TermCases,
    Value,
)

Contracted: TypeAlias = tuple[str, Closed[A]]
"""The name of a rule, and its right-hand side."""


class Redex(ABC, Generic[A]):
    """The left-hand side of a rule."""

    __slots__ = ()

    @abstractmethod
    def closed(self) -> Closed[A]:
        """fromRedex"""

    @abstractmethod
    def contract(self, counts: Counts) -> Contracted[A]:
        """contract"""


@dataclass(slots=True, eq=False)
class Open(Redex[A], Generic[G, A]):
    """The paper's `Lookup` and `Rapp`: a closure that is not a value."""

    term: Term[G, A]
    env: Env[G]

    def closed(self) -> Closed[A]:
        return Closure(self.term, self.env)

    def contract(self, counts: Counts) -> Contracted[A]:
        return self.term.match(_Rules(self.env, counts))


@dataclass(slots=True, eq=False)
class Meet(Redex[B], Generic[A, B]):
    """The paper's `Beta`: a value in a frame."""

    value: Value[A]
    frame: Frame[A, B]

    def closed(self) -> Closed[B]:
        return Framed(self.value.closed(), self.frame)

    def contract(self, counts: Counts) -> Contracted[B]:
        contractum = self.frame.contract(self.value)
        if isinstance(self.frame, Argument | Selection):  # The contractum is a new closure.
            counts.closures += 1
        return self.frame.rule, contractum


@dataclass(slots=True)
class _Rules(TermCases[G, A, Contracted[A]]):
    env: Env[G]
    counts: Counts

    def closure(self, term: Term[G, B]) -> Closed[B]:
        return close(term, self.env, self.counts)

    def canonical(self, term: Canonical[G, A]) -> Contracted[A]:
        raise AssertionError("a value is not a redex")

    def var(self, i: Ref[G, A]) -> Contracted[A]:
        return "Lookup", i.lookup(self.env)

    def app(self, f: Term[G, Fn[B, A]], x: Term[G, B]) -> Contracted[A]:
        return "App", Clapp(self.closure(f), self.closure(x))

    def prim(self, term: Prim[G, A]) -> Contracted[A]:
        return "Prim", Framed(self.closure(term.right), RightOperand(term, self.closure(term.left)))

    def select(self, term: Select[G, B, A]) -> Contracted[A]:
        return "Select", Framed(self.closure(term.subject), Selection(term))

    def if_(self, condition: Term[G, bool], yes: Term[G, A], no: Term[G, A]) -> Contracted[A]:
        return "If", Framed(self.closure(condition), Branches(self.closure(yes), self.closure(no)))

    def let(self, value: Term[G, B], body: Term[Cons[B, G], A]) -> Contracted[A]:
        return "Let", close(body, Extend(self.closure(value), self.env), self.counts)

    def fix(self, term: Term[G, A], body: Term[Cons[A, G], A]) -> Contracted[A]:
        return "Fix", close(body, Extend(self.closure(term), self.env), self.counts)
