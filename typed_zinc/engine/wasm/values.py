"""Carry values between the module's memory and `core.values`, by their types."""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from typing import Final

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.types import EXN, TCon, Type, head
from typed_zinc.core.values import Constructed, Function, PrimitiveError, Ref
from typed_zinc.engine.middle.datatypes import field_types
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.shapes import Kind, Shape, Shapes, arguments, name_of

_FORMATS: Final = [struct.Struct(f"<{kind.letter}") for kind in Kind]
_YOUNG, _OLD, _REMEMBERED = range(at.HEAP // 4, at.HEAP // 4 + 3)


class Heap:
    """The memory while the module waits for its host. Nothing moves meanwhile."""

    def __init__(self, memory: memoryview, shapes: Shapes) -> None:
        self.memory: Final = memory
        self.words: Final = memory.cast("I")
        self.shapes: Final = shapes
        self._copies: dict[int, tuple[object, int, Type]] = {}
        """By `id`, each array or `ref` that has been read, with its address and its type."""

    def word(self, address: int, kind: Kind = Kind.POINTER) -> int:
        number: int = _FORMATS[kind].unpack_from(self.memory, address)[0]
        return number

    def put(self, address: int, number: float, kind: Kind = Kind.POINTER) -> None:
        _FORMATS[kind].pack_into(self.memory, address, number)

    def read(self, address: int, type_: Type) -> object:
        return self.outward(self.word(address, self.shapes.kind(type_)), type_)

    def outward(self, word: int, type_: Type) -> object:
        return self.reader(type_)(word)

    def reader(self, type_: Type) -> Callable[[int], object]:
        """What gives the value that a word stands for. Arrays and `ref`s are copied."""
        match name := name_of(type_):
            case "float" if self.shapes.boxed_floats:
                return lambda word: self.word(word + 8, Kind.FLOAT)
            case "string":
                return self._string
            case "array" | "ref":
                return lambda word: self._copy(word, type_)
            case _:
                return _READERS.get(name) or (lambda word: _Data(self, word, type_))

    def _string(self, word: int) -> bytes:
        return self.memory[word + 8 : word + 8 + self.words[word // 4 + 1] // 2].tobytes()

    def _copy(self, word: int, type_: Type) -> object:
        items = [self.read(cell, arguments(type_)[0]) for cell in self._cells(word, type_)]
        value = items if name_of(type_) == "array" else Ref(items[0])
        self._copies[id(value)] = value, word, type_
        return value

    def write_back(self, values: Sequence[object]) -> None:
        """Store what a primitive may have changed in its operands, and forget all the copies."""
        for value in values if self._copies else ():
            if isinstance(value, list | Ref):
                _, address, type_ = self._copies[id(value)]
                items = value if isinstance(value, list) else [value.contents]
                kind = self.shapes.element(type_)
                for cell, item in zip(self._cells(address, type_), items, strict=True):
                    self.put(cell, self.inward(item, arguments(type_)[0]), kind)
                    self._note(cell, kind)
        self._copies.clear()

    def exception(self, error: PrimitiveError) -> int:
        constructor = STANDARD_EXCEPTIONS[error.name]
        fields = zip(error.fields, constructor.fields, strict=True)
        words = [self.inward(field, type_) for field, type_ in fields]
        shape = self.shapes.constructed(constructor, EXN)
        return self._make(shape, words) if words else self.shapes.constant(shape, [])

    def _cells(self, address: int, type_: Type) -> Sequence[int]:
        kind = self.shapes.element(type_)
        if name_of(type_) == "ref":
            return [address + self.shapes.refs[kind].offsets[0]]
        size = self.word(address + 4) // 2 << kind.shift
        return range(address + 8, address + 8 + size, 1 << kind.shift)

    def inward(self, value: object, type_: Type) -> float:
        shapes = self.shapes
        match value:
            case bytes():
                return self._make(shapes.string, value)
            case bool() | None:
                return int(bool(value))
            case int():
                return 2 * value
            case float():
                return self._make(shapes.box, [value]) if shapes.boxed_floats else value
            case str():
                return ord(value)
            case _Data() | _Closure():
                return value.word
            case _ if id(value) in self._copies:
                return self._copies[id(value)][1]
        assert isinstance(value, list | Ref)
        items, family = (
            (value, shapes.arrays) if isinstance(value, list) else ([value.contents], shapes.refs)
        )
        words = [self.inward(item, arguments(type_)[0]) for item in items]
        address = self._make(family[kind := shapes.element(type_)], words)
        for cell in self._cells(address, type_):
            self._note(cell, kind)
        return address

    def _make(self, shape: Shape, words: Sequence[float]) -> int:
        """A new object. If the nursery is full it is old, and the next allocation collects."""
        data = shape.packed(words)
        young, old = self.words[_YOUNG], self.words[_OLD]
        if young - len(data) >= at.NURSERY:
            address = young = young - len(data)
        elif old + len(data) <= at.OLD_END:
            address, young, old = old, at.NURSERY, old + len(data)
        else:
            raise MemoryError
        self.memory[address : address + len(data)] = data
        self.words[_YOUNG], self.words[_OLD] = young, old
        if shape.size:
            for kind, offset in zip(shape.kinds, shape.offsets, strict=True):
                self._note(address + offset, kind)
        return address

    def _note(self, field: int, kind: Kind) -> None:
        """If an old field points to a young object, have the next collection be a major one."""
        if kind is Kind.POINTER and field >= at.OLD and at.NURSERY <= self.word(field) < at.OLD:
            self.words[_REMEMBERED] = at.NURSERY


class _Closure(Function):
    __slots__ = ("word",)

    def __init__(self, word: int) -> None:
        self.word = word


class _Data(Constructed):
    """A constructed value, whose fields are read when they are asked for."""

    __slots__ = ("_heap", "_type", "word")

    def __init__(self, heap: Heap, word: int, type_: Type) -> None:
        self._heap = heap
        self._type = head(type_)
        self.word = word

    def parts(self) -> tuple[str, int, Sequence[object]]:
        heap, shapes, type_ = self._heap, self._heap.shapes, self._type
        assert isinstance(type_, TCon)
        if shapes.kind(type_) is Kind.BYTE:
            return shapes.datatypes.constructors[type_.name][self.word].name, self.word, ()
        shape = shapes.numbered[heap.word(self.word)]
        constructor = shape.constructor
        assert constructor is not None
        fields = zip(shape.offsets, field_types(constructor, type_), strict=True)
        values = [heap.read(self.word + offset, field) for offset, field in fields]
        return constructor.name, constructor.rank, values


_READERS: Final[dict[str, Callable[[int], object]]] = {
    "int": lambda word: word >> 1,
    "float": lambda word: word,
    "bool": bool,
    "unit": lambda _: None,
    "char": chr,
    "->": _Closure,
}
