"""Format strings, expanded at compile time into OCaml that inference then checks.

A direct call, `Printf.printf "%d!" n`, becomes `print_string (string_of_int n ^ "!")`, or where it
has more than text, a call on a list of pieces. Missing arguments make that a function. Anywhere
else a format is a value that collects its arguments and hands the pieces to a continuation:

    "%d!"    Format ((fun k n -> k [Text (string_of_int n); Text "!"]), None)

In a program that scans, `format_scanning` puts what `Scanf` needs in the place of `None`.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, NamedTuple

from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import format_text as text
from typed_zinc.frontend.ml.checking.format_syntax import Builder
from typed_zinc.frontend.ml.checking.format_text import Conversion, Mark, Piece
from typed_zinc.frontend.ml.reading import syntax as s

_PADDED: Final = {"s": "_string", "S": "_quoted", "b": "string_of_bool", "B": "string_of_bool"}
_UNPADDED: Final = {"c": "_string_of_char", "C": "_quoted_char", "[": "_unprintable"}


class _Printer(NamedTuple):
    """The functions that a direct call becomes: for a string, if that will do, and for pieces."""

    plain: str | None
    general: str
    leading: int = 0
    """How many arguments come before the format."""
    flush: str | None = None


_PRINTERS: Final = {
    "Printf.printf": _Printer("print_string", "Printf._print", flush="_flush_stdout"),
    "Printf.eprintf": _Printer("prerr_string", "Printf._prerr", flush="_flush_stderr"),
    "Printf.sprintf": _Printer("_string", "Printf._render"),
    "Printf.fprintf": _Printer("output_string", "Printf._write", 1),
    "Printf.bprintf": _Printer("Buffer.add_string", "Printf._append", 1),
    "Format.printf": _Printer(None, "Format._print"),
    "Format.eprintf": _Printer(None, "Format._prerr"),
    "Format.sprintf": _Printer(None, "Format._render"),
    "Format.asprintf": _Printer(None, "Format._show"),
    "Format.fprintf": _Printer(None, "Format._write", 1),
}


class Unscanned(s.Typed):
    """The `None` of a format."""

    literal: bytes


class _Expansion(Builder):
    """Each conversion takes the arguments that it needs."""

    def __init__(self, args: list[s.Expr], span: Span) -> None:
        super().__init__(span)
        self._args: Iterator[s.Expr] = iter(args)

    def _joined(self, strings: list[s.Expr]) -> s.Expr:
        """Like arguments, the strings are evaluated right to left."""
        if len(strings) <= 1:
            return strings[0] if strings else self.constant("")
        half = len(strings) // 2
        return self.call("^", self._joined(strings[:half]), self._joined(strings[half:]))

    def string(self, pieces: list[Piece]) -> s.Expr:
        return self._joined([self._text(piece) for piece in pieces])

    def _text(self, piece: Piece) -> s.Expr:
        if isinstance(piece, str):
            return self.constant(piece)
        if (escape := piece.escape()) is not None:
            return self.constant(escape)
        if piece.skipped:
            return self.call("invalid_arg", self.constant("Printf: bad conversion %_"))
        if piece.letter in _UNPADDED:
            return self.call(_UNPADDED[piece.letter], next(self._args))
        return self._padded(piece) if piece.letter in _PADDED else self._number(piece)

    def _padded(self, piece: Conversion) -> s.Expr:
        left, args = "-" in piece.flags, self._args
        if piece.width == "*":
            width = self.call("~-", self.call("abs", next(args))) if left else next(args)
        else:
            width = self.constant(int(piece.width or 0) * (-1 if left else 1))
        ignored = [next(args)] if piece.precision == "*" else []
        string = self.call(_PADDED[piece.letter], next(args))
        string = self.call("_imprecise", *ignored, string) if ignored else string
        return self.call("_pad", width, string) if piece.width else string

    def _number(self, piece: Conversion) -> s.Expr:
        letter = "u" if piece.letter in text.COUNTERS else piece.letter
        precision = "" if piece.precision is None else f".{piece.precision}"
        written = f"%{piece.flags}{piece.width}{precision}{letter}"
        if written in ("%d", "%i") and not piece.size:
            return self.call("string_of_int", next(self._args))
        spec: list[s.Expr] = []
        for part in written.split("*"):
            spec += [self.call("string_of_int", next(self._args))] if spec else []
            spec.append(self.constant(part))
        formatter = "_format_int" if letter in text.INTEGERS else "_format_float"
        formatter = f"{text.SIZES[piece.size]}.format" if piece.size else formatter
        return self.call(formatter, self._joined(spec), next(self._args))

    def _piece(self, piece: Piece | Mark) -> s.Expr:
        if isinstance(piece, Mark):
            return self.construct("Mark", self.string(piece.pieces))
        if isinstance(piece, str) or piece.letter not in "!at":
            return self.construct("Text", self._text(piece))
        if piece.letter == "a":
            return self.call("_call", next(self._args), next(self._args))
        if piece.letter == "t":
            return self.construct("Call", next(self._args))
        return self.construct("Flush")

    def pieces(self, pieces: list[Piece], *, marks: bool) -> s.Expr:
        kept = text.with_marks(pieces, self.span) if marks else pieces
        listed = self.construct("[]")
        for item in reversed([self._piece(piece) for piece in kept if piece != Conversion(",")]):
            listed = self.construct("::", item, listed)
        return listed


def format_value(literal: bytes, span: Span) -> s.Expr:
    build, pieces = Builder(span), text.parse(literal, span)
    names = [f"argument {i + 1}" for i in range(text.arity(pieces))]
    listed = _Expansion([build.variable(name) for name in names], span).pieces(pieces, marks=True)
    collect = build.function(["k", *names], s.Apply(build.variable("k"), [listed], span))
    type_ = s.TypeApplication(build.name("_readerless"), [s.TypeVariable(None, span)], span)
    source = Unscanned(build.construct("None"), type_, span)
    source.literal = literal
    return build.construct("Format", collect, source)


def direct_call(function: str, call: s.Apply) -> s.Expr | None:
    """What a call such as `Printf.printf` becomes, if its format is a literal."""
    if not (printer := _PRINTERS.get(function)) or len(call.args) <= printer.leading:
        return None
    leading, (literal, *operands) = call.args[: printer.leading], call.args[printer.leading :]
    if not (isinstance(literal, s.Constant) and isinstance(literal.value, bytes)):
        return None
    pieces, build = text.parse(literal.value, literal.span), Builder(call.span)
    if (missing := text.arity(pieces) - len(operands)) < 0:
        return None
    if missing and not all(isinstance(arg, s.Path | s.Constant) for arg in call.args):
        return None  # They would be evaluated too late.
    names = [f"argument {i + 1}" for i in range(missing)]
    expansion = _Expansion([*operands, *map(build.variable, names)], call.span)
    return build.function(names, _written(printer, leading, pieces, expansion))


def _written(
    printer: _Printer, leading: list[s.Expr], pieces: list[Piece], build: _Expansion
) -> s.Expr:
    flush = printer.flush if pieces[-1:] == [Conversion("!")] else None
    before = pieces[:-1] if flush else pieces
    if not printer.plain or text.has_effects(before):
        return build.call(printer.general, *leading, build.pieces(pieces, marks=not printer.plain))
    before = text.merged(before)
    if printer.plain == "_string" and len(before) <= 1:  # The result is a new string.
        before = ["", *(before or [""])]
    written = build.call(printer.plain, *leading, build.string(before))
    if flush:
        return s.Block([s.Effect(written)], build.call(flush, build.constant(None)), build.span)
    return written
