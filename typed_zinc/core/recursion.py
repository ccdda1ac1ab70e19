"""Room for the passes that recurse over a program.

From Python 3.11, one Python function calls another without using the C stack, so only the
interpreter's recursion limit stands between a plain recursive pass and a deep term. `deep` lifts
that limit for the length of a call and then puts it back.

A pass that relies on this must not recurse *through C*: no generator expression, `map`, `*args`
call, property, `__str__` or structural `==` on the recursive path. List comprehensions are fine.
"""

import sys
import threading
from collections.abc import Callable
from functools import wraps
from typing import Final, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

_LIFTED: Final = 100_000_000


class _Headroom:
    """Keeps the limit lifted while any thread is inside a deep pass."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._saved = 0

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                self._saved = sys.getrecursionlimit()
                sys.setrecursionlimit(max(self._saved, _LIFTED))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                sys.setrecursionlimit(self._saved)


_headroom: Final = _Headroom()


def deep(entry: Callable[P, R]) -> Callable[P, R]:
    """Decorate the entry point of a recursive pass (not the recursive function itself)."""

    @wraps(entry)
    def with_headroom(*args: P.args, **kwargs: P.kwargs) -> R:
        with _headroom:
            try:
                return entry(*args, **kwargs)
            except BaseException as error:
                if getattr(error, "exit_code", None) is None:
                    raise
                # A diagnosis of the input needs no frame for each level of the input.
                raise error.with_traceback(None) from error.__cause__

    return with_headroom
