"""Call by need, which Douence and Fradet's Sect. 6.3 leaves open: a Krivine machine with marks.

A state is a term or a value, an environment and a spine. An argument goes on the spine as a
thunk. To enter a thunk is to put an update mark #t on the spine, and the value that meets that
mark overwrites the thunk. So a λ must test for a mark before it takes an argument (Sect. 6.2).
"""

from __future__ import annotations

from dataclasses import replace
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.blocks import Block
from typed_zinc.core.errors import StuckError, UncaughtError
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Inside, Kind, Position, Run, Snapshot
from typed_zinc.core.predefined import BOTH, Builder
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import shorten
from typed_zinc.core.values import Function, PrimitiveError, show_value
from typed_zinc.machines.cells import Cells
from typed_zinc.machines.environment import Env, bindings, lookup
from typed_zinc.machines.forcing import Forcing
from typed_zinc.machines.language import lam_term
from typed_zinc.program import Program

_RULES: Final = {
    "App": "(f a, E, S) → (f, E, t·S), where t is a new thunk of a, or a's own if a is a variable",
    "Beta": "(λx. b, E, t·S) → (b, E{x : t}, S)",
    "Force": "(x, E, S) → (a, E₀, #t·S), where E(x) is t, which holds the term a and E₀",
    "Lookup": "(x, E, S) → (v, S), where E(x) holds the value v",
    "Update": "(v, #t·S) → (v, S), and t now holds v",
    "Let": "(let x = a in b, E, S) → (b, E{x : t}, S), where t is a thunk of a",
    "Fix": "(let rec f = λx. a in b, E, S) → (b, E', S), where E' = E{f : (λx. a, E')}",
    "If": "(if c then a else b, E, S) → (c, E, (if □ then a else b, E)·S)",
    "Branch": "(true, (if □ then a else b, E)·S) → (a, E, S), and b for false",
    "Prim": "(a + b, E, S) → (b, E, (a + □, E)·S), and likewise for head b",
    "Operand": "(n, (a + □, E)·S) → (a, E, (□ + n)·S)",
    "Delta": "(m, (□ + n)·S) → (the operator's result, S); for head □ the field is entered",
    "Build": "(cons a b, E, S) → (t₁ :: t₂, S), where t₁ and t₂ are thunks of a and b",
    "Print": "(v, ∅) → the next field of the result is entered",
}

_HOLE: Final = t.Var("□")
_CELL_WIDTH: Final = 60


class Closure(Function):
    """A term in an environment. As a value, the term is a λ."""

    __slots__ = ("env", "term")

    def __init__(self, term: t.Term, env: Env[Thunk] | None) -> None:
        self.term = term
        self.env = env


class Thunk:
    """A closure that has yet to be evaluated; from then on, its value."""

    __slots__ = ("contents",)

    def __init__(self, contents: object) -> None:
        self.contents = contents

    def __repr__(self) -> str:
        return "…"


class Update(NamedTuple):
    """#thunk"""

    thunk: Thunk


class Waiting(NamedTuple):
    """An `if` or a primitive that waits for a value, with that of its right operand if known."""

    term: t.If | t.Prim
    env: Env[Thunk] | None
    operands: tuple[object, ...] = ()


Entry: TypeAlias = Thunk | Update | Waiting


def _delayed(contents: object) -> bool:
    return isinstance(contents, Closure) and not isinstance(contents.term, t.Lam)


def _control(term: t.Term, env: Env[Thunk] | None) -> object:
    return term.value if isinstance(term, t.Lit) else Closure(term, env)


def load(program: Program) -> LazyRun:
    return LazyRun(lam_term(program))


