"""Room for the passes that recurse over a program.

From Python 3.11, one Python function calls another without using the C stack, so only the
interpreter's recursion limit stands between a plain recursive pass and a deep term. `deep` lifts
that limit for the length of a call and then puts it back.

A pass that relies on this must not recurse *through C*: no generator expression, `map`, `*args`
call, property, `__str__` or structural `==` on the recursive path. List comprehensions are fine.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Final, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

_LIFTED: Final = 100_000_000


_lock: Final = threading.Lock()
_requests: Final[list[int]] = []
"""While any thread needs room: the limit as it was found, and then what each has asked for."""


@contextmanager
def headroom(frames: int) -> Iterator[None]:
    """Keep the recursion limit at `frames` or more for the length of the block."""
    with _lock:
        if not _requests:
            _requests.append(sys.getrecursionlimit())
        _requests.append(frames)
        sys.setrecursionlimit(max(_requests))
    try:
        yield
    finally:
        with _lock:
            del _requests[_requests.index(frames, 1)]
            sys.setrecursionlimit(max(_requests))
            if len(_requests) == 1:
                _requests.clear()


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
