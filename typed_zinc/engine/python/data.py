"""How constructed values are laid out, in the plainest Python that keeps OCaml's order.

| The type has                                     | Constants | The others        |
|--------------------------------------------------|-----------|-------------------|
| only constants                                   | `rank`    |                   |
| one constructor with fields, at most one without | `None`    | `(field, …)`      |
| anything else, or is `exn`                       | `(tag,)`  | `(tag, field, …)` |

A `ref` is a list of one element, and a character is its code, so that a tag is the only `str`. The
other built-in types are as in `core.values`.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum, auto
from typing import Final

from typed_zinc.core.datatypes import Constructor, DataType
from typed_zinc.core.types import EXN, TCon, Type, head
from typed_zinc.engine.middle.datatypes import Datatypes, field_types

_NATIVE_DEPTH: Final = 5
"""Python compares tuples by recursion in C, so it is given only types that end this soon."""


class Layout(Enum):
    NUMBER = auto()
    BARE = auto()
    TAGGED = auto()


class Data:
    """The data types of one program."""

    def __init__(self, datatypes: Datatypes) -> None:
        self.constructors: Final = datatypes.constructors
        self.layouts: Final = {name: _layout(one) for name, one in datatypes.declared.items()}
        self._native: dict[tuple[TCon, bool, int], bool] = {}

    def layout(self, constructor: Constructor) -> Layout:
        return self.layouts[constructor.datatype.name]

    def is_native(self, type_: Type, *, ordered: bool, depth: int = _NATIVE_DEPTH) -> bool:
        """Whether Python's `==`, or with `ordered` its `<` too, is OCaml's at this type."""
        type_ = head(type_)
        if not isinstance(type_, TCon) or type_.name in ("int", "bool", "char", "string"):
            return True
        if (key := (type_, ordered, depth)) not in self._native:
            parts = self._parts(type_, ordered=ordered) if depth else None
            self._native[key] = parts is not None and all(
                self.is_native(part, ordered=ordered, depth=depth - 1) for part in parts
            )
        return self._native[key]

    def _parts(self, type_: TCon, *, ordered: bool) -> Iterable[Type] | None:
        """The types within a value, or None if Python would compare the value itself wrongly."""
        if type_.name == "ref" or (type_.name in ("unit", "array") and not ordered):
            return type_.args
        if type_.name not in self.layouts or type_ is EXN:
            return None
        constructors = self.constructors[type_.name].values()
        if ordered and self.layouts[type_.name] is not Layout.NUMBER and len(constructors) > 1:
            return None
        return [field for c in constructors for field in field_types(c, type_)]


def _layout(datatype: DataType) -> Layout:
    with_fields = sum(bool(constructor.fields) for constructor in datatype.constructors)
    if datatype.constructors and not with_fields:
        return Layout.NUMBER
    return Layout.BARE if with_fields == 1 and len(datatype.constructors) <= 2 else Layout.TAGGED
