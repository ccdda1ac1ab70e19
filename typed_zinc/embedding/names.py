"""Nominal names for long local stacks and long function types.

mypy's time for one instruction grows with the square of the types in it, aliases or not. A class
hides what lies beneath it, so a module that names every few cells is checked in linear time:

    class Stack1(Stack[int, Cons[int, Nil]]): ...
    class Arrow1(Arrow[int, Fn[int, int]]): ...

To pass between a name and what it stands for costs a few steps, and changes no result.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, Self, final

from typed_zinc.embedding.gadts import At, Code, Con, Cons, Fn, Mark, Ret, SpineStk, State
from typed_zinc.embedding.indices import A, B, D, E, L, R, T
from typed_zinc.embedding.instructions import ret


@final
class Renamed(Code[E, L, T], Generic[E, L, T, R]):
    def __init__(self, rename: Callable[[L], R], k: Code[E, R, T]) -> None:
        self.rename = rename
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, self.rename(local), spine, dump)


@final
class Renaming(Generic[L, R]):
    """Evidence that L and R spell one local stack. Call it on code for R to get code for L."""

    def __init__(self, rename: Callable[[L], R]) -> None:
        self.rename = rename

    def __call__(self, k: Code[E, R, T]) -> Code[E, L, T]:
        return Renamed(self.rename, k)


def under(renaming: Renaming[L, R]) -> Renaming[Cons[A, L], Cons[A, R]]:
    """The renaming, beneath one more value."""
    return Renaming(lambda local: Cons(local.head, renaming.rename(local.tail)))


class Stack(Cons[A, R]):
    """The base of names for the local stack A·R."""

    __slots__ = ()

    @classmethod
    def hide(cls) -> Renaming[Cons[A, R], Self]:
        return Renaming(lambda local: cls(local.head, local.tail))

    @classmethod
    def show(cls) -> Renaming[Self, Cons[A, R]]:
        return Renaming(lambda local: local)


@final
class Retyped(Code[E, L, B], Generic[E, L, A, B]):
    """Run `k` to a function, and return that under its other type."""

    def __init__(self, retype: Callable[[A], B], k: Code[E, L, A]) -> None:
        def rename(local: Cons[A, L]) -> Cons[B, L]:
            return Cons(Con(retype(local.head.value)), local.tail)

        end: Code[E, Cons[B, L], B] = ret()
        self.k, self.then = k, Renamed(rename, end)

    def step(self, env: E, local: L, spine: SpineStk[B, D], dump: D) -> State:
        empty: Mark[A, B, D] = Mark()
        return At(self.k, env, local, empty, Ret(self.then, env, local, spine, dump))


class Arrow(Fn[A, B]):
    """The base of names for the type A → B."""

    __slots__ = ("function",)

    def __init__(self, function: Fn[A, B]) -> None:
        self.function = function
        self.mode = function.mode

    def enter(self, spine: SpineStk[Fn[A, B], D], dump: D) -> State:
        return self.function.enter(spine, dump)

    @classmethod
    def hide(cls, k: Code[E, L, Fn[A, B]]) -> Code[E, L, Self]:
        return Retyped(cls, k)

    @classmethod
    def show(cls, k: Code[E, L, Self]) -> Code[E, L, Fn[A, B]]:
        return Retyped(lambda function: function, k)
