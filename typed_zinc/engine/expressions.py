"""Python expressions, as text with what the translator knows about them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import Final, NamedTuple

from typed_zinc.core.values import MAX_INT, MIN_INT, Scalar
from typed_zinc.engine.ir import Var

DEEPEST: Final = 12
"""An expression this deep is given a name, well before Python's parser would refuse it."""

_OPPOSITES: Final = {"==": "!=", "<": ">=", ">": "<=", "is": "is not"}
_OPPOSITES.update({b: a for a, b in _OPPOSITES.items()})


class Effect(IntEnum):
    NONE = 0
    READS = 1
    """It reads what may change, or checks an index. Two of these may run in either order."""
    ACTS = 2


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
    loose: bool = False
    """Whether the text needs brackets as an operand."""
    depth: int = 0
    """0 for a name or a literal, which may be written twice."""
    constant: bool = False
    var: Var | None = None
    opposite: str = ""
    """The text of a test's negation, where there is a better one than `not`."""
    if_true: tuple[Bound, ...] = ()
    if_false: tuple[Bound, ...] = ()

    @property
    def operand(self) -> str:
        return f"({self.text})" if self.loose else self.text


def literal(value: Scalar) -> Expr:
    text = ascii(value)
    if isinstance(value, float) and not math.isfinite(value):
        text = f"float('{'-' if math.copysign(1, value) < 0 else ''}{abs(value)}')"
    low, high = (value, value) if isinstance(value, int) else (MIN_INT, MAX_INT)
    return Expr(text, Effect.NONE, low, high, loose=text[0] == "-", constant=True)


def combine(
    text: str,
    parts: Sequence[Expr],
    effect: Effect = Effect.NONE,
    bounds: tuple[int, int] = (MIN_INT, MAX_INT),
    *,
    loose: bool = False,
) -> Expr:
    """The expression with this text, which contains the parts and itself has this effect."""
    depth, constant = 0, True
    for part in parts:
        effect = max(effect, part.effect)
        depth = max(depth, part.depth)
        constant &= part.constant
    return Expr(text, effect, *bounds, loose, depth + 1, constant)


def call(function: str, args: Sequence[Expr], effect: Effect, mark: str = "") -> Expr:
    return combine(f"{function}({', '.join([arg.text for arg in args])}){mark}", args, effect)


def twice(value: Expr, name: str = "t") -> tuple[str, str]:
    """How to write the value where it is first evaluated, and where it is next used."""
    return (f"({name} := {value.text})", name) if value.depth else (value.operand, value.operand)


def wrapped(value: Expr) -> Expr:
    """The value within 63 bits, tested only at the ends where it may lie outside."""
    if value.low >= MIN_INT and value.high <= MAX_INT:
        return value
    if value.low >= MIN_INT:
        test = f"(t := {value.text}) <= {MAX_INT:#x}"
    elif value.high <= MAX_INT:
        test = f"(t := {value.text}) >= {MIN_INT:#x}"
    else:
        test = f"abs(t := {value.text}) <= {MAX_INT:#x}"
    return combine(f"t if {test} else wrap(t)", [value], loose=True)


def negated(test: Expr) -> Expr:
    result = combine(test.opposite or f"not {test.operand}", [test], loose=True)
    return result._replace(opposite=test.text, if_true=test.if_false, if_false=test.if_true)


def relation(a: Expr, operator: str, b: Expr) -> Expr:
    """A comparison within a total order."""
    opposite = _OPPOSITES[operator]
    return combine(f"{a.operand} {operator} {b.operand}", [a, b], loose=True)._replace(
        opposite=f"{a.operand} {opposite} {b.operand}",
        if_true=_learn(a, operator, b),
        if_false=_learn(a, opposite, b),
    )


def _learn(a: Expr, operator: str, b: Expr) -> tuple[Bound, ...]:
    """What follows about integer variables from `a operator b`."""
    if operator[0] == ">":
        a, operator, b = b, operator.replace(">", "<"), a
    found = []
    if operator[0] == "<":
        gap = operator == "<"
        found = [(a, a.low, b.high - gap), (b, a.low + gap, b.high)]
    elif operator == "==":
        found = [(a, b.low, b.high), (b, a.low, a.high)]
    elif operator == "!=" and a.low == b.low == b.high:
        found = [(a, a.low + 1, a.high)]
    return tuple([Bound(x.var, low, high) for x, low, high in found if x.var is not None])


def conditional(test: Expr, yes: Expr, no: Expr) -> Expr:
    """`yes if test else no`, as `and`, `or` or `not` where it is one."""
    if (yes.text, no.text) == ("False", "True"):
        return negated(test)
    if yes.text == "False" or no.text == "True":
        test, yes, no = negated(test), no, yes
    parts = [test, yes, no]
    if no.text == "False":
        both = combine(f"{test.operand} and {yes.operand}", parts, loose=True)
        return both._replace(if_true=test.if_true + yes.if_true)
    if yes.text == "True":
        either = combine(f"{test.operand} or {no.operand}", parts, loose=True)
        return either._replace(if_false=test.if_false + no.if_false)
    text = f"{yes.operand} if {test.operand} else {no.operand}"
    return combine(text, parts, bounds=(min(yes.low, no.low), max(yes.high, no.high)), loose=True)
