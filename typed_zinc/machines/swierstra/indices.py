"""The type variables of the indexed classes, all invariant; and the types of data."""

from typing import Generic, TypeVar, final

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")

G = TypeVar("G")
"""A context, Γ."""

H = TypeVar("H")
"""The rest of a context."""

R = TypeVar("R")
"""The type of the whole program."""

X = TypeVar("X")
"""What a case analysis gives."""


@final
class List(Generic[A]):
    """The type of lists, as an index."""


@final
class Pair(Generic[A, B]):
    """The type of pairs, as an index."""
