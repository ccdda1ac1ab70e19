"""Integers of 63 bits."""

from typed_zinc.core.values import PrimitiveError, wrap

__all__ = ["add", "div", "eq", "ge", "gt", "le", "lt", "mod", "mul", "ne", "sub"]


def add(a: int, b: int) -> int:
    return wrap(a + b)


def sub(a: int, b: int) -> int:
    return wrap(a - b)


def mul(a: int, b: int) -> int:
    return wrap(a * b)


def div(a: int, b: int) -> int:
    """Rounds toward zero, where Python's `//` rounds down."""
    if b == 0:
        raise PrimitiveError("Division_by_zero")
    return wrap(a // b if (a < 0) == (b < 0) else -(-a // b))


def mod(a: int, b: int) -> int:
    """Takes the sign of `a`, where Python's `%` takes that of `b`."""
    if b == 0:
        raise PrimitiveError("Division_by_zero")
    return a % abs(b) if a >= 0 else -(-a % abs(b))


def eq(a: int, b: int) -> bool:
    return a == b


def ne(a: int, b: int) -> bool:
    return a != b


def lt(a: int, b: int) -> bool:
    return a < b


def le(a: int, b: int) -> bool:
    return a <= b


def gt(a: int, b: int) -> bool:
    return a > b


def ge(a: int, b: int) -> bool:
    return a >= b
