"""The half of a format that `Scanf` uses, made only for a program that scans.

It asks `read letter width text` for one token after another, and gives them to a receiver:

    "%d;"    Source ("%d;", (fun x -> x), fun read ->
               let n = int_of_string (read 'd' max_int "") in
               ignore (read '=' max_int ";"); fun f -> f n)
"""

from __future__ import annotations

import re
from typing import Final

from typed_zinc.core.source import Span
from typed_zinc.core.values import MAX_INT
from typed_zinc.frontend.ml.checking import format_text as text
from typed_zinc.frontend.ml.checking.environment import Facts
from typed_zinc.frontend.ml.checking.format_syntax import Builder
from typed_zinc.frontend.ml.checking.format_text import Conversion, Piece
from typed_zinc.frontend.ml.checking.formats import Unscanned
from typed_zinc.frontend.ml.reading import syntax as s

_READINGS: Final = {
    **dict.fromkeys(text.INTEGERS + text.COUNTERS, "int_of_string"),
    **dict.fromkeys(text.FLOATS, "float_of_string"),
    **dict.fromkeys("bB", "bool_of_string"),
    **dict.fromkeys("cC", "_only_char"),
    **dict.fromkeys("sS[", "_string"),
}
_BYTES: Final = frozenset(range(256))


def sources(facts: Facts) -> list[s.Expr]:
    """Put its source into each format. What is given back has yet to be checked."""
    made = []
    for expansion in list(facts.expansions.values()):
        match expansion:
            case s.Construct(_, s.Tuple([_, Unscanned() as empty])):
                made.append(_source(empty.literal, empty.span))
                facts.expansions[id(empty)] = made[-1]
    return made


def _source(literal: bytes, span: Span) -> s.Expr:
    build = Builder(span)
    identity = build.function(["x"], build.variable("x"))
    scan = build.function(["read"], _scan(text.parse(literal, span), build))
    written = s.Constant(literal, span)
    return build.construct("Some", build.construct("Source", written, identity, scan))


def _scan(pieces: list[Piece], build: Builder) -> s.Expr:
    span = build.span
    items: list[s.Item] = []
    names: list[str] = []

    def read(letter: str, width: str = "", detail: str = "") -> s.Expr:
        args = [s.Constant(letter, span), build.constant(int(width or MAX_INT))]
        return s.Apply(build.variable("read"), [*args, build.constant(detail)], span)

    pending = pieces[::-1]
    while pending:
        piece = pending.pop()
        literal = piece if isinstance(piece, str) else piece.escape()
        if isinstance(piece, str) or literal is not None:
            items += [s.Effect(read("=", detail=literal))] if literal else []
            continue
        if piece.letter in "at" or "*" in (piece.width, piece.precision):
            return build.call("invalid_arg", build.constant("scanf: bad conversion"))
        stop = _indication(pending) if piece.letter in "s[" else ""
        if piece.letter in "s[":
            token = read("[", piece.width, _ranges(piece, stop))
        else:
            peeks = piece.letter == "c" and "0" in (piece.width, piece.flags)
            token = read(piece.letter, "0" if peeks else piece.width, piece.precision or "")
        if piece.arity():
            names.append(f"arg{len(names)}")
            reading = f"{text.SIZES[piece.size]}.of_string" if piece.size else None
            value = build.call(reading or _READINGS[piece.letter], token)
            items.append(s.Values(False, [s.Binding(build.pattern(names[-1]), value)], span))
        else:
            items.append(s.Effect(token))
        items += [s.Effect(read("@", detail=stop))] if stop else []
    receiver = build.variable("f")
    result = s.Apply(receiver, [build.variable(n) for n in names], span) if names else receiver
    return s.Block(items, build.function(["f"], result), span)


def _indication(pending: list[Piece]) -> str:
    """Take the `@c` that ends a string at `c`, if it comes next."""
    match pending[-2:]:
        case [Conversion("%"), "@"]:
            del pending[-2:]
            return "%"
        case [*_, str(following)] if following.startswith("@") and len(following) > 1:
            pending[-1] = following[2:]
            return following[1]
    return ""


def _ranges(piece: Conversion, stop: str) -> str:
    """The characters of a string or a set, as the two ends of each run of them."""
    if piece.letter == "s":
        codes = _BYTES if stop else _BYTES - set(b" \t\n\r")
    else:
        members = re.sub("%([%@])", r"\1", piece.members.removeprefix("^"))
        runs = re.findall("(?s)(.)(?:-(.))?", members)
        codes = frozenset(c for low, high in runs for c in range(ord(low), ord(high or low) + 1))
        codes = _BYTES - codes if piece.members.startswith("^") else codes
    codes -= set(map(ord, stop))
    return "".join(chr(c) * ((c - 1 not in codes) + (c + 1 not in codes)) for c in sorted(codes))
