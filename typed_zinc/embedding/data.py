"""Data types as nominal classes, and the instructions that build and examine their values.

    class IntList(Data): ...
    class Empty(Constructor[IntList, Nil], name="Nil", rank=0): ...
    class Link(Constructor[IntList, Cons[int, Cons[IntList, Nil]]], name="Cons", rank=1): ...

A constructor's fields are a local stack, so no rule has to concatenate two stacks.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import (
    TYPE_CHECKING,
    ClassVar,
    Generic,
    TypeAlias,
    TypeGuard,
    TypeVar,
    final,
    get_args,
    get_origin,
)

from typed_zinc.core.values import Constructed, PrimitiveError
from typed_zinc.embedding.gadts import NIL, At, Code, Con, Cons, Nil, SpineStk, State, contents
from typed_zinc.embedding.indices import A, D, E, L, R, T
from typed_zinc.embedding.paths import Path

F = TypeVar("F")
"""The fields of a constructor."""


class Tagged:
    """What is left of a `Constructor` when its indices are forgotten."""

    name: ClassVar[str]
    rank: ClassVar[int]
    """Values with a lower rank compare as smaller."""
    hints: ClassVar[tuple[object, ...]]
    """The data type and the types of the fields, for the run-time checks."""
    fields: object


class Data(Constructed):
    """The base of data types. A value holds the constructor that built it."""

    __slots__ = ("built",)

    def __init__(self, built: Tagged) -> None:
        self.built = built

    def parts(self) -> tuple[str, int, Sequence[object]]:
        return self.built.name, self.built.rank, list(contents(self.built.fields))


V = TypeVar("V", bound=Data)


class Constructor(Tagged, Generic[V, F]):
    """The base of constructors of V whose fields are F."""

    datatype: type[V]

    def __init_subclass__(cls, *, name: str | None = None, rank: int = 0) -> None:
        super().__init_subclass__()
        datatype, fields = get_args(vars(cls)["__orig_bases__"][0])
        hints = [datatype]
        while get_origin(fields) is Cons:
            hint, fields = get_args(fields)
            hints.append(hint)
        cls.name, cls.rank, cls.hints = name or cls.__name__, rank, tuple(hints)
        cls.datatype = get_origin(datatype) or datatype

    def __init__(self, fields: F) -> None:
        self.fields: F = fields

    def seal(self) -> V:
        return self.datatype(self)


Builder: TypeAlias = Callable[[F], Constructor[V, F]]
"""A constructor's class, bare or at an instance. Passed as a `type[...]`, a generic class would
lose its variables to mypy, and then fit everywhere."""


class Declared(Generic[V, F]):
    """A constructor as an instruction names it."""

    def __init__(self, builder: Builder[F, V]) -> None:
        cls = get_origin(builder) or builder
        if not (isinstance(cls, type) and issubclass(cls, Tagged)):
            raise TypeError(f"a subclass of Constructor is required, found {builder!r}")
        self.cls, self.build = cls, builder

    def owns(self, built: Tagged) -> TypeGuard[Constructor[V, F]]:
        """The refinement of a GADT's `match`: V and the constructor determine the fields."""
        return type(built) is self.cls


@final
class Make(Code[E, F, T], Generic[E, F, T, V]):
    def __init__(self, constructor: Builder[F, V], k: Code[E, Cons[V, Nil], T]) -> None:
        self.constructor = Declared(constructor)
        self.k = k

    def step(self, env: E, local: F, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, Cons(Con(self.constructor.build(local).seal()), NIL), spine, dump)

    def label(self) -> str:
        return f"Make({self.constructor.cls.name})"

    def known(self) -> Mapping[str, object]:
        return {"F": self.constructor.cls.hints[1:]}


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

    def known(self) -> Mapping[str, object]:
        return {"V": self.constructor.cls.hints[0]}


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
