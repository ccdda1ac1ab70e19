"""Structural comparison at every type, in OCaml's order and on data of any depth."""

from collections.abc import Iterator
from typing import TypeVar

from typed_zinc.core.errors import StuckError
from typed_zinc.core.source import shorten
from typed_zinc.core.values import Constructed, Function, PrimitiveError, Ref, show_value

__all__ = ["compare", "equal", "greater", "greater_equal", "less", "less_equal", "not_equal"]

A = TypeVar("A")


def _order(left: object, right: object, *, total: bool) -> int | None:
    """-1, 0 or 1. Unless the order is `total`, a NaN makes the two unordered: None."""
    pending: list[tuple[object, object] | Iterator[tuple[object, object]]] = [(left, right)]
    while pending:
        if not isinstance(pair := pending.pop(), tuple):  # Arrays are read no further than needed.
            if following := next(pair, None):
                pending += [pair, following]
            continue
        a, b = pair
        if total and a is b:
            continue
        if isinstance(a, int) and isinstance(b, int) and type(a) is type(b):
            sign = (a > b) - (a < b)
        elif isinstance(a, Constructed) and isinstance(b, Constructed):
            (_, rank_a, fields_a), (_, rank_b, fields_b) = a.parts(), b.parts()
            sign = (rank_a > rank_b) - (rank_a < rank_b) or a.seniority() - b.seniority()
            pending.extend(zip(reversed(fields_a), reversed(fields_b), strict=False))
        elif isinstance(a, bytes) and isinstance(b, bytes):
            sign = (a > b) - (a < b)
        elif isinstance(a, str) and isinstance(b, str):
            sign = ord(a) - ord(b)
        elif isinstance(a, float) and isinstance(b, float):
            if (a != a or b != b) and not total:
                return None
            sign = (a > b) - (a < b) or (a == a) - (b == b)
        elif isinstance(a, list) and isinstance(b, list):
            sign = len(a) - len(b)
            pending.append(zip(a, b, strict=False))
        elif isinstance(a, Ref) and isinstance(b, Ref):
            sign = 0
            pending.append((a.contents, b.contents))
        elif a is None and b is None:
            sign = 0
        elif isinstance(a, Function) and isinstance(b, Function):
            raise PrimitiveError("Invalid_argument", b"compare: functional value")
        else:
            found = f"{shorten(show_value(a), 60)} and {shorten(show_value(b), 60)}"
            raise StuckError(f"a comparison requires two values of one type, and found {found}")
        if sign:
            return 1 if sign > 0 else -1
    return 0


def compare(a: A, b: A) -> int:
    return _order(a, b, total=True) or 0


def equal(a: A, b: A) -> bool:
    return _order(a, b, total=False) == 0


def not_equal(a: A, b: A) -> bool:
    return _order(a, b, total=False) != 0


def less(a: A, b: A) -> bool:
    return _order(a, b, total=False) == -1


def less_equal(a: A, b: A) -> bool:
    return _order(a, b, total=False) in (-1, 0)


def greater(a: A, b: A) -> bool:
    return _order(a, b, total=False) == 1


def greater_equal(a: A, b: A) -> bool:
    return _order(a, b, total=False) in (0, 1)