class LazyRun(Run):
    def __init__(self, term: t.Term) -> None:
        super().__init__()
        self.control = _control(term, None)
        """A closure to evaluate, or a value."""
        self.spine: list[Entry] = []
        self._span = term.span
        self._frames = 0
        self._forcing = Forcing()
        self._cells = _Cells()

    def transition(self) -> str:
        if isinstance(control := self.control, Closure) and _delayed(control):
            rule = self._evaluate(control.term, control.env)
        else:
            rule = self._return(control)
            self.counts.mark_tests += 1
        self.counts.reach(len(self.spine))
        return rule

    def _evaluate(self, term: t.Term, env: Env[Thunk] | None) -> str:
        match term:
            case t.Var(x):
                if (thunk := lookup(env, x)) is None:
                    raise StuckError(f"unbound variable {shorten(x, 60)}")
                return "Force" if self._enter(thunk) else "Lookup"
            case t.App(function, argument):
                self.spine.append(self._delay(argument, env))
                self._go(function, env)
                return "App"
            case t.Let(x, value, body):
                self._go(body, Env(x, self._delay(value, env), env))
                return "Let"
            case t.LetRec(f, function, body):
                closure = Closure(function, None)
                closure.env = Env(f, Thunk(closure), env)
                self.counts.closures += 1
                self._go(body, closure.env)
                return "Fix"
            case t.Prim(Builder() as builder, args):
                self.control = builder.apply([self._delay(arg, env) for arg in args])
                return "Build"
            case t.Prim(_, (*_, awaited)) | t.If(awaited):
                self._wait(Waiting(term, env))
                self._go(awaited, env)
                return type(term).__name__
            case _:
                raise t.beyond_lam(term)

    def _return(self, value: object) -> str:
        """A value meets the top of the spine."""
        match self.spine[-1] if self.spine else None:
            case Update(thunk):
                thunk.contents = value
                self._cells.forget()
                self._resume()
                return "Update"
            case Thunk() as argument:
                if not (isinstance(value, Closure) and isinstance(value.term, t.Lam)):
                    raise StuckError(f"a function is required here, found {show_value(value, 10)}")
                self.spine.pop()
                self._go(value.term.body, Env(value.term.param, argument, value.env))
                return "Beta"
            case Waiting(t.If(condition, yes, no), env):
                if not isinstance(value, bool):
                    message = f"a bool is required here, found {show_value(value, 10)}"
                    raise StuckError(message, condition.span)
                self._resume()
                self._go(yes if value else no, env)
                return "Branch"
            case Waiting(t.Prim(_, (left, _)) as term, env, ()):
                self.spine[-1] = Waiting(term, None, (value,))
                self._go(left, env)
                return "Operand"
            case Waiting(t.Prim() as term, _, operands):
                result = _apply(term, (value, *operands))
                self._resume()
                self.control, self._span = result, term.span
                if isinstance(result, Thunk):
                    self._enter(result)
                return "Delta"
            case _:
                if isinstance(field := self._forcing.give(value), Thunk):
                    self._enter(field)
                    return "Print"
                self.result = self._forcing.text()
                return "Done"

    def _go(self, term: t.Term, env: Env[Thunk] | None) -> None:
        self.control, self._span = _control(term, env), term.span

    def _delay(self, term: t.Term, env: Env[Thunk] | None) -> Thunk:
        if isinstance(term, t.Var) and (shared := lookup(env, term.name)):
            return shared
        self.counts.closures += not isinstance(term, t.Lit)
        return Thunk(_control(term, env))

    def _enter(self, thunk: Thunk) -> bool:
        """Give control to what the thunk holds, and say whether that has yet to be evaluated."""
        self.control = contents = thunk.contents
        if isinstance(contents, Closure):
            self._span = contents.term.span
        if delayed := _delayed(contents):
            self._wait(Update(thunk))
        return delayed

    def _wait(self, entry: Update | Waiting) -> None:
        self.spine.append(entry)
        self._frames += 1

    def _resume(self) -> None:
        self.spine.pop()
        self._frames -= 1

    def show(self) -> Snapshot:
        cells = self._cells
        if isinstance(control := self.control, Closure):
            code, env = show_term(control.term, SHOWN_WIDTH), control.env
        else:
            code, env = cells.cell(control).value, None
        stacks = [cells.environment(bindings(env)), cells.stack("spine", reversed(self.spine))]
        if (fields := cells.stack("to print", self._forcing.waiting())).cells:
            stacks.append(fields)
        return Snapshot(code, tuple(stacks), self._span)

    def show_result(self) -> Cell | None:
        inside = self._cells.cell(value := self._forcing.value).inside
        return Cell(self.result or "", inside=inside) if isinstance(value, Closure) else None

    def next_position(self) -> Position:
        return Position(self._span)

    def pending_frames(self) -> int:
        return self._frames

    def is_call(self, rule: str) -> bool:
        return rule == "Beta"

    def schema(self, rule: str) -> str | None:
        return _RULES.get(rule)


def _apply(term: t.Prim, operands: tuple[object, ...]) -> object:
    try:
        return term.primitive.apply(operands)
    except PrimitiveError as raised:
        raise UncaughtError(str(raised), term.span) from None
    except StuckError as error:
        raise error.at(term.span) from None


class _Cells(Cells):
    """⟨t⟩ is a closure of t, and a thunk that has been updated shows its value."""

    def describe(self, value: object, levels: int) -> Cell:
        match value:
            case Thunk():
                return self.cell(value.contents, levels)
            case Update(thunk):
                held = self.stack("thunk", [thunk], levels - 1)
                return Cell(f"#{held.cells[0].value}", inside=Inside.of("value", held))
            case Closure():
                text = f"⟨{show_term(value.term, _CELL_WIDTH)}⟩"
                return Cell(text, inside=self._inside("closure", value.term, value.env, levels))
            case Waiting(term, env, operands):
                known = [t.Var(self.cell(operand, 0).value) for operand in operands]
                if isinstance(term, t.If):
                    term = replace(term, condition=_HOLE)
                else:
                    term = replace(term, args=(*term.args[: -len(known) - 1], _HOLE, *known))
                inside = self._inside("frame", term, env, levels)
                return Cell(show_term(term, _CELL_WIDTH), inside=inside)
            case Block() if value.fields:
                fields = self.stack("fields", value.fields, levels - 1) if levels else None
                return Cell(_evaluated(value), inside=fields and Inside.of("value", fields))
            case _:
                return Cell(show_value(value))

    def _inside(
        self, kind: Kind, term: t.Term, env: Env[Thunk] | None, levels: int
    ) -> Inside | None:
        if not levels:
            return None
        slots = self.environment(bindings(env), levels - 1)
        return Inside.of(kind, show_term(term, SHOWN_WIDTH), slots, at=Position(term.span))


def _evaluated(value: object, parts: int = 8) -> str:
    """Data as far as it has been evaluated: `1 :: 2 :: ⟨from (n + 1)⟩`."""
    value = value.contents if isinstance(value, Thunk) else value
    if isinstance(value, Closure):
        return f"⟨{show_term(value.term, _CELL_WIDTH // 2)}⟩"
    if not isinstance(value, Block) or not value.fields:
        return show_value(value)
    if parts <= 0:
        return "…"
    first, second = _evaluated(value.fields[0], parts - 4), _evaluated(value.fields[1], parts - 1)
    if value.constructor is BOTH:
        return shorten(f"({first}, {second})", SHOWN_WIDTH)
    return shorten(
        f"({first}) :: {second}" if "::" in first else f"{first} :: {second}", SHOWN_WIDTH
    )
