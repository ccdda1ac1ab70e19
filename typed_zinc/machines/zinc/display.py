"""How a state of the ZINC machine is shown: its values, closures and frames, with their types."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, repeat
from operator import is_
from typing import Final, NamedTuple, Self

from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Inside, Snapshot, Stack
from typed_zinc.core.source import shorten
from typed_zinc.core.values import Function, Ref
from typed_zinc.machines.zinc.listing import SHOWN_SLOTS, Listing, Site, Slot

_NESTING: Final = 6
"""How many closures or values, one within another, can be opened."""

_ANY_NESTING: Final = -1
"""That of a value which holds no closure."""

_WHOLE_WIDTH: Final = 2_000
"""How many characters there are of a value that is opened."""

_REMEMBERED: Final = 100_000
"""How many values keep their text from one state to the next."""

_WATCHED: Final = 500
"""Past so many mutable cells, it is quicker to write them again than to look for a change."""


class Parts(NamedTuple):
    """Those of a state, a frame or a closure."""

    env: Iterable[object]
    code: object
    local: Iterable[object] = ()
    spine: Iterable[object] = ()
    handler: object = None


class Display:
    """Writes each value and each frame once, unless something that it reaches is changed."""

    def __init__(self, listing: Listing, open_: Callable[[object], Parts | None]) -> None:
        self._listing = listing
        self._open = open_
        self._sites: dict[int, tuple[object, Site]] = {}
        # By identity and nesting. Each holds its object, so that the identity is not used again.
        self._constant: dict[tuple[int, int], tuple[object, Cell]] = {}
        self._variable: dict[tuple[int, int], tuple[object, Cell]] = {}
        self._watched: dict[int, tuple[object, Sequence[object] | None]] = {}
        self._variables_met = self._changes = 0
        self._globals: Stack | None = None

    def after(self, changes: int) -> Self:
        """Catch up with a run that has taken so many steps that may change things in place."""
        if changes != self._changes:
            self._changes, self._globals = changes, None
            watched = self._watched.values()
            if len(watched) > _WATCHED or not all(_holds(*pair) for pair in watched):
                self._variable.clear()
                self._watched.clear()
        for known in self._constant, self._variable:
            if len(known) > _REMEMBERED:
                known.clear()
        return self

    def snapshot(self, parts: Parts, frames: Iterable[object]) -> Snapshot:
        site, position = self._site(parts.code), self._listing.position(parts.code)
        dump = Stack.of("dump", (self._remembered(self._frame, f, _NESTING) for f in frames))
        stacks = *self._stacks(parts, site.local), dump
        return Snapshot(site.code, stacks, position.span, position.line, site.type)

    def globals(self, slots: dict[str, object]) -> Stack | None:
        if slots and self._globals is None:
            named = map(self._listing.global_slot, reversed(slots))
            self._globals = self._stack("globals", reversed(slots.values()), named)
        return self._globals

    def cell(self, value: object) -> Cell:
        return self._remembered(self._value, value, _NESTING)

    def _site(self, code: object) -> Site:
        if id(code) not in self._sites:
            self._sites[id(code)] = code, self._listing.site(code)
        return self._sites[id(code)][1]

    def _stacks(self, parts: Parts, local: Sequence[Slot]) -> tuple[Stack, Stack, Stack]:
        site = self._site(parts.code)
        return (
            self._stack("environment", parts.env, site.env),
            self._stack("local stack", parts.local, local),
            self._stack("spine", parts.spine, site.spine),
        )

    def _stack(
        self,
        name: str,
        values: Iterable[object],
        slots: Iterable[Slot] = (),
        nesting: int = _NESTING,
        within: Function | None = None,
    ) -> Stack:
        def cell(value: object, slot: Slot) -> Cell:
            if within is not None and value is within:
                return Cell("<itself>", slot.type, name=slot.name)
            bare = self._remembered(self._value, value, nesting)
            return Cell(bare.value, slot.type, name=slot.name, inside=bare.inside)

        return Stack.of(name, map(cell, values, chain(slots, repeat(Slot()))), SHOWN_SLOTS)

    def _remembered(self, write: Callable[[object, int], Cell], held: object, nesting: int) -> Cell:
        for key in (id(held), _ANY_NESTING), (id(held), nesting):
            if known := self._constant.get(key):
                return known[1]
            if known := self._variable.get(key):
                self._variables_met += 1
                return known[1]
        met, cell = self._variables_met, write(held, nesting)
        if nesting and (cell.inside is None or len(cell.inside.parts) == 1):
            key = id(held), _ANY_NESTING
        (self._constant if met == self._variables_met else self._variable)[key] = held, cell
        return cell

    def _value(self, value: object, nesting: int) -> Cell:
        if nesting and isinstance(value, Function) and (parts := self._open(value)):
            site, at = self._site(parts.code), self._listing.position(parts.code)
            env = self._stack("environment", parts.env, site.env, nesting - 1, value)
            return Cell("<fun>", inside=Inside.of("closure", env, site.code, at=at))
        width = _WHOLE_WIDTH if nesting else SHOWN_WIDTH
        text, functions, mutable = self._listing.notation.value(value, width)
        self._variables_met += len(mutable)
        self._watched.update({id(part): (part, _contents(part)) for part in mutable})
        if nesting and functions and functions[0] is not value:
            closures = self._stack("functions", functions, (), nesting - 1)
            return Cell(shorten(text, SHOWN_WIDTH), inside=Inside.of("value", text, closures))
        inside = Inside.of("value", text) if len(text) > SHOWN_WIDTH else None
        return Cell(shorten(text, SHOWN_WIDTH), inside=inside)

    def _frame(self, frame: object, _nesting: int) -> Cell:
        parts = self._open(frame)
        assert parts is not None
        site, at = self._site(parts.code), self._listing.position(parts.code)
        env, local, spine = self._stacks(parts, site.local[1:])
        handler = (
            []
            if parts.handler is None
            else [Stack("handler", (Cell(self._site(parts.handler).code),))]
        )
        awaited = f"{site.local[0].type} ⇒ {site.type}" if site.type else None
        inside = Inside.of("frame", env, local, site.code, spine, *handler, at=at)
        return Cell(site.code, awaited, inside=inside)


def _contents(part: object) -> Sequence[object] | None:
    """What is shown of a `ref` or an array. Of a Python object, there is no telling."""
    if isinstance(part, list):
        return part[:_WHOLE_WIDTH]
    return [part.contents] if isinstance(part, Ref) else None


def _holds(part: object, before: Sequence[object] | None) -> bool:
    now = _contents(part)
    if now is None or before is None:
        return False
    return len(now) == len(before) and all(map(is_, now, before))
