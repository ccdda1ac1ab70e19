"""Primitives that a user supplies: annotated Python functions, held to their annotations.

Every machine and engine trusts a primitive's type, so the function is called through a guard. What
it returns or raises has the same meaning wherever the program runs.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Final, TypeAlias

from typed_zinc.core.primitives import Primitive

Function: TypeAlias = Callable[..., object]
Supplied: TypeAlias = Iterable[Function | Primitive] | Mapping[str, Function | Primitive]
"""Functions under their own names, or under the keys of a mapping."""

_NAME: Final = re.compile(r"[A-Za-z_][A-Za-z0-9_']*")


class UserPrimitive(Primitive):
    """`original` is the user's function, and `function` is the guard that calls it."""

    def __init__(self, name: str, original: Function) -> None:
        super().__init__(name, original)
        self.original = original

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, UserPrimitive) and self.original == other.original
        return same and isinstance(other, Primitive) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)


def primitive_of(function: Function | Primitive, name: str | None = None) -> Primitive:
    if isinstance(function, Primitive):
        return function
    return UserPrimitive(name or function.__name__, function)


def by_name(supplied: Supplied) -> dict[str, Primitive]:
    if isinstance(supplied, Mapping):
        return {name: primitive_of(function, name) for name, function in supplied.items()}
    return {primitive.name: primitive for primitive in map(primitive_of, supplied)}
