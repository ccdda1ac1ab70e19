"""Printing a result by name or by need, where the fields of a list or a pair are still delayed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from typed_zinc.core.blocks import Block
from typed_zinc.core.errors import StuckError
from typed_zinc.core.predefined import LINK, LIST
from typed_zinc.core.values import SHOWN_PARTS, show_value


class _Hole(NamedTuple):
    cells: list[object]
    place: int
    is_tail: bool = False


class Forcing:
    """Asks for the values of fields from left to right, as far as `show_value` will print them.
    So an endless list has a result too."""

    def __init__(self) -> None:
        self._root: list[object] = [None]
        self._holes = [_Hole(self._root, 0)]
        self._parts = 0

    def give(self, value: object) -> object | None:
        """Take the value of the program, and then that of each field that this returns. After the
        last it returns None."""
        cells, place, is_tail = self._holes[-1]
        if is_tail and not (isinstance(value, Block) and value.constructor.datatype is LIST):
            raise StuckError("a list is required as the tail of a list")
        self._holes.pop()
        self._parts += not is_tail
        if isinstance(value, Block):
            value = Block(value.constructor, fields := list(value.fields))
            for index in reversed(range(len(fields))):
                self._holes.append(_Hole(fields, index, value.constructor is LINK and index == 1))
        cells[place] = value
        if not self._holes or (self._parts >= SHOWN_PARTS and not self._holes[-1].is_tail):
            return None
        return self._holes[-1].cells[self._holes[-1].place]

    @property
    def value(self) -> object:
        """The result, with the values that were given in place of its fields."""
        return self._root[0]

    def text(self) -> str:
        return show_value(self.value)

    def waiting(self) -> Iterator[object]:
        """The fields after the one in hand."""
        return (cells[place] for cells, place, _ in reversed(self._holes[:-1]))
