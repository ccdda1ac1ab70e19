"""The matrix of a match: its rows, and the tests that tell them apart in one column."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias, TypeVar

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor
from typed_zinc.frontend.ml.checking.environment import Value
from typed_zinc.frontend.ml.lowering.shapes import (
    Bind,
    Cell,
    Either,
    Shape,
    Test,
    Through,
    Within,
    choices,
)

A = TypeVar("A")

_Bound: TypeAlias = "tuple[Bind, str, _Bound] | None"
Heads: TypeAlias = Mapping[Hashable, None]


class Join:
    """Code that takes the names of some variables. A `small` one is repeated, not shared."""

    def __init__(
        self,
        variables: Sequence[Value],
        body: Callable[[list[str]], t.Term],
        *,
        small: bool = False,
    ) -> None:
        self.variables = variables
        self.body = body
        self.small = small
        self.name: str | None = None


class Row(NamedTuple):
    """A shape for each subject. If they all match and the guard holds, go to the target."""

    shapes: Sequence[Shape]
    target: Join
    guard: Join | None = None
    bound: _Bound = None
    """The variables met so far, each with the subject that it stands for."""


def without(items: Sequence[A], column: int) -> list[A]:
    return [*items[:column], *items[column + 1 :]]


def unbind(subjects: Sequence[str], row: Row) -> Row:
    """Move the variables at the top of each shape to `bound`."""
    shapes, bound = [], row.bound
    for subject, shape in zip(subjects, row.shapes, strict=True):
        while isinstance(shape, Bind):
            bound = (shape, subject, bound)
            shape = shape.shape
        shapes.append(shape)
    return row._replace(shapes=shapes, bound=bound)


def alternatives(subject: str, row: Row, column: int) -> list[Row]:
    """A row for each alternative of an or-pattern in the column."""
    if not isinstance(either := row.shapes[column], Either):
        return [row]
    rows = []
    for shape in either.alternatives:
        one = unbind([subject], row._replace(shapes=[shape]))
        shapes = [*row.shapes[:column], *one.shapes, *row.shapes[column + 1 :]]
        rows += alternatives(subject, one._replace(shapes=shapes), column)
    return rows


def is_certain(row: Row) -> bool:
    """Whether the row matches whatever is left. A copy of it is no more than a jump."""
    return not row.guard and not any(row.shapes)


def is_irregular(shape: Shape) -> bool:
    """Whether a row with this shape may belong to several branches of a test."""
    return any(
        test is None or (isinstance(test.head, Within) and test.head.low < test.head.high)
        for test in choices([shape])
    )


def heads_of(tests: Sequence[Test]) -> Heads:
    """The distinct tests. Ranges are cut up, so that no value passes two."""
    heads = dict.fromkeys([test.head for test in tests])
    ranges = [head for head in heads if isinstance(head, Within)]
    if not any(low < high for low, high in ranges):
        return heads
    cuts = sorted({cut for low, high in ranges for cut in (low, high + 1)})
    pieces = [Within(low, stop - 1) for low, stop in pairwise(cuts)]
    return {piece: None for piece in pieces if any(a <= piece.low <= b for a, b in ranges)}


def covered(test: Test, heads: Heads) -> list[Hashable]:
    """The heads that make up a test."""
    if isinstance(whole := test.head, Within) and whole not in heads:
        return [
            head
            for head in heads
            if isinstance(head, Within) and whole.low <= head.low <= whole.high
        ]
    return [test.head]


def is_complete(heads: Heads) -> bool:
    """Whether every value passes one of the tests."""
    match next(iter(heads), None):
        case Constructor(datatype=datatype):
            return len(heads) == len(datatype.constructors)
        case bool():
            return len(heads) == 2
        case first:
            return isinstance(first, Cell | Through)
