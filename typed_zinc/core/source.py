"""The text of a program, and places in it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import Final, NamedTuple

_EXCERPT_WIDTH: Final = 100

LEGACY: Final = dict(enumerate("€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ", 0x80))
"""Where Windows-1252 departs from Latin-1. Text in any legacy encoding is shown as that one, a
character for each byte, so its bytes can be had again."""

_LEGACY_BYTES: Final = {ord(character): byte for byte, character in LEGACY.items()}


class Source:
    r"""A named text whose lines all end in `\n`. `raw` is the file as it was stored."""

    def __init__(
        self, name: str, text: str, raw: bytes | None = None, *, legacy: bool = False
    ) -> None:
        self.name = name
        self.text = text.replace("\r\n", "\n").replace("\r", "\n")
        self.raw = raw
        self._legacy = legacy

    def stored(self, text: str) -> bytes:
        """The bytes of a part of the text: the file's own if it extends ASCII, and else UTF-8."""
        if self._legacy:
            return text.translate(_LEGACY_BYTES).encode("latin-1", "replace")
        return text.encode("utf-8", "replace")

    def at(self, line: int, column: int = 1, length: int = 1) -> Span:
        r"""The place of so many characters from a line and a column, which count from 1.

        >>> print(Source("sum.toy", "1 +\n  true").at(2, 3, 4).excerpt())
            true
            ^^^^
        """
        starts = self.line_starts
        if 1 <= line <= len(starts) and column >= 1 and length >= 0:
            start = starts[line - 1] + column - 1
            if start < (starts[line] if line < len(starts) else self.size + 1):
                return Span(self, start, min(start + length, self.size))
        raise ValueError(f"{printable(self.name)} has no line {line} with a column {column}")

    @property
    def size(self) -> int:
        return len(self.text)

    @cached_property
    def line_starts(self) -> Sequence[int]:
        starts = [0]
        for line in self.text.split("\n")[:-1]:
            starts.append(starts[-1] + len(line) + 1)
        return starts

    def __repr__(self) -> str:
        return f"Source({self.name!r})"


class Unread(Source):
    """A source that is known only by name. Its places have a line and a column, and no text."""

    MOST: Final = 10_000_000
    """The last line, and the last column of each."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "")
        self.line_starts = range(0, self.size, self.MOST)

    @property
    def size(self) -> int:
        return self.MOST * self.MOST


class Span(NamedTuple):
    """The characters `source.text[start:end]`. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

    def __str__(self) -> str:
        return f"{printable(self.source.name)}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The span's first line, cut to a readable width, with the place marked beneath."""
        text = self.source.text
        line_start = self.start - self.column + 1
        line_end = text.find("\n", self.start)
        line_end = len(text) if line_end < 0 else line_end
        left = max(line_start, min(self.start - 40, line_end - _EXCERPT_WIDTH))
        right = min(line_end, left + _EXCERPT_WIDTH)
        stop = max(self.start, min(self.end, right))
        before = ("…" if left > line_start else "") + printable(text[left : self.start])
        marked = printable(text[self.start : stop])
        after = printable(text[stop:right]) + ("…" if right < line_end else "")
        return f"  {before}{marked}{after}\n  {' ' * len(before)}{'^' * max(1, len(marked))}"


def printable(text: str) -> str:
    """A user's text on one line, with nothing left that a terminal or a comment would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c in "\t\xa0" else ascii(c)[1:-1] for c in text)


def preformatted(text: str) -> str:
    """The text as HTML, for a notebook."""
    from html import escape

    return f'<pre style="overflow-x:auto">{escape(text)}</pre>'


def shorten(text: str, width: int = 200) -> str:
    """At most `width` characters of the text."""
    return text if len(text) <= width else text[: width - 1] + "…"


SHOWN_ENTRIES: Final = 8
"""How many entries of a stack a message shows."""


def dotted(top: Sequence[str]) -> str:
    """A stack as the papers write it. Given more entries than are shown, it ends in `…`."""
    return "·".join([*top[:SHOWN_ENTRIES], *["…"] * (len(top) > SHOWN_ENTRIES)]) or "∅"


def missing_slot(index: int, count: int, held: str) -> str:
    """What `Access(index)` requires, of an environment of `count` slots that shows as `held`.

    >>> missing_slot(1, 1, "int")
    'slot 1 of the environment, which has only one slot: slot 0 holds int'
    """
    if count > 1:
        has = f"only {count:,} slots: slots 0 to {count - 1} hold {held}"
    else:
        has = f"only one slot: slot 0 holds {held}" if count else "no slots"
    return f"slot {index} of the environment, which has {has}"
