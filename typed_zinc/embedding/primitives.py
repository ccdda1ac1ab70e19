"""`Prim(f)`: a Python function as an instruction, typed by its annotations."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic, final, get_origin, get_type_hints, overload

from typed_zinc.embedding.boundary import held
from typed_zinc.embedding.gadts import (
    CHECKING,
    At,
    Code,
    Con,
    Cons,
    Fn,
    Instruction,
    SpineStk,
    State,
)
from typed_zinc.embedding.indices import A, B, C, D, E, L, R, T


class Prim(Instruction):
    signature: Signature

    def label(self) -> str:
        return f"Prim({self.signature.name})"

    def known(self) -> Mapping[str, object]:
        return dict(zip("ABC", self.signature.operands, strict=False), pushes=self.signature.result)


@final
class Prim1(Prim, Code[E, Cons[A, L], T], Generic[E, L, T, A, R]):
    def __init__(
        self, signature: Signature, f: Callable[[A], R], k: Code[E, Cons[R, L], T]
    ) -> None:
        self.signature, self.f, self.k = signature, f, k

    def step(self, env: E, local: Cons[A, L], spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, Cons(Con(self.f(local.head.value)), local.tail), spine, dump)


@final
class Prim2(Prim, Code[E, Cons[A, Cons[B, L]], T], Generic[E, L, T, A, B, R]):
    def __init__(
        self, signature: Signature, f: Callable[[A, B], R], k: Code[E, Cons[R, L], T]
    ) -> None:
        self.signature, self.f, self.k = signature, f, k

    def step(self, env: E, local: Cons[A, Cons[B, L]], spine: SpineStk[T, D], dump: D) -> State:
        result = self.f(local.head.value, local.tail.head.value)
        return At(self.k, env, Cons(Con(result), local.tail.tail), spine, dump)


@final
class Prim3(Prim, Code[E, Cons[A, Cons[B, Cons[C, L]]], T], Generic[E, L, T, A, B, C, R]):
    def __init__(
        self, signature: Signature, f: Callable[[A, B, C], R], k: Code[E, Cons[R, L], T]
    ) -> None:
        self.signature, self.f, self.k = signature, f, k

    def step(
        self, env: E, local: Cons[A, Cons[B, Cons[C, L]]], spine: SpineStk[T, D], dump: D
    ) -> State:
        result = self.f(local.head.value, local.tail.head.value, local.tail.tail.head.value)
        return At(self.k, env, Cons(Con(result), local.tail.tail.tail), spine, dump)


class Signature:
    """The annotations of a function's required parameters and of its result."""

    def __init__(self, function: Callable[..., object]) -> None:
        from inspect import signature

        self.name: str = getattr(function, "__name__", type(function).__name__)
        hints: Mapping[str, object] = get_type_hints(function)
        parameters = signature(function).parameters.values()
        required = [p for p in parameters if p.default is p.empty]
        names = [p.name for p in required if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
        if len(names) < len(required) or not 1 <= len(names) <= 3:
            raise TypeError(
                "a primitive requires one to three positional parameters, "
                f"and {self.name} has {signature(function)}"
            )
        if missing := [name for name in (*names, "return") if name not in hints]:
            raise TypeError(f"a primitive requires annotations, and {self.name} lacks {missing}")
        self.operands = [hints[name] for name in names]
        self.result = hints["return"]


def _call_back(f: Callable[..., R], hints: list[object], *arguments: object) -> R:
    return f(*map(held, arguments, hints)) if CHECKING.get() else f(*arguments)


# The combinators are classes and not `Callable`s, or mypy would infer the operands' types from the
# place of use, and there let a `bool` stand for an `int`.


@final
class Unary(Generic[A, R]):
    def __init__(self, signature: Signature, f: Callable[[A], R]) -> None:
        self.signature, self.f = signature, f

    def __call__(self, k: Code[E, Cons[R, L], T]) -> Code[E, Cons[A, L], T]:
        return Prim1(self.signature, self.f, k)


@final
class Binary(Generic[A, B, R]):
    def __init__(self, signature: Signature, f: Callable[[A, B], R]) -> None:
        self.signature, self.f = signature, f

    def __call__(self, k: Code[E, Cons[R, L], T]) -> Code[E, Cons[A, Cons[B, L]], T]:
        return Prim2(self.signature, self.f, k)


@final
class Ternary(Generic[A, B, C, R]):
    def __init__(self, signature: Signature, f: Callable[[A, B, C], R]) -> None:
        self.signature, self.f = signature, f

    def __call__(self, k: Code[E, Cons[R, L], T]) -> Code[E, Cons[A, Cons[B, Cons[C, L]]], T]:
        return Prim3(self.signature, self.f, k)


@overload
def primitive(f: Callable[[A], R], /) -> Unary[A, R]: ...
@overload
def primitive(f: Callable[[A, B], R], /) -> Binary[A, B, R]: ...
@overload
def primitive(f: Callable[[A, B, C], R], /) -> Ternary[A, B, C, R]: ...
def primitive(f: Callable[..., object], /) -> object:
    """The combinator that replaces a function's arguments, the first on top, with its result.

    f : α₁ × … × αₙ → ρ    Γ | ρ·Π ▷ C : τ        (E, v₁·…·vₙ·L, Prim(f)·C, S, D)
    ──────────────────────────────────────          ⟶ (E, f(v₁, …, vₙ)·L, C, S, D)
        Γ | α₁·…·αₙ·Π ▷ Prim(f)·C : τ
    """
    signature = Signature(f)
    if any(get_origin(hint) is Fn for hint in signature.operands):
        f = partial(_call_back, f, signature.operands)
    return (Unary, Binary, Ternary)[len(signature.operands) - 1](signature, f)
