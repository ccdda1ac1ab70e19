"""The type variables of the indexed classes. All are invariant."""

from typing import TypeVar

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
