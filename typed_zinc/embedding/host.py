"""A Python function as a closure of the machine."""

from __future__ import annotations

from collections.abc import Callable

from typed_zinc.core.annotations import Signature
from typed_zinc.embedding.arities import Primitive1
from typed_zinc.embedding.gadts import NIL, Cls, Code, Cons, Fn, Nil
from typed_zinc.embedding.indices import A, B
from typed_zinc.embedding.instructions import access, grab, ret


def as_fn(function: Callable[[A], B], /) -> Fn[A, B]:
    """The closure cls(∅, Grab·Access(0)·Prim(function)·Return).

    A checked run holds the function to whatever annotations it has; a `lambda` needs none.
    """
    apply: Primitive1[A, B] = Primitive1(function, Signature(function, 1, annotated=False))
    result: Code[Cons[A, Nil], Cons[B, Nil], B] = ret()
    call: Code[Cons[A, Nil], Cons[A, Nil], B] = apply(result)
    body: Code[Cons[A, Nil], Nil, B] = access(0, call)
    return Cls(grab(body), NIL)
