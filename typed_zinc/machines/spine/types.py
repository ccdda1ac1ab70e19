"""Spine types, τ ::= b | Δ → τ | τ list | τ * τ, and stacks of them, Δ ::= [τ1, …, τn]."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from typing import Final, TypeAlias
from weakref import WeakValueDictionary

from typed_zinc.core.chain import Chain
from typed_zinc.core.machine import SHOWN_WIDTH
from typed_zinc.core.predefined import Builder, Operation, Selector
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, TCon, Type, ground


class Arrow:
    """spine → result: a function that takes all of a non-empty spine at once.

    Equal types are one object, so they compare with `is`.
    """

    __slots__ = ("__weakref__", "result", "spine")
    __match_args__ = ("spine", "result")
    spine: tuple[SpineType, ...]
    result: SpineType

    def __new__(cls, spine: Iterable[SpineType], result: SpineType) -> Arrow:
        key = tuple(spine), result
        if not key[0]:
            raise ValueError("a function type takes at least one argument")
        if (self := _arrows.get(key)) is None:
            self = _arrows[key] = super().__new__(cls)
            self.spine, self.result = key
        return self

    def __repr__(self) -> str:
        return show_type(self)


class Data:
    """A list or a pair of spine types, named as its `DataType` is. Equal types are one object."""

    __slots__ = ("__weakref__", "args", "name")
    __match_args__ = ("name", "args")
    name: str
    args: tuple[SpineType, ...]

    def __new__(cls, name: str, args: Iterable[SpineType]) -> Data:
        if (self := _data.get(key := (name, tuple(args)))) is None:
            self = _data[key] = super().__new__(cls)
            self.name, self.args = key
        return self

    def __repr__(self) -> str:
        return show_type(self)


SpineType: TypeAlias = TCon | Arrow | Data
"""A `TCon` is a base type."""

Types: TypeAlias = Chain[SpineType] | None
"""A spine Δ or a local stack Π. None is ∅."""

_arrows: Final[WeakValueDictionary[tuple[tuple[SpineType, ...], SpineType], Arrow]] = (
    WeakValueDictionary()
)
_data: Final[WeakValueDictionary[tuple[str, tuple[SpineType, ...]], Data]] = WeakValueDictionary()


def starts_with(types: Types, prefix: Sequence[SpineType]) -> bool:
    return tuple(islice(types or (), len(prefix))) == tuple(prefix)


def drop(types: Types, count: int) -> Types:
    """What is left, if anything, without the first `count` types."""
    return types and types.drop(count)


def same(left: Types, right: Types) -> bool:
    while left is not right and left and right and left.top is right.top:
        left, right = left.rest, right.rest
    return left is right


def closure_type(spine: Types, result: SpineType) -> SpineType:
    """The type, as a value, of code that has type `result` under `spine`."""
    return result if spine is None else Arrow(spine, result)


def signature(
    primitive: Primitive, data: SpineType | None = None
) -> tuple[tuple[SpineType, ...], SpineType] | None:
    """The types of a primitive's operands and of its result. Those of an `Operation` follow from
    the type of the `data` that it builds or reads, and are None if that is of another kind."""
    if not isinstance(primitive, Operation):
        return _base_signature(primitive)
    constructor, datatype = primitive.constructor, primitive.constructor.datatype
    if not isinstance(data, Data) or data.name != datatype.name:
        return None
    known: dict[Type, SpineType] = dict(zip(datatype.params, data.args, strict=True))
    fields = tuple([known.get(field, data) for field in constructor.fields])
    if isinstance(primitive, Builder):
        return fields, data
    return (data,), fields[primitive.index] if isinstance(primitive, Selector) else BOOL


@cache
def _base_signature(primitive: Primitive) -> tuple[tuple[TCon, ...], TCon]:
    operands, result = primitive.instantiate()
    return tuple(map(ground, operands)), ground(result)


def data_of(primitive: Primitive, result: SpineType, operand: SpineType | None) -> Data | None:
    """The type of the list or the pair that a primitive builds or reads."""
    data = result if isinstance(primitive, Builder) else operand
    return data if isinstance(data, Data) else None


def show_type(type_: SpineType, width: int = SHOWN_WIDTH) -> str:
    """`[int, [int] → int] → int list`, in at most `width` characters."""
    text = ""
    while isinstance(type_, Arrow) and len(text) <= width:
        text += f"{show_stack(type_.spine, width - len(text))} → "
        type_ = type_.result
    if isinstance(type_, Data) and len(text) < width:
        for i, arg in enumerate(type_.args):
            shown = show_type(arg, width - len(text) - 2)
            loose = isinstance(arg, Arrow) or (isinstance(arg, Data) and len(arg.args) > 1)
            text += " * " * i + (f"({shown})" if loose else shown)
        text += " list" * (len(type_.args) == 1)
    else:
        text += type_.name if isinstance(type_, TCon) else "…"
    return shorten(text, max(width, 1))


def show_stack(types: Iterable[SpineType] | None, width: int = SHOWN_WIDTH) -> str:
    """`[int, bool]`, or ∅."""
    text = ""
    for type_ in types or ():
        text += ", " if text else "["
        if len(text) >= width:
            return f"{text}…]"
        text += show_type(type_, width - len(text))
    return f"{text}]" if text else "∅"
