"""How values are laid out. Every type is known, so no value has a tag and no number a box.

| Type                              | Value                                          |
|-----------------------------------|------------------------------------------------|
| `int`                             | an `i64` of twice the number, so it wraps alike |
| `float`                           | an `f64`                                       |
| `unit`, `bool`, `char`, constants | an `i32`, and one byte in memory               |
| any other                         | the `i32` address of an object                 |

An object starts with the number of its `Shape`, and fills a multiple of eight bytes. A string or
an array goes on with twice its length and then its elements. Any other has its pointers first.
"""

from __future__ import annotations

import struct
from collections.abc import Hashable, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import accumulate
from typing import Final, NamedTuple

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor
from typed_zinc.core.errors import LimitError
from typed_zinc.core.types import EXN, TCon, TVar, Type, head
from typed_zinc.engine.middle.datatypes import Datatypes
from typed_zinc.engine.wasm import addresses as at


class Kind(IntEnum):
    """What a variable or a field holds, in the order in which fields lie."""

    POINTER = 0
    BYTE = 1
    INT = 2
    FLOAT = 3

    def __init__(self, number: int) -> None:
        self.type: Final = ("i32", "i32", "i64", "f64")[number]
        self.shift: Final = (2, 0, 3, 3)[number]
        """The logarithm of its size in memory."""
        self.letter: Final = "IBqd"[number]
        """For `struct`."""

    def load(self, address: str, offset: int = 0) -> str:
        suffix = "8_u" if self is Kind.BYTE else ""
        return f"({self.type}.load{suffix}{_offset(offset)} {address})"

    def store(self, address: str, offset: int, value: str) -> str:
        suffix = "8" if self is Kind.BYTE else ""
        return f"({self.type}.store{suffix}{_offset(offset)} {address} {value})"


def _offset(offset: int) -> str:
    return f" offset={offset}" if offset else ""


class Form(IntEnum):
    BLOCK = 0
    STRING = 1
    ARRAY = 2
    CLOSURE = 3
    BOX = 4
    """A float, in a program that asks for the address of one."""


class Shape(NamedTuple):
    number: int
    form: Form
    kinds: Sequence[Kind]
    """Of the fields, or of the elements."""
    offsets: Sequence[int]
    size: int
    """0 for a string or an array."""
    constructor: Constructor | None = None

    def load(self, address: str, field: int) -> str:
        return self.kinds[field].load(address, self.offsets[field])

    def packed(self, values: Sequence[float]) -> bytes:
        """An object with these fields or elements."""
        if self.size:
            data = bytearray(self.number.to_bytes(self.size, "little"))
            for kind, offset, value in zip(self.kinds, self.offsets, values, strict=True):
                struct.pack_into(f"<{kind.letter}", data, offset, value)
            return bytes(data)
        start = struct.pack("<II", self.number, 2 * len(values))
        if not isinstance(values, bytes):
            values = struct.pack(f"<{len(values)}{self.kinds[0].letter}", *values)
        return start + values + bytes(-len(values) % 8)


_KINDS: Final = {"int": Kind.INT, "unit": Kind.BYTE, "bool": Kind.BYTE, "char": Kind.BYTE}


