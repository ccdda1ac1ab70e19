"""The primitives as Python operators. Any that is not named here is called in `core.ops`.

Sums and products are exact integers until something looks at them, and are wrapped only then, and
only if their range may exceed 63 bits. `mark` follows the text of an operation that may raise.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Final

from typed_zinc.core.types import TCon
from typed_zinc.core.values import MAX_INT, MIN_INT
from typed_zinc.engine.data import Data, Layout
from typed_zinc.engine.expressions import (
    Effect,
    Expr,
    call,
    combine,
    literal,
    relation,
    twice,
    wrapped,
)

_RELATIONS: Final = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_STRUCTURAL: Final = {
    "equal": "eq",
    "not_equal": "ne",
    "less": "lt",
    "less_equal": "le",
    "greater": "gt",
    "greater_equal": "ge",
}
_MODULAR: Final = {"add": "+", "sub": "-", "mul": "*", "land": "&", "lor": "|", "lxor": "^"}
"""The operators whose low 63 bits depend only on the low 63 bits of their operands."""
_WIDEST: Final = 2**130

_ANY: Final = (MIN_INT, MAX_INT)
_TEMPLATES: Final[dict[str, tuple[str, Effect, tuple[int, int]]]] = {
    "ref": ("[{}]", Effect.NONE, _ANY),
    "deref": ("{}[0]", Effect.READS, _ANY),
    "array_length": ("len({})", Effect.NONE, (0, 2**54)),
    "string_length": ("len({})", Effect.NONE, (0, 2**54)),
    "char_code": ("ord({})", Effect.NONE, (0, 255)),
    "char_of_code": ("chr({} & 255)", Effect.NONE, _ANY),
    "concat": ("{} + {}", Effect.NONE, _ANY),
    "string_of_int": ("b'%d' % {}", Effect.NONE, _ANY),
    "string_of_char": ("{}.encode('latin-1')", Effect.NONE, _ANY),
    "fadd": ("{} + {}", Effect.NONE, _ANY),
    "fsub": ("{} - {}", Effect.NONE, _ANY),
    "fmul": ("{} * {}", Effect.NONE, _ANY),
    "fneg": ("-{}", Effect.NONE, _ANY),
    "fabs": ("abs({})", Effect.NONE, _ANY),
    "float_of_int": ("float({})", Effect.NONE, _ANY),
}
_PURE: Final = {*_RELATIONS, *_MODULAR, *_TEMPLATES, "lsl", "lsr", "asr", "fdiv", "same"}


def is_pure(primitive: str) -> bool:
    """Whether the primitive may be left out when nothing uses its result."""
    return primitive in _PURE


def primitive(
    name: str, args: Sequence[Expr], type_: Callable[[], TCon], data: Data, mark: str
) -> Expr:
    """The primitive on its operands, the first of which has the given type."""
    if name in _MODULAR:
        a, b = [wrapped(arg) if arg.high - arg.low > _WIDEST else arg for arg in args]
        return _modular(_MODULAR[name], a, b)
    args = [wrapped(arg) for arg in args]
    match name, args:
        case _, [a, b] if name in _RELATIONS:
            return relation(a, _RELATIONS[name], b)
        case _, [a, b] if name in _STRUCTURAL or name == "compare":
            return _structural(name, a, b, type_(), data, mark)
        case "same", [a, b]:
            return _same(a, b, type_(), data)
        case "div" | "mod", [a, b]:
            return _division(name, a, b, mark)
        case "lsl" | "lsr" | "asr", [a, b]:
            return _shift(name, a, b)
        case "array_get", [array, index]:
            return combine(f"{array.operand}[{_index(index)}]{mark}", args, Effect.READS)
        case "string_get", [string, index]:
            return combine(f"chr({string.operand}[{_index(index)}]{mark})", args, Effect.READS)
        case "array_set", [array, index, value]:
            return combine(
                f"{array.operand}[{_index(index)}]{mark} = {value.text}", args, Effect.ACTS
            )
        case "assign", [cell, value]:
            return combine(f"{cell.operand}[0] = {value.text}", args, Effect.ACTS)
        case "fdiv", [a, b] if not b.depth and not a.depth:
            x, y = a.operand, b.operand
            return combine(f"{x} / {y} if {y} else ops.fdiv({x}, {y})", args, loose=True)
        case _ if name in _TEMPLATES:
            template, effect, bounds = _TEMPLATES[name]
            text = template.format(*[arg.operand for arg in args])
            return combine(text, args, effect, bounds, loose=template.endswith("{}"))
        case _:
            return call(f"ops.{name}", args, Effect.NONE if name in _PURE else Effect.ACTS, mark)


def _modular(operator: str, a: Expr, b: Expr) -> Expr:
    if operator == "+":
        bounds = a.low + b.low, a.high + b.high
    elif operator == "-":
        bounds = a.low - b.high, a.high - b.low
    elif operator == "*":
        corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
        bounds = min(corners), max(corners)
    elif operator == "&" and (masks := [x.high for x in (a, b) if x.low >= 0]):
        bounds = 0, min(masks)
    else:
        limit = 1 << max(a.high, b.high, ~a.low, ~b.low, 0).bit_length()
        bounds = 0 if min(a.low, b.low) >= 0 else -limit, limit - 1
    return combine(f"{a.operand} {operator} {b.operand}", [a, b], bounds=bounds, loose=True)


def _shift(name: str, a: Expr, b: Expr) -> Expr:
    known = 0 <= b.low <= b.high <= 63
    least, most = (b.low, b.high) if known else (0, 63)
    count = b.operand if known else f"({b.operand} & 63)"
    if name == "lsl":
        text, corners = (
            f"{a.operand} << {count}",
            [x << n for x in (a.low, a.high) for n in (least, most)],
        )
    elif name == "asr" or a.low >= 0:
        text, corners = (
            f"{a.operand} >> {count}",
            [x >> n for x in (a.low, a.high) for n in (least, most)],
        )
    else:
        text, corners = f"({a.operand} & {2**63 - 1:#x}) >> {count}", [0, 2**63 - 1 >> least]
    return combine(text, [a, b], bounds=(min(corners), max(corners)), loose=True)


def _division(name: str, a: Expr, b: Expr, mark: str) -> Expr:
    """Python rounds down and OCaml toward zero, which is the same unless an operand is negative."""
    operator = "//" if name == "div" else "%"
    effect = Effect.NONE if b.low > 0 or b.high < 0 else Effect.ACTS
    if name == "mod":
        most = max(-b.low, b.high, 1) - 1
        bounds = max(min(a.low, 0), -most), min(max(a.high, 0), most)
    elif b.low >= 0:
        bounds = min(a.low, 0) // max(b.low, 1), max(a.high, 0) // max(b.low, 1)
    else:
        bounds = _ANY
    if a.low >= 0 and b.low >= 0:
        text = f"{a.operand} {operator} {b.operand}{mark}"
    elif not b.depth and b.low > 0:
        first, x = twice(a)
        text = f"{x} {operator} {b.text} if {first} >= 0 else -(-{x} {operator} {b.text})"
    elif not a.depth or not b.depth:
        (first, x), (second, y) = twice(a), twice(b)
        test = f"{second} >= 0" if a.low >= 0 and not a.depth else f"{first} | {second} >= 0"
        text = f"{x} {operator} {y}{mark} if {test} else ops.{name}({x}, {y}){mark}"
    else:
        text = f"ops.{name}({a.text}, {b.text}){mark}"
    return combine(text, [a, b], effect, bounds, loose=True)


def _index(index: Expr) -> str:
    """Python counts a negative index from the end, so it is replaced by one that is too large."""
    if index.low >= 0:
        return index.text
    first, again = twice(index)
    return f"{again} if {first} >= 0 else {MAX_INT:#x}"


def _structural(name: str, a: Expr, b: Expr, type_: TCon, data: Data, mark: str) -> Expr:
    if name == "compare":
        if data.is_native(type_, ordered=True):
            return call("compare", [a, b], Effect.NONE)._replace(low=-1, high=1)
        return combine(f"order({a.text}, {b.text}, True){mark}", [a, b], Effect.ACTS, (-1, 1))
    operator = _RELATIONS[_STRUCTURAL[name]]
    ordered = operator not in ("==", "!=")
    if type_.name == "int":
        return relation(a, operator, b)
    if not ordered and "None" in (a.text, b.text):
        other = b if a.text == "None" else a
        if not other.constant:
            return relation(other, "is" if operator == "==" else "is not", literal(None))
    if type_.name == "float" or data.is_native(type_, ordered=ordered):
        effect = Effect.READS if type_.args or type_.name in data.layouts else Effect.NONE
        return combine(f"{a.operand} {operator} {b.operand}", [a, b], effect, loose=True)
    return combine(f"order({a.text}, {b.text}){mark} {operator} 0", [a, b], Effect.ACTS, loose=True)


def _same(a: Expr, b: Expr, type_: TCon, data: Data) -> Expr:
    layout = data.layouts.get(type_.name)
    if type_.name in ("int", "bool", "char", "unit") or layout is Layout.NUMBER:
        return combine(f"{a.operand} == {b.operand}", [a, b], loose=True)
    if layout is Layout.BARE or type_.name == "ref":
        return combine(f"{a.operand} is {b.operand}", [a, b], loose=True)
    return call("same_tagged" if layout else "ops.same", [a, b], Effect.NONE)
