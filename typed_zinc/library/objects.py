"""Python's equality, order and hash for any objects at all, since OCaml asks them of every value.

It asks for an order even to learn that two values differ, so none of these may refuse.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import fields, is_dataclass
from functools import cmp_to_key
from itertools import islice
from numbers import Number
from typing import Final
from weakref import WeakKeyDictionary

from typed_zinc.library.crossing import Untyped
from typed_zinc.library.values import Array

RANKS: Final[WeakKeyDictionary[type, tuple[bool, int]]] = WeakKeyDictionary()
"""The place of each constructor's class among those of its type."""

_KINDS: Final[tuple[type, ...]] = (type(None), Number, str, bytes, tuple, list, Array, Set, Mapping)
"""Objects of one kind may be equal whatever their classes, so they stay together."""


def _kind(value: object) -> int:
    return next((at for at, kind in enumerate(_KINDS) if isinstance(value, kind)), len(_KINDS))


def _fields(record: Untyped) -> list[object]:
    return [getattr(record, field.name) for field in fields(record) if field.compare]


def _sorted(values: Iterable[object]) -> list[object]:
    return sorted(values, key=cmp_to_key(order))


def order(a: Untyped, b: Untyped) -> int:
    """-1, 0 or 1: as `==` and `<` say, and where they do not, in a way that agrees with `==`.

    >>> _sorted([{2}, "a", {1, 3}, 1.5, None, 1])
    [None, 1, 1.5, 'a', {1, 3}, {2}]
    """
    if a is b or a == b:
        return 0
    if isinstance(a, Set) and isinstance(b, Set):  # Their `<` is inclusion.
        return order(_sorted(a), _sorted(b))
    try:
        return -1 if a < b else 1
    except TypeError:
        pass
    if kinds := _kind(a) - _kind(b):
        return -1 if kinds < 0 else 1
    if isinstance(a, Mapping):
        return order(_sorted(a.items()), _sorted(b.items()))
    if isinstance(a, tuple | list | Array):
        return next(filter(None, map(order, a, b)), order(len(a), len(b)))
    if is_dataclass(a) and type(a) is type(b) and (found := order(_fields(a), _fields(b))):
        return found
    keys = [(RANKS.get(type(x), ()), type(x).__name__, hashed(x)) for x in (a, b)]
    return order(*keys) or order(repr(a), repr(b)) or order(id(a), id(b))


def hashed(value: Untyped, depth: int = 3) -> int:
    """`hash`, or for a container that has none, a number that those equal to it share."""
    try:
        return hash(frozenset(value) if isinstance(value, set) else value)
    except TypeError:
        pass
    if type(value) in RANKS:
        value = _fields(value)
    if depth and isinstance(value, tuple | list | Array):
        return hash(tuple([hashed(part, depth - 1) for part in islice(value, 10)]))
    if depth and isinstance(value, dict):
        return sum([hash((key, hashed(part, depth - 1))) for key, part in value.items()])
    return 0
