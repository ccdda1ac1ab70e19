"""Text in nested boxes, broken into lines of 78 columns where OCaml's `Format` would break it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final, NamedTuple, TypeAlias

_MARGIN: Final = 78
_MAX_INDENT: Final = 68


class Break(NamedTuple):
    """This many spaces, or a new line with `offset` more indentation."""

    width: int
    offset: int = 0


class Box(NamedTuple):
    """Parts whose new lines are indented from the column where the box opens."""

    indent: int
    parts: list[Part]
    width: int
    together: bool
    """Whether all its breaks are new lines, if any is."""


Part: TypeAlias = str | Break | Box
SPACE: Final = Break(1)


def _width(part: Part) -> int:
    return len(part) if isinstance(part, str) else part.width


def box(indent: int, *parts: Part, together: bool = False) -> Box:
    return Box(indent, list(parts), sum(map(_width, parts)), together)


def joined(items: Iterable[Part], *separator: Part) -> list[Part]:
    return [part for item in items for part in (*separator, item)][len(separator) :]


def flat(part: Part) -> str:
    words, pending = [], [part]
    while pending:
        if isinstance(part := pending.pop(), Box):
            pending += reversed(part.parts)
        else:
            words.append(part if isinstance(part, str) else " " * part.width)
    return "".join(words)


def _ahead(parts: list[Part], start: int) -> int:
    """The room that a break needs: up to the next one, or the end of its box."""
    width = _width(parts[start])
    for i in range(start + 1, len(parts)):
        if isinstance(parts[i], Break):
            break
        width += _width(parts[i])
    return width


def lines(layout: Box) -> str:
    made = [""]
    line_indent = 0

    def new_line(indent: int) -> None:
        nonlocal line_indent
        line_indent = min(indent, _MAX_INDENT)
        made.append(" " * line_indent)

    def write(own: Box, outer_start: int, outer_indent: int) -> None:
        if len(made[-1]) > max(_MAX_INDENT, outer_start):
            new_line(outer_indent)
        start = len(made[-1])
        if start + own.width < _MARGIN:
            made[-1] += flat(own)
            return
        indent = start + own.indent
        for i, part in enumerate(own.parts):
            if isinstance(part, str):
                made[-1] += part
            elif isinstance(part, Box):
                write(part, start, indent)
            elif (
                own.together
                or len(made[-1]) + _ahead(own.parts, i) >= _MARGIN
                or line_indent > indent + part.offset
            ):
                new_line(indent + part.offset)
            else:
                made[-1] += " " * part.width

    write(layout, 0, 0)
    return "\n".join(made)
