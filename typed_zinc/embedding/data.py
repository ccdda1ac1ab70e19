"""The instructions that build and examine the values of data types."""

from __future__ import annotations

from typing import TYPE_CHECKING, Generic, final

from typed_zinc.core.values import PrimitiveError
from typed_zinc.embedding.constructors import Builder, Declared, F, V
from typed_zinc.embedding.gadts import NIL, At, Code, Con, Cons, Nil, SpineStk, State
from typed_zinc.embedding.indices import A, D, E, L, R, T
from typed_zinc.embedding.kinds import Kind, Known, Shape
from typed_zinc.embedding.paths import Path


@final
class Make(Code[E, F, T], Generic[E, F, T, V]):
    def __init__(self, constructor: Builder[F, V], k: Code[E, Cons[V, Nil], T]) -> None:
        self.constructor = Declared(constructor)
        self.k = k

    def step(self, env: E, local: F, spine: SpineStk[T, D], dump: D) -> State:
        built = self.constructor.build(local)
        return At(self.k, env, Cons(Con(built.datatype(built)), NIL), spine, dump)

    def label(self) -> str:
        return f"Make({self.constructor.cls.name})"

    def _known(self) -> Known:
        return self.constructor.declaration.making


def make(constructor: Builder[F, V], k: Code[E, Cons[V, Nil], T]) -> Code[E, F, T]:
    """Build a value from the whole local stack.

    K : Φ → δ    Γ | δ ▷ C : τ        (E, L, Make(K)·C, S, D)
    ──────────────────────────          ⟶ (E, K(L), C, S, D)
      Γ | Φ ▷ Make(K)·C : τ
    """
    return Make(constructor, k)


class Examining(Code[E, Cons[V, L], T], Generic[E, L, T, V, F]):
    constructor: Declared[V, F]

    def label(self) -> str:
        return f"{type(self).__name__}({self.constructor.cls.name})"

    def _known(self) -> Known:
        return self.constructor.declaration.examining


@final
class Case(Examining[E, L, T, V, F]):
    def __init__(
        self, constructor: Builder[F, V], block: Code[E, F, T], k: Code[E, Cons[V, L], T]
    ) -> None:
        self.constructor = Declared(constructor)
        self.block = block
        self.k = k

    def step(self, env: E, local: Cons[V, L], spine: SpineStk[T, D], dump: D) -> State:
        if self.constructor.owns(built := local.head.value.built):
            return At(self.block, env, built.fields, spine, dump)
        return At(self.k, env, local, spine, dump)


def case(
    constructor: Builder[F, V], c: Code[E, F, T], k: Code[E, Cons[V, L], T]
) -> Code[E, Cons[V, L], T]:
    """Go on with the block, and the fields as the local stack, if K built the top value.

    K : Φ → δ    Γ | Φ ▷ C₀ : τ    Γ | δ·Π ▷ C : τ        (E, K(L₀)·L, Case(K, C₀)·C, S, D)
    ──────────────────────────────────────────────          ⟶ (E, L₀, C₀, S, D)
             Γ | δ·Π ▷ Case(K, C₀)·C : τ                  and on any other value, go on with C
    """
    return Case(constructor, c, k)


@final
class Open(Examining[E, L, T, V, F]):
    def __init__(self, constructor: Builder[F, V], k: Code[E, F, T]) -> None:
        self.constructor = Declared(constructor)
        self.k = k

    def step(self, env: E, local: Cons[V, L], spine: SpineStk[T, D], dump: D) -> State:
        if self.constructor.owns(built := local.head.value.built):
            return At(self.k, env, built.fields, spine, dump)
        raise PrimitiveError.unmatched()


def open_(constructor: Builder[F, V], k: Code[E, F, T]) -> Code[E, Cons[V, L], T]:
    """`case` for the last constructor that is possible. Another raises `Match_failure`.

    K : Φ → δ    Γ | Φ ▷ C : τ        (E, K(L₀)·L, Open(K)·C, S, D)
    ──────────────────────────          ⟶ (E, L₀, C, S, D)
     Γ | δ·Π ▷ Open(K)·C : τ
    """
    return Open(constructor, k)


@final
class Field(Examining[E, L, T, V, F], Generic[E, L, T, V, F, A, R]):
    def __init__(
        self, constructor: Builder[F, V], path: Path[F, Cons[A, R]], k: Code[E, Cons[A, L], T]
    ) -> None:
        self.constructor = Declared(constructor)
        self.path = path
        self.k = k

    def step(self, env: E, local: Cons[V, L], spine: SpineStk[T, D], dump: D) -> State:
        if self.constructor.owns(built := local.head.value.built):
            field = self.path.follow(built.fields).head
            return At(self.k, env, Cons(field, local.tail), spine, dump)
        raise PrimitiveError.unmatched()

    def label(self) -> str:
        return f"Field({self.constructor.cls.name}, {self.path.length})"

    def _known(self) -> Known:
        """A field that is not there leaves the machine stuck on any value."""
        fields = self.constructor.declaration.making.local or Shape()
        if self.path.length < len(fields.cells):
            return super()._known()
        word = f"a value with a field {self.path.length}, which {self.constructor.cls.name} lacks,"
        return Known(Shape((Kind(word, object, lambda _: False),)))


def field_at(
    constructor: Builder[F, V], path: Path[F, Cons[A, R]], k: Code[E, Cons[A, L], T]
) -> Code[E, Cons[V, L], T]:
    """Replace the top value by one field. `field_(K, i, k)` is this, with a number for the path.

    K : Φ → δ    Φ(i) = α    Γ | α·Π ▷ C : τ        (E, K(L₀{i: v})·L, Field(K, i)·C, S, D)
    ────────────────────────────────────────          ⟶ (E, v·L, C, S, D)
          Γ | δ·Π ▷ Field(K, i)·C : τ               and on any other value, raise as `Open` does
    """
    return Field(constructor, path, k)


if TYPE_CHECKING:
    from typed_zinc_access import field_ as field_
else:
    from typed_zinc.embedding.numbered import path_of

    def field_(constructor, i, k):
        """Read field i, from 0. Checkers know i up to 11; `field_at` has no bound."""
        return Field(constructor, path_of(i), k)
