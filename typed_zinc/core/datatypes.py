"""Declarations of data types. Variants, records, tuples and exceptions are all constructors."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Final, NamedTuple

from typed_zinc.core.types import EXN, INT, STRING, TCon, TVar, Type, substitute


class Written(NamedTuple):
    """How the source writes a constructor's values, for traces."""

    name: str
    """`Some`, `[]` or `::`; and nothing for a tuple or a record."""
    labels: tuple[str, ...] = ()
    """The names of a record's fields."""
    mutable: tuple[str, ...] = ()
    """The labels whose field holds a `ref` that the source does not write."""
    hidden: int = 0
    """How many leading fields the source does not write."""


class DataType:
    """`type params name = constructors`. Within a program, types have distinct names, and so
    have constructors: identifiers in lower case and with a capital, as in OCaml."""

    def __init__(self, name: str, params: Sequence[TVar] = ()) -> None:
        self.name = name
        self.params = tuple(params)
        self.type = TCon(name, self.params)
        self.constructors: list[Constructor] = []
        self.written = name
        """The name in the source, for traces. A tuple's is `*`."""

    def define(self, alternatives: Sequence[tuple[str, Sequence[Type]]]) -> list[Constructor]:
        """Give the type its constructors, ranked as OCaml compares them: constants first."""
        order = sorted(range(len(alternatives)), key=lambda i: bool(alternatives[i][1]))
        ranks = {i: rank for rank, i in enumerate(order)}
        self.constructors = [
            Constructor(name, self, fields, ranks[i])
            for i, (name, fields) in enumerate(alternatives)
        ]
        return self.constructors

    def of(self, *args: Type) -> TCon:
        """The instance with these types for the parameters, such as `int list`."""
        return TCon(self.name, args)

    def __repr__(self) -> str:
        return f"DataType({self.name!r})"


class Constructor:
    """`name of fields`. Values with a lower `rank` compare as smaller."""

    def __init__(self, name: str, datatype: DataType, fields: Sequence[Type], rank: int) -> None:
        self.name = name
        self.datatype = datatype
        self.fields = tuple(fields)
        self.rank = rank
        self.written = Written(name)

    def instantiate(self, level: int = 0) -> tuple[list[Type], Type]:
        """The types of the fields and of the result, at fresh variables."""
        fresh: dict[TVar, Type] = {param: TVar(level) for param in self.datatype.params}
        fields = [substitute(field, fresh) for field in self.fields]
        return fields, substitute(self.datatype.type, fresh)

    def __repr__(self) -> str:
        return f"Constructor({self.name!r})"


EXCEPTIONS: Final = DataType(EXN.name)
"""The open type `exn`: it lists no constructors, since any program may add its own."""


def exception_rank(arity: int, number: int) -> int:
    """OCaml orders exceptions by their number of fields, with constants last, and then by age."""
    return ((arity or 2**16) << 32) + number


_ages: Final = count(2**24)


def exception(
    name: str, fields: Sequence[Type] = (), number: int | None = None, arity: int | None = None
) -> Constructor:
    """`exception name of fields`. A program numbers its own from 0, and the standard ones lie
    below. Without a number, it is younger than any before it. `arity` is how many
    arguments OCaml gives it, if that is not the number of its fields."""
    number = next(_ages) if number is None else number
    return Constructor(
        name, EXCEPTIONS, fields, exception_rank(len(fields) if arity is None else arity, number)
    )


STANDARD_EXCEPTIONS: Final = {
    name: exception(name, fields, number, min(len(fields), 1))
    for name, fields, number in (
        ("Failure", [STRING], -3),
        ("Invalid_argument", [STRING], -4),
        ("End_of_file", [], -5),
        ("Division_by_zero", [], -6),
        ("Match_failure", [STRING, INT, INT], -8),
    )
}
"""The exceptions that primitives and instructions raise. They need no declaration."""
