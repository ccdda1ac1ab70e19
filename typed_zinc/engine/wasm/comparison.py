"""Comparison, identity and hashing, each chosen by the type. The results are templates, as in
`primitives`. An *order* is -1, 0 or 1, or 2 where a NaN leaves two values unordered."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from typed_zinc.core.types import Type
from typed_zinc.engine.middle.ir import Atom, Var
from typed_zinc.engine.wasm.places import Places
from typed_zinc.engine.wasm.shapes import Kind, i32, name_of

RELATIONS: Final = {
    "equal": ("eq", "(i32.eqz {})"),
    "not_equal": ("ne", "(i32.ne {} (i32.const 0))"),
    "less": ("lt", "(i32.lt_s {} (i32.const 0))"),
    "less_equal": ("le", "(i32.le_s {} (i32.const 0))"),
    "greater": ("gt", "(i32.eq {} (i32.const 1))"),
    "greater_equal": ("ge", "(i32.lt_u {} (i32.const 2))"),
}
"""Each with its instruction on numbers, and its test of an order."""


class Comparisons:
    def __init__(self, places: Places) -> None:
        self._shapes = places.shapes

    def structural(self, name: str, args: Sequence[Atom]) -> tuple[str, bool]:
        """The template, and whether it may raise."""
        type_, total = args[0].type, name == "compare"
        kind = self._shapes.kind(type_)
        if not total:
            instruction, test = RELATIONS[name]
            equality = instruction in ("eq", "ne")
            if kind is not Kind.POINTER or (equality and any(map(_is_fieldless, args))):
                sign = "" if equality or kind is Kind.FLOAT else "_s"
                return f"({kind.type}.{instruction}{sign} {{0}} {{1}})", False
        order = self._order("{0}", "{1}", type_, i32(int(total)))
        text = (
            f"(i64.shl (i64.extend_i32_s {order}) (i64.const 1))" if total else test.format(order)
        )
        return text, self._shapes.datatypes.holds_function(type_)

    def physical(self, type_: Type) -> str:
        text = f"({self._shapes.kind(type_).type}.eq {{0}} {{1}})"
        if name_of(type_) in ("array", "string"):  # All the empty ones count as one.
            lengths = "(i32.or (i32.load offset=4 {0}) (i32.load offset=4 {1}))"
            return f"(i32.or {text} (i32.eqz {lengths}))"
        return text

    def hashed(self, type_: Type) -> str:
        mixed = {
            Kind.POINTER: "(call $mix_object {0})",
            Kind.BYTE: "(call $mix_int (i32.const 0) (i64.extend_i32_u (i32.add {0} {0})))",
            Kind.INT: "(call $mix_int (i32.const 0) {0})",
            Kind.FLOAT: "(call $mix_float (i32.const 0) {0})",
        }[self._shapes.kind(type_)]
        if name_of(type_) == "string":
            mixed = "(call $mix_string (i32.const 0) {0})"
        return f"(call $finish_hash {mixed})"

    def _order(self, a: str, b: str, type_: Type, total: str) -> str:
        match kind := self._shapes.kind(type_):
            case Kind.FLOAT:
                return f"(call $order_floats {a} {b} {total})"
            case Kind.INT | Kind.BYTE:
                return f"(i32.sub ({kind.type}.gt_s {a} {b}) ({kind.type}.lt_s {a} {b}))"
            case _ if name_of(type_) == "string":
                return f"(call $order_strings {a} {b})"
            case _:
                return f"(call $order {a} {b} {total})"


def _is_fieldless(atom: Atom) -> bool:
    """Then there is only one such object."""
    return isinstance(atom, Var) and atom.made is not None and not atom.made.args
