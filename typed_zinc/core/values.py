"""Values as Python sees them, shared by the primitives and every machine.

| Type   | Python            | Type       | Python                  |
|--------|-------------------|------------|-------------------------|
| int    | `int`, of 63 bits | string     | `bytes`                 |
| bool   | `bool`            | float      | `float`                 |
| unit   | `None`            | 'a array   | `list`                  |
| char   | `str` of length 1 | 'a ref     | `Ref`                   |
| a -> b | `Function`        | data types | `Constructed`           |
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Final, Generic, TypeAlias, TypeVar

from typed_zinc.core.source import SHOWN_ENTRIES, dotted, shorten

A = TypeVar("A")

Scalar: TypeAlias = int | bool | str | bytes | float | None

MAX_INT: Final = 2**62 - 1
MIN_INT: Final = -(2**62)


def wrap(n: int) -> int:
    """The 63-bit integer that `n` overflows to."""
    return n if MIN_INT <= n <= MAX_INT else (n - MIN_INT) % 2**63 + MIN_INT


class Ref(Generic[A]):
    """A mutable cell."""

    __slots__ = ("contents",)

    def __init__(self, contents: A) -> None:
        self.contents = contents


class Function:
    """The base of every machine's closures."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "<fun>"


class Constructed:
    """The base of every machine's constructed values."""

    __slots__ = ()

    def parts(self) -> tuple[str, int, Sequence[object]]:
        """The constructor's name, its rank, and the fields."""
        raise TypeError(f"{type(self).__name__} does not show its parts")

    def seniority(self) -> int:
        """Tells apart two constructors of one rank, which only hand-written data has."""
        return 0

    def __repr__(self) -> str:
        return show_value(self)


class PrimitiveError(Exception):
    """How a primitive raises one of the standard exceptions, which the program may catch."""

    def __init__(self, name: str, *fields: Scalar) -> None:
        super().__init__(name, *fields)
        self.name = name
        self.fields = fields

    @classmethod
    def unset(cls, slot: str) -> PrimitiveError:
        """What `GetGlobal` raises on a slot that nothing has set."""
        return cls("Failure", f"global {slot} is not set".encode())

    @classmethod
    def unmatched(cls) -> PrimitiveError:
        """What `Open` raises on a value of another constructor."""
        return cls("Match_failure", b"Open", 0, 0)

    def __str__(self) -> str:
        return _applied(self.name, [show_value(field) for field in self.fields])


_ESCAPES: Final = {8: "\\b", 9: "\\t", 10: "\\n", 13: "\\r", 92: "\\\\"}


def quote(data: bytes, mark: str) -> str:
    """Bytes between quotation marks, with OCaml's escapes."""
    escapes = {**_ESCAPES, ord(mark): "\\" + mark}
    body = "".join(escapes.get(b) or (chr(b) if 32 <= b < 127 else f"\\{b:03d}") for b in data)
    return mark + body + mark


SHOWN_PARTS: Final = 200
"""How many parts of a result are printed. A list is one part, and each element another."""


def show_value(value: object, budget: int = SHOWN_PARTS) -> str:
    """A value as `run` prints it, with `...` for all but its first `budget` parts.

    >>> show_value([Ref(True), b"a\\n", -1])
    '[|{contents = true}; "a\\\\n"; -1|]'
    """
    left = budget

    def each(items: Iterable[object]) -> list[str]:
        shown = []
        for item in items:
            shown.append(show(item))
            if left < 0:
                break
        return shown

    def show(value: object) -> str:
        nonlocal left
        left -= 1
        match value:
            case _ if left < 0:
                return "..."
            case bool():
                return "true" if value else "false"
            case None:
                return "()"
            case str():
                return quote(value.encode("latin-1", "replace"), "'")
            case bytes():
                return quote(value, '"')
            case list():
                return f"[|{'; '.join(each(value))}|]"
            case Ref():
                return f"{{contents = {show(value.contents)}}}"
            case Constructed():
                match value.parts():  # The first two are the data of `core.predefined`.
                    case ("Nil'", _, []) | ("Cons'", _, [_, _]):
                        return f"[{'; '.join(each(_elements(value)))}]"
                    case "Pair'", _, [_, _] as fields:
                        return f"({', '.join(each(fields))})"
                    case name, _, fields:
                        return _applied(name, each(fields))
            case _:
                return "<fun>" if callable(value) else repr(value)

    return show(value)


def _elements(cell: object) -> Iterator[object]:
    """Those of a list of `.lam`. In a run with no types it may end in any value."""
    while isinstance(cell, Constructed):
        match cell.parts():
            case "Cons'", _, [element, cell]:
                yield element
            case "Nil'", _, []:
                return
            case _:
                break
    yield cell


def show_stack(values: Iterable[object]) -> str:
    """The top of a stack, for a message: `1·true·<fun>`, or ∅."""
    top = islice(values, SHOWN_ENTRIES + 1)
    return dotted([shorten(show_value(value, 12), 60) for value in top])


def _applied(name: str, fields: list[str]) -> str:
    return f"{name}({', '.join(fields)})" if fields else name
