"""The constructed values of the evaluators that run terms and untyped code."""

from __future__ import annotations

from collections.abc import Sequence

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor
from typed_zinc.core.values import Constructed, PrimitiveError


class Block(Constructed):
    """A constructed value that knows its declaration."""

    __slots__ = ("constructor", "fields")

    def __init__(self, constructor: Constructor, fields: Sequence[object]) -> None:
        self.constructor = constructor
        self.fields = fields

    @classmethod
    def raised_by(cls, error: PrimitiveError) -> Block:
        return cls(STANDARD_EXCEPTIONS[error.name], error.fields)

    def parts(self) -> tuple[str, int, Sequence[object]]:
        return self.constructor.name, self.constructor.rank, self.fields
