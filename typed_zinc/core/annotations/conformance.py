"""Whether a value keeps an annotation's promise. Nothing is sampled, and no iterator is consumed.

An `int` passes for a `float`, as it does for mypy. A `bool` passes for neither, as in ZINC.
"""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import count, repeat
from typing import Final, Literal, TypeAlias, TypeVar

from typed_zinc.core.annotations.hints import Hint
from typed_zinc.core.recursion import deep
from typed_zinc.core.values import Ref

A = TypeVar("A")

_NUMBERS: Final[Mapping[object, tuple[type, ...]]] = {
    int: (int,),
    float: (float, int),
    complex: (complex, float, int),
}

_SHOWN: Final = 20
"""How many entries of a fault are kept: the way into deep data is shown by its end."""

_Part: TypeAlias = tuple[object, object, Hint]
"""Where a part is within its container, the part, and its hint."""


def resembles(value: object, hint: Hint) -> bool:
    """Whether the value's outermost shape is right."""
    return any(_is_one(value, member) for member in hint.members)


def breach(value: object, hint: Hint) -> str | None:
    """The first part of the value that breaks the hint, in words; or None if no part does.

    It looks inside a `Ref` and Python's own collections. Of other objects it tests the class.

    >>> breach({"a": [1, "2"]}, Hint.of(dict[str, list[int]]))
    "'2' at ['a'][1], where int is required"
    """
    try:
        fault = _fault(value, hint)
    except RecursionError:
        fault = deep(_fault)(value, hint)
    if fault is None:
        return None
    part, required, *path = fault
    place = "".join(".contents" if key is Ref else f"[{reprlib.repr(key)}]" for key in path[::-1])
    return reprlib.repr(part) + (f" at {place}, where {required} is required" if path else "")


def is_float(hint: Hint) -> bool:
    return [member.origin for member in hint.members] == [float]


def promoted(value: A, hint: Hint, *, inside: bool = True) -> A:
    """The value, with a `float` for each `int` that stands for one: the value itself, or, `inside`
    it and in place, the contents of lists and refs."""
    cell = Ref(value)
    _promote(cell, hint, inside and _holds_floats(hint))
    return cell.contents


def _promote(container: object, hint: Hint, inside: bool) -> None:
    """The hint is that of the container's contents."""

    def exact(item: object) -> object:
        if type(item) is int and is_float(hint) and item.bit_length() < 1024:
            return float(item)
        if inside and hint.args:
            _promote(item, hint.args[0], inside)
        return item

    if isinstance(container, list):
        container[:] = [exact(item) for item in container]
    elif isinstance(container, Ref):
        container.contents = exact(container.contents)


def _holds_floats(hint: Hint) -> bool:
    for _ in range(100):
        if hint.origin not in (list, Ref) or not hint.args:
            break
        hint = hint.args[0]
    return is_float(hint)


def _is_one(value: object, hint: Hint) -> bool:
    if not isinstance(cls := hint.origin, type):
        constants = [arg.written for arg in hint.args if cls is Literal]
        return any(type(value) is type(c) and value == c for c in constants)
    if cls in _NUMBERS:
        return isinstance(value, _NUMBERS[cls]) and not isinstance(value, bool)
    if cls is type and hint.args and isinstance(value, type):
        bounds = [member.origin for member in hint.args[0].members]
        return any(b in value.__mro__ or _is_structural(b) for b in bounds)
    if hasattr(cls, "__required_keys__"):
        required = [key for key in cls.__required_keys__ if "NotReq" not in str(hint.keys[key])]
        return isinstance(value, dict) and all(key in value for key in required)
    if _is_structural(cls):
        return all(hasattr(value, name) for name in _protocol_members(cls))
    return isinstance(value, cls)


def _is_structural(cls: object) -> bool:
    return bool(getattr(cls, "_is_protocol", False))


@lru_cache(maxsize=256)
def _protocol_members(cls: type) -> frozenset[str]:
    from typing_extensions import get_protocol_members

    return get_protocol_members(cls)


def _fault(value: object, hint: Hint) -> list[object] | None:
    """The offending part, its hint, and the keys that lead to it, the last first."""
    seen: dict[tuple[int, Hint], tuple[object, list[object] | None]] = {}

    def search(value: object, hint: Hint) -> list[object] | None:
        fault: list[object] | None = [value, hint]
        for member in hint.members:
            if fault and _is_one(value, member):
                fault = inside(value, member) if member.args or member.keys else None
        return fault

    def inside(value: object, hint: Hint) -> list[object] | None:
        """A container that is met again, in a cycle or not, has the verdict that it has so far."""
        if (key := (id(value), hint)) not in seen:
            seen[key] = value, None
            if (parts := _parts(value, hint)) is None:
                seen[key] = value, [value, hint]
            for place, part, required in parts or ():
                if fault := search(part, required):
                    seen[key] = value, [*fault, place][:_SHOWN]
                    break
        return seen[key][1]

    return search(value, hint)


def _parts(value: object, hint: Hint) -> Iterable[_Part] | None:
    """What is still to be checked; or None, if the container as a whole is wrong."""
    cls, args = hint.origin, hint.args
    if isinstance(value, dict) and hint.keys:
        return [(key, value[key], part) for key, part in hint.keys.items() if key in value]
    if isinstance(value, Ref) and cls is Ref:
        return [(Ref, value.contents, args[0])]
    if isinstance(value, tuple) and cls is tuple and args[-1].origin is not ...:
        return zip(count(), value, args) if len(value) == len(args) else None
    standard = getattr(cls, "__module__", "") in ("builtins", "collections", "collections.abc")
    if not standard or not isinstance(value, Collection) or isinstance(value, Iterator | type):
        return ()
    if isinstance(value, str):  # Its elements are strings again, without end.
        return () if not value or resembles(value[0], args[0]) else None
    if isinstance(value, Mapping) and len(args) == 2:
        return [(k, *part) for k, v in value.items() for part in ((k, args[0]), (v, args[1]))]
    if len(args) == 2 and cls is not tuple:  # The items of a mapping.
        return [(i, *part) for i, item in enumerate(value) for part in zip(item, args, strict=True)]
    items = value[:1] if isinstance(value, range) else value
    plain = {member.origin for member in args[0].members if not member.args}
    if object in plain or plain.issuperset(map(type, items)):
        return ()
    return zip(count(), items, repeat(args[0]))
