"""Numbers to text and back, by OCaml's rules. A `spec` is one conversion of `Printf`: `%-8.3f`."""

import math
import re
from typing import Final, NamedTuple

from typed_zinc.core.values import PrimitiveError

__all__ = [
    "float_of_string",
    "format_float",
    "format_int",
    "format_int64",
    "halves_of_string",
    "int_of_string",
    "pad",
    "string_of_float",
    "string_of_int",
]

_BASES: Final = {b"0x": 16, b"0o": 8, b"0b": 2, b"0u": 10}


class _Spec(NamedTuple):
    flags: str
    width: int
    precision: int | None
    letter: str

    @classmethod
    def parse(cls, spec: bytes, letters: str) -> "_Spec":
        pattern = rf"%([-+ #0]*)(\d{{0,9}})(?:\.-?(\d{{0,9}}))?([{letters}])"
        if not (found := re.fullmatch(pattern, spec.decode("latin-1"))):
            raise PrimitiveError("Invalid_argument", b"Printf: bad conversion " + spec)
        flags, width, precision, letter = found.groups()
        return cls(
            flags, int(width or 0), None if precision is None else int(precision or 0), letter
        )

    def sign(self, *, negative: bool) -> str:
        return "-" if negative else "+" if "+" in self.flags else " " if " " in self.flags else ""

    def padded(self, prefix: str, digits: str, *, zeros: bool) -> bytes:
        if zeros and "0" in self.flags and "-" not in self.flags:
            digits = digits.rjust(self.width - len(prefix), "0")
        return pad(-self.width if "-" in self.flags else self.width, (prefix + digits).encode())


def pad(width: int, string: bytes) -> bytes:
    """Fill with spaces on the left, or on the right if the width is negative."""
    return string.ljust(-width) if width < 0 else string.rjust(width)


def string_of_int(n: int) -> bytes:
    return b"%d" % n


def format_int(spec: bytes, n: int) -> bytes:
    return _formatted(spec, n, 63)


def format_int64(spec: bytes, high: int, low: int) -> bytes:
    """Format an integer of 64 bits that is given as its halves."""
    return _formatted(spec, (high << 32) + low, 64)


def _formatted(spec: bytes, n: int, bits: int) -> bytes:
    parsed = _Spec.parse(spec, "diuxXo")
    letter, signed = parsed.letter, parsed.letter in "di"
    alternate = "#" in parsed.flags and (letter in "xXo" or not parsed.sign(negative=False))
    style = letter if letter in "xXo" else "_d" if alternate else "d"
    digits = format(abs(n) if signed else n % 2**bits, style).zfill(parsed.precision or 0)
    prefix = parsed.sign(negative=n < 0) if signed else ""
    if alternate and n and letter in "xXo":
        prefix = f"0{letter}" if letter != "o" else "0" * (digits[0] != "0")
    return parsed.padded(prefix, digits, zeros=parsed.precision is None)


def _hexadecimal(x: float, precision: int | None) -> str:
    """The digits and the exponent that follow `0x`."""
    mantissa, exponent = x.hex()[2:].split("p")
    digits = mantissa.replace(".", "").ljust(14, "0")
    if precision is None:
        precision = len(digits[1:].rstrip("0"))
    elif precision < 13:
        digits = f"{round(int(digits, 16) / 16 ** (13 - precision)):0{precision + 1}x}"
    fraction = digits[1 : precision + 1].ljust(precision, "0")
    return f"{digits[0]}{'.' * bool(fraction)}{fraction}p{exponent}"


def format_float(spec: bytes, x: float) -> bytes:
    parsed = _Spec.parse(spec, "feEgGFhH")
    letter, finite = parsed.letter, math.isfinite(x)
    sign = parsed.sign(negative=math.copysign(1, x) < 0)
    if letter in "hH" or (letter == "F" and "#" in parsed.flags and finite):
        name = "nan" if x != x else "infinity"
        prefix, digits = ("0x", _hexadecimal(abs(x), parsed.precision)) if finite else ("", name)
        text = parsed.padded(sign + prefix, digits, zeros=True)
        return text.upper() if letter == "H" else text
    if letter != "F":
        precision = 6 if parsed.precision is None else parsed.precision
        return parsed.padded(sign, f"{abs(x):.{precision}{letter}}", zeros=True)
    if not finite:
        name = "nan" if x != x else "infinity" if x > 0 else "neg_infinity"
        return parsed.padded("", name, zeros=True)
    digits = f"{abs(x):.{12 if parsed.precision is None else parsed.precision}g}"
    return parsed.padded(sign, f"{digits}." if digits.isdigit() else digits, zeros=True)


def string_of_float(x: float) -> bytes:
    text = format_float(b"%.12g", x)
    return text + b"." if text.lstrip(b"-").isdigit() else text


def int_of_string(text: bytes) -> int:
    return _parsed(text, 63)


def halves_of_string(bits: int, text: bytes) -> list[int]:
    """An integer of up to 64 bits: its upper part with the sign, and its lower 32 bits."""
    return list(divmod(_parsed(text, max(1, min(bits, 64))), 2**32))


def _parsed(text: bytes, bits: int) -> int:
    found = re.fullmatch(rb"([-+]?)(0[xobu])?([0-9a-f][0-9a-f_]*)", text.lower())
    if found:
        sign, prefix, digits = found.groups()
        digits = digits.replace(b"_", b"").lstrip(b"0") or b"0"
        base = _BASES.get(prefix, 10)
        if len(digits) <= bits and int(chr(max(digits)), 16) < base:
            n, half = int(sign + digits, base), 1 << bits - 1
            if abs(n) < 2 * half if prefix else -half <= n < half:
                return (n + half) % (2 * half) - half
    raise PrimitiveError("Failure", b"int_of_string")


def float_of_string(text: bytes) -> float:
    digits = text.replace(b"_", b"").lstrip().lower()
    if digits.endswith(b")"):
        digits = re.sub(rb"nan\([0-9a-z]*\)", b"nan", digits)
    try:
        if digits == digits.rstrip():
            hexadecimal = digits.lstrip(b"+-").startswith(b"0x")
            return float.fromhex(digits.decode()) if hexadecimal else float(digits)
    except OverflowError:
        return -math.inf if digits.startswith(b"-") else math.inf
    except ValueError:
        pass
    raise PrimitiveError("Failure", b"float_of_string")
