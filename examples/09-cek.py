"""A machine of one's own: CEK, for all of `.lam`. Try it with `--machine examples/09-cek.py`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.errors import StuckError
from typed_zinc.core.machine import Cell, Run, Snapshot, Stack
from typed_zinc.core.pretty import show_term
from typed_zinc.core.values import Function, show_value
from typed_zinc.program import Program

STRATEGY = "by value"


@dataclass(repr=False)
class Closure(Function):
    function: t.Lam
    env: dict[str, object]


class Frame(NamedTuple):
    """A term, and the values of its last operands."""

    term: t.Term
    env: dict[str, object]
    values: tuple[object, ...] = ()


def operands(term: t.Term) -> tuple[t.Term, ...]:
    """The subterms that are evaluated, right to left, before the term's own rule fires."""
    if isinstance(term, t.App | t.Prim):
        return t.children(term)
    return t.children(term)[:1] if isinstance(term, t.If | t.Let) else ()


class Cek(Run):
    def __init__(self, term: t.Term) -> None:
        super().__init__()
        self.control = Frame(term, {})
        self.frames: list[Frame] = []

    def transition(self) -> str:
        term, env, values = self.control
        if len(values) < len(operands(term)):
            self.frames.append(self.control)
            self.counts.reach(len(self.frames))
            self.control = Frame(operands(term)[-1 - len(values)], env)
            return "Operand"
        match term, values:
            case t.Var(name), () if name in env:
                self.give(env[name])
            case t.Lit(value), ():
                self.give(value)
            case t.Lam(), ():
                self.give(self.close(term, env))
            case t.Prim(primitive), _:  # Operators, and the lists and pairs too.
                self.give(primitive.apply(values))
            case t.App(), (Closure(function, captured), argument):
                self.control = Frame(function.body, captured | {function.param: argument})
            case t.If(_, yes, no), (bool(test),):
                self.control = Frame(yes if test else no, env)
            case t.Let(name, _, body), (bound,):
                self.control = Frame(body, env | {name: bound})
            case t.LetRec(name, function, body), ():
                env = dict(env)
                env[name] = self.close(function, env)
                self.control = Frame(body, env)
            case _:
                raise StuckError("no rule applies")
        return type(term).__name__

    def close(self, function: t.Lam, env: dict[str, object]) -> Closure:
        self.counts.closures += 1
        return Closure(function, env)

    def give(self, value: object) -> None:
        if self.frames:
            term, env, values = self.frames.pop()
            self.control = Frame(term, env, (value, *values))
        else:
            self.result = show_value(value)

    def show(self) -> Snapshot:
        term, env, values = self.control
        stacks = (
            Stack.of("operands", (Cell(show_value(value, 10)) for value in values)),
            Stack.of("E", (Cell(show_value(env[x], 10), name=x) for x in reversed(env))),
            Stack.of("K", (Cell(show_term(frame.term, 40)) for frame in reversed(self.frames))),
        )
        return Snapshot(show_term(term, 120), stacks, term.span)


def load(program: Program) -> Run:
    return Cek(program.lam_term())
