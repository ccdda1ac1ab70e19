"""Spine types, τ ::= b | Δ → τ, and stacks of them, Δ ::= [τ1, …, τn]."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from typing import Final, TypeAlias
from weakref import WeakValueDictionary

from typed_zinc.core.chain import Chain
from typed_zinc.core.machine import SHOWN_WIDTH
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, ground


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


SpineType: TypeAlias = TCon | Arrow
"""A `TCon` is a base type."""

Types: TypeAlias = Chain[SpineType] | None
"""A spine Δ or a local stack Π. None is ∅."""

_arrows: Final[WeakValueDictionary[tuple[tuple[SpineType, ...], SpineType], Arrow]] = (
    WeakValueDictionary()
)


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


@cache
def signature(primitive: Primitive) -> tuple[tuple[TCon, ...], TCon]:
    """The base types of an operator's operands and of its result."""
    operands, result = primitive.instantiate()
    return tuple(map(ground, operands)), ground(result)


def show_type(type_: SpineType, width: int = SHOWN_WIDTH) -> str:
    """`[int, [int] → int] → int`, in at most `width` characters."""
    text = ""
    while isinstance(type_, Arrow) and len(text) <= width:
        text += f"{show_stack(type_.spine, width - len(text))} → "
        type_ = type_.result
    return shorten(text + (type_.name if isinstance(type_, TCon) else "…"), max(width, 1))


def show_stack(types: Iterable[SpineType] | None, width: int = SHOWN_WIDTH) -> str:
    """`[int, bool]`, or ∅."""
    text = ""
    for type_ in types or ():
        text += ", " if text else "["
        if len(text) >= width:
            return f"{text}…]"
        text += show_type(type_, width - len(text))
    return f"{text}]" if text else "∅"
