"""Data types as nominal classes, and the instructions that build and examine their values.

    class IntList(Data): ...
    class Empty(Constructor[IntList, Nil], name="Nil", rank=0): ...
    class Link(Constructor[IntList, Cons[int, Cons[IntList, Nil]]], name="Cons", rank=1): ...

A constructor's fields are a local stack, so no rule has to concatenate two stacks.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import ClassVar, Generic, TypeVar, final, get_args, get_origin

from typed_zinc.core.values import Constructed, PrimitiveError
from typed_zinc.embedding.gadts import NIL, At, Code, Con, Cons, Nil, SpineStk, State, contents
from typed_zinc.embedding.indices import D, E, L, T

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
        cls.datatype = datatype

    def __init__(self, fields: F) -> None:
        self.fields: F = fields

    def seal(self) -> V:
        return self.datatype(self)


@final
class Make(Code[E, F, T], Generic[E, F, T, V]):
    def __init__(self, constructor: type[Constructor[V, F]], k: Code[E, Cons[V, Nil], T]) -> None:
        self.constructor = constructor
        self.k = k

    def step(self, env: E, local: F, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, Cons(Con(self.constructor(local).seal()), NIL), spine, dump)

    def label(self) -> str:
        return f"Make({self.constructor.name})"

    def known(self) -> Mapping[str, object]:
        return {"F": self.constructor.hints[1:]}


def make(constructor: type[Constructor[V, F]], k: Code[E, Cons[V, Nil], T]) -> Code[E, F, T]:
    """Build a value from the whole local stack.

    K : Φ → δ    Γ | δ ▷ C : τ        (E, L, Make(K)·C, S, D)
    ──────────────────────────          ⟶ (E, K(L), C, S, D)
      Γ | Φ ▷ Make(K)·C : τ
    """
    return Make(constructor, k)


@final
class Case(Code[E, Cons[V, L], T], Generic[E, L, T, V, F]):
    def __init__(
        self,
        constructor: type[Constructor[V, F]],
        block: Code[E, F, T],
        k: Code[E, Cons[V, L], T] | None,
    ) -> None:
        self.constructor = constructor
        self.block = block
        self.k = k

    def step(self, env: E, local: Cons[V, L], spine: SpineStk[T, D], dump: D) -> State:
        if isinstance(built := local.head.value.built, self.constructor):
            return At(self.block, env, built.fields, spine, dump)
        if self.k is None:
            raise PrimitiveError.unmatched()
        return At(self.k, env, local, spine, dump)

    def label(self) -> str:
        return f"{'Open' if self.k is None else 'Case'}({self.constructor.name})"

    def known(self) -> Mapping[str, object]:
        return {"V": self.constructor.hints[0]}


def case(
    constructor: type[Constructor[V, F]], c: Code[E, F, T], k: Code[E, Cons[V, L], T]
) -> Code[E, Cons[V, L], T]:
    """Go on with the block, and the fields as the local stack, if K built the top value.

    K : Φ → δ    Γ | Φ ▷ C₀ : τ    Γ | δ·Π ▷ C : τ        (E, K(L₀)·L, Case(K, C₀)·C, S, D)
    ──────────────────────────────────────────────          ⟶ (E, L₀, C₀, S, D)
             Γ | δ·Π ▷ Case(K, C₀)·C : τ                  and on any other value, go on with C
    """
    return Case(constructor, c, k)


def open_(constructor: type[Constructor[V, F]], k: Code[E, F, T]) -> Code[E, Cons[V, L], T]:
    """`case` for the last constructor that is possible. Another raises `Match_failure`.

    K : Φ → δ    Γ | Φ ▷ C : τ        (E, K(L₀)·L, Open(K)·C, S, D)
    ──────────────────────────          ⟶ (E, L₀, C, S, D)
     Γ | δ·Π ▷ Open(K)·C : τ
    """
    return Case(constructor, k, None)
