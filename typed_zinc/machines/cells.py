"""Values as the cells of a snapshot, with what closures hold, and what that holds in turn."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Final

from typed_zinc.core.machine import Cell, Stack
from typed_zinc.core.source import shorten
from typed_zinc.core.terms import WILDCARD, written

LEVELS: Final = 4
"""How many closures deep a cell can be opened. A recursive one has no last."""

_REMEMBERED: Final = 100_000


class Cells(ABC):
    """Describes each value once, so that a state costs only what is new in it."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int], tuple[object, Cell]] = {}

    @abstractmethod
    def describe(self, value: object, levels: int) -> Cell:
        """The value's cell. Unless `levels` is 0 it has an inside, whose cells have one fewer."""

    def forget(self) -> None:
        """A value has changed."""
        self._known.clear()

    def cell(self, value: object, levels: int = LEVELS) -> Cell:
        if (known := self._known.get(key := (id(value), levels))) is None:
            if len(self._known) > _REMEMBERED:
                self.forget()
            known = self._known[key] = value, self.describe(value, levels)
        return known[1]

    def named(self, name: str, value: object, levels: int = LEVELS) -> Cell:
        """`x = 1`"""
        cell, name = self.cell(value, levels), source_name(name)
        return Cell(f"{name} = {cell.value}", cell.type, name=name, inside=cell.inside)

    def stack(self, title: str, values: Iterable[object] | None, levels: int = LEVELS) -> Stack:
        return Stack.of(title, (self.cell(value, levels) for value in values or ()))

    def environment(self, slots: Iterable[tuple[str, object]], levels: int = LEVELS) -> Stack:
        return Stack.of("environment", (self.named(x, value, levels) for x, value in slots))


def source_name(name: str) -> str:
    return shorten(written(name) or WILDCARD, 60)
