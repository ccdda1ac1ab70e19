"""What the two semantics of terms share: goals E, S ⊢ M ⇓ ?, and those that wait for a value."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Final, NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError, UncaughtError
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Snapshot, Stack
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import shorten
from typed_zinc.core.values import PrimitiveError, show_value
from typed_zinc.machines.environment import Env, bindings, lookup
from typed_zinc.machines.spine.values import CELL_WIDTH, Closure, Values, depth_of, saved, show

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


class Step(NamedTuple):
    """A rule, and the state that it leads to."""

    rule: str
    control: Goal | Answer
    waiting: Waiting | None


def wait(goal: Goal, rest: Waiting | None, operands: tuple[object, ...] = ()) -> Waiting:
    return Waiting(goal, operands, rest, 1 + depth_of(goal.spine) + len(operands) + depth_of(rest))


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
    goal, operands, k, _ = waiting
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
            return Step("primCont", Answer(_operate(term, (value, *operands), spine), term), k)
        case _:
            raise t.beyond_lam(term)


def _branch(term: t.If, condition: object) -> t.Term:
    if not isinstance(condition, bool):
        raise _wrong("a bool", condition, term.condition)
    return term.yes if condition else term.no


def _operate(term: t.Prim, operands: tuple[object, ...], spine: Values) -> object:
    try:
        value = term.primitive.apply(operands)
    except PrimitiveError as raised:
        raise UncaughtError(str(raised), term.span) from None
    except StuckError as error:
        raise error.at(term.span) from None
    if spine is not None:
        raise _wrong("a function", value, term)
    return value


def _wrong(required: str, found: object, term: t.Term) -> StuckError:
    """The rule that applies when no other does."""
    return StuckError(f"{required} is required here, found {show_value(found)}", term.span)


def depth(control: Goal | Answer, waiting: Waiting | None) -> int:
    return (depth_of(control.spine) if isinstance(control, Goal) else 0) + depth_of(waiting)


def snapshot(control: Goal | Answer, name: str, waiting: Waiting | None) -> Snapshot:
    if isinstance(control, Goal):
        env, spine, text = control.env, control.spine, show_term(control.term, SHOWN_WIDTH)
    else:
        env, spine, text = None, None, f"⇓ {show(control.value)}"
    cells = (Cell(f"{shorten(x, 60)} = {show(value)}") for x, value in bindings(env))
    stacks = (
        Stack.of("environment", cells),
        Stack.of("spine", (Cell(show(value)) for value in spine or ())),
        Stack.of(name, _contexts(waiting)),
    )
    return Snapshot(text, stacks, control.term.span)


def _contexts(waiting: Waiting | None) -> Iterator[Cell]:
    """Each waiting term, with □ for the part whose value it awaits."""
    while waiting is not None:
        match term := waiting.goal.term:
            case t.App():
                term = replace(term, argument=_HOLE)
            case t.If():
                term = replace(term, condition=_HOLE)
            case t.Let():
                term = replace(term, value=_HOLE)
            case t.Prim(_, args):
                known = [t.Var(show_value(value)) for value in waiting.operands]
                term = replace(term, args=(*args[: -len(known) - 1], _HOLE, *known))
        yield Cell(show_term(term, CELL_WIDTH) + saved("spine", waiting.goal.spine))
        waiting = waiting.rest
