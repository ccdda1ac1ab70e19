"""Floats as C has them: where Python raises an exception, these give an infinity or a NaN."""

import math
import struct
from collections.abc import Callable
from typing import Final

from typed_zinc.core.values import wrap

__all__ = [
    "acos",
    "acosh",
    "asin",
    "asinh",
    "atan",
    "atan2",
    "atanh",
    "cbrt",
    "ceil",
    "copysign",
    "cos",
    "cosh",
    "erf",
    "erfc",
    "exp",
    "exp2",
    "expm1",
    "fabs",
    "fadd",
    "fdiv",
    "float_high_bits",
    "float_low_bits",
    "float_of_bits",
    "float_of_int",
    "floor",
    "fma",
    "fmod",
    "fmul",
    "fneg",
    "fpow",
    "frexp_exponent",
    "fsub",
    "hypot",
    "int_of_float",
    "ldexp",
    "log",
    "log1p",
    "log2",
    "log10",
    "next_after",
    "signalling_nan",
    "sin",
    "single_bits",
    "single_of_bits",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
]

_INVALID: Final = math.inf - math.inf
"""The NaN that the processor gives for an invalid operation. Its sign shows when it is printed."""

_QUIET_BIT: Final = 1 << 51


def signalling_nan(_: None) -> float:
    """The constant `nan` of OCaml 4. Only `fpow` and `hypot` tell it from a computed NaN."""
    return float(struct.unpack("=d", struct.pack("=Q", 0x7FF0_0000_0000_0001))[0])


def _signals(nan: float) -> bool:
    return not struct.unpack("=Q", struct.pack("=d", nan))[0] & _QUIET_BIT


def _total(
    function: Callable[[float], float], x: float, invalid: float = _INVALID, huge: float = math.inf
) -> float:
    try:
        return function(x) if x == x else x + x
    except ValueError:
        return invalid
    except OverflowError:
        return huge


def fadd(a: float, b: float) -> float:
    return a + b


def fsub(a: float, b: float) -> float:
    return a - b


def fmul(a: float, b: float) -> float:
    return a * b


def fdiv(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def fneg(x: float) -> float:
    return -x


def fabs(x: float) -> float:
    return abs(x)


def fmod(a: float, b: float) -> float:
    return _total(lambda x: math.fmod(x, b), a)


def fpow(base: float, exponent: float) -> float:
    if (base != base and _signals(base)) or (exponent != exponent and _signals(exponent)):
        return base + exponent
    try:
        return math.pow(base, exponent)
    except (ValueError, OverflowError):
        if base < 0 and not exponent.is_integer():
            return _INVALID
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def sqrt(x: float) -> float:
    return _INVALID if x < 0 else math.sqrt(x)


def exp(x: float) -> float:
    return _total(math.exp, x)


def expm1(x: float) -> float:
    return _total(math.expm1, x)


def log(x: float) -> float:
    return _total(math.log, x) if x else -math.inf


def log2(x: float) -> float:
    return _total(math.log2, x) if x else -math.inf


def log10(x: float) -> float:
    return _total(math.log10, x, math.nan) if x else -math.inf


def log1p(x: float) -> float:
    return -math.inf if x == -1 else _total(math.log1p, x)


def sin(x: float) -> float:
    return _total(math.sin, x)


def cos(x: float) -> float:
    return _total(math.cos, x)


def tan(x: float) -> float:
    return _total(math.tan, x)


def asin(x: float) -> float:
    return _total(math.asin, x, math.nan)


def acos(x: float) -> float:
    return _total(math.acos, x, math.nan)


def atan(x: float) -> float:
    return math.atan(x)


def atan2(y: float, x: float) -> float:
    return math.atan2(y, x) if x == x and y == y else x + y


def sinh(x: float) -> float:
    return _total(math.sinh, x, huge=math.copysign(math.inf, x))


def cosh(x: float) -> float:
    return _total(math.cosh, x)


def tanh(x: float) -> float:
    return math.tanh(x)


def acosh(x: float) -> float:
    return _total(math.acosh, x)


def asinh(x: float) -> float:
    return _total(math.asinh, x)


def atanh(x: float) -> float:
    return math.copysign(math.inf, x) if abs(x) == 1 else _total(math.atanh, x)


def cbrt(x: float) -> float:
    return _total(math.cbrt, x)


def exp2(x: float) -> float:
    return _total(math.exp2, x)


def erf(x: float) -> float:
    return math.erf(x)


def erfc(x: float) -> float:
    return math.erfc(x)


def next_after(x: float, toward: float) -> float:
    return math.nextafter(x, toward)


def fma(a: float, b: float, c: float) -> float:
    """`a * b + c`, rounded once."""
    if not (math.isfinite(a) and math.isfinite(b) and a and b):
        return a * b + c
    if not math.isfinite(c):
        return c
    (p, q), (r, s), (t, u) = a.as_integer_ratio(), b.as_integer_ratio(), c.as_integer_ratio()
    numerator = p * r * u + t * q * s
    try:
        return numerator / (q * s * u)
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def hypot(a: float, b: float) -> float:
    return a + b if (a != a and _signals(a)) or (b != b and _signals(b)) else math.hypot(a, b)


def copysign(magnitude: float, sign: float) -> float:
    return math.copysign(magnitude, sign)


def floor(x: float) -> float:
    return math.copysign(math.floor(x), x) if math.isfinite(x) else x


def ceil(x: float) -> float:
    return math.copysign(math.ceil(x), x) if math.isfinite(x) else x


def ldexp(x: float, exponent: int) -> float:
    """Like C's, it sees 32 bits of the exponent."""
    exponent = (exponent + 2**31) % 2**32 - 2**31
    return _total(lambda y: math.ldexp(y, exponent), x, huge=math.copysign(math.inf, x))


def frexp_exponent(x: float) -> int:
    return math.frexp(x)[1]


def float_of_int(n: int) -> float:
    return float(n)


def int_of_float(x: float) -> int:
    """Truncates. What does not fit in 64 bits gives 0, as in OCaml on x86-64."""
    return wrap(int(x)) if abs(x) < 2.0**63 else 0


def float_high_bits(x: float) -> int:
    """The upper half of the 64 bits, with its sign."""
    return int.from_bytes(struct.pack(">d", x)[:4], signed=True)


def float_low_bits(x: float) -> int:
    return int.from_bytes(struct.pack(">d", x)[4:])


def float_of_bits(high: int, low: int) -> float:
    return float(struct.unpack(">d", struct.pack(">II", high % 2**32, low % 2**32))[0])


def single_bits(x: float) -> int:
    """The 32 bits of the nearest float of single precision, with their sign."""
    try:
        return int.from_bytes(struct.pack(">f", x), signed=True)
    except OverflowError:
        return single_bits(x * math.inf)


def single_of_bits(bits: int) -> float:
    return float(struct.unpack(">f", struct.pack(">I", bits % 2**32))[0])
