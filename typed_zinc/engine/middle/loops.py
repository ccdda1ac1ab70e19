"""Recognise the loops that count, as OCaml's `for` does."""

from __future__ import annotations

from collections import Counter
from typing import Final, NamedTuple

from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Body, Label, Lit, Var
from typed_zinc.engine.middle.scopes import Scopes

_DIRECTIONS: Final = {("le", "lt", "add"): 1, ("ge", "gt", "sub"): -1}


class Range(NamedTuple):
    last: Atom
    step: int


def counted_loops(scopes: Scopes) -> dict[Label, Range]:
    """The loops `if first <= last then loop first`, where `loop i` is
    `…; if i < last then loop (i + 1) else …` and has no other way back. They may count down."""
    nodes = [node for each in scopes.nodes.values() for node in each]
    jumps = Counter(node.label for node in nodes if isinstance(node, ir.Jump))
    found = {}
    for function in scopes.nodes:
        for body in ir.bodies(function.body):
            match _guarded(body):
                case within, [first, last], Body(steps=[], end=ir.Loop(label, [start], code)) if (
                    start == first and jumps[label] == 1
                ):
                    before, advance = _stepping(code, label, last)
                    if step := _DIRECTIONS.get((within, before, advance)):
                        found[label] = Range(last, step)
    return found


def _guarded(body: Body) -> tuple[str, list[Atom], Body] | None:
    """The comparison that a body ends by testing, its operands, and the arm where it holds."""
    match body.steps[-1:], body.end:
        case [ir.Compute(var, name, args)], ir.If([test], yes) if test is var:
            return name, list(args), yes
    return None


def _stepping(code: Body, label: Label, last: Atom) -> tuple[str, str]:
    """The primitives with which a loop's code tests its counter and steps it by one."""
    counter: Var = label.params[0]
    match _guarded(code):
        case before, compared, Body(
            steps=[ir.Compute(following, advance, args)], end=ir.Jump(target, [passed])
        ) if compared == [counter, last] and target is label and passed is following:
            stepped = [[counter, Lit(1)], *([[Lit(1), counter]] if advance == "add" else [])]
            if list(args) in stepped:
                return before, advance
    return "", ""
