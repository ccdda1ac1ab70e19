"""Format strings, expanded at compile time into OCaml that inference then checks.

A direct call, `Printf.printf "%d!" n`, becomes `print_string (string_of_int n ^ "!")`. Anywhere
else a format is a value that collects its arguments and hands the pieces to a continuation:

    "%d!"    Format (fun k n -> k [Text (string_of_int n); Text "!"])
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span, shorten
from typed_zinc.frontend.ml.checking.environment import INTERNAL
from typed_zinc.frontend.ml.reading import syntax as s

_DIRECTIVE: Final = r"(?s)([^%]+)|%([-0+ #]*)(\*|\d*)(?:\.(\*|\d*))?([lLn][diuxXo]|.?)"
_TEXTS: Final = {"%": "%", "@": "@", ",": ""}
_PADDED: Final = {
    "s": "_string",
    "S": "_quoted",
    "b": "string_of_bool",
    "B": "string_of_bool",
}
_UNPADDED: Final = {"c": "_string_of_char", "C": "_quoted_char"}
_DESTINATIONS: Final = {
    "printf": ("print_string", "_flush_stdout"),
    "eprintf": ("prerr_string", "_flush_stderr"),
    "sprintf": ("_string", None),
}


class _Conversion(NamedTuple):
    """%[flags][width][.precision]letter"""

    flags: str
    width: str
    precision: str | None
    letter: str

    def arity(self) -> int:
        stars = [self.width, self.precision].count("*")
        return stars + {"!": 0, "a": 2}.get(self.letter, 1)


def _parse(literal: bytes, span: Span) -> list[bytes | _Conversion]:
    pieces: list[bytes | _Conversion] = []
    for found in re.finditer(_DIRECTIVE, literal.decode("latin-1")):
        text, flags, width, precision, letter = found.groups()
        if text or found[0][1:] in _TEXTS:
            pieces.append((text or _TEXTS[letter]).encode("latin-1"))
            continue
        plain = found[0] == f"%{letter}"
        if letter in tuple("diuxXofeEgGF"):
            supported = (letter != "F" or "#" not in flags) and max(
                len(width), len(precision or "")
            ) < 9
        elif letter in _PADDED or letter in _UNPADDED:
            supported = precision is None and (width != "*" or letter in _PADDED) and len(width) < 9
        elif letter and letter[0] in "!at%@,hHlLnN_[({r":
            supported = plain and letter in "!at"
        else:
            raise IllTypedError(
                f"the format has an invalid conversion {shorten(found[0], 20)}", span
            )
        if not supported:
            raise UnsupportedError(f"the conversion {shorten(found[0], 20)} is not supported", span)
        pieces.append(_Conversion(flags, width, precision, letter))
    return pieces


class _Expansion:
    """Builds syntax that lies at one place and refers to the library alone."""

    def __init__(self, span: Span) -> None:
        self.span = span

    def call(self, name: str, *args: s.Expr) -> s.Expr:
        return s.Apply(s.Path(INTERNAL, name, self.span), list(args), self.span)

    def construct(self, name: str, argument: s.Expr | None = None) -> s.Expr:
        return s.Construct(s.Path(INTERNAL, name, self.span), argument, self.span)

    def variable(self, name: str) -> s.Path:
        return s.Path(None, f"%{name}", self.span)

    def function(self, name: str, body: s.Expr) -> s.Expr:
        pattern = s.Alias(s.Wildcard(self.span), self.variable(name), self.span)
        return s.Function([s.Case(pattern, body)], self.span)

    def constant(self, value: bytes | int | None) -> s.Expr:
        return s.Constant(value, self.span)

    def joined(self, strings: list[s.Expr]) -> s.Expr:
        """Like arguments, the strings are evaluated right to left."""
        if len(strings) <= 1:
            return strings[0] if strings else self.constant(b"")
        half = len(strings) // 2
        return self.call("^", self.joined(strings[:half]), self.joined(strings[half:]))

    def text(self, piece: bytes | _Conversion, args: Iterator[s.Expr]) -> s.Expr:
        """The string for a piece, which takes the arguments it needs."""
        if isinstance(piece, bytes):
            return self.constant(piece)
        flags, width, precision, letter = piece
        if letter in _UNPADDED:
            return self.call(_UNPADDED[letter], next(args))
        if letter in _PADDED:
            if width == "*":
                given = (
                    self.call("~-", self.call("abs", next(args))) if "-" in flags else next(args)
                )
            else:
                given = self.constant(int(width or 0) * (-1 if "-" in flags else 1))
            string = self.call(_PADDED[letter], next(args))
            return self.call("_pad", given, string) if width else string
        if letter in "di" and not (flags or width) and precision is None:
            return self.call("string_of_int", next(args))
        written = f"%{flags}{width}{'' if precision is None else '.'}{precision or ''}{letter}"
        spec: list[s.Expr] = []
        for part in written.split("*"):
            spec += [self.call("string_of_int", next(args))] if spec else []
            spec.append(self.constant(part.encode()))
        formatter = "_format_int" if letter in "diuxXo" else "_format_float"
        return self.call(formatter, self.joined(spec), next(args))

    def piece(self, piece: bytes | _Conversion, args: Iterator[s.Expr]) -> s.Expr:
        if isinstance(piece, bytes) or piece.letter not in "!at":
            return self.construct("Text", self.text(piece, args))
        if piece.letter == "!":
            return self.construct("Flush")
        printer, *more = [next(args) for _ in range(piece.arity())]
        call = s.Apply(printer, [self.variable("out"), *more], self.span)
        return self.construct("Call", self.function("out", call))


def _arity(pieces: list[bytes | _Conversion]) -> int:
    return sum(piece.arity() for piece in pieces if isinstance(piece, _Conversion))


def format_value(literal: bytes, span: Span) -> s.Expr:
    build, pieces = _Expansion(span), _parse(literal, span)
    names = [f"arg{i}" for i in range(_arity(pieces))]
    args: Iterator[s.Expr] = iter([build.variable(name) for name in names])
    listed = build.construct("[]")
    for item in reversed([build.piece(piece, args) for piece in pieces]):
        listed = build.construct("::", s.Tuple([item, listed], span))
    body: s.Expr = s.Apply(build.variable("k"), [listed], span)
    for name in reversed(["k", *names]):
        body = build.function(name, body)
    return build.construct("Format", body)


def direct_call(function: str, call: s.Apply) -> s.Expr | None:
    """The expansion of a call of `Printf.function`, if it has a literal and all its arguments."""
    literal, *operands = call.args
    if function not in _DESTINATIONS:
        return None
    if not (isinstance(literal, s.Constant) and isinstance(literal.value, bytes)):
        return None
    build, pieces = _Expansion(call.span), _parse(literal.value, literal.span)
    flushes = pieces[-1:] == [_Conversion("", "", None, "!")]
    pieces = pieces[:-1] if flushes else pieces
    effects = [
        piece for piece in pieces if isinstance(piece, _Conversion) and piece.letter in "!at"
    ]
    if effects or _arity(pieces) != len(operands):
        return None
    write, flush = _DESTINATIONS[function]
    args = iter(operands)
    written = build.call(write, build.joined([build.text(piece, args) for piece in pieces]))
    if flushes and flush:
        return s.Block([s.Effect(written)], build.call(flush, build.constant(None)), call.span)
    return written
