"""What generated Python imports. Values are laid out as `python.data` describes."""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence
from typing import Any, Final

from typed_zinc.core import ops
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor
from typed_zinc.core.recursion import headroom
from typed_zinc.core.values import Constructed, PrimitiveError, show_value, wrap

__all__ = [
    "CAUGHT",
    "Bounce",
    "Raised",
    "caught",
    "compare",
    "imported",
    "load",
    "ops",
    "order",
    "reach",
    "same_tagged",
    "show_value",
    "start",
    "untagged",
    "wrap",
]

_COLLECT_SELDOM: Final = (100_000, 20, 100)
"""Programs allocate much, and few cycles."""

_SPARE_FRAMES: Final = 200


def tag(constructor: Constructor) -> str:
    return f"{constructor.name}/{constructor.rank}"


def rank_of(tag: str) -> int:
    return int(tag.rpartition("/")[2])


_TAGS: Final = {name: tag(constructor) for name, constructor in STANDARD_EXCEPTIONS.items()}


def _enter(main: Callable[[], object]) -> object:
    return main()


# CPython keeps frames in chunks of 16 kB, and maps or unmaps one each time the stack crosses an
# edge. A frame of just over 1 MB gets a chunk of 2 MB, and leaves the rest to the calls it makes.
_enter.__code__ = _enter.__code__.replace(co_stacksize=2**17)


def start(main: Callable[[], object], frames: int) -> object:
    """Call `main` with room for so many frames, and put the interpreter's settings back."""
    thresholds = gc.get_threshold()
    if tuned := 0 < thresholds[0] < _COLLECT_SELDOM[0]:
        gc.set_threshold(*_COLLECT_SELDOM)
    try:
        with headroom(frames + _SPARE_FRAMES):
            return _enter(main)
    finally:
        if tuned:
            gc.set_threshold(*thresholds)


class Bounce(tuple[object, ...]):
    """A tail call that is still to be made, where the result's type cannot tell it from a value."""

    __slots__ = ()


class Raised(Exception):
    """`Raised(value)` carries an exception of the program."""


CAUGHT: Final = (Raised, PrimitiveError, IndexError, ZeroDivisionError)
"""What a handler catches. Python's own checks serve for indexing and for integer division."""


def caught(error: BaseException) -> object:
    """The program's exception, for one of `CAUGHT`."""
    if isinstance(error, Raised):
        return error.args[0]
    if isinstance(error, PrimitiveError):
        return (_TAGS[error.name], *error.fields)
    if isinstance(error, IndexError):
        return (_TAGS["Invalid_argument"], b"index out of bounds")
    return (_TAGS["Division_by_zero"],)


def load(slots: dict[str, object], name: str) -> object:
    if name not in slots:
        raise PrimitiveError.unset(name)
    return slots[name]


def imported(place: str, name: str, *nests: tuple[str, ...]) -> Callable[..., object]:
    """The user's primitive that lies at `module:name`."""
    from pkgutil import resolve_name

    from typed_zinc.core.supplied import primitive_of
    from typed_zinc.engine.python.supplied import calling

    return calling(primitive_of(resolve_name(place), name), *nests)


def reach(record: Any, hops: int) -> object:
    for _ in range(hops):
        record = record[0]
    return record


def same_tagged(a: tuple[object, ...], b: tuple[object, ...]) -> bool:
    return a is b or (len(a) == 1 and a == b)


class _Untagged(Constructed):
    __slots__ = ("_value",)

    def __init__(self, value: tuple[Any, ...]) -> None:
        self._value = value

    def parts(self) -> tuple[str, int, Sequence[object]]:
        first, *rest = self._value
        if isinstance(first, str):
            return "", rank_of(first), [untagged(field) for field in rest]
        return "", 0, [untagged(field) for field in self._value]


class _Elements(Sequence[object]):
    """An array, of which a hash reads only the length and the start."""

    def __init__(self, array: list[object]) -> None:
        self._array = array

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, index: Any) -> Any:
        found = self._array[index]
        return [untagged(one) for one in found] if isinstance(index, slice) else untagged(found)


def untagged(value: object) -> object:
    """The value in the shape that `structural_hash` finds on the other machines."""
    if isinstance(value, tuple):
        return _Untagged(value)
    return _Elements(value) if isinstance(value, list) else value


def order(left: object, right: object, total: bool = False) -> float:
    """-1, 0 or 1, for values of any depth. Unless the order is `total`, a NaN gives NaN."""
    pending: list[tuple[Any, Any]] = [(left, right)]
    while pending:
        a, b = pending.pop()
        kind = type(a)
        if kind is zip:  # The rest of two arrays, which are read no further than needed.
            if following := next(a, None):
                pending += [(a, a), following]
            continue
        if a is b and (total or a is None):
            continue
        if a is None or b is None:
            return -1 if a is None else 1
        if (kind is tuple or kind is list) and kind is type(b):  # In a library, b may be foreign.
            if len(a) == len(b) > 8:
                pending.append((zip(a, b, strict=True), None))
                continue
            if len(a) == len(b):
                pending += zip(a[::-1], b[::-1], strict=True)
                continue
            a, b = (rank_of(a[0]), rank_of(b[0])) if kind is tuple else (len(a), len(b))
        elif kind is str is type(b) and a != b:
            a, b = rank_of(a), rank_of(b)
        elif kind is float and (a != a or b != b):
            if not total:
                return float("nan")
            a, b = a == a, b == b
        elif callable(a):
            raise PrimitiveError("Invalid_argument", b"compare: functional value")
        if a != b:
            return -1 if a < b else 1
    return 0


def compare(a: Any, b: Any) -> int:
    """`compare` at a type that Python orders as OCaml does."""
    return 0 if a == b else -1 if a < b else 1
