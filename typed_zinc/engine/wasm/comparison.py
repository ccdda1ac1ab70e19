"""Comparison, identity and hashing, each chosen by the type. The results are templates, as in
`primitives`. An *order* is -1, 0 or 1, or 2 where a NaN leaves two values unordered."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from typed_zinc.core.types import TCon, Type, ground
from typed_zinc.engine.middle.datatypes import field_types
from typed_zinc.engine.middle.ir import Atom, Var
from typed_zinc.engine.wasm.places import Places
from typed_zinc.engine.wasm.shapes import Kind, name_of
from typed_zinc.engine.wasm.text import i32

RELATIONS: Final = {
    "equal": ("eq", "(i32.eqz {})"),
    "not_equal": ("ne", "(i32.ne {} (i32.const 0))"),
    "less": ("lt", "(i32.lt_s {} (i32.const 0))"),
    "less_equal": ("le", "(i32.le_s {} (i32.const 0))"),
    "greater": ("gt", "(i32.eq {} (i32.const 1))"),
    "greater_equal": ("ge", "(i32.lt_u {} (i32.const 2))"),
}
"""Each with its instruction on numbers, and its test of an order."""

_MOST_FIELDS: Final = 400
_MOST_NODES: Final = 30
_DEEPEST: Final = 1000


class Comparisons:
    def __init__(self, places: Places) -> None:
        self._shapes = places.shapes
        self._names: dict[TCon, str] = {}
        self._wanted: list[TCon] = []
        self._functional: dict[Type, bool] = {}
        self._room = _MOST_FIELDS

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
        order = self._order("{0}", "{1}", type_, i32(int(total)), i32(0))
        text = (
            f"(i64.shl (i64.extend_i32_s {order}) (i64.const 1))" if total else test.format(order)
        )
        return text, self._holds_function(type_)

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

    def functions(self) -> Iterator[str]:
        """The comparisons of the types that have one of their own. Each may ask for more."""
        for type_ in self._wanted:
            yield from ["", *self._function(type_)]

    def _order(self, a: str, b: str, type_: Type, total: str, depth: str) -> str:
        match kind := self._shapes.kind(type_):
            case Kind.FLOAT:
                return f"(call $order_floats {a} {b} {total})"
            case Kind.INT | Kind.BYTE:
                return f"(i32.sub ({kind.type}.gt_s {a} {b}) ({kind.type}.lt_s {a} {b}))"
            case _ if name_of(type_) == "string":
                return f"(call $order_strings {a} {b})"
            case _ if name := self._name(type_):
                return f"(call {name} {a} {b} {total} {depth})"
            case _:
                return f"(call $order {a} {b} {total})"

    def _name(self, type_: Type) -> str | None:
        """That of the type's own comparison. The general one serves for large or many types."""
        whole, declared = ground(type_), self._shapes.datatypes.declared.get(name_of(type_))
        if whole not in self._names and declared and whole.size < _MOST_NODES:
            size = sum(1 + len(constructor.fields) for constructor in declared.constructors)
            if 0 < size <= self._room and not self._holds_function(whole):
                self._room -= size
                self._names[whole] = f"$order.{len(self._names)}"
                self._wanted.append(whole)
        return self._names.get(whole)

    def _holds_function(self, type_: Type) -> bool:
        if type_ not in self._functional:
            self._functional[type_] = self._shapes.datatypes.holds_function(type_)
        return self._functional[type_]

    def _function(self, type_: TCon) -> Iterator[str]:
        """It recurses, so it leaves what lies deep to the general comparison."""
        a, b, total = "(local.get $a)", "(local.get $b)", "(local.get $total)"
        params = " ".join([f"(param ${name} i32)" for name in ("a", "b", "total", "depth")])
        yield f"(func {self._names[type_]} {params} (result i32)"
        yield "  (local $sign i32)"
        yield "  loop $again"
        yield f"    (if (i32.and {total} (i32.eq {a} {b})) (then (return {i32(0)})))"
        deeper = f"(local.tee $depth (i32.add (local.get $depth) {i32(1)}))"
        yield f"    (if (i32.gt_u {deeper} {i32(_DEEPEST)})"
        yield f"      (then (return_call $order {a} {b} {total})))"
        constructors = self._shapes.datatypes.declared[type_.name].constructors
        if len(constructors) > 1:
            first, second = f"(i32.load {a})", f"(i32.load {b})"
            sign = f"(select {i32(-1)} {i32(1)} (i32.lt_u {first} {second}))"
            yield f"    (if (i32.ne {first} {second}) (then (return {sign})))"
        for constructor in [c for c in constructors if c.fields]:
            shape = self._shapes.constructed(constructor, type_)
            yield f"    (i32.eq (i32.load {a}) {i32(shape.number)} (; {constructor.name} ;)) if"
            *fields, last = field_types(constructor, type_)
            for i, field in enumerate([*fields, last]):
                x, y = shape.load(a, i), shape.load(b, i)
                order = self._order(x, y, field, total, "(local.get $depth)")
                if i < len(fields):
                    yield f"      (if (local.tee $sign {order}) (then (return (local.get $sign))))"
                elif field is type_:
                    yield f"      (local.set $a {x}) (local.set $b {y}) (br $again)"
                else:
                    yield f"      (return {order})"
            yield "    end"
        yield from ["  end", f"  {i32(0)}", ")"]


def _is_fieldless(atom: Atom) -> bool:
    """Then there is only one such object."""
    return isinstance(atom, Var) and atom.made is not None and not atom.made.args
