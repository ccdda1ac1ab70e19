"""The primitives as Python operators. Any that is not named here is called in `core.ops`.

Sums and products are exact integers until something looks at them, and are wrapped only then, and
only if their range may exceed 63 bits. `mark` follows the text of an operation that may raise.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Final

from typed_zinc.core.types import TCon
from typed_zinc.core.values import MAX_INT
from typed_zinc.engine.middle.effects import is_pure
from typed_zinc.engine.python.data import Data, Layout
from typed_zinc.engine.python.expressions import (
    ANY,
    LARGEST,
    Binding,
    Effect,
    Expr,
    call,
    combine,
    infix,
    integer_relation,
    literal,
    relation,
    twice,
    wrapped,
)

_RELATIONS: Final = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_STRUCTURAL: Final = {
    "equal": "==",
    "not_equal": "!=",
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
}
_MODULAR: Final = {"add": "+", "sub": "-", "mul": "*", "land": "&", "lor": "|", "lxor": "^"}
"""The operators whose low 63 bits depend only on the low 63 bits of their operands."""
_WIDEST: Final = 2**130
_OPERATORS: Final = {"concat": "+", "fadd": "+", "fsub": "-", "fmul": "*"}

_LENGTH: Final = (0, 2**54)
_BYTE: Final = (0, 255)
_TEMPLATES: Final[dict[str, tuple[str, Effect, tuple[int, int]]]] = {
    "ref": ("[{}]", Effect.NONE, ANY),
    "deref": ("{}[0]", Effect.READS, ANY),
    "array_length": ("len({})", Effect.NONE, _LENGTH),
    "string_length": ("len({})", Effect.NONE, _LENGTH),
    "string_of_int": ("(b'%d' % {})", Effect.NONE, ANY),
    "fneg": ("(-{})", Effect.NONE, ANY),
    "fabs": ("abs({})", Effect.NONE, ANY),
    "float_of_int": ("float({})", Effect.NONE, ANY),
    # A character is its code here, so every primitive that takes or gives one is written out.
    "char_code": ("{}", Effect.NONE, _BYTE),
    "char_of_code": ("({} & 255)", Effect.NONE, _BYTE),
    "char_escaped": ("ops.char_escaped(chr({}))", Effect.NONE, ANY),
    "string_of_char": ("bytes([{}])", Effect.NONE, ANY),
    "chars_of_string": ("list({})", Effect.NONE, ANY),
    "string_of_chars": ("bytes({})", Effect.READS, ANY),
}


def primitive(
    name: str, operands: Sequence[Expr], type_: Callable[[], TCon], data: Data, mark: str
) -> Expr:
    """The primitive on its operands, the first of which has the given type."""
    args = [wrapped(operand) for operand in operands]
    match name, args:
        case _ if name in _MODULAR:
            a, b = [wrapped(x) if max(-x.low, x.high) > _WIDEST else x for x in operands]
            return infix(a, _MODULAR[name], b, _range(a, _MODULAR[name], b))
        case _, [a, b] if name in _RELATIONS:
            return integer_relation(a, _RELATIONS[name], b)
        case _, [a, b] if name in _OPERATORS:
            return infix(a, _OPERATORS[name], b)
        case _, [a, b] if name in _STRUCTURAL:
            return _structural(a, _STRUCTURAL[name], b, type_(), data, mark)
        case "compare", [a, b]:
            if data.is_native(type_(), ordered=True):
                return call("compare", args, Effect.READS)._replace(low=-1, high=1)
            return call("order", [a, b, literal(True)], Effect.ACTS, mark)._replace(low=-1, high=1)
        case "same", [a, b]:
            return _same(a, b, type_(), data)
        case "div" | "mod", [_, b]:
            return _division(name, operands[0], b, mark)
        case "lsl" | "lsr" | "asr", [a, b]:
            return _shift(name, a, b)
        case "array_get" | "string_get", [sequence, index]:
            bounds = _BYTE if name == "string_get" else ANY
            return combine(_element(sequence, index, mark), args, Effect.READS, bounds)
        case "array_set", [array, index, value]:
            return combine(f"{_element(array, index, mark)} = {value.text}", args, Effect.ACTS)
        case "assign", [cell, value]:
            return combine(f"{cell.atomic()}[0] = {value.text}", args, Effect.ACTS)
        case "structural_hash", _ if not data.is_native(type_(), ordered=True):
            return call("ops.structural_hash", [call("untagged", args, Effect.READS)], Effect.READS)
        case "input_char", _:
            return call("ord", [call("ops.input_char", args, Effect.ACTS, mark)], Effect.NONE)
        case "fdiv", [a, b] if b.constant and not b.depth and b.text not in ("0.0", "-0.0"):
            return infix(a, "/", b)
        case "fdiv", [a, b] if not a.depth:
            (test, y), x = twice(b), a.atomic()
            text = f"{x} / {y} if {test} else ops.fdiv({x}, {y})"
            return combine(text, args, binding=Binding.CONDITIONAL)
        case _ if name in _TEMPLATES:
            template, effect, bounds = _TEMPLATES[name]
            return combine(template.format(args[0].atomic()), args, effect, bounds)
        case _:
            return call(f"ops.{name}", args, Effect.NONE if is_pure(name) else Effect.ACTS, mark)


def _range(a: Expr, operator: str, b: Expr) -> tuple[int, int]:
    if operator == "+":
        return a.low + b.low, a.high + b.high
    if operator == "-":
        return a.low - b.high, a.high - b.low
    if operator == "*":
        corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
        return min(corners), max(corners)
    if operator == "&" and (masks := [x.high for x in (a, b) if x.low >= 0]):
        return 0, min(masks)
    limit = 1 << max(a.high, b.high, ~a.low, ~b.low, 0).bit_length()
    return 0 if min(a.low, b.low) >= 0 else -limit, limit - 1


def _shift(name: str, a: Expr, count: Expr) -> Expr:
    if not 0 <= count.low <= count.high <= 63:
        count = infix(count, "&", literal(63), (0, 63))
    if name == "lsr" and a.low < 0:
        a = infix(a, "&", literal(2**63 - 1), (0, 2**63 - 1))
    pairs = [(x, n) for x in (a.low, a.high) for n in (count.low, count.high)]
    corners = [x << n if name == "lsl" else x >> n for x, n in pairs]
    return infix(a, "<<" if name == "lsl" else ">>", count, (min(corners), max(corners)))


def _division(name: str, exact: Expr, b: Expr, mark: str) -> Expr:
    """Python rounds down and OCaml toward zero, which is the same unless an operand is negative."""
    a, operator = wrapped(exact), "//" if name == "div" else "%"
    effect = Effect.NONE if b.low > 0 or b.high < 0 else Effect.ACTS
    bounds = ANY
    if name == "mod":
        most = max(-b.low, b.high, 1) - 1
        bounds = max(min(a.low, 0), -most), min(max(a.high, 0), most)
    elif b.low >= 0:
        bounds = min(a.low, 0) // max(b.low, 1), max(a.high, 0) // max(b.low, 1)
    if a.low >= 0 and b.low >= 0:
        result = infix(a, operator, b, bounds, effect)
        return result._replace(text=result.text + mark) if effect else result
    if b.low > 0 and not b.depth and exact.high > MAX_INT:
        text = f"t {operator} {b.text} if 0 <= (t := {exact.text}) <= {LARGEST}"
        text += f" else ops.{name}(wrap(t), {b.text})"
    elif b.low > 0 and not b.depth:
        first, x = twice(a)
        text = f"{x} {operator} {b.text} if {first} >= 0 else -(-{x} {operator} {b.text})"
    elif not a.depth or not b.depth:
        (first, x), (second, y) = twice(a), twice(b)
        test = f"{second} >= 0" if a.low >= 0 and not a.depth else f"{first} | {second} >= 0"
        text = f"{x} {operator} {y}{mark} if {test} else ops.{name}({x}, {y}){mark}"
    else:
        text = f"ops.{name}({a.text}, {b.text}){mark}"
    return combine(text, [a, b], effect, bounds, Binding.CONDITIONAL)


def _element(sequence: Expr, index: Expr, mark: str) -> str:
    """Python counts a negative index from the end, so it is replaced by one that is too large."""
    first, again = twice(index)
    text = index.text if index.low >= 0 else f"{again} if {first} >= 0 else {LARGEST}"
    return f"{sequence.atomic()}[{text}]{mark}"


def _structural(a: Expr, operator: str, b: Expr, type_: TCon, data: Data, mark: str) -> Expr:
    ordered = operator not in ("==", "!=")
    if type_.name in ("int", "char"):
        return integer_relation(a, operator, b)
    if not ordered and "None" in (a.text, b.text) and not (a.constant and b.constant):
        return relation(a, "is" if operator == "==" else "is not", b)
    if type_.name == "float":
        return infix(a, operator, b)
    fieldless = type_.name in data.layouts and any(x.constant and not x.depth for x in (a, b))
    if (fieldless and not ordered) or data.is_native(type_, ordered=ordered):
        mutable = type_.args or type_.name in data.layouts
        return infix(a, operator, b, effect=Effect.READS if mutable else Effect.NONE)
    return infix(call("order", [a, b], Effect.ACTS, mark), operator, literal(0))


def _same(a: Expr, b: Expr, type_: TCon, data: Data) -> Expr:
    layout = data.layouts.get(type_.name)
    if type_.name in ("int", "bool", "char", "unit") or layout is Layout.NUMBER:
        return relation(a, "==", b)
    if layout is Layout.BARE or type_.name == "ref":
        return relation(a, "is", b)
    return call("same_tagged" if layout else "ops.same", [a, b], Effect.NONE)
