"""`Const(c)`: the rule of `Int`, at the other built-in types."""

from __future__ import annotations

from types import NoneType

from typed_zinc.embedding.exact import ExactFloat
from typed_zinc.embedding.gadts import Code, Cons
from typed_zinc.embedding.indices import E, L, T
from typed_zinc.embedding.instructions import Const


def bool_(b: bool, k: Code[E, Cons[bool, L], T]) -> Code[E, L, T]:
    return Const(bool, b, k)


def unit(k: Code[E, Cons[None, L], T]) -> Code[E, L, T]:
    return Const(NoneType, None, k)


def char(c: str, k: Code[E, Cons[str, L], T]) -> Code[E, L, T]:
    if len(c) != 1 or ord(c) > 255:
        raise ValueError(f"a char is one byte, found {c!r}")
    return Const(str, c, k)


def string(s: bytes, k: Code[E, Cons[bytes, L], T]) -> Code[E, L, T]:
    return Const(bytes, s, k)


def float_(x: ExactFloat, k: Code[E, Cons[float, L], T]) -> Code[E, L, T]:
    if not isinstance(x, float | int) or isinstance(x, bool):
        raise ValueError(f"a float is required, found {x!r}")
    return Const(float, float(x), k)
