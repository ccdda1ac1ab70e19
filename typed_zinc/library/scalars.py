"""The shapes of values with no parts."""

from __future__ import annotations

from types import NoneType
from typing import Annotated, Final, TypeAlias

from typed_zinc.core.values import MAX_INT, MIN_INT
from typed_zinc.library.crossing import Crossing, MisfitError, Shape, Untyped, is_a

Char: TypeAlias = Annotated[str, "char"]
"""One byte: an ASCII character, or a lone surrogate as `surrogateescape` makes it."""

Int32: TypeAlias = Annotated[int, "int32"]
Int64: TypeAlias = Annotated[int, "int64"]
Nativeint: TypeAlias = Annotated[int, "int64", "boxed"]


class _Scalar(Shape):
    scalar = True

    def __str__(self) -> str:
        return str(self.tag)


class _Int(_Scalar):
    def inward(self, value: Untyped, crossing: Crossing) -> int:
        if type(value) is int and MIN_INT <= value <= MAX_INT:
            return value
        return _integer(value, 63)


class _Huge(int):
    def __repr__(self) -> str:
        return f"<an int of {self.bit_length():,} bits>"


def _integer(value: Untyped, bits: int) -> int:
    if not is_a(value, int):
        raise MisfitError("int", value)
    if not -(2 ** (bits - 1)) <= (number := int.__index__(value)) < 2 ** (bits - 1):
        shown = number if number.bit_length() < 1_000 else _Huge(number)
        raise MisfitError(f"an int of {bits} bits", shown)
    return number + 0


class _Int32(_Scalar):
    def inward(self, value: Untyped, crossing: Crossing) -> object:
        return (_integer(value, 32),)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return value[0]


class _Int64(_Scalar):
    def inward(self, value: Untyped, crossing: Crossing) -> object:
        return divmod(_integer(value, 64), 2**32)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return value[0] * 2**32 + value[1]


class _Float(_Scalar):
    def inward(self, value: Untyped, crossing: Crossing) -> float:
        if type(value) is float:
            return value
        if is_a(value, float):
            return float.__float__(value)
        if not is_a(value, int):  # As for mypy, an int will do.
            raise MisfitError(self, value)
        try:
            return int.__float__(value)
        except OverflowError:
            raise MisfitError(self, _Huge(value)) from None


class _Exact(_Scalar):
    def inward(self, value: Untyped, crossing: Crossing) -> object:
        cls = bool if self is BOOL else NoneType
        if type(value) is not cls and not is_a(value, cls):
            raise MisfitError(self, value)
        return value


class _String(_Scalar):
    def inward(self, value: Untyped, crossing: Crossing) -> bytes:
        if type(value) is not str and not is_a(value, str):
            raise MisfitError("str", value)
        try:
            return str.encode(value, "utf-8", "surrogateescape")
        except UnicodeEncodeError:
            raise MisfitError("a str that UTF-8 can encode", value) from None

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return value.decode("utf-8", "surrogateescape")


class _Char(_Scalar):
    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if len(data := STRING.inward(value, crossing)) != 1:
            raise MisfitError("a str of one byte, for a char", value)
        return data[0]

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return chr(value if value < 128 else 0xDC00 + value)


INT: Final = _Int("int")
FLOAT: Final = _Float("float")
BOOL: Final = _Exact("bool")
UNIT: Final = _Exact("None")
STRING: Final = _String("str")

SCALARS: Final[dict[object, Shape]] = {
    int: INT,
    float: FLOAT,
    bool: BOOL,
    NoneType: UNIT,
    str: STRING,
    "char": _Char("Char"),
    "int32": _Int32("Int32"),
    "int64": _Int64("Int64"),
}
"""By their classes, or by the word in their `Annotated`."""
