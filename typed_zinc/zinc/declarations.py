"""The `type` and `exception` declarations at the head of a `.zinc` file, checked and resolved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from lark import Token

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor, DataType, exception
from typed_zinc.core.errors import MalformedError
from typed_zinc.core.operands import BUILT_IN
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, TVar, Type
from typed_zinc.text.parsing import span


class WrittenType(NamedTuple):
    """'a, or (args) name"""

    name: Token
    args: tuple[WrittenType, ...]


class Alternative(NamedTuple):
    """name of fields"""

    name: Token
    fields: tuple[WrittenType, ...]


def _error(name: Token, complaint: str) -> MalformedError:
    return MalformedError(f"{shorten(name, 40)} {complaint}", span(name))


class Declarations:
    """Collects declarations, and resolves them all when the first constructor is asked for."""

    def __init__(self, primitives: Mapping[str, Primitive]) -> None:
        self.primitives = primitives
        self._arities = dict(BUILT_IN)
        self._types: list[tuple[DataType, dict[str, TVar], Sequence[Alternative]]] = []
        self._exceptions: list[Alternative] = []
        self._names = set(STANDARD_EXCEPTIONS)

    def add_type(self, name: Token, params: list[Token], cases: Sequence[Alternative]) -> None:
        if name in self._arities:
            raise _error(name, "is already a type")
        variables = {str(param): TVar() for param in params}
        if len(variables) < len(params):
            raise _error(name, "has the same parameter twice")
        self._arities[name] = len(params)
        self._types.append((DataType(str(name), list(variables.values())), variables, cases))
        for alternative in cases:
            self._claim(alternative.name)

    def add_exception(self, alternative: Alternative) -> None:
        self._claim(alternative.name)
        self._exceptions.append(alternative)

    def constructor(self, name: Token) -> Constructor:
        if name not in self._constructors:
            raise _error(name, "is not a declared constructor")
        return self._constructors[name]

    def datatypes(self) -> tuple[DataType, ...]:
        _ = self._constructors
        return tuple([datatype for datatype, _, _ in self._types])

    def _claim(self, name: Token) -> None:
        if name in self._names:
            raise _error(name, "is already a constructor")
        self._names.add(name)

    @cached_property
    @deep
    def _constructors(self) -> dict[str, Constructor]:
        found = list(STANDARD_EXCEPTIONS.values())
        for datatype, params, cases in self._types:
            found += datatype.define([(str(n), self._resolve(fs, params)) for n, fs in cases])
        for rank, (name, fields) in enumerate(self._exceptions):
            found.append(exception(str(name), self._resolve(fields, {}), rank))
        return {constructor.name: constructor for constructor in found}

    def _resolve(self, written: Sequence[WrittenType], params: dict[str, TVar]) -> list[Type]:
        types: list[Type] = []
        for name, args in written:
            if name in params:
                types.append(params[name])
            elif name not in self._arities:
                raise _error(name, "is neither a declared type nor a parameter of this one")
            elif self._arities[name] != len(args):
                raise _error(
                    name, f"requires {self._arities[name]} type arguments, found {len(args)}"
                )
            else:
                types.append(TCon(str(name), tuple(self._resolve(args, params))))
        return types
