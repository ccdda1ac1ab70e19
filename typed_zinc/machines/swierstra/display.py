"""A state of any of the three evaluators as text. ⟨t⟩ is a closure of t, and □ is a hole."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Final, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Inside, Position, Snapshot, Stack
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import Span, shorten
from typed_zinc.core.types import Type, show_type
from typed_zinc.machines.cells import LEVELS, Cells
from typed_zinc.machines.swierstra import terms as s
from typed_zinc.machines.swierstra.closed import (
    Argument,
    Branches,
    Closure,
    Framed,
    LeftOperand,
    RightOperand,
    Selection,
)
from typed_zinc.machines.swierstra.contexts import Within
from typed_zinc.machines.swierstra.decomposition import At
from typed_zinc.machines.swierstra.sorts import Frame, Term

TypeOf: TypeAlias = Callable[[t.Term], Type | None]

SCHEMAS: Final = {
    "Lookup": "x[env] → the closed term that env holds for x",
    "App": "(f x)[env] → f[env] x[env]",
    "Beta": "(λx. t)[env] c → t[c·env]",
    "Let": "(let x = a in b)[env] → b[a[env]·env]",
    "Fix": "(rec t)[env] → t[(rec t)[env]·env]",
    "If": "(if c then a else b)[env] → if c[env] then a[env] else b[env]",
    "Branch": "if true then a else b → a, and if false then a else b → b",
    "Prim": "(a + b)[env] → b[env] inside a[env] + □",
    "Operand": "n inside c + □ → c inside □ + n",
    "Delta": "m + n → the operator's result",
    "Select": "(head l)[env] → l[env] inside head □, and likewise for tail, null, fst and snd",
    "Field": "(cons h t)[env] inside head □ → h[env], and likewise for the others",
    "Print": "a value in the empty context → the next field of the result",
    "Load": "load ctx (Clapp f x) = load (ARG x ctx) f",
    "Plug": "plug (ARG x ctx) f = plug ctx (Clapp f x)",
}
"""The reduction that each step carries out, in whichever of the evaluators."""

_SHOWN_FRAMES: Final = 4
_SEARCHED_FRAMES: Final = 200
_CLOSURE_WIDTH: Final = 60


class Display(Cells):
    """`type_of` gives the types of the program's subterms."""

    def __init__(self, type_of: TypeOf = lambda _: None) -> None:
        super().__init__()
        self._type_of = type_of

    def snapshot(self, focus: object) -> Snapshot:
        assert isinstance(focus, At)
        if isinstance(focus.closed, Closure):
            code = _term(focus.closed.term, SHOWN_WIDTH)
        else:
            code = shorten(_closed(focus.closed), SHOWN_WIDTH)
        stacks = self._slots(_head(focus), LEVELS), self.stack("context", _frames(focus.ctx))
        return Snapshot(code, stacks, span_of(focus), type=self._typed(focus.closed))

    def describe(self, value: object, levels: int) -> Cell:
        """A closed term, or a frame with the closures that it holds."""
        match value:
            case Argument(argument):
                cell = self.cell(argument, levels)
                return Cell(f"ARG {cell.value}", cell.type, inside=cell.inside)
            case Frame():
                text, held = _framed("□", value), self.stack("closures", _held(value), levels - 1)
                return Cell(text, inside=Inside.of("frame", text, held) if held.cells else None)
            case Closure(term) if levels and not isinstance(term, s.Int | s.Bool | s.MkNil):
                code, slots = _term(term, SHOWN_WIDTH), self._slots(value, levels - 1)
                inside = Inside.of("closure", code, slots, at=Position(term.span))
                return Cell(_closed(value), self._typed(value), inside=inside)
            case _:
                return Cell(_closed(value), self._typed(value))

    def _typed(self, closed: object) -> str | None:
        origin = closed.term.origin if isinstance(closed, Closure) else None
        type_ = None if origin is None else self._type_of(origin.term)
        return None if type_ is None else show_type(type_, width=SHOWN_WIDTH)

    def _slots(self, closed: object, levels: int) -> Stack:
        if not isinstance(closed, Closure) or closed.term.origin is None:
            return self.environment(())
        names, entries = closed.term.origin.names or (), closed.env.entries or ()
        return self.environment(zip(names, entries, strict=False), levels)


def span_of(focus: object) -> Span | None:
    return head.term.span if isinstance(head := _head(focus), Closure) else None


def _head(focus: object) -> object:
    assert isinstance(focus, At)
    head = focus.closed
    for _ in range(_SEARCHED_FRAMES):
        if not isinstance(head, Framed):
            break
        head = head.head
    return head


def _frames(ctx: object) -> Iterator[object]:
    while isinstance(ctx, Within):
        yield ctx.frame
        ctx = ctx.rest


def _held(frame: object) -> list[object]:
    match frame:
        case Branches(yes, no):
            return [yes, no]
        case RightOperand(_, left):
            return [left]
        case _:
            return []


def _term(term: object, width: int) -> str:
    assert isinstance(term, Term)
    if isinstance(term, s.Int | s.Bool):
        return str(term)
    if term.origin is None:
        return type(term).__name__
    return ("rec " if isinstance(term, s.Fix) else "") + show_term(term.origin.term, width)


def _closed(closed: object, frames: int = _SHOWN_FRAMES) -> str:
    match closed:
        case Closure(term):
            return f"⟨{_term(term, _CLOSURE_WIDTH)}⟩"
        case Framed(head, frame) if frames:
            text = _closed(head, frames - 1)
            bare = not isinstance(head, Framed) or isinstance(head.frame, Argument)
            return _framed(text if bare else f"({text})", frame)
        case _:
            return "…"


def _framed(hole: str, frame: object) -> str:
    match frame:
        case Argument(argument):
            return f"{hole} {_closed(argument)}"
        case Branches(yes, no):
            return f"if {hole} then {_closed(yes)} else {_closed(no)}"
        case RightOperand(operator, left):
            return f"{_closed(left)} {operator.symbol} {hole}"
        case Selection(selector):
            return f"{type(selector).__name__.lower()} {hole}"
        case _:
            assert isinstance(frame, LeftOperand)
            return f"{hole} {frame.operator.symbol} {frame.right}"
