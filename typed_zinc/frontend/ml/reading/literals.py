"""The values of numbers, characters and strings as they are written."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from typed_zinc.core import ops
from typed_zinc.core.errors import MalformedError
from typed_zinc.core.source import Span, shorten
from typed_zinc.core.values import PrimitiveError, wrap

_ESCAPE: Final = rb"(?s)\\(\d{3}|x[0-9a-fA-F]{2}|o[0-7]{3}|u\{[0-9a-fA-F]+\}|\n[ \t]*|.)"
_LETTERS: Final = {b"n": b"\n", b"t": b"\t", b"b": b"\b", b"r": b"\r"}
_BOXED: Final = {"l": ("int32", 32), "L": ("int64", 64), "n": ("nativeint", 64)}
_INTEGER: Final = (
    r"(?i:([-+]?)\s*(?:0*(\d[\d_]*)|(0x[\da-f][\da-f_]*|0o[0-7][0-7_]*|0b[01][01_]*)))([lLn])"
)


class Boxed(NamedTuple):
    """A constructor of the library, on constants."""

    name: str
    args: list[int | Boxed]


def boxed(text: str, span: Span) -> Boxed | None:
    """1l, 1L or 1n as the library represents it, or None for any other literal."""
    if text[-1] not in _BOXED or not (found := re.fullmatch(_INTEGER, text)):
        return None
    sign, decimal, other, suffix = found.groups()
    name, bits = _BOXED[suffix]
    half, digits = 1 << bits - 1, (decimal or other).replace("_", "")
    size = int(digits[:80], 10 if decimal else 0)
    if size > (half if decimal else 2 * half - 1):
        raise MalformedError(f"the literal {shorten(text, 40)} exceeds the range of {name}", span)
    value = ((-size if sign == "-" else size) + half) % (2 * half) - half
    if bits == 32:
        return Boxed("Int32", [value])
    halves = Boxed("Int64", [*divmod(value, 1 << 32)])
    return halves if name == "int64" else Boxed("Nativeint", [halves])


def number(text: str, span: Span) -> int | float:
    text = "".join(text.split())
    digits = text.lstrip("+-").lower().encode()
    sign = -1 if text.startswith("-") else 1
    fractional = re.search(rb"[.p]" if digits.startswith(b"0x") else rb"[.e]", digits)
    try:
        if fractional:
            return sign * ops.float_of_string(digits)
        # As in OCaml, max_int + 1 may be written, so that its negation is min_int.
        return wrap(-sign * ops.int_of_string(b"-" + digits))
    except PrimitiveError:
        fault = (
            "is not a number"
            if text[-1] not in "0123456789abcdefABCDEF_"
            else "exceeds the range of int"
        )
        raise MalformedError(f"the literal {shorten(text, 40)} {fault}", span) from None


def string(content: bytes, span: Span) -> bytes:
    """The bytes between the quotation marks, with their escapes replaced."""

    def replacement(found: re.Match[bytes]) -> bytes:
        escape = found[1]
        if escape.startswith(b"\n"):
            return b""
        if len(escape) == 1:
            return _LETTERS.get(escape, escape if escape in b"\\'\" " else found[0])
        try:
            if escape.startswith(b"u"):
                return chr(int(escape[2:-1], 16)).encode()
            return bytes([int(escape) if escape.isdigit() else int(b"0" + escape, 0)])
        except (ValueError, OverflowError):
            message = f"the escape {shorten(found[0].decode(), 20)} is out of range"
            raise MalformedError(message, span) from None

    return re.sub(_ESCAPE, replacement, content) if b"\\" in content else content


def character(content: bytes, span: Span) -> str:
    data = string(content, span)
    if len(data) != 1 or content.startswith((b"\\u", b"\\\n")):
        raise MalformedError("a character literal must be one byte, or the escape of one", span)
    return chr(data[0])
