"""The lists and pairs of `.lam`: Douence and Fradet's Fig. 23, with tagged cells.

In a term each predefined name is a `Prim` of an `Operation`, so a machine that calls
`primitive.apply` has them all. ZINC has instructions for data, and is given those instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from typed_zinc.core.blocks import Block
from typed_zinc.core.datatypes import Constructor, DataType, Written
from typed_zinc.core.errors import StuckError
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.types import BOOL, TVar, Type
from typed_zinc.core.values import PrimitiveError, show_value

LIST: Final = DataType("list", [TVar()])
PAIR: Final = DataType("*", [TVar(), TVar()])

# `show_value` knows the constructors by these names, wherever a value comes from.
EMPTY, LINK = LIST.define([("Nil'", []), ("Cons'", [*LIST.params, LIST.type])])
[BOTH] = PAIR.define([("Pair'", PAIR.params)])
EMPTY.written, LINK.written, BOTH.written = Written("[]"), Written("::"), Written("")


class Operation(Primitive):
    """A predefined name. It builds, tests for or reads the values of one constructor."""

    def __init__(self, name: str, constructor: Constructor, params: str) -> None:
        super().__init__(name, lambda *values: self.apply(values))
        self.constructor = constructor
        self.params = tuple(params)
        """The names of its operands, where it stands as a function."""

    @property
    def operands(self) -> list[Type]:
        return self.instantiate()[0]

    @property
    def polymorphic(self) -> bool:
        return True

    def subject(self, value: object) -> Block:
        """The value, if it is of the data type."""
        if isinstance(value, Block) and value.constructor.datatype is self.constructor.datatype:
            return value
        required = "a list" if self.constructor.datatype is LIST else "a pair"
        raise StuckError(f"{self.name} requires {required}, and found {show_value(value, 10)}")


class Builder(Operation):
    """nil, cons, pair. The operands are stored as they come, so by name they stay delayed."""

    def instantiate(self, level: int = 0) -> tuple[list[Type], Type]:
        return self.constructor.instantiate(level)

    def apply(self, values: Sequence[object]) -> Block:
        return Block(self.constructor, tuple(values))


class Test(Operation):
    """null"""

    def instantiate(self, level: int = 0) -> tuple[list[Type], Type]:
        return [self.constructor.instantiate(level)[1]], BOOL

    def apply(self, values: Sequence[object]) -> bool:
        return self.subject(values[0]).constructor is self.constructor


class Selector(Operation):
    """head, tail, fst, snd. The first two raise `Failure` on the empty list."""

    def __init__(self, name: str, constructor: Constructor, params: str, index: int) -> None:
        super().__init__(name, constructor, params)
        self.index = index

    def instantiate(self, level: int = 0) -> tuple[list[Type], Type]:
        fields, data = self.constructor.instantiate(level)
        return [data], fields[self.index]

    def apply(self, values: Sequence[object]) -> object:
        if (block := self.subject(values[0])).constructor is not self.constructor:
            raise self.failure()
        return block.fields[self.index]

    def failure(self) -> PrimitiveError:
        return PrimitiveError("Failure", self.name.encode())


OPERATIONS: Final[dict[str, Operation]] = {
    operation.name: operation
    for operation in (
        Builder("nil", EMPTY, ""),
        Builder("cons", LINK, "ht"),
        Test("null", EMPTY, "l"),
        Selector("head", LINK, "l", 0),
        Selector("tail", LINK, "l", 1),
        Builder("pair", BOTH, "ab"),
        Selector("fst", BOTH, "p", 0),
        Selector("snd", BOTH, "p", 1),
    )
}
