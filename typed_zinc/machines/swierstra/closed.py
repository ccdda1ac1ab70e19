"""Sect. 2: closed terms, environments and values; and the frames that closed terms are built from.

The paper closes its terms under application alone, `Clapp f x`. Conditionals and operators need
closed forms too, so here a closed term is a closure, or a closed term inside a *frame*: a closed
term with a hole at its head. `Clapp f x` is `f` inside the frame `□ x`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Generic

from typed_zinc import Cons, Fn, Nil
from typed_zinc.core.blocks import Block
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import UncaughtError
from typed_zinc.core.machine import Counts
from typed_zinc.core.values import PrimitiveError
from typed_zinc.machines.swierstra.indices import A, B, C, G, List, Pair, X
from typed_zinc.machines.swierstra.sorts import (
    Canonical,
    Closed,
    ClosedCases,
    Env,
    Frame,
    Prim,
    Select,
    Term,
    Value,
)


class Empty(Env[Nil]):
    """Nil : Env Nil"""

    __slots__ = ()

    def __init__(self) -> None:
        self.entries = None


class Extend(Env[Cons[A, G]], Generic[G, A]):
    """_·_ : Closed σ → Env Γ → Env (Cons σ Γ)"""

    __slots__ = ("closed", "rest")

    def __init__(self, closed: Closed[A], rest: Env[G]) -> None:
        self.closed = closed
        self.rest = rest
        self.entries = Chain(closed, rest.entries)

    def split(self) -> tuple[Closed[A], Env[G]]:
        return self.closed, self.rest


@dataclass(slots=True, eq=False)
class Closure(Closed[A], Generic[G, A]):
    """Closure : Term Γ σ → Env Γ → Closed σ"""

    term: Term[G, A]
    env: Env[G]

    def match(self, cases: ClosedCases[A, X]) -> X:
        return cases.closure(self.term, self.env)


@dataclass(slots=True, eq=False)
class Framed(Closed[B], Generic[A, B]):
    """The frame, with `head` in its hole."""

    head: Closed[A]
    frame: Frame[A, B]

    def match(self, cases: ClosedCases[B, X]) -> X:
        return cases.framed(self.head, self.frame)


class Clapp(Framed[Fn[A, B], B]):
    """Clapp : Closed (σ ⇒ τ) → Closed σ → Closed τ"""

    __slots__ = ()

    def __init__(self, function: Closed[Fn[A, B]], argument: Closed[A]) -> None:
        super().__init__(function, Argument(argument))


def close(term: Term[G, A], env: Env[G], counts: Counts) -> Closed[A]:
    """Build a closure, and count it."""
    counts.closures += 1
    return Closure(term, env)


@dataclass(slots=True, eq=False)
class Val(Value[A], Generic[G, A]):
    """Val : (c : Closed σ) → isVal c → Value σ, where `Canonical` is the proof of isVal."""

    term: Canonical[G, A]
    env: Env[G]

    def closed(self) -> Closed[A]:
        return Closure(self.term, self.env)

    def apply(self: Val[G, Fn[B, C]], argument: Closed[B]) -> Closed[C]:
        return Closure(self.term.function(), Extend(argument, self.env))

    def integer(self: Val[G, int]) -> int:
        return self.term.integer()

    def boolean(self: Val[G, bool]) -> bool:
        return self.term.boolean()

    def cell(self: Val[G, List[B]]) -> tuple[Closed[B], Closed[List[B]]] | None:
        cell = self.term.cell()
        return cell and (Closure(cell[0], self.env), Closure(cell[1], self.env))

    def components(self: Val[G, Pair[B, C]]) -> tuple[Closed[B], Closed[C]]:
        first, second = self.term.components()
        return Closure(first, self.env), Closure(second, self.env)

    def printed(self) -> object:
        if isinstance(value := self.term.printed(), Block):
            fields = [Closure(term, self.env) for term in value.fields if isinstance(term, Term)]
            return Block(value.constructor, fields)
        return value

    def __str__(self) -> str:
        return str(self.term)


@dataclass(slots=True, eq=False)
class Argument(Frame[Fn[A, B], B]):
    """(λt)[env] x → t[x·env]"""

    rule: ClassVar[str] = "Beta"
    argument: Closed[A]

    def contract(self, value: Value[Fn[A, B]]) -> Closed[B]:
        return value.apply(self.argument)


@dataclass(slots=True, eq=False)
class Branches(Frame[bool, A]):
    """if true then yes else no → yes, and likewise for false"""

    rule: ClassVar[str] = "Branch"
    yes: Closed[A]
    no: Closed[A]

    def contract(self, value: Value[bool]) -> Closed[A]:
        return self.yes if value.boolean() else self.no


@dataclass(slots=True, eq=False)
class RightOperand(Frame[int, A], Generic[G, A]):
    """left + □ takes the integer n, and turns to the other operand: left inside □ + n"""

    rule: ClassVar[str] = "Operand"
    operator: Prim[G, A]
    left: Closed[int]

    def contract(self, value: Value[int]) -> Closed[A]:
        return Framed(self.left, LeftOperand(self.operator, value.integer()))


@dataclass(slots=True, eq=False)
class LeftOperand(Frame[int, A], Generic[G, A]):
    """m + n → their sum"""

    rule: ClassVar[str] = "Delta"
    operator: Prim[G, A]
    right: int

    def contract(self, value: Value[int]) -> Closed[A]:
        try:
            return Closure(self.operator.result(value.integer(), self.right), Empty())
        except PrimitiveError as raised:
            raise UncaughtError(str(raised), self.operator.span) from None


@dataclass(slots=True, eq=False)
class Selection(Frame[A, B], Generic[G, A, B]):
    """head (cons h t)[env] → h[env], and likewise for the others"""

    rule: ClassVar[str] = "Field"
    selector: Select[G, A, B]

    def contract(self, value: Value[A]) -> Closed[B]:
        try:
            return self.selector.result(value)
        except PrimitiveError as raised:
            raise UncaughtError(str(raised), self.selector.span) from None
