"""What the two semantics of terms share: goals E, S ⊢ M ⇓ ?, and those that wait for a value."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Final, NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError, UncaughtError
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Inside, Position, Run, Snapshot
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import shorten
from typed_zinc.core.values import PrimitiveError, show_value
from typed_zinc.machines.environment import Env, lookup
from typed_zinc.machines.spine.values import (
    CELL_WIDTH,
    Closure,
    ValueCells,
    Values,
    depth_of,
    saved,
)

_HOLE: Final = t.Var("□")


class Goal(NamedTuple):
    """env, spine ⊢ term ⇓ ?"""

    env: Env[object] | None
    spine: Values
    term: t.Term


class Answer(NamedTuple):
    """The value that a term has given."""

    value: object
    term: t.Term


class Waiting(NamedTuple):
    """A goal that waits for the value of a subterm, and those that wait for it in turn."""

    goal: Goal
    operands: tuple[object, ...]
    """The values that the goal's last operands have already given."""
    rest: Waiting | None
    depth: int
    """The goals that wait, and the values that they hold."""
    goals: int
    """The goals alone."""


class Step(NamedTuple):
    """A rule, and the state that it leads to."""

    rule: str
    control: Goal | Answer
    waiting: Waiting | None


def wait(goal: Goal, rest: Waiting | None, operands: tuple[object, ...] = ()) -> Waiting:
    depth = 1 + depth_of(goal.spine) + len(operands) + depth_of(rest)
    return Waiting(goal, operands, rest, depth, 1 if rest is None else rest.goals + 1)


def value_of(variable: t.Var, env: Env[object] | None) -> object:
    if (value := lookup(env, variable.name)) is None:
        raise StuckError(f"unbound variable {shorten(variable.name, 60)}", variable.span)
    return value


def entered(value: object, goal: Goal) -> Goal:
    """E0, S ⊢ λy.M0 ⇓ ?, if the goal's term has the value cls(E0, λy.M0)."""
    if not isinstance(value, Closure):
        raise _wrong("a function", value, goal.term)
    return Goal(value.env, goal.spine, value.code)


def beyond_figures(goal: Goal, k: Waiting | None) -> Step:
    """The rules for the forms of `.lam` that the paper leaves out."""
    env, spine, term = goal
    match term:
        case t.Lit(constant) if spine is None:
            return Step("const", Answer(constant, term), k)
        case t.Lit(constant):
            raise _wrong("a function", constant, term)
        case t.Prim(_, ()):
            return Step("const", _operate(term, (), goal), k)
        case t.Prim(_, args):
            return Step("prim", Goal(env, None, args[-1]), wait(goal, k))
        case t.If(condition):
            return Step("if", Goal(env, None, condition), wait(goal, k))
        case t.Let(_, value):
            return Step("let", Goal(env, None, value), wait(goal, k))
        case t.LetRec(_, _, body):
            return Step("rec", Goal(_recursive(term, env), spine, body), k)
        case _:
            raise t.beyond_lam(term)


def _recursive(term: t.LetRec, env: Env[object] | None) -> Env[object]:
    closure = Closure(None, term.value)
    closure.env = Env(term.name, closure, env)
    return closure.env


def resume(value: object, waiting: Waiting) -> Step:
    """Give a value to the goal that waits for it: (appCont), and its like for the other forms."""
    goal, operands, k, _, _ = waiting
    env, spine, term = goal
    match term:
        case t.App(function):
            return Step("appCont", Goal(env, Chain(value, spine), function), k)
        case t.If():
            return Step("ifCont", Goal(env, spine, _branch(term, value)), k)
        case t.Let(x, _, body):
            return Step("letCont", Goal(Env(x, value, env), spine, body), k)
        case t.Prim(_, args) if len(operands) + 1 < len(args):
            operand = Goal(env, None, args[-len(operands) - 2])
            return Step("operandCont", operand, wait(goal, k, (value, *operands)))
        case t.Prim():
            return Step("primCont", _operate(term, (value, *operands), goal), k)
        case _:
            raise t.beyond_lam(term)


