"""The type variables of the embedding. All are invariant, as the indices of a GADT must be."""

from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")
R = TypeVar("R")

E = TypeVar("E")
"""An environment: Γ, or the paper's ε."""

L = TypeVar("L")
"""A local stack: Π, or ι."""

T = TypeVar("T")
"""The type of code: Δ → τ."""

D = TypeVar("D")
"""A dump: δ."""
