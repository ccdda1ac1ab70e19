"""The common primitives as instructions. Any that is not here is a request to the host.

In a template, `{0}` is the first operand, `{sp}` the top of the shadow stack, and `{new}` the
address of the bytes that the operation has asked for. Integers are doubled.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Final, NamedTuple

from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.types import FLOAT, UNIT, Type
from typed_zinc.core.values import PrimitiveError
from typed_zinc.engine.middle import ir
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.bounds import Bounds
from typed_zinc.engine.wasm.comparison import RELATIONS, Comparisons
from typed_zinc.engine.wasm.places import Places
from typed_zinc.engine.wasm.shapes import Kind
from typed_zinc.engine.wasm.text import UNLIKELY, i32


class Operation(NamedTuple):
    text: str
    guard: tuple[str, PrimitiveError] | None = None
    """A condition under which it raises instead."""
    raises: bool = False
    """Whether the text may set `$raised`."""
    allocates: int = 0
    gives: bool = True
    """Whether the text leaves a value."""

    @property
    def collects(self) -> bool:
        return "{sp}" in self.text


class Request(NamedTuple):
    """A call of `core.ops`, with the types at which it is made."""

    primitive: str
    operands: Sequence[Type]
    result: Type


def _half(n: str) -> str:
    return f"(i64.shr_s {n} (i64.const 1))"


def _twice(n: str) -> str:
    return f"(i64.shl {n} (i64.const 1))"


def _length(sequence: str) -> str:
    return f"(i64.load32_u offset=4 {sequence})"


def _invalid(condition: str, message: bytes) -> tuple[str, PrimitiveError]:
    return condition, PrimitiveError("Invalid_argument", message)


def _outside(whole: str, start: str, length: str) -> str:
    room = f"(i64.sub {_length(whole)} {start})"
    return f"(i32.or (i64.gt_u {start} {_length(whole)}) (i64.gt_u {length} {room}))"


def _element(sequence: str, index: str, kind: Kind) -> str:
    """The address of an element, less the eight bytes that come before all."""
    if kind.shift:
        return f"(i32.add {sequence} (i32.shl (i32.wrap_i64 {index}) {i32(kind.shift - 1)}))"
    return f"(i32.add {sequence} (i32.wrap_i64 {_half(index)}))"


def assignment(kind: Kind, base: str, offset: int, value: str) -> str:
    """An assignment, which tells the collector if an old object now points to a young one."""
    text = kind.store(base, offset, value)
    if kind is not Kind.POINTER:
        return text
    young = f"(i32.lt_u (i32.sub {value} {i32(at.NURSERY)}) {i32(at.OLD - at.NURSERY)})"
    crosses = f"(i32.and {young} (i32.ge_u {base} {i32(at.OLD)}))"
    remember = f"(call $remember (i32.add {base} {i32(offset)}))"
    return f"{crosses} {UNLIKELY} if {remember} end {text}"


_BOUNDS: Final = _invalid(f"(i64.ge_u {{1}} {_length('{0}')})", b"index out of bounds")
_ZERO: Final = "(i64.eqz {1})", PrimitiveError("Division_by_zero")
_READING: Final = ("array_length", "array_get", "array_sub", "array_write")
_AS_STRING: Final = "{sp} (global.get $STRING_SHAPE) (i32.const 0)"

_PLAIN: Final = {
    **{
        name: f"({instruction} {{0}} {{1}})"
        for name, instruction in {
            "add": "i64.add",
            "sub": "i64.sub",
            "eq": "i64.eq",
            "ne": "i64.ne",
            **{name: f"i64.{name}_s" for name in ("lt", "le", "gt", "ge")},
            **{f"l{name}": f"i64.{name}" for name in ("and", "or", "xor")},
            **{f"f{name}": f"f64.{name}" for name in ("add", "sub", "mul", "div")},
            "copysign": "f64.copysign",
        }.items()
    },
    **{name: f"(f64.{name.removeprefix('f')} {{0}})" for name in ("fneg", "fabs", "sqrt", "ceil")},
    "floor": "(f64.floor {0})",
    "mul": f"(i64.mul {{0}} {_half('{1}')})",
    "lsl": f"(i64.shl {{0}} {_half('{1}')})",
    "lsr": f"(i64.and (i64.shr_u {{0}} {_half('{1}')}) (i64.const -2))",
    "asr": f"(i64.and (i64.shr_s {{0}} {_half('{1}')}) (i64.const -2))",
    "float_of_int": f"(f64.convert_i64_s {_half('{0}')})",
    "int_of_float": f"(select {_twice('(i64.trunc_sat_f64_s {0})')} (i64.const 0)"
    " (f64.lt (f64.abs {0}) (f64.const 0x1p63)))",
    "fresh_float": "{0}",
    "char_code": _twice("(i64.extend_i32_u {0})"),
    "char_of_code": f"(i32.and (i32.wrap_i64 {_half('{0}')}) (i32.const 255))",
    "array_length": _length("{0}"),
    "string_length": _length("{0}"),
    "concat": "(call $append {sp} (i32.const 0) {0} {1})",
    "string_join": "(call $join {sp} {0} {1})",
    "string_of_int": "(call $decimal {sp} {0} (i32.const 0))",
    "pad": "(call $pad {sp} {0} {1})",
    "flush_stdout": "(call $flush)",
    "print_string": "(call $print {0})",
    **dict.fromkeys(
        ("fresh_string", "string_of_chars"),
        f"(call $slice {_AS_STRING} {{0}} (i64.const 0) {_length('{0}')})",
    ),
}


def _formatted(spec: bytes) -> Operation | None:
    """The plainest conversions of an integer."""
    if not (found := re.fullmatch(rb"%(?:0([0-9]{1,3})|(-?[1-9][0-9]{0,2}))?([dixX])", spec)):
        return None
    zeros, spaces, letter = int(found[1] or 0), int(found[2] or 0), found[3]
    text = f"(call $decimal {{sp}} {{1}} {i32(zeros)})"
    if letter in b"xX":
        text = f"(call $hexadecimal {{sp}} {{1}} {i32(zeros)} {i32(ord(letter) - 23)})"
    return Operation(f"(call $pad {{sp}} (i64.const {2 * spaces}) {text})" if spaces else text)


@cache
def _signature(name: str) -> tuple[list[Type], Type]:
    return PRIMITIVES[name].instantiate()


class Primitives:
    """The operation of each use of a primitive in one program."""

    def __init__(self, places: Places) -> None:
        self.requests: Final = [Request("print_string", *_signature("print_string"))]
        self.comparisons: Final = Comparisons(places)
        self._places = places
        self._shapes = places.shapes
        self._safe = Bounds(places.scopes).safe

    def of(self, step: ir.Compute) -> Operation:
        operands, result = _signature(step.primitive)
        operation = self._native(step)
        if operation is None:
            operation = self._request(step, gives=result is not UNIT)
        elif step.var in self._safe:
            operation = operation._replace(guard=None)
        elif self._shapes.boxed_floats:
            operation = self._boxing(operation, operands, result)
        return operation._replace(gives=False) if result is UNIT else operation

    @cached_property
    def _reads(self) -> Counter[ir.Atom]:
        """How often a primitive only reads each array."""
        return Counter(
            node.args[0]
            for nodes in self._places.scopes.nodes.values()
            for node in nodes
            if isinstance(node, ir.Compute) and node.primitive in _READING
        )

    def _native(self, step: ir.Compute) -> Operation | None:
        var, name, args, type_, _ = step
        shapes = self._shapes
        match name, args:
            case "mul", [ir.Lit(), _]:
                return Operation(f"(i64.mul {{1}} {_half('{0}')})")
            case _ if name in _PLAIN:
                return Operation(_PLAIN[name])
            case _ if name in RELATIONS or name == "compare":
                text, raises = self.comparisons.structural(name, args)
                return Operation(text, raises=raises)
            case "same", _:
                return Operation(self.comparisons.physical(type_))
            case "structural_hash", _:
                return Operation(self.comparisons.hashed(type_))
            case "div" | "mod", [_, divisor]:
                text = _twice("(i64.div_s {0} {1})") if name == "div" else "(i64.rem_s {0} {1})"
                return Operation(text, None if self._places.constant(divisor) else _ZERO)
            case "format_int", [spec, _]:
                return _formatted(self._places.texts.get(spec, b""))
            case "ref", _:
                shape = shapes.refs[kind := shapes.element(var.type)]
                text = f"(i32.store {{new}} {i32(shape.number)})"
                text += f" {kind.store('{new}', shape.offsets[0], '{0}')} {{new}}"
                return Operation(text, allocates=shape.size)
            case "deref" | "assign", _:
                [offset] = shapes.refs[kind := shapes.element(type_)].offsets
                read = name == "deref"
                return Operation(
                    kind.load("{0}", offset) if read else assignment(kind, "{0}", offset, "{1}")
                )
            case "string_get", _:
                return Operation(Kind.BYTE.load(_element("{0}", "{1}", Kind.BYTE), 8), _BOUNDS)
            case "string_sub", _:
                guard = _invalid(_outside("{0}", "{1}", "{2}"), b"String.sub / Bytes.sub")
                return Operation(f"(call $slice {_AS_STRING} {{0}} {{1}} {{2}})", guard)
            case "string_of_char", _:
                return Operation(f"(i32.add {i32(shapes.characters)} (i32.shl {{0}} {i32(4)}))")
            case "chars_of_string", _ if self._reads[var] == self._places.scopes.uses[var]:
                return Operation("{0}")  # The two are laid out alike, and nothing can tell.
            case "array_make" | "array_empty" | "chars_of_string", _:
                return self._on_array(name, shapes.element(var.type))
            case "array_get" | "array_set" | "array_sub" | "array_append" | "array_write", _:
                return self._on_array(name, shapes.element(type_))
        return None

    def _on_array(self, name: str, kind: Kind) -> Operation:
        shape, shift = self._shapes.arrays[kind], i32(kind.shift)
        new, element = f"{{sp}} {i32(shape.number)} {shift}", _element("{0}", "{1}", kind)
        match name:
            case "array_get":
                return Operation(kind.load(element, 8), _BOUNDS)
            case "array_set":
                return Operation(assignment(kind, element, 8, "{2}"), _BOUNDS)
            case "array_empty":
                return Operation(i32(self._shapes.constant(shape, [])))
            case "array_make":
                pattern = {
                    Kind.POINTER: "(i64.extend_i32_u {1})",
                    Kind.BYTE: "(i64.mul (i64.extend_i32_u {1}) (i64.const 0x0101010101010101))",
                    Kind.INT: "{1}",
                    Kind.FLOAT: "(i64.reinterpret_f64 {1})",
                }[kind]
                guard = _invalid(f"(i64.ge_u {{0}} (i64.const {2**55}))", b"Array.make")
                return Operation(f"(call $filled {new} {{0}} {pattern})", guard)
            case "array_sub":
                guard = _invalid(_outside("{0}", "{1}", "{2}"), b"Array.sub")
                return Operation(f"(call $slice {new} {{0}} {{1}} {{2}})", guard)
            case "array_append":
                return Operation(f"(call $append {{sp}} {shift} {{0}} {{1}})")
            case "array_write":
                guard = _invalid(_outside("{1}", "{2}", _length("{0}")), b"Array.blit")
                return Operation(f"(call $write {shift} {{0}} {{1}} {{2}})", guard)
            case _:
                return Operation(f"(call $slice {new} {{0}} (i64.const 0) {_length('{0}')})")

    def _request(self, step: ir.Compute, *, gives: bool) -> Operation:
        """The host never collects, so a few bytes are allocated to give the collector its turn."""
        parts = [
            self._places.kind(arg).store(i32(at.OPERANDS + 8 * i), 0, f"{{{i}}}")
            for i, arg in enumerate(step.args)
        ]
        parts.append(f"(call $request {i32(len(self.requests))} (; {step.primitive} ;))")
        parts += [self._places.kind(step.var).load(i32(at.OPERANDS))] * gives
        self.requests.append(Request(step.primitive, [a.type for a in step.args], step.var.type))
        return Operation(" ".join(parts), raises=True, allocates=8)

    def _boxing(self, operation: Operation, operands: Sequence[Type], result: Type) -> Operation:
        """The operation for a program whose floats have addresses."""
        text, box = operation.text, self._shapes.box
        for i, type_ in enumerate(operands):
            if type_ is FLOAT:
                text = text.replace(f"{{{i}}}", Kind.FLOAT.load(f"{{{i}}}", 8))
        if result is not FLOAT:
            return operation._replace(text=text)
        text = f"(i32.store {{new}} {i32(box.number)}) {Kind.FLOAT.store('{new}', 8, text)} {{new}}"
        return operation._replace(text=text, allocates=box.size)
