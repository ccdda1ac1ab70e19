"""Physical equality."""

from itertools import count
from math import copysign
from typing import Final, TypeVar

from typed_zinc.core.values import Constructed

__all__ = ["fresh_float", "fresh_string", "same", "serial"]

A = TypeVar("A")

_serials: Final = count()


def same(a: A, b: A) -> bool:
    """OCaml's `==`: what fits in a word is compared by value, and the rest by address."""
    if a is b:
        return True
    if isinstance(a, int | str):
        return a == b
    if isinstance(a, Constructed) and isinstance(b, Constructed):
        (_, rank_a, fields), (_, rank_b, _) = a.parts(), b.parts()
        return rank_a == rank_b and not fields and a.seniority() == b.seniority()
    return isinstance(a, list) and not a and not b


def fresh_string(string: bytes) -> bytes:
    """An equal string at a new address. Python has only one empty string, though."""
    return string.swapcase().swapcase()


def fresh_float(x: float) -> float:
    """An equal float at a new address."""
    return copysign(x, x)


def serial(_: None) -> int:
    """A number greater than every one before it. It tells local exceptions apart."""
    return next(_serials)
