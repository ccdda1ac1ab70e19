"""The data types of one program."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor, DataType
from typed_zinc.core.types import TCon, Type, head, substitute


def field_types(constructor: Constructor, type_: TCon) -> list[Type]:
    instance = dict(zip(constructor.datatype.params, type_.args, strict=True))
    return [substitute(field, instance) for field in constructor.fields]


class Datatypes:
    """The types of the constructors that are used, and the exceptions."""

    def __init__(self, used: Iterable[Constructor]) -> None:
        self.declared: Final[dict[str, DataType]] = {}
        self.constructors: Final[dict[str, dict[int, Constructor]]] = {}
        """By the name of the type, and by rank."""
        for constructor in (*STANDARD_EXCEPTIONS.values(), *used):
            datatype = constructor.datatype
            if datatype.name not in self.declared:
                self.declared[datatype.name] = datatype
                self.constructors[datatype.name] = {c.rank: c for c in datatype.constructors}
            self.constructors[datatype.name][constructor.rank] = constructor

    def holds_function(self, type_: Type) -> bool:
        """Whether a function may lie somewhere within a value of the type."""
        pending, seen = [type_], set()
        while pending:
            if isinstance(part := head(pending.pop()), TCon) and part not in seen:
                if part.name == "->":
                    return True
                seen.add(part)
                pending += part.args
                for constructor in self.constructors.get(part.name, {}).values():
                    pending += constructor.fields
        return False
