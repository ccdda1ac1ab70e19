"""Typed de Bruijn indices, which reach any depth, and names for long environments.

mypy's time grows with the square of a type's size. A subclass of `Cons` gives a long environment a
short name, and a path reads through such names.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar, final

from typed_zinc.embedding.gadts import At, Code, Cons, SpineStk, State, Value
from typed_zinc.embedding.indices import A, B, C, D, E, L, R, T

From_contra = TypeVar("From_contra", contravariant=True)
To_co = TypeVar("To_co", covariant=True)


@final
class Path(Generic[From_contra, To_co]):
    """Evidence that dropping `length` slots from one environment leaves another.

    It is a function, and varies as one, which is how it sees through a name.
    """

    def __init__(self, length: int, follow: Callable[[From_contra], To_co]) -> None:
        self.length = length
        self.follow = follow


def top() -> Path[E, E]:
    """Slot 0."""
    return Path(0, lambda env: env)


def pop(path: Path[E, R]) -> Path[Cons[A, E], R]:
    """One slot deeper than `path`."""
    return Path(path.length + 1, lambda env: path.follow(env.tail))


def chain(first: Path[A, B], second: Path[B, C]) -> Path[A, C]:
    """`second`, counted from where `first` ends. Halving a long path keeps its calls shallow."""
    return Path(first.length + second.length, lambda env: second.follow(first.follow(env)))


@final
class Named(Code[Cons[A, R], L, T], Generic[A, R, L, T, E]):
    def __init__(self, name: Callable[[Value[A], R], E], k: Code[E, L, T]) -> None:
        self.name = name
        self.k = k

    def step(self, env: Cons[A, R], local: L, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, self.name(env.head, env.tail), local, spine, dump)


def named(name: Callable[[Value[A], R], E], k: Code[E, L, T]) -> Code[Cons[A, R], L, T]:
    """Go on under `name`, a subclass of the environment's type. This costs one step."""
    return Named(name, k)
