"""Judgements, as the papers write them in plain text, set in LaTeX."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from typing import Final

from typed_zinc.core.source import printable

_LONGEST: Final = 800
"""How long a part of a judgement may be. TeX has no box wider than some 3,000 characters."""

_SUBSCRIPTS: Final = "₀₁₂₃₄₅₆₇₈₉"

_SYMBOLS: Final = (
    {"->": r"\to", "→": r"\to", "⇒": r"\Rightarrow", "⊢": r"\vdash"}
    | {"·": r"\cdot", "∅": r"\emptyset", "…": r"\ldots", "|": r"\mid", "∀": r"\forall"}
    | {"<=": r"\leq", ">=": r"\geq", "<>": r"\neq", "\\": r"\backslash", "{": r"\{", "}": r"\}"}
    | {"▷": r"\mathrel{\triangleright}"}
    | {symbol: symbol for symbol in ":<>=+*"}
    | {"Γ": r"\Gamma", "Δ": r"\Delta", "Π": r"\Pi", "λ": r"\lambda"}
    | {c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδεζηθικμνξπρστυφχψω"}
)
"""What is set as mathematics. All else is set as words."""

_SYMBOL: Final = re.compile(f"({'|'.join(map(re.escape, sorted(_SYMBOLS, key=len)[::-1]))})")

_APART: Final = re.compile(
    rf"""("(?:[^"\\]|\\.)*+"?|(?<=\()'(?:[^'\\]|\\.\d*)'(?=\))|[{_SUBSCRIPTS}]+)"""
)
"""A string, a char or a subscript. A string that was cut short is not closed."""

_LIGATURE: Final = re.compile(r"([-<>,'])(?=\1)")

_ESCAPES: Final = {"^": r"\^{}", "~": r"\~{}", "`": "{`}"} | {c: f"\\{c}" for c in "#$%&_"}


class Abbreviations:
    """Names for the parts of judgements that are too long for a line."""

    def __init__(self) -> None:
        self.texts: dict[object, str] = {}
        """For the writers of judgements: what they have made of the parts that those share."""
        self._names: dict[str, str] = {}
        self._counts: Counter[str] = Counter()

    def fitted(self, letter: str, text: str) -> str:
        """The text, or a name such as C₁ that stands for it."""
        if len(text) <= _LONGEST:
            return text
        if text not in self._names:
            self._counts[letter] += 1
            digits = [_SUBSCRIPTS[int(digit)] for digit in str(self._counts[letter])]
            self._names[text] = letter + "".join(digits)
        return self._names[text]

    def paragraphs(self) -> list[str]:
        return [f"where ${formula(f'{name} = {text}')}$\\par" for text, name in self._names.items()]


def formula(text: str) -> str:
    """Text for LaTeX's math mode. The inside of a string is left as it is.

    >>> print(formula('a <> Const("a<>b")'))
    \\textsf{a} \\neq \\textsf{Const(} \\texttt{"a<>b"} \\textsf{)}
    """
    pieces = []
    for place, stretch in enumerate(_APART.split(printable(text))):
        if place % 2 == 0:
            parts = filter(None, [part.strip() for part in _SYMBOL.split(stretch)])
            pieces += [_SYMBOLS.get(part) or rf"\textsf{{{words(part)}}}" for part in parts]
        elif stretch[0] in _SUBSCRIPTS:
            pieces.append(f"{{}}_{{{unicodedata.normalize('NFKC', stretch)}}}")
        else:
            verbatim = _LIGATURE.sub(r"\1{}", "".join(map(_verbatim, stretch)))
            pieces.append(rf"\texttt{{{verbatim}}}")
    return " ".join(pieces)


def words(text: str) -> str:
    """Text for LaTeX's text mode. A letter that pdfLaTeX may lack is shown as its code point."""

    def escape(c: str) -> str:
        if c in _SYMBOLS:
            return f"${_SYMBOLS[c]}$"
        return _ESCAPES.get(c, c) if c.isascii() else f"[U+{ord(c):04X}]"

    return "".join(map(escape, printable(text)))


def _verbatim(c: str) -> str:
    """A character in the typewriter font, which has all of ASCII in its place."""
    if c in "\\{}#$%&_^~`":
        return rf"\symbol{{{ord(c)}}}"
    return "\\ " if c == " " else c if c.isascii() else words(c)
