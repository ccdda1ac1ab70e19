"""Sect. 2: closed terms, environments and values; and the frames that closed terms are built from.

The paper closes its terms under application alone, `Clapp f x`. Conditionals and operators need
closed forms too, so here a closed term is a closure, or a closed term inside a *frame*: a closed
term with a hole at its head. `Clapp f x` is `f` inside the frame `□ x`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Generic

from typed_zinc import Cons, Fn, Nil
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError, UncaughtError
from typed_zinc.core.machine import Counts
from typed_zinc.core.values import PrimitiveError
from typed_zinc.machines.swierstra.indices import A, B, C, G, H, X
from typed_zinc.machines.swierstra.terms import Canonical, Prim, Term


class Env(Generic[G]):
    """A closed term for each type in G."""

    __slots__ = ("entries",)
    entries: Chain[object] | None
    """The same closed terms without their indices, to display and to reach from afar."""

    def split(self: Env[Cons[A, H]]) -> tuple[Closed[A], Env[H]]:
        raise StuckError("a variable is required to be bound, and the environment is empty")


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


class Closed(ABC, Generic[A]):
    """A term of type A with no free variables."""

    __slots__ = ()

    @abstractmethod
    def match(self, cases: ClosedCases[A, X]) -> X:
        """Call the method of `cases` that stands for this constructor."""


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


class ClosedCases(ABC, Generic[A, X]):
    """A function from `Closed[A]` to X, by cases."""

    __slots__ = ()

    @abstractmethod
    def closure(self, term: Term[G, A], env: Env[G]) -> X: ...

    @abstractmethod
    def framed(self, head: Closed[B], frame: Frame[B, A]) -> X: ...


def close(term: Term[G, A], env: Env[G], counts: Counts) -> Closed[A]:
    """Build a closure, and count it."""
    counts.closures += 1
    return Closure(term, env)


class Value(ABC, Generic[A]):
    """The result of evaluation. `str` prints it as `run` does."""

    __slots__ = ()

    @abstractmethod
    def closed(self) -> Closed[A]:
        """The value as a closed term."""

    @abstractmethod
    def apply(self: Value[Fn[B, C]], argument: Closed[B]) -> Closed[C]:
        """The function's body, closed over its environment and the argument."""

    @abstractmethod
    def integer(self: Value[int]) -> int: ...

    @abstractmethod
    def boolean(self: Value[bool]) -> bool: ...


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

    def __str__(self) -> str:
        return str(self.term)


class Frame(ABC, Generic[A, B]):
    """A closed term of type B that waits for a value of type A."""

    __slots__ = ()
    rule: ClassVar[str]

    @abstractmethod
    def contract(self, value: Value[A]) -> Closed[B]:
        """What the frame reduces to, with the value in its hole."""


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
