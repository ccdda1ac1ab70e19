"""Pieces of code to reuse: the usual stack words, and finished programs.

>>> from typed_zinc import run
>>> from typed_zinc.forward import Add, Int, Return, begin
>>> run(begin(int) >> Int(21) >> Dup >> Add >> Return)
42

Each comes as a combinator, in lower case, and as a word of the forward notation.
"""

from __future__ import annotations

from collections.abc import Callable

from typed_zinc.embedding.gadts import Code, Cons, Nil
from typed_zinc.embedding.indices import A, B, C, E, L, T
from typed_zinc.embedding.stack import dup, over, rot, splice, swap
from typed_zinc.forward import Block, X

__all__ = [
    "Dup",
    "Over",
    "Rot",
    "Splice",
    "Swap",
    "dup",
    "over",
    "rot",
    "splice",
    "swap",
]


def Dup(block: Block[X, E, Cons[A, L], T]) -> Block[X, E, Cons[A, Cons[A, L]], T]:
    return block._then(dup)


def Swap(block: Block[X, E, Cons[A, Cons[B, L]], T]) -> Block[X, E, Cons[B, Cons[A, L]], T]:
    return block._then(swap)


def Over(
    block: Block[X, E, Cons[A, Cons[B, L]], T],
) -> Block[X, E, Cons[B, Cons[A, Cons[B, L]]], T]:
    return block._then(over)


def Rot(
    block: Block[X, E, Cons[A, Cons[B, Cons[C, L]]], T],
) -> Block[X, E, Cons[C, Cons[A, Cons[B, L]]], T]:
    return block._then(rot)


def Splice(
    program: Code[Nil, Nil, A],
) -> Callable[[Block[X, E, L, T]], Block[X, E, Cons[A, L], T]]:
    return lambda block: block._then(lambda k: splice(program, k))
