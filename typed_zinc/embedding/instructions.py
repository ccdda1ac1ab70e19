"""The paper's seven instructions, as combinators: Choi and Park's Fig. 6.

A combinator's signature is its rule in Fig. 2, and its class's `step` is its transition in Fig. 1.
That mypy accepts this file is Theorem 2.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Generic, final

from typed_zinc.core.values import MAX_INT, MIN_INT, show_value, wrap
from typed_zinc.embedding.exact import ExactInt
from typed_zinc.embedding.gadts import (
    NIL,
    Abstraction,
    Arg,
    At,
    Code,
    Con,
    Cons,
    Fn,
    Mark,
    Nil,
    Ret,
    SpineStk,
    State,
)
from typed_zinc.embedding.indices import A, B, D, E, L, R, T
from typed_zinc.embedding.kinds import Kind, Known
from typed_zinc.embedding.paths import Path


@final
class Return(Code[E, Cons[A, L], A]):
    def step(self, env: E, local: Cons[A, L], spine: SpineStk[A, D], dump: D) -> State | None:
        return spine.receive(local.head, dump)


def ret() -> Code[E, Cons[A, L], A]:
    """Apply the top value to the spine; or, if the spine is empty, hand it to the dump.

    ────────────────────        (E, cls(E₀, C₀)·L, Return, v·S, D) ⟶ (E₀, ∅, C₀, v·S, D)
    Γ | α·Π ▷ Return : α        (E, v·L, Return, ∅, (E₀, L₀, C₀, S₀)·D) ⟶ (E₀, v·L₀, C₀, S₀, D)
    """
    return Return()


@final
class Grab(Abstraction[E, A, B]):
    def __init__(self, k: Code[Cons[A, E], Nil, B]) -> None:
        self.k = k

    def step(self, env: E, local: Nil, spine: SpineStk[Fn[A, B], D], dump: D) -> State | None:
        return spine.supply(self, env, dump)


def grab(k: Code[Cons[A, E], Nil, B]) -> Code[E, Nil, Fn[A, B]]:
    """Bind the next argument; or, if there is none, hand a closure to the dump.

        α·Γ | ∅ ▷ C : β           (E, ∅, Grab·C, v·S, D) ⟶ (v·E, ∅, C, S, D)
    ──────────────────────        (E, ∅, Grab·C, ∅, (E₀, L₀, C₀, S₀)·D)
    Γ | ∅ ▷ Grab·C : α → β          ⟶ (E₀, cls(E, Grab·C)·L₀, C₀, S₀, D)
    """
    return Grab(k)


@final
class Push(Code[E, Cons[A, L], B]):
    def __init__(self, k: Code[E, L, Fn[A, B]]) -> None:
        self.k = k

    def step(self, env: E, local: Cons[A, L], spine: SpineStk[B, D], dump: D) -> State:
        return At(self.k, env, local.tail, Arg(local.head, spine), dump)


def push(k: Code[E, L, Fn[A, B]]) -> Code[E, Cons[A, L], B]:
    """Move the top of the local stack to the spine.

     Γ | Π ▷ C : α → β          (E, v·L, Push·C, S, D)
    ────────────────────          ⟶ (E, L, C, v·S, D)
    Γ | α·Π ▷ Push·C : β
    """
    return Push(k)


@final
class Reduce(Code[E, L, B], Generic[E, L, A, B]):
    def __init__(self, block: Code[E, Nil, A], k: Code[E, Cons[A, L], B]) -> None:
        self.block = block
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[B, D], dump: D) -> State:
        empty: Mark[A, B, D] = Mark()
        return At(self.block, env, NIL, empty, Ret(self.k, env, local, spine, dump))


def reduce(c: Code[E, Nil, A], k: Code[E, Cons[A, L], B]) -> Code[E, L, B]:
    """Run a block on empty stacks, and push its result.

    Γ | ∅ ▷ C₀ : α    Γ | α·Π ▷ C : β        (E, L, Reduce(C₀)·C, S, D)
    ─────────────────────────────────          ⟶ (E, ∅, C₀, ∅, (E, L, C, S)·D)
        Γ | Π ▷ Reduce(C₀)·C : β
    """
    return Reduce(c, k)


@final
class Access(Code[E, L, T], Generic[E, L, T, A, R]):
    def __init__(self, path: Path[E, Cons[A, R]], k: Code[E, Cons[A, L], T]) -> None:
        self.path = path
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, Cons(self.path.follow(env).head, local), spine, dump)

    def label(self) -> str:
        return f"Access({self.path.length})"

    def _known(self) -> Known:
        return Known(slots=self.path.length + 1)


def access_at(path: Path[E, Cons[A, R]], k: Code[E, Cons[A, L], T]) -> Code[E, L, T]:
    """Push a slot of the environment. `access(i, k)` is this, with a number for the path.

    Γ(i) = α    Γ | α·Π ▷ C : τ        (E{i: v}, L, Access(i)·C, S, D)
    ───────────────────────────          ⟶ (E, v·L, C, S, D)
      Γ | Π ▷ Access(i)·C : τ
    """
    return Access(path, k)


if TYPE_CHECKING:  # The paper has one Access(i) for each i. So have the generated stubs.
    from typed_zinc_access import access as access
else:
    from typed_zinc.embedding.numbered import path_of

    def access(i, k):
        """Push slot i of the environment. Checkers know i up to 11; `access_at` has no bound."""
        return Access(path_of(i), k)


@final
class Const(Code[E, L, T], Generic[E, L, T, A]):
    def __init__(self, kind: type[A], constant: A, k: Code[E, Cons[A, L], T]) -> None:
        self.kind = kind
        self.constant = Con(constant)
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, Cons(self.constant, local), spine, dump)

    def label(self) -> str:
        return f"{'Int' if self.kind is int else 'Const'}({show_value(self.constant.value)})"

    def _known(self) -> Known:
        return Known(pushes=Kind.of_class(self.kind))


def int_(n: ExactInt, k: Code[E, Cons[int, L], T]) -> Code[E, L, T]:
    """Push an integer.

     Γ | int·Π ▷ C : τ          (E, L, Int(n)·C, S, D)
    ────────────────────          ⟶ (E, n·L, C, S, D)
    Γ | Π ▷ Int(n)·C : τ
    """
    if not isinstance(n, int) or not MIN_INT <= n <= MAX_INT:
        raise ValueError(f"Int requires an integer of 63 bits, found {n!r}")
    return Const(int, n, k)


@final
class Add(Code[E, Cons[int, Cons[int, L]], T]):
    def __init__(self, k: Code[E, Cons[int, L], T]) -> None:
        self.k = k

    def step(self, env: E, local: Cons[int, Cons[int, L]], spine: SpineStk[T, D], dump: D) -> State:
        total = Con(wrap(local.head.value + local.tail.head.value))
        return At(self.k, env, Cons(total, local.tail.tail), spine, dump)


def add(k: Code[E, Cons[int, L], T]) -> Code[E, Cons[int, Cons[int, L]], T]:
    """Replace two integers with their sum. (Fig. 6 as printed forgets to pop them.)

        Γ | int·Π ▷ C : τ            (E, n₁·n₂·L, Add·C, S, D)
    ─────────────────────────          ⟶ (E, (n₁ + n₂)·L, C, S, D)
    Γ | int·int·Π ▷ Add·C : τ
    """
    return Add(k)
