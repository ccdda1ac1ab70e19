"""What a primitive may do besides giving its result."""

from typing import Final

from typed_zinc.core.primitives import PRIMITIVES

_PURE: Final = {
    *("eq", "ne", "lt", "le", "gt", "ge", "same"),
    *("add", "sub", "mul", "land", "lor", "lxor", "lsl", "lsr", "asr"),
    *("fadd", "fsub", "fmul", "fdiv", "fneg", "fabs", "float_of_int"),
    *("ref", "deref", "array_length", "char_code", "char_of_code", "char_escaped"),
    *("concat", "string_length", "string_of_int", "string_of_char", "string_of_chars"),
}


_INWARD: Final = ("bits", "cells", "floats", "hashing", "identity", "numerals", "strings")
"""The modules of `core.ops` that only compute."""


def reaches_world(primitive: str) -> bool:
    """Whether what has been printed must be written out before the primitive is called."""
    return _module_of(primitive) not in _INWARD


def is_parametric(primitive: str) -> bool:
    """Whether the primitive is known not to look within the values that it is given."""
    return primitive == "same" or _module_of(primitive) == "cells"


def _module_of(primitive: str) -> str:
    return PRIMITIVES[primitive].function.__module__.rpartition(".")[2]


def is_pure(primitive: str) -> bool:
    """Whether the primitive may be left out when nothing uses its result."""
    return primitive in _PURE
