"""What the Lark parsers share: comments, the nesting limit, spans and syntax errors."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextvars import ContextVar
from importlib.resources import files
from typing import Final, Generic, Literal, TypeVar, cast

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from typed_zinc.core import limits
from typed_zinc.core.errors import LimitError, MalformedError
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.core.values import MAX_INT, MIN_INT
from typed_zinc.text.pasted import CURLY, Retyped, advice, retyped

A = TypeVar("A")

_COMMENT: Final = r"--[^\n]*|\(\*|\(∗[^∗]*∗\)"
_QUOTED: Final = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.\d{0,2})'|""" + CURLY
_NOTHING: Final = "(?!)"
_WORD: Final = re.compile(r"[^\Wλ]+")
_COMMENT_BRACKET: Final = re.compile(r"\(\*|\*\)")

_reading: Final[ContextVar[tuple[Source, Retyped]]] = ContextVar("reading")


def span(first: Token | Span | None, last: Token | Span | None = None) -> Span:
    """From one token or span to another, in the text that is being parsed."""
    last = first if last is None else last
    assert first is not None and last is not None
    source, text = _reading.get()
    start = first.start if isinstance(first, Span) else text.original(first.start_pos or 0)
    end = last.end if isinstance(last, Span) else text.original(last.end_pos or 0)
    return Span(source, start, end)


def integer(text: str, place: Span) -> int:
    """A decimal literal, with its sign, that fits in 63 bits."""
    if not re.fullmatch(r"-?[0-9][0-9_]*", text):
        raise MalformedError(f"a decimal integer is required, found {shorten(text, 30)}", place)
    digits = text.replace("_", "").lstrip("-0")[:20] or "0"
    value = -int(digits) if text.startswith("-") else int(digits)
    if not MIN_INT <= value <= MAX_INT:
        raise MalformedError(
            f"the integer literal {shorten(text, 30)} is out of range: "
            f"integers have 63 bits, from {MIN_INT} to {MAX_INT}",
            place,
        )
    return value


def too_deep(place: Span | None) -> LimitError:
    return LimitError(f"this is nested deeper than the nesting limit of {limits.NESTING:,}", place)


def without_comments(source: Source, *, quotes: bool = False) -> str:
    """The text with `-- …` and nested `(* … *)` turned to spaces, so that positions hold."""
    text, parts, done = source.text, [], 0
    opening = re.compile(f"{_QUOTED}|{_COMMENT}" if quotes else _COMMENT)
    while found := opening.search(text, done):
        end, depth = found.end(), int(found[0] == "(*")
        while depth:
            if not (bracket := _COMMENT_BRACKET.search(text, end)):
                raise MalformedError("this comment is never closed", Span(source, *found.span()))
            end, depth = bracket.end(), depth + (1 if bracket[0] == "(*" else -1)
        skipped = text[found.start() : end]
        if skipped[0] in "-(":
            skipped = "\n".join([" " * len(line) for line in skipped.split("\n")])
        parts += [text[done : found.start()], skipped]
        done = end
    return "".join([*parts, text[done:]])


def check_brackets(source: Source, text: str) -> None:
    """Refuse over-nested brackets before any time is spent on parsing them."""
    if text.count("(") > limits.NESTING:
        depth = 0
        for found in re.finditer(f"{_QUOTED}|[()]", text):
            depth += (found[0] == "(") - (found[0] == ")")
            if depth > limits.NESTING + 1:  # The innermost may hold an instruction's operand.
                raise too_deep(Span(source, *found.span()))


class Grammar(Generic[A]):
    """An LALR grammar file, and the transformer that builds its result as it is parsed.

    `words` says what a syntax error calls a terminal; it names the first that would have fitted.
    Pasted symbols and styled letters are read as typed, except inside a terminal `QUOTED`.
    """

    def __init__(
        self,
        package: str,
        file: str,
        builder: Transformer[Token, A],
        words: Mapping[str, str],
        lexer: Literal["basic", "contextual"] = "basic",
    ) -> None:
        grammar = files(package).joinpath(file).read_text(encoding="utf-8")
        self._lark = Lark(grammar, parser="lalr", lexer=lexer, transformer=builder)
        self._words = words
        quotes = any(terminal.name == "QUOTED" for terminal in self._lark.terminals)
        self._quoted = _QUOTED if quotes else _NOTHING

    def parse(self, source: Source, text: str) -> A:
        """Parse `text`, which is the source's own with the comments taken out."""
        if not text.strip():
            raise MalformedError("the program is empty", Span(source, 0, 0))
        check_brackets(source, text)
        plain = retyped(text, self._quoted)
        if plain.text == text or plain == (styled := retyped(text, self._quoted, letters=False)):
            return self._read(source, plain)
        # A styled letter may be part of a name. It stays so where that tells two names apart.
        alike = len(set(_WORD.findall(plain.text))) < len(set(_WORD.findall(styled.text)))
        errors = {}
        for reading in (styled, plain) if alike else (plain, styled):
            try:
                return self._read(source, reading)
            except MalformedError as error:
                errors[reading.text] = error
        raise errors[plain.text]

    def _read(self, source: Source, reading: Retyped) -> A:
        text = reading.text
        reset = _reading.set((source, reading))
        try:
            return cast("A", self._lark.parse(text))  # Lark's annotation forgets the transformer.
        except UnexpectedCharacters as error:
            start = error.pos_in_stream or 0
            word = re.match(r"\w+|.", text[start : start + 30], re.DOTALL)
            end = start + len(word[0] if word else "")
            place = Span(source, reading.original(start), reading.original(end))
            found = source.text[place.start : place.end]
            refusal = self._error(error.allowed if found.isalnum() else set(), f"`{found}`", place)
            refusal.notes += tuple(filter(None, [self._advice(found[:1], text[start:end])]))
            raise refusal from None
        except UnexpectedToken as error:
            token, end = error.token, reading.original(len(text.rstrip()))
            accepted = error.accepts or error.expected
            if token.type == "$END":
                raise self._error(accepted, "the end of the text", Span(source, end, end)) from None
            found = f"`{shorten(token.strip(), 30)}`" if token.strip() else "the end of the line"
            raise self._error(accepted, found, span(token)) from None
        finally:
            _reading.reset(reset)

    def _advice(self, found: str, read: str) -> str | None:
        """What to type for a pasted character. What it was `read` as did not fit either."""
        if found != read[:1] and read in ("'", '"') and self._quoted == _NOTHING:
            return "leave out the quotation marks: this language has no strings"
        return None if read.isascii() or read.isalnum() else advice(found)

    def _error(self, expected: set[str], found: str, place: Span) -> MalformedError:
        for terminal, word in self._words.items():
            if terminal in expected:
                return MalformedError(
                    f"syntax error: {word} is required here, found {found}", place
                )
        return MalformedError(f"syntax error: {found} cannot stand here", place)
