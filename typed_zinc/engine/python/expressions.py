"""Python expressions, as text with what the translator knows about them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import Final, NamedTuple

from typed_zinc.core.values import MAX_INT, MIN_INT, Scalar
from typed_zinc.engine.middle.ir import Var

DEEPEST: Final = 12
"""An expression this deep is given a name, well before Python's parser would refuse it."""

ANY: Final = (MIN_INT, MAX_INT)
LARGEST: Final = f"{MAX_INT:#x}"

_OPPOSITES: Final = {"==": "!=", "<": ">=", ">": "<=", "is": "is not"}
_OPPOSITES.update({b: a for a, b in _OPPOSITES.items()})


class Effect(IntEnum):
    NONE = 0
    READS = 1
    """It reads what may change, or checks an index. Two of these may run in either order."""
    ACTS = 2


class Binding(IntEnum):
    """How tightly the outermost operator holds its operands."""

    CONDITIONAL = 0
    LOGIC = 1
    COMPARISON = 2
    BITS = 3
    SUM = 4
    PRODUCT = 5
    ATOM = 6


_BINDINGS: Final = {
    **dict.fromkeys(["and", "or"], Binding.LOGIC),
    **dict.fromkeys(_OPPOSITES, Binding.COMPARISON),
    **dict.fromkeys(["&", "|", "^", "<<", ">>"], Binding.BITS),
    **dict.fromkeys(["+", "-"], Binding.SUM),
    **dict.fromkeys(["*", "/", "//", "%"], Binding.PRODUCT),
}


class Bound(NamedTuple):
    """low ≤ var ≤ high"""

    var: Var
    low: int
    high: int


class Expr(NamedTuple):
    text: str
    effect: Effect = Effect.NONE
    low: int = MIN_INT
    high: int = MAX_INT
    """The range of an integer. One that is wider than 63 bits has yet to be wrapped."""
    binding: Binding = Binding.ATOM
    depth: int = 0
    """0 for a name or a literal, which may be written twice."""
    constant: bool = False
    var: Var | None = None
    opposite: str = ""
    """The text of a comparison's negation."""
    if_true: tuple[Bound, ...] = ()
    if_false: tuple[Bound, ...] = ()

    def above(self, binding: Binding) -> str:
        """The text, in brackets unless it binds more tightly than this."""
        return self.text if self.binding > binding else f"({self.text})"

    def atomic(self) -> str:
        return self.above(Binding.PRODUCT)

    def fits(self) -> bool:
        return self.low >= MIN_INT and self.high <= MAX_INT


def literal(value: Scalar) -> Expr:
    """A character is its code."""
    value = ord(value) if isinstance(value, str) else value
    text = repr(value)
    if isinstance(value, float) and not math.isfinite(value):
        text = f"float('{'-' if math.copysign(1, value) < 0 else ''}{abs(value)}')"
    bounds = (value, value) if isinstance(value, int) else ANY
    binding = Binding.PRODUCT if text[0] == "-" else Binding.ATOM
    return Expr(text, Effect.NONE, *bounds, binding, constant=True)


def combine(
    text: str,
    parts: Sequence[Expr],
    effect: Effect = Effect.NONE,
    bounds: tuple[int, int] = ANY,
    binding: Binding = Binding.ATOM,
) -> Expr:
    """The expression with this text, which contains the parts and itself has this effect."""
    depth, constant = 0, True
    for part in parts:
        effect = max(effect, part.effect)
        depth = max(depth, part.depth)
        constant &= part.constant
    if bounds[0] == bounds[1] and not effect:
        return literal(bounds[0])
    return Expr(text, effect, *bounds, binding, depth + 1, constant)


def infix(
    a: Expr, operator: str, b: Expr, bounds: tuple[int, int] = ANY, effect: Effect = Effect.NONE
) -> Expr:
    binding = _BINDINGS[operator]
    left = a.text if a.binding is binding >= Binding.SUM else a.above(binding)
    return combine(f"{left} {operator} {b.above(binding)}", [a, b], effect, bounds, binding)


def call(function: str, args: Sequence[Expr], effect: Effect, mark: str = "") -> Expr:
    return combine(f"{function}({', '.join([arg.text for arg in args])}){mark}", args, effect)


def twice(value: Expr) -> tuple[str, str]:
    """How to write the value where it is first evaluated, and where it is next used.

    One name serves every such expression, since none is evaluated between those two places.
    """
    return (f"(t := {value.text})", "t") if value.depth else (value.atomic(), value.atomic())


def wrapped(value: Expr) -> Expr:
    """The value within 63 bits, tested only at the ends where it may lie outside."""
    if value.fits():
        return value
    if value.low >= MIN_INT:
        test = f"(t := {value.text}) <= {LARGEST}"
    elif value.high <= MAX_INT:
        test = f"(t := {value.text}) >= {MIN_INT:#x}"
    else:
        test = f"abs(t := {value.text}) <= {LARGEST}"
    return combine(f"t if {test} else wrap(t)", [value], binding=Binding.CONDITIONAL)


def negated(test: Expr) -> Expr:
    if test.opposite:
        result = test._replace(text=test.opposite, opposite=test.text)
    else:
        result = combine(f"not {test.above(Binding.LOGIC)}", [test], binding=Binding.LOGIC)
    return result._replace(if_true=test.if_false, if_false=test.if_true)


def relation(a: Expr, operator: str, b: Expr) -> Expr:
    """A comparison within a total order."""
    opposite = _OPPOSITES[operator]
    return infix(a, operator, b)._replace(opposite=infix(a, opposite, b).text)


def integer_relation(a: Expr, operator: str, b: Expr) -> Expr:
    """A comparison, with what each outcome says of its operands, or the only possible outcome."""
    test, facts = relation(a, operator, b), []
    for outcome, holds in ((True, operator), (False, _OPPOSITES[operator])):
        ranges = _narrowed(a, holds, b)
        if not test.effect and any(low > high for _, low, high in ranges):
            return literal(not outcome)
        facts.append(tuple([Bound(x.var, low, high) for x, low, high in ranges if x.var]))
    return test._replace(if_true=facts[0], if_false=facts[1])


def _narrowed(a: Expr, operator: str, b: Expr) -> list[tuple[Expr, int, int]]:
    """The operands' ranges, given `a operator b`."""
    if operator[0] == ">":
        a, operator, b = b, operator.replace(">", "<"), a
    if operator[0] == "<":
        gap = operator == "<"
        return [(a, a.low, b.high - gap), (b, a.low + gap, b.high)]
    if operator == "==":
        return [(x, max(a.low, b.low), min(a.high, b.high)) for x in (a, b)]
    return [(a, a.low + 1, a.high)] if a.low == b.low == b.high else []


def conditional(test: Expr, yes: Expr, no: Expr) -> Expr:
    """`yes if test else no`, as `and`, `or` or `not` where it is one."""
    if (yes.text, no.text) == ("False", "True"):
        return negated(test)
    if yes.text == "False" or no.text == "True":
        test, yes, no = negated(test), no, yes
    if no.text == "False":
        return infix(test, "and", yes)._replace(if_true=test.if_true + yes.if_true)
    if yes.text == "True":
        return infix(test, "or", no)._replace(if_false=test.if_false + no.if_false)
    loosest = Binding.CONDITIONAL
    text = f"{yes.above(loosest)} if {test.above(loosest)} else {no.text}"
    bounds = min(yes.low, no.low), max(yes.high, no.high)
    result = combine(text, [test, yes, no], binding=loosest)
    return result._replace(low=bounds[0], high=bounds[1])
