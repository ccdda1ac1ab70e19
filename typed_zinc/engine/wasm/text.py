"""The text of instructions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

UNLIKELY: Final = r'(@metadata.code.branch_hint "\00")'
"""Goes before an `if` or a `br_if`, whose code wasmtime then keeps out of the way."""

_MOST_INDENTS: Final = 24


def i32(n: int) -> str:
    return f"(i32.const {n})"


def plus(address: str, offset: int) -> str:
    return f"(i32.add {address} (i32.const {offset}))" if offset else address


class Code:
    """The lines of a function's body."""

    def __init__(self) -> None:
        self.lines: Final[list[str]] = []
        self._depth = 1

    def add(self, text: str) -> None:
        if text:
            self.lines.append("  " * min(self._depth, _MOST_INDENTS) + text.rstrip())

    @contextmanager
    def nested(self, opening: str) -> Iterator[None]:
        self.add(opening)
        self._depth += 1
        yield
        self._depth -= 1
        self.add("end")
