"""The instructions that only hand-written code needs: the usual stack words, and `Splice`."""

from __future__ import annotations

from typing import Generic, final

from typed_zinc.embedding.gadts import NIL, At, Code, Cons, Mark, Nil, Ret, SpineStk, State
from typed_zinc.embedding.indices import A, B, C, D, E, L, T


@final
class Dup(Code[E, Cons[A, L], T]):
    def __init__(self, k: Code[E, Cons[A, Cons[A, L]], T]) -> None:
        self.k = k

    def step(self, env: E, local: Cons[A, L], spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, Cons(local.head, local), spine, dump)


def dup(k: Code[E, Cons[A, Cons[A, L]], T]) -> Code[E, Cons[A, L], T]:
    """a·L becomes a·a·L."""
    return Dup(k)


@final
class Swap(Code[E, Cons[A, Cons[B, L]], T]):
    def __init__(self, k: Code[E, Cons[B, Cons[A, L]], T]) -> None:
        self.k = k

    def step(self, env: E, local: Cons[A, Cons[B, L]], spine: SpineStk[T, D], dump: D) -> State:
        swapped = Cons(local.tail.head, Cons(local.head, local.tail.tail))
        return At(self.k, env, swapped, spine, dump)


def swap(k: Code[E, Cons[B, Cons[A, L]], T]) -> Code[E, Cons[A, Cons[B, L]], T]:
    """a·b·L becomes b·a·L."""
    return Swap(k)


@final
class Over(Code[E, Cons[A, Cons[B, L]], T]):
    def __init__(self, k: Code[E, Cons[B, Cons[A, Cons[B, L]]], T]) -> None:
        self.k = k

    def step(self, env: E, local: Cons[A, Cons[B, L]], spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, Cons(local.tail.head, local), spine, dump)


def over(k: Code[E, Cons[B, Cons[A, Cons[B, L]]], T]) -> Code[E, Cons[A, Cons[B, L]], T]:
    """a·b·L becomes b·a·b·L."""
    return Over(k)


@final
class Rot(Code[E, Cons[A, Cons[B, Cons[C, L]]], T]):
    def __init__(self, k: Code[E, Cons[C, Cons[A, Cons[B, L]]], T]) -> None:
        self.k = k

    def step(
        self, env: E, local: Cons[A, Cons[B, Cons[C, L]]], spine: SpineStk[T, D], dump: D
    ) -> State:
        third = local.tail.tail
        rotated = Cons(third.head, Cons(local.head, Cons(local.tail.head, third.tail)))
        return At(self.k, env, rotated, spine, dump)


def rot(k: Code[E, Cons[C, Cons[A, Cons[B, L]]], T]) -> Code[E, Cons[A, Cons[B, Cons[C, L]]], T]:
    """a·b·c·L becomes c·a·b·L."""
    return Rot(k)


@final
class Splice(Code[E, L, B], Generic[E, L, A, B]):
    def __init__(self, block: Code[Nil, Nil, A], k: Code[E, Cons[A, L], B]) -> None:
        self.block = block
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[B, D], dump: D) -> State:
        empty: Mark[A, B, D] = Mark()
        return At(self.block, NIL, NIL, empty, Ret(self.k, env, local, spine, dump))


def splice(program: Code[Nil, Nil, A], k: Code[E, Cons[A, L], B]) -> Code[E, L, B]:
    """Run a finished program, under any environment, and push its result.

    ∅ | ∅ ▷ C₀ : α    Γ | α·Π ▷ C : β        (E, L, Splice(C₀)·C, S, D)
    ─────────────────────────────────          ⟶ (∅, ∅, C₀, ∅, (E, L, C, S)·D)
        Γ | Π ▷ Splice(C₀)·C : β
    """
    return Splice(program, k)
