"""Text that was pasted from a paper or a word processor, and what one would have typed."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from typing import Final, NamedTuple

_SYMBOLS: Final = {
    symbol: plain
    for symbols, plain in (
        ("−–—‐‑‒", "-"),
        ("∙•⋅‧", "·"),
        ("×∗⋆", "*"),
        ("÷∕⁄", "/"),
        ("≤⩽≦", "<="),
        ("≥⩾≧", ">="),
        ("≠", "<>"),
        ("→⟶", "->"),
        ("←⟵", "<-"),
        ("∧", "&&"),
        ("∨", "||"),
        ("∶", ":"),
        ("∷", "::"),
        ("≔", ":="),
        ("∣", "|"),
        ("‘’′´", "'"),
        ("“”„″", '"'),
        ("\u00ad\u200b\u200c\u200d\u2060", ""),
    )
    for symbol in symbols
}

_ADVICE: Final = {
    "·": "type `*` for a product, or `.` after a parameter of .lam",
    "⇒": "type `.` after a parameter of .lam, and else `->`",
    "↦": "type `.` after a parameter of .lam, and else `->`",
    "¬": "type `not`",
}

CURLY: Final = r"""[“„](?:[^”“"\\\n]|\\.)*[”“"]|[‘’](?:[^‘’'\\\n]|\\.\d{0,2})[’']"""
"""A string or a char between curly quotation marks."""


def typed(character: str) -> str:
    """What a character stands for: `-` for `−`, `x` for `𝑥`, `fi` for `ﬁ`; or else itself."""
    styled = unicodedata.decomposition(character).startswith(("<font>", "<wide>"))
    if character not in _SYMBOLS and (styled or "ﬀ" <= character <= "ﬆ"):
        return unicodedata.normalize("NFKC", character)
    return _SYMBOLS.get(character, character)


def advice(character: str, function: str = "\\") -> str | None:
    """What to do about a character that a language lacks. `function` is its word for λ.

    >>> advice("≤"), advice("𝜆", "fun x ->"), advice("<")
    ('type `<=` for `≤`', 'type `fun x ->` for `𝜆`', None)
    """
    plain = typed(character)
    if plain in _ADVICE:
        return f"for `{character}`, {_ADVICE[plain]}"
    if not plain:
        return f"delete the invisible character U+{ord(character):04X}"
    plain = function if plain == "λ" else plain
    return None if plain == character else f"type `{plain}` for `{character}`"


class Retyped(NamedTuple):
    """A text as it would have been typed, and the way back to the places of the original."""

    text: str
    marks: list[tuple[int, int]]
    """Offsets of the two that correspond, wherever their difference changes."""

    def original(self, offset: int) -> int:
        if not (index := bisect_right(self.marks, offset, key=lambda mark: mark[0])):
            return offset
        here, there = self.marks[index - 1]
        return there + offset - here


def retyped(text: str, quoted: str, *, letters: bool = True) -> Retyped:
    """Replace symbols, and perhaps styled letters. What lies between quotation marks is kept."""
    marks: list[tuple[int, int]] = []

    def replacement(found: re.Match[str]) -> str:
        if len(old := found[0]) > 1:
            return typed(old[0]) + old[1:-1] + typed(old[-1])
        new = typed(old) if letters or not old.isalnum() else old
        if len(new) != 1:
            here, there = marks[-1] if marks else (0, 0)
            marks.append((here + found.start() - there + len(new), found.end()))
        return new

    if not text.isascii():
        text = re.sub(rf"{quoted}|[^\x00-\x7f]", replacement, text)
    return Retyped(text, marks)
