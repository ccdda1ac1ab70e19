"""Expressions as text, in the report's notation: ∘ associates, and a λ extends to the right."""

from __future__ import annotations

from bisect import bisect_left
from typing import Final, TypeAlias, assert_never

from typed_zinc.core.source import shorten
from typed_zinc.core.values import show_value
from typed_zinc.machines.taxonomy import syntax as s

_OPEN, _SEQUENCE, _ATOM = range(3)
_THEN: Final = " ∘ "

INSTRUCTIONS: Final = (s.Var, s.Comb, s.Push, s.Lam, s.Cond, s.Grab, s.Rec)

Place: TypeAlias = tuple[int, int, int]
"""A line, and the columns at which something starts and ends in it."""

_Layout = list[str | tuple[s.Expr, int]]


def _layout(expr: s.Expr) -> tuple[int, _Layout]:
    """How tightly the expression binds, and its words and parts with the level each requires."""
    match expr:
        case s.Seq(s.Label(), code):
            return _SEQUENCE, [(code, _SEQUENCE)]
        case s.Label():
            return _ATOM, []
        case s.Seq(first, second):
            return _SEQUENCE, [(first, _SEQUENCE), _THEN, (second, _SEQUENCE)]
        case s.Var(name) | s.Comb(name):
            return _ATOM, [name]
        case s.Const(value):
            text = value.value if isinstance(value, s.Mark) else show_value(value)
            return _ATOM, [f"({text})" if text.startswith("-") else text]
        case s.Push(component, value):
            return _SEQUENCE, [f"push_{component} ", (value, _ATOM)]
        case s.Lam(component, binder, body):
            bound = binder if isinstance(binder, str) else f"({', '.join(binder)})"
            return _OPEN, [f"λ{component} {bound}. ", (body, _OPEN)]
        case s.Data(layout, _, parts):
            opening, *words = layout.split("{}")
            pieces: _Layout = [opening]
            for part, word in zip(parts, words, strict=True):
                pieces += [(part, _OPEN), word]
            return _ATOM, pieces
        case s.Cond(yes, no, on_mark):
            name = "ifmark" if on_mark else "cond_s"
            return _SEQUENCE, [f"{name} (", (yes, _OPEN), ", ", (no, _OPEN), ")"]
        case s.Grab(s.Push(_, body) | body, test):
            return _SEQUENCE, [f"{test.name} ", (body, _ATOM)]
        case s.Rec(name, body):
            return _SEQUENCE, [f"rec_s {name} ", (body, _ATOM)]
        case s.Block(code):
            return _SEQUENCE, [(code, _SEQUENCE)]
        case _:
            assert_never(expr)


def show(expr: s.Expr, width: int | None = None) -> str:
    """The expression on one line. With a `width`, the time does not depend on its size."""
    words: list[str] = []
    pending: _Layout = [(expr, _OPEN)]
    length = 0
    while pending:
        if width is not None and (length > width or len(pending) > 4 * width):
            words.append("…")
            break
        if isinstance(piece := pending.pop(), str):
            words.append(piece)
            length += len(piece)
        else:
            level, layout = _layout(piece[0])
            pending += reversed(["(", *layout, ")"] if level < piece[1] else layout)
    return "".join(words) if width is None else shorten("".join(words), width)


def show_lines(expr: s.Expr, width: int = 96) -> tuple[list[str], dict[s.Expr, Place]]:
    """The expression, broken before a ∘ wherever a line would pass `width`; and the place of each
    instruction. Of one that holds a sequence, that is the place of its first word."""
    text, extents = _extents(expr)
    first, *others = text.split(_THEN)
    lines, starts, offset = [first], [0], len(first)
    for part in others:
        if len(lines[-1]) + len(_THEN) + len(part) > width:
            lines.append(f" {_THEN}{part}")
            starts.append(offset - 1)
        else:
            lines[-1] += _THEN + part
        offset += len(_THEN) + len(part)
    places = {}
    for instruction, (start, end) in extents.items():
        line = max(bisect_left(starts, start) - 1, 0)
        places[instruction] = line, start - starts[line], end - starts[line]
    return lines, places


def _extents(expr: s.Expr) -> tuple[str, dict[s.Expr, tuple[int, int]]]:
    words: list[str] = []
    extents: dict[s.Expr, tuple[int, int]] = {}
    pending: list[str | tuple[s.Expr, int] | s.Expr] = [(expr, _OPEN)]
    length = last_then = 0
    while pending:
        match piece := pending.pop():
            case str():
                last_then = length if piece is _THEN else last_then
                words.append(piece)
                length += len(piece)
            case tuple((node, required)):
                level, layout = _layout(node)
                if level < required:
                    pending += [")", (node, _OPEN), "("]
                    continue
                if isinstance(node, INSTRUCTIONS) and isinstance(word := layout[0], str):
                    extents[node] = length, length + len(word.rstrip(" ("))
                    pending += [node] if isinstance(node, s.Push | s.Grab) else []
                pending += reversed(layout)
            case _:  # The end of a push or a grab.
                if last_then <= (start := extents[piece][0]):
                    extents[piece] = start, length
                if isinstance(piece, s.Grab):
                    extents[piece.test] = extents[piece]
    return "".join(words), extents
