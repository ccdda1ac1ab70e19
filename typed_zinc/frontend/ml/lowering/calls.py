"""What a call of an `external` becomes when it has all its arguments."""

from __future__ import annotations

from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.source import Span
from typed_zinc.core.types import STRING
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.lowering.build import prim

_FORMS: Final = {
    **dict.fromkeys(["%identity", "%ignore", "%not", "%raise"], 1),
    **dict.fromkeys(["%and", "%or", "%apply", "%pipe", "%distinct", "%shared"], 2),
}
"""The externals that are not primitives, with their numbers of arguments."""

PHYSICAL: Final = ("same", "%distinct")

_ON_INTEGERS: Final = {
    "equal": "eq",
    "not_equal": "ne",
    "same": "eq",
    "%distinct": "ne",
    "less": "lt",
    "less_equal": "le",
    "greater": "gt",
    "greater_equal": "ge",
}


def arity(primitive: str) -> int:
    return _FORMS.get(primitive) or PRIMITIVES[primitive].function.__code__.co_argcount


def at_type(primitive: str, type_: ty.Type) -> str:
    """The primitive for this use: integers have comparisons of their own."""
    operand = ty.expand(ty.expand(type_).args[0])
    return _ON_INTEGERS.get(primitive, primitive) if operand.declaration is ty.INT else primitive


def saturated(primitive: str, args: list[t.Term], span: Span, *, fresh: bool) -> t.Term:
    """The call. With `fresh`, a string that it makes is sure to have a new address."""
    match primitive:
        case "%identity":
            return args[0]
        case "%ignore":
            return t.Let(t.WILDCARD, args[0], t.Lit(None, span), span)
        case "%raise":
            return t.Raise(args[0], span)
        case "%not":
            return t.If(args[0], t.Lit(False, span), t.Lit(True, span), span)
        case "%and":
            return t.If(args[0], args[1], t.Lit(False, span), span)
        case "%or":
            return t.If(args[0], t.Lit(True, span), args[1], span)
        case "%apply":
            return t.App(args[0], args[1], span)
        case "%pipe":
            return t.App(args[1], args[0], span)
        case "%shared":  # The library's own `==`, on which no result of the program depends.
            return prim("same", args, span)
        case "%distinct":
            return saturated("%not", [prim("same", args, span)], span, fresh=fresh)
    result = prim(primitive, args, span)
    if fresh and PRIMITIVES[primitive].instantiate()[1] is STRING:
        return prim("fresh_string", [result], span)
    return result
