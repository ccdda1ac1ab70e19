"""Room for the passes that recurse over a program.

From Python 3.11, one Python function calls another without using the C stack, so only the
interpreter's recursion limit stands between a plain recursive pass and a deep term. `deep` lifts
that limit for the length of a call and then puts it back. A thread that the call starts must ask
for room itself.

A pass that relies on this must not recurse *through C*: no generator expression, `map`, `*args`
call, property, `__str__` or structural `==` on the recursive path. List comprehensions are fine.

On 3.11 the same limit is all that guards the C stack, so lifting it for the whole interpreter would
let a runaway recursion in another thread crash. There, only the calling thread is given room.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, cached_property, wraps
from typing import TYPE_CHECKING, Final, ParamSpec, TypeVar

if TYPE_CHECKING:
    from ctypes import c_int

P = ParamSpec("P")
R = TypeVar("R")

_LIFTED: Final = 100_000_000


def headroom(frames: int) -> AbstractContextManager[None]:
    """Let this thread nest so many calls, or more, for the length of the block."""
    return _for_all(frames) if (room := _thread.room) is None else _ForOne(room, frames)


def deep(entry: Callable[P, R]) -> Callable[P, R]:
    """Decorate the entry point of a recursive pass (not the recursive function itself)."""

    @wraps(entry)
    def with_headroom(*args: P.args, **kwargs: P.kwargs) -> R:
        with headroom(_LIFTED):
            try:
                return entry(*args, **kwargs)
            except BaseException as error:
                if getattr(error, "exit_code", None) is None:
                    raise
                # A diagnosis of the input needs no frame for each level of the input.
                raise error.with_traceback(None) from error.__cause__

    return with_headroom


def with_usual_room(function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> R:
    """Call a stranger's code with the room that this thread had before it was given more."""
    if (room := _thread.room) is None or not (extra := room.extra):
        return function(*args, **kwargs)
    taken = max(0, room.remaining.value - room.usual)
    room.remaining.value -= taken
    room.extra = 0
    try:
        return function(*args, **kwargs)
    finally:
        room.remaining.value += taken
        room.extra = extra


_lock: Final = threading.Lock()
_requests: Final[list[int]] = []
"""While any thread needs room: the limit as it was found, and then what each has asked for."""


class _ForAll:
    """These two are classes because a library enters one at every call, and a generator is slow."""

    __slots__ = ("_frames",)

    def __init__(self, frames: int) -> None:
        self._frames = frames

    def __enter__(self) -> None:
        with _lock:
            if not _requests:
                _requests.append(sys.getrecursionlimit())
            _requests.append(self._frames)
            if self._frames > sys.getrecursionlimit():
                sys.setrecursionlimit(self._frames)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        with _lock:
            if len(_requests) == 2:
                sys.setrecursionlimit(_requests[0])
                _requests.clear()
            else:
                del _requests[_requests.index(self._frames, 1)]
                sys.setrecursionlimit(max(_requests))


_for_all: Final = cache(_ForAll)


class _ForOne:
    __slots__ = ("_extra", "_frames", "_room", "_usual")

    def __init__(self, room: _Room, frames: int) -> None:
        self._room, self._frames = room, frames

    def __enter__(self) -> None:
        room, left = self._room, self._room.remaining.value
        lacking = self._frames - sys.getrecursionlimit() - room.extra
        self._extra = extra = lacking if lacking > 0 else 0
        self._usual = room.usual
        if not room.extra:
            room.usual = left
        room.extra += extra
        room.remaining.value = left + extra

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        room = self._room
        room.remaining.value -= self._extra
        room.extra -= self._extra
        room.usual = self._usual


def _calls_remaining() -> c_int | None:
    """This thread's count of the calls that it may still nest, on CPython 3.11.

    `PyThreadState` begins with three pointers and two ints, and then has that count and the limit.
    The layout is frozen for all of 3.11; even so, it is used only if the limit is found there.
    """
    if sys.implementation.name != "cpython" or sys.version_info[:2] != (3, 11):
        return None
    try:
        from ctypes import PYFUNCTYPE, c_int, c_void_p, pythonapi, sizeof

        state = PYFUNCTYPE(c_void_p)(("PyThreadState_Get", pythonapi))()
    except (ImportError, AttributeError):
        return None
    fields = state + 3 * sizeof(c_void_p)
    remaining, limit = [c_int.from_address(fields + i * sizeof(c_int)) for i in (2, 3)]
    return remaining if 0 < remaining.value < limit.value == sys.getrecursionlimit() else None


class _Room:
    def __init__(self, remaining: c_int) -> None:
        self.remaining = remaining
        self.extra = 0
        """How many calls this thread has been granted beyond the limit."""
        self.usual = 0
        """How many it had left before that."""


class _Thread(threading.local):
    @cached_property
    def room(self) -> _Room | None:
        return None if (remaining := _calls_remaining()) is None else _Room(remaining)


_thread: Final = _Thread()
