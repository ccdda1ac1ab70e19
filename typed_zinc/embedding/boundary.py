"""Closures in Python's hands: held to their types, and called at any depth."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextvars import copy_context
from copy import copy
from typing import TYPE_CHECKING, Final

from typed_zinc.core.annotations import AnnotationError, Hint, Names, promoted
from typed_zinc.core.errors import ExhaustedError, StuckError, ZincError
from typed_zinc.core.values import show_stack
from typed_zinc.embedding.gadts import Fn
from typed_zinc.embedding.indices import A, B
from typed_zinc.embedding.kinds import Kind
from typed_zinc.embedding.meter import PLAIN, Meter, Mode

if TYPE_CHECKING:
    from typing_extensions import TypeForm

_FRAMES: Final = 600
"""How deep Python's stack may be for a nested machine to start on it."""


def held(value: A, hint: Hint) -> A:
    """The value; or, for a closure, a copy that knows what the hint says of it."""
    if isinstance(value, Fn) and (hints := hint.seen_as(Fn)):
        value = copy(value)
        value.mode = Mode(True, getattr(value, "mode", PLAIN).meter, hints)
    return value


def guarded(function: Fn[A, B], type_: TypeForm[Fn[A, B]]) -> Fn[A, B]:
    """The closure, with beartype checking its run, each argument from Python and each result.

    A checked run does this by itself for the closures that it passes to a primitive.
    """
    hint = Hint.of(type_, Names.of_caller(), "guarded")
    if hint.seen_as(Fn) is None:
        raise AnnotationError(f"guarded requires a type Fn[..., ...], found {hint}")
    return held(function, hint)


def passed(value: A, hint: Hint, complaint: str) -> A:
    """Check a value that passes between Python and a closure."""
    kind = Kind.of(hint)
    if not kind.admits(value) and not kind.admits(value := promoted(value, hint)):
        raise StuckError(f"{complaint.format(kind.word)}, found {show_stack([value])}")
    return held(value, hint)


def has_room() -> bool:
    """A primitive that calls a closure keeps its frames on Python's stack, and no setting lets that
    grow safely."""
    try:
        sys._getframe(min(_FRAMES, sys.getrecursionlimit() * 3 // 5))
    except ValueError:
        return True
    return False


def elsewhere(machine: Callable[[], A], meter: Meter) -> A:
    """Run a machine on the stack of a new thread, and wait for it."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1, "typed_zinc")
    try:
        future = pool.submit(copy_context().run, machine)
    except RuntimeError:  # The system has no thread to spare.
        raise ExhaustedError.of_stack(len(meter.machines)) from None
    pool.shutdown(wait=False)
    try:
        return future.result()
    except ZincError as error:
        raise error.with_traceback(None) from error.__cause__
    finally:
        if not future.done():  # The wait was interrupted, and the other threads must stop too.
            meter.allow(0)
