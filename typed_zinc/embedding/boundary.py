"""Closures in Python's hands, held to their types. A closure by itself does not know its type."""

from __future__ import annotations

from copy import copy
from typing import TYPE_CHECKING, get_args, get_origin

from typed_zinc.embedding.gadts import Fn
from typed_zinc.embedding.indices import A, B

if TYPE_CHECKING:
    from typing_extensions import TypeForm


def held(value: A, hint: object) -> A:
    """The value; or, if the hint says that it is a closure, a copy that knows that hint."""
    if get_origin(hint) is Fn and isinstance(value := copy(value), Fn):
        value.hints = get_args(hint)
    return value


def guarded(function: Fn[A, B], type_: TypeForm[Fn[A, B]]) -> Fn[A, B]:
    """The closure, with beartype checking its run, each argument from Python and each result.

    A checked run does this by itself for the closures that it passes to a primitive.
    """
    return held(function, type_)