class Shapes:
    """The shapes of one program's objects, and the objects that are constant."""

    def __init__(self, datatypes: Datatypes, *, boxed_floats: bool) -> None:
        self.datatypes: Final = datatypes
        self.boxed_floats: Final = boxed_floats
        self.numbered: Final[list[Shape]] = []
        self.constants: Final = bytearray()
        self._kinds = {**_KINDS, "float": Kind.POINTER if boxed_floats else Kind.FLOAT}
        for name, datatype in datatypes.declared.items():
            constructors = datatype.constructors
            if 0 < len(constructors) <= 256 and not any(c.fields for c in constructors):
                self._kinds[name] = Kind.BYTE
        self._known: dict[Hashable, Shape] = {}
        self._interned: dict[bytes, int] = {}
        self.string: Final = self._new(Form.STRING, [Kind.BYTE])
        self.box: Final = self._new(Form.BOX, [Kind.FLOAT])
        self.arrays: Final = [self._new(Form.ARRAY, [kind]) for kind in Kind]
        self.refs: Final = [self._new(Form.BLOCK, [kind]) for kind in Kind]
        for exception in STANDARD_EXCEPTIONS.values():  # The host may raise any of these.
            shape = self.constructed(exception, EXN)
            if not exception.fields:
                self.constant(shape, [])

    def kind(self, type_: Type) -> Kind:
        type_ = head(type_)
        return self._kinds.get(type_.name, Kind.POINTER) if isinstance(type_, TCon) else Kind.INT

    def element(self, type_: Type) -> Kind:
        """What an array or a `ref` holds."""
        return self.kind(arguments(type_)[0])

    def constructed(self, constructor: Constructor, type_: Type) -> Shape:
        """The constructors of an instance of a type have consecutive numbers, by rank."""
        datatype = constructor.datatype
        kinds = tuple([self.kind(arg) for arg in arguments(type_)]) if datatype.params else ()
        if (constructor, kinds) not in self._known:
            params: dict[Type, Kind] = dict(zip(datatype.params, kinds, strict=True))
            for one in sorted(datatype.constructors or [constructor], key=lambda c: c.rank):
                fields = [params[f] if isinstance(f, TVar) else self.kind(f) for f in one.fields]
                self._known[one, kinds] = self._new(Form.BLOCK, fields, one)
        return self._known[constructor, kinds]

    def closure(self, kinds: Sequence[Kind]) -> Shape:
        """A new shape, whose number stands for a function's code."""
        return self._new(Form.CLOSURE, kinds)

    def constant(self, shape: Shape, values: Sequence[float]) -> int:
        """The address of an object that never moves or changes."""
        return self._intern(shape.packed(values))

    @cached_property
    def characters(self) -> int:
        """The address of the 256 strings of one character, which take 16 bytes each."""
        return self._intern(b"".join([self.string.packed(bytes([code])) for code in range(256)]))

    def descriptors(self) -> bytes:
        """The shapes as `runtime/heap.wat` describes them. This adds to the constants."""
        rows = []
        for _, form, kinds, offsets, size, constructor in self.numbered:
            fields = [offset << 2 | kind for kind, offset in zip(kinds, offsets, strict=True)]
            listed = self._intern(struct.pack(f"<{len(fields)}I{len(fields) % 2 * 4}x", *fields))
            first, rank = [*kinds, Kind.BYTE][0], constructor.rank if constructor else 0
            sizes = size, kinds.count(Kind.POINTER), form, first, first.shift, len(kinds)
            rows.append(struct.pack("<IIBBBxII4xq", *sizes, listed, rank))
        return b"".join(rows)

    def _intern(self, data: bytes) -> int:
        if data not in self._interned:
            self._interned[data] = at.CONSTANTS + len(self.constants)
            self.constants.extend(data)
            if len(self.constants) > (most := at.REMEMBERED - at.CONSTANTS):
                raise LimitError(f"on WebAssembly, constants may take at most {most:,} bytes")
        return self._interned[data]

    def _new(self, form: Form, kinds: Sequence[Kind], made: Constructor | None = None) -> Shape:
        order = sorted(range(len(kinds)), key=lambda i: kinds[i])
        starts = list(accumulate([1 << kinds[i].shift for i in order], initial=4))
        spare, offsets = -starts[-1] % 8, [0] * len(kinds)
        for i, start in zip(order, starts, strict=False):
            offsets[i] = start + (spare if kinds[i].shift == 3 else 0)
        size = 0 if form in (Form.STRING, Form.ARRAY) else starts[-1] + spare
        self.numbered.append(shape := Shape(len(self.numbered), form, kinds, offsets, size, made))
        return shape


def arguments(type_: Type) -> tuple[Type, ...]:
    type_ = head(type_)
    assert isinstance(type_, TCon)
    return type_.args


def name_of(type_: Type) -> str:
    """The outermost constructor of a type. An unknown is taken for `int`."""
    type_ = head(type_)
    return type_.name if isinstance(type_, TCon) else "int"
