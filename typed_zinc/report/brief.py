"""Closures and frames on one line, as the papers write them: `cls(x = 1, Grab · Access(1) · …)`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Final

from typed_zinc.core.machine import Cell, Inside, Stack
from typed_zinc.core.source import printable, shorten
from typed_zinc.report.states import bare_value, shown_name

SEPARATOR: Final = " · "

_LEVELS: Final = 2
"""A closure in a frame is opened, and a closure in that closure is not."""

_CODE_WIDTH: Final = 50
_LEAST_CELL: Final = 12
_LEAST_OPENED: Final = 16


def brief(cell: Cell, width: int, levels: int = _LEVELS) -> str:
    """`name = value`. What is inside it is cut to fit the width; anything else is left whole."""
    name = "" if shown_name(cell) is None else f"{printable(cell.name or '')} = "
    inside, room = cell.inside, width - len(name)
    if inside is None or inside.kind == "value" or not levels or room < _LEAST_OPENED:
        return name + printable(bare_value(cell))
    return name + _opened(inside, room, levels - 1)


def shares(wanted: Sequence[int], room: int) -> list[int]:
    """What each gets of the room, if the greediest give way first.

    >>> shares([1, 30, 50], 41)
    [1, 20, 20]
    """
    most = left = room
    for served, want in enumerate(sorted(wanted)):
        if want > (most := left // (len(wanted) - served)):
            break
        left -= want
    return [min(want, max(most, 1)) for want in wanted]


@lru_cache(maxsize=1024)
def _opened(inside: Inside, width: int, levels: int) -> str:
    opening = "cls(" if inside.kind == "closure" else "("
    room = width - len(opening) - 2 * len(inside.parts) + 1
    wanted = [len(_part(part, room, levels)) for part in inside.parts]
    texts = map(_part, inside.parts, shares(wanted, room), [levels] * len(wanted))
    return f"{opening}{', '.join(texts)})"


def _part(part: str | Stack, width: int, levels: int) -> str:
    if isinstance(part, str):
        return shorten(printable(part), min(width, _CODE_WIDTH))
    cells = part.cells[: max(1, width // _LEAST_CELL)]
    rest = ["…"] * (part.more or len(cells) < len(part.cells))
    room = width - len(SEPARATOR) * (len(cells) + len(rest) - 1) - len(rest)
    widths = shares([len(brief(cell, width, levels)) for cell in cells], room)
    texts = [shorten(brief(cell, w, levels), w) for cell, w in zip(cells, widths, strict=True)]
    return shorten(SEPARATOR.join([*texts, *rest]) or "∅", max(width, 1))
