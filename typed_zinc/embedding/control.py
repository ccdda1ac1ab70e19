"""The instructions for branching, local definitions, recursion and global slots."""

from __future__ import annotations

from typing import Generic, final

from typed_zinc.core.values import PrimitiveError
from typed_zinc.embedding.gadts import (
    NIL,
    At,
    Code,
    Con,
    Cons,
    Fn,
    Nil,
    SpineStk,
    State,
    Value,
)
from typed_zinc.embedding.indices import A, B, D, E, L, T
from typed_zinc.embedding.meter import MODE


@final
class Branch(Code[E, Cons[bool, L], T]):
    def __init__(self, block: Code[E, L, T], k: Code[E, L, T]) -> None:
        self.block = block
        self.k = k

    def step(self, env: E, local: Cons[bool, L], spine: SpineStk[T, D], dump: D) -> State:
        return At(self.block if local.head.value else self.k, env, local.tail, spine, dump)


def branch(c: Code[E, L, T], k: Code[E, L, T]) -> Code[E, Cons[bool, L], T]:
    """Pop a bool, and go on with the block if it is true.

    Γ | Π ▷ C₀ : τ    Γ | Π ▷ C : τ        (E, true·L, Branch(C₀)·C, S, D) ⟶ (E, L, C₀, S, D)
    ───────────────────────────────        (E, false·L, Branch(C₀)·C, S, D) ⟶ (E, L, C, S, D)
     Γ | bool·Π ▷ Branch(C₀)·C : τ
    """
    return Branch(c, k)


@final
class Let(Code[E, Cons[A, L], T]):
    def __init__(self, k: Code[Cons[A, E], L, T]) -> None:
        self.k = k

    def step(self, env: E, local: Cons[A, L], spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, Cons(local.head, env), local.tail, spine, dump)


def let(k: Code[Cons[A, E], L, T]) -> Code[E, Cons[A, L], T]:
    """Move the top of the local stack to the environment.

      α·Γ | Π ▷ C : τ          (E, v·L, Let·C, S, D)
    ───────────────────          ⟶ (v·E, L, C, S, D)
    Γ | α·Π ▷ Let·C : τ
    """
    return Let(k)


@final
class Drop(Code[E, Cons[A, L], T]):
    def __init__(self, k: Code[E, L, T]) -> None:
        self.k = k

    def step(self, env: E, local: Cons[A, L], spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, local.tail, spine, dump)


def drop(k: Code[E, L, T]) -> Code[E, Cons[A, L], T]:
    """Forget the top of the local stack.

       Γ | Π ▷ C : τ            (E, v·L, Drop·C, S, D)
    ────────────────────          ⟶ (E, L, C, S, D)
    Γ | α·Π ▷ Drop·C : τ
    """
    return Drop(k)


@final
class Recursive(Fn[A, B], Generic[A, B, E]):
    """A closure that is slot 0 of its own environment."""

    __slots__ = ("code", "env")

    def __init__(self, code: Code[Cons[Fn[A, B], E], Nil, Fn[A, B]], env: E) -> None:
        self.code = code
        self.env: Cons[Fn[A, B], E] = Cons(Con(self), env)
        self.mode = MODE.get()

    def enter(self, spine: SpineStk[Fn[A, B], D], dump: D) -> State:
        return At(self.code, self.env, NIL, spine, dump)


@final
class Rec(Code[E, L, T], Generic[E, L, T, A, B]):
    def __init__(
        self, block: Code[Cons[Fn[A, B], E], Nil, Fn[A, B]], k: Code[Cons[Fn[A, B], E], L, T]
    ) -> None:
        self.block = block
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, Recursive(self.block, env).env, local, spine, dump)


def rec(
    c: Code[Cons[Fn[A, B], E], Nil, Fn[A, B]], k: Code[Cons[Fn[A, B], E], L, T]
) -> Code[E, L, T]:
    """Bind a function that finds itself in slot 0.

    (α → β)·Γ | ∅ ▷ C₀ : α → β    (α → β)·Γ | Π ▷ C : τ        (E, L, Rec(C₀)·C, S, D)
    ───────────────────────────────────────────────────          ⟶ (E', L, C, S, D)
                   Γ | Π ▷ Rec(C₀)·C : τ                       where E' = cls(E', C₀)·E
    """
    return Rec(c, k)


@final
class Global(Generic[A]):
    """A slot outside the environment. It keeps its value from one run to the next."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.content: Value[A] | None = None


@final
class SetGlobal(Code[E, Cons[A, L], T]):
    def __init__(self, slot: Global[A], k: Code[E, L, T]) -> None:
        self.slot = slot
        self.k = k

    def step(self, env: E, local: Cons[A, L], spine: SpineStk[T, D], dump: D) -> State:
        self.slot.content = local.head
        return At(self.k, env, local.tail, spine, dump)

    def label(self) -> str:
        return f"SetGlobal({self.slot.name})"


def set_global(slot: Global[A], k: Code[E, L, T]) -> Code[E, Cons[A, L], T]:
    """Pop into a global slot.

       g : α    Γ | Π ▷ C : τ           (E, v·L, SetGlobal(g)·C, S, D)
    ────────────────────────────          ⟶ (E, L, C, S, D), and g holds v
    Γ | α·Π ▷ SetGlobal(g)·C : τ
    """
    return SetGlobal(slot, k)


@final
class GetGlobal(Code[E, L, T], Generic[E, L, T, A]):
    def __init__(self, slot: Global[A], k: Code[E, Cons[A, L], T]) -> None:
        self.slot = slot
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[T, D], dump: D) -> State:
        if (content := self.slot.content) is None:
            raise PrimitiveError.unset(self.slot.name)
        return At(self.k, env, Cons(content, local), spine, dump)

    def label(self) -> str:
        return f"GetGlobal({self.slot.name})"


def get_global(slot: Global[A], k: Code[E, Cons[A, L], T]) -> Code[E, L, T]:
    """Push a global slot. One that nothing has set raises `Failure`.

     g : α    Γ | α·Π ▷ C : τ         (E, L, GetGlobal(g)·C, S, D)
    ──────────────────────────          ⟶ (E, v·L, C, S, D), where g holds v
    Γ | Π ▷ GetGlobal(g)·C : τ
    """
    return GetGlobal(slot, k)
