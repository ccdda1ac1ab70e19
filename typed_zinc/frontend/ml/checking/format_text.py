"""The text of a format: literals, `%` conversions and the `@` marks of `Format`."""

from __future__ import annotations

import re
from itertools import groupby
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span, shorten

_DIRECTIVE: Final = (
    r"(?s)([^%]+)|%(_?)([-0+ #]*)(\*|\d*)(?:\.(\*|\d*))?"
    r"(?:\[(\^?+(?:%[%@]|.)(?:%[%@]|[^\]])*)\]|([lLn](?=[diuxXo]))?(.?))"
)
_ESCAPES: Final = {"%": "%", "@": "@", ",": ""}
INTEGERS: Final = "diuxXo"
FLOATS: Final = "feEgGFhH"
COUNTERS: Final = "lnLN"
SIZES: Final = {"l": "Int32", "L": "Int64", "n": "Nativeint"}

_HOLE, _PERCENT = "\u0100", "\u0101"
"""What stands for a conversion, and for `%%`, while marks are looked for."""
_MARK: Final = (
    r"(?s)(@(?:[\[{](?:<[^>]*>)?|;(?:< *-?\d+(?: +-?\d+)? *>)?|< *-?\d+ *>"
    rf"|[^{_HOLE}]))|[^@{_HOLE}{_PERCENT}]+|."
)


class Conversion(NamedTuple):
    """%[_][flags][width][.precision][size]letter, or %[members] with the letter `[`"""

    letter: str
    skipped: bool = False
    flags: str = ""
    width: str = ""
    precision: str | None = None
    size: str = ""
    members: str = ""

    def arity(self) -> int:
        if self.skipped or self.letter in "!%@,":
            return 0
        return [self.width, self.precision].count("*") + (2 if self.letter == "a" else 1)

    def escape(self) -> str | None:
        """The text that it stands for, if it is only a way to write some."""
        return _ESCAPES.get(self.letter)


Piece: TypeAlias = str | Conversion
"""A literal has a character for each byte."""


class Mark(NamedTuple):
    """`@ `, `@[<hov %d>` and the like, from the `@` on."""

    pieces: list[Piece]


def parse(literal: bytes, span: Span) -> list[Piece]:
    pieces: list[Piece] = []
    for found in re.finditer(_DIRECTIVE, literal.decode("latin-1")):
        text, skip, flags, width, precision, members, size, letter = found.groups()
        if text:
            pieces.append(text)
            continue
        shown = shorten(found[0], 20)
        if not members and not (
            letter and letter in f"{INTEGERS}{FLOATS}{COUNTERS}sScCbB!at%@,({{r"
        ):
            raise IllTypedError(f"the format has an invalid conversion {shown}", span)
        letter = letter or "["
        starred = "*" in (width, precision) and (skip or letter not in f"{INTEGERS}{FLOATS}sSbB")
        if letter in "({r" or starred or max(len(width), len(precision or "")) >= 9:
            raise UnsupportedError(f"the conversion {shown} is not supported", span)
        pieces.append(
            Conversion(letter, bool(skip), flags, width, precision, size or "", members or "")
        )
    return pieces


def with_marks(pieces: list[Piece], span: Span) -> list[Piece | Mark]:
    """The pieces as `Format` sees them."""
    conversions = iter([piece for piece in pieces if isinstance(piece, Conversion)])
    outline = "".join(
        piece if isinstance(piece, str) else _PERCENT if piece.letter == "%" else _HOLE
        for piece in pieces
    )
    marked: list[Piece | Mark] = []
    for found in re.finditer(_MARK, outline):
        parts: list[Piece] = [
            next(conversions) if part in (_HOLE, _PERCENT) else part
            for part in re.findall(f"(?s)[^{_HOLE}{_PERCENT}]+|.", found[0])
        ]
        if found[1] and has_effects(parts):
            raise UnsupportedError("%a, %t and %! within @[<…> or @{<…> are not supported", span)
        marked.append(Mark(parts) if found[1] else parts[0])
    return marked


def merged(pieces: list[Piece]) -> list[Piece]:
    """The pieces as `Printf` sees them, with no two literals side by side."""
    plain = [p if isinstance(p, str) or (text := p.escape()) is None else text for p in pieces]
    made: list[Piece] = []
    for is_text, run in groupby(plain, lambda piece: isinstance(piece, str)):
        group = list(run)
        made += ["".join(map(str, group))] if is_text else group
    return made


def has_effects(pieces: list[Piece]) -> bool:
    return any(isinstance(piece, Conversion) and piece.letter in "!at" for piece in pieces)


def arity(pieces: list[Piece]) -> int:
    return sum(piece.arity() for piece in pieces if isinstance(piece, Conversion))
