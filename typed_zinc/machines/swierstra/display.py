"""A state of any of the three evaluators as text. ⟨t⟩ is a closure of t, and □ is a hole."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Final, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Snapshot, Stack
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import shorten
from typed_zinc.core.types import Type, show_type
from typed_zinc.machines.swierstra import terms as s
from typed_zinc.machines.swierstra.closed import (
    Argument,
    Branches,
    Closure,
    Framed,
    LeftOperand,
    RightOperand,
)
from typed_zinc.machines.swierstra.contexts import Within
from typed_zinc.machines.swierstra.decomposition import At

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
    "Load": "load ctx (Clapp f x) = load (ARG x ctx) f",
    "Plug": "plug (ARG x ctx) f = plug ctx (Clapp f x)",
}
"""The reduction that each step carries out, in whichever of the evaluators."""

_SHOWN_FRAMES: Final = 4
_CLOSURE_WIDTH: Final = 60


def snapshot(focus: object, type_of: TypeOf) -> Snapshot:
    assert isinstance(focus, At)

    def typed(closed: object) -> str | None:
        origin = closed.term.origin if isinstance(closed, Closure) else None
        type_ = None if origin is None else type_of(origin.term)
        return None if type_ is None else show_type(type_, width=SHOWN_WIDTH)

    def bindings(closed: object) -> Iterator[Cell]:
        if isinstance(closed, Closure) and closed.term.origin is not None:
            for name, entry in zip(
                closed.term.origin.names or (), closed.env.entries or (), strict=False
            ):
                yield Cell(f"{shorten(name, 40)} = {_closed(entry)}", typed(entry))

    def frames(ctx: object) -> Iterator[Cell]:
        while isinstance(ctx, Within):
            match ctx.frame:
                case Argument(argument):
                    yield Cell(f"ARG {_closed(argument)}", typed(argument))
                case frame:
                    yield Cell(_framed("□", frame))
            ctx = ctx.rest

    head = focus.closed
    for _ in range(_SHOWN_FRAMES):
        head = head.head if isinstance(head, Framed) else head
    if isinstance(focus.closed, Closure):
        code = _term(focus.closed.term, SHOWN_WIDTH)
    else:
        code = shorten(_closed(focus.closed), SHOWN_WIDTH)
    stacks = Stack.of("environment", bindings(head)), Stack.of("context", frames(focus.ctx))
    span = head.term.span if isinstance(head, Closure) else None
    return Snapshot(code, stacks, span, type=typed(focus.closed))


def _term(term: object, width: int) -> str:
    assert isinstance(term, s.Term)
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
        case _:
            assert isinstance(frame, LeftOperand)
            return f"{hole} {frame.operator.symbol} {frame.right}"