def _branch(term: t.If, condition: object) -> t.Term:
    if not isinstance(condition, bool):
        raise _wrong("a bool", condition, term.condition)
    return term.yes if condition else term.no


def _operate(term: t.Prim, operands: tuple[object, ...], goal: Goal) -> Goal | Answer:
    """The primitive's value, which is entered if arguments wait for it, as in `head fs 1`."""
    try:
        value = term.primitive.apply(operands)
    except PrimitiveError as raised:
        raise UncaughtError(str(raised), term.span) from None
    except StuckError as error:
        raise error.at(term.span) from None
    return Answer(value, term) if goal.spine is None else entered(value, goal)


def _wrong(required: str, found: object, term: t.Term) -> StuckError:
    """The rule that applies when no other does."""
    return StuckError(f"{required} is required here, found {show_value(found)}", term.span)


class Semantics(Run):
    """A goal or its answer, and the goals that wait for it."""

    waiting_title: ClassVar[str]
    figure: ClassVar[Mapping[str, str]]

    def __init__(self, term: t.Term) -> None:
        super().__init__()
        self.control: Goal | Answer = Goal(None, None, term)
        self.waiting: Waiting | None = None
        self._cells = _GoalCells()

    def measure(self) -> None:
        spine = self.control.spine if isinstance(self.control, Goal) else None
        self.counts.reach(depth_of(spine) + depth_of(self.waiting))

    def show(self) -> Snapshot:
        """An answer has no environment, so that of a closure is shown in its place."""
        cells, control = self._cells, self.control
        if isinstance(control, Goal):
            env, spine, text = control.env, control.spine, show_term(control.term, SHOWN_WIDTH)
        else:
            env = control.value.env if isinstance(control.value, Closure) else None
            spine, text = None, f"⇓ {cells.cell(control.value).value}"
        waiting = cells.stack(self.waiting_title, _chain(self.waiting))
        stacks = cells.slots(env), cells.stack("spine", spine), waiting
        return Snapshot(text, stacks, control.term.span)

    def show_result(self) -> Cell | None:
        return self._cells.cell(self.control.value) if isinstance(self.control, Answer) else None

    def next_position(self) -> Position:
        return Position(self.control.term.span)

    def pending_frames(self) -> int:
        return 0 if self.waiting is None else self.waiting.goals

    def is_call(self, rule: str) -> bool:
        return rule in ("install", "varCont")

    def schema(self, rule: str) -> str | None:
        return self.figure.get(rule)


def _chain(waiting: Waiting | None) -> Iterator[Waiting]:
    while waiting is not None:
        yield waiting
        waiting = waiting.rest


class _GoalCells(ValueCells):
    def describe(self, value: object, levels: int) -> Cell:
        """A waiting goal is its E, its S, and its term with □ for the part that it awaits."""
        if not isinstance(value, Waiting):
            return super().describe(value, levels)
        env, spine, term = value.goal
        match term:
            case t.App():
                term = replace(term, argument=_HOLE)
            case t.If():
                term = replace(term, condition=_HOLE)
            case t.Let():
                term = replace(term, value=_HOLE)
            case t.Prim(_, args):
                known = [t.Var(self.cell(operand).value) for operand in value.operands]
                term = replace(term, args=(*args[: -len(known) - 1], _HOLE, *known))
        parts = [self.slots(env, levels - 1), self.stack("spine", spine, levels - 1)]
        parts += [self.stack("operands", value.operands, levels - 1)] if value.operands else []
        inside = Inside.of("frame", *parts, show_term(term, SHOWN_WIDTH), at=Position(term.span))
        return Cell(show_term(term, CELL_WIDTH) + saved("spine", spine), inside=inside)
