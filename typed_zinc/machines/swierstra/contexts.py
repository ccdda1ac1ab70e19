"""Sect. 3: evaluation contexts, indexed by the type of their hole and the type of the whole."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic

from typing_extensions import TypeVar

from typed_zinc import Fn
from typed_zinc.machines.swierstra.closed import Argument, Framed
from typed_zinc.machines.swierstra.indices import A, B, R, X
from typed_zinc.machines.swierstra.sorts import Closed, Frame, Value

Both = TypeVar("Both", default=object)
"""Where no one type fits both indices, mypy would leave this unsolved and then accept anything."""


class EvalContext(ABC, Generic[A, R]):
    """The frames between a hole of type A and a closed term of type R, innermost first."""

    __slots__ = ("depth", "waiting")
    depth: int
    waiting: int
    """How many of the frames are not arguments."""

    @abstractmethod
    def enclose(self, closed: Closed[A], cases: PlugCases[R, X]) -> X:
        """The case analysis of `plug`: put the term into the innermost frame, if there is one."""

    @abstractmethod
    def meet(self, value: Value[A], cases: UnloadCases[R, X]) -> X:
        """The case analysis of `unload`. The value goes through it to have its type refined."""


class MT(EvalContext[Both, Both]):
    """MT : EvalContext σ σ"""

    __slots__ = ()

    def __init__(self) -> None:
        self.depth = self.waiting = 0

    def enclose(self, closed: Closed[Both], cases: PlugCases[Both, X]) -> X:
        return cases.whole(closed)

    def meet(self, value: Value[Both], cases: UnloadCases[Both, X]) -> X:
        return cases.done(value)


class Within(EvalContext[A, R], Generic[A, B, R]):
    """A frame within a context."""

    __slots__ = ("frame", "rest")

    def __init__(self, frame: Frame[A, B], rest: EvalContext[B, R]) -> None:
        self.frame = frame
        self.rest = rest
        self.depth = rest.depth + 1
        self.waiting = rest.waiting + (type(frame) is not Argument)

    def enclose(self, closed: Closed[A], cases: PlugCases[R, X]) -> X:
        return cases.part(Framed(closed, self.frame), self.rest)

    def meet(self, value: Value[A], cases: UnloadCases[R, X]) -> X:
        return cases.within(value, self.frame, self.rest)


class ARG(Within[Fn[A, B], B, R]):
    """ARG : Closed σ → EvalContext τ ρ → EvalContext (σ ⇒ τ) ρ"""

    __slots__ = ()

    def __init__(self, argument: Closed[A], rest: EvalContext[B, R]) -> None:
        super().__init__(Argument(argument), rest)


class PlugCases(ABC, Generic[R, X]):
    """What to do once a term has been put into a frame."""

    __slots__ = ()

    @abstractmethod
    def whole(self, closed: Closed[R]) -> X: ...

    @abstractmethod
    def part(self, closed: Closed[A], ctx: EvalContext[A, R]) -> X: ...


class UnloadCases(ABC, Generic[R, X]):
    """A function from a value in a context to X, by cases on the context."""

    __slots__ = ()

    @abstractmethod
    def done(self, value: Value[R]) -> X: ...

    @abstractmethod
    def within(self, value: Value[A], frame: Frame[A, B], ctx: EvalContext[B, R]) -> X: ...
