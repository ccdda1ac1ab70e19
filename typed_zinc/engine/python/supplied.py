"""Calls of the primitives that a user supplies, which take values as `core.values` has them.

Only characters and `ref`s differ. What holds either is copied for the call, and what the primitive
has changed in the copy is then written back. A value at a type variable that is neither is passed
as the engine has it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from typed_zinc.core.primitives import Primitive
from typed_zinc.core.types import TCon, Type, head
from typed_zinc.core.values import Ref

Nest: TypeAlias = tuple[str, ...]
"""A type from the outside in, such as `("array", "char")`, as far as its values must be changed."""


def nest_of(type_: Type) -> Nest:
    names: list[str] = []
    while isinstance(type_ := head(type_), TCon) and type_.name in ("array", "ref"):
        names.append(type_.name)
        type_ = type_.args[0]
    if isinstance(type_, TCon) and type_.name == "char":
        return (*names, "char")
    while names and names[-1] == "array":
        names.pop()
    return tuple(names)


def calling(primitive: Primitive, result: Nest, *operands: Nest) -> Callable[..., object]:
    """The primitive as a function of the engine's values."""
    if not result and not any(operands):
        return primitive.function

    def call(*args: object) -> object:
        copies = _Copies()
        values = [copies.outward(arg, nest) for arg, nest in zip(args, operands, strict=True)]
        try:
            return copies.inward(primitive.function(*values), result)
        finally:
            copies.write_back()

    return call


class _Copies:
    def __init__(self) -> None:
        self._made: dict[int, tuple[list[object], object, Nest]] = {}
        """By the `id` of each original."""
        self._originals: dict[int, list[object]] = {}

    def outward(self, value: object, nest: Nest) -> object:
        if not nest or not isinstance(value, list):
            return chr(value) if nest and isinstance(value, int) else value
        if id(value) not in self._made:
            items = [self.outward(item, nest[1:]) for item in value]
            copy = Ref(items[0]) if nest[0] == "ref" else items
            self._made[id(value)], self._originals[id(copy)] = (value, copy, nest), value
        return self._made[id(value)][1]

    def inward(self, value: object, nest: Nest) -> object:
        if not nest or isinstance(value, str):
            return ord(value) if nest and isinstance(value, str) else value
        return (
            self._originals[id(value)] if id(value) in self._originals else self._items(value, nest)
        )

    def write_back(self) -> None:
        for original, copy, nest in self._made.values():
            original[:] = self._items(copy, nest)

    def _items(self, value: object, nest: Nest) -> list[object]:
        assert isinstance(value, list | Ref)
        items = [value.contents] if isinstance(value, Ref) else value
        return [self.inward(item, nest[1:]) for item in items]
