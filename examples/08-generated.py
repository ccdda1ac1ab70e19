"""A module as a code generator might write it: the sum of a list, which is 42."""

from typing import Generic, TypeVar

from typed_zinc import Cons, Constructor, Data, Fn, Nil
from typed_zinc.forward import (
    Access,
    Add,
    Case,
    Grab,
    Int,
    Let,
    Make,
    Push,
    Rec,
    Reduce,
    Return,
    begin,
)

X = TypeVar("X")


class List(Data, Generic[X]): ...


class Empty(Constructor[List[X], Nil]): ...


class Link(Constructor[List[X], Cons[X, Cons[List[X], Nil]]]): ...


# fmt: off
block = (
    begin(int)
    >> Rec(Fn[List[int], int]) >> Grab >> Access(0)
        >> Case(Link) >> Let >> Let  # The environment is tail·head·list·sum.
            >> Reduce(int) >> Access(0) >> Push >> Access(3) >> Return
            >> Access(1) >> Add >> Return
        >> Int(0) >> Return
    >> Make(Empty[int])
)
# fmt: on

for n in (20, 15, 7):
    block = block >> Int(n) >> Make(Link)

code = block >> Push >> Access(0) >> Return
