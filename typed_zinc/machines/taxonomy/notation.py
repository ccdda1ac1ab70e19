"""Expressions as text, in the report's notation: ∘ associates, and a λ extends to the right."""

from __future__ import annotations

from typing import Final, assert_never

from typed_zinc.core.source import shorten
from typed_zinc.core.values import show_value
from typed_zinc.machines.taxonomy import syntax as s

_OPEN, _SEQUENCE, _ATOM = range(3)
_THEN: Final = " ∘ "

_Layout = list[str | tuple[s.Expr, int]]


def _layout(expr: s.Expr) -> tuple[int, _Layout]:
    """How tightly the expression binds, and its words and parts with the level each requires."""
    match expr:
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


def show_lines(expr: s.Expr, width: int = 96) -> list[str]:
    """The expression, broken before a ∘ wherever a line would pass `width`."""
    first, *others = show(expr).split(_THEN)
    lines = [first]
    for part in others:
        if len(lines[-1]) + len(_THEN) + len(part) > width:
            lines.append(f"  ∘ {part}")
        else:
            lines[-1] += _THEN + part
    return lines
