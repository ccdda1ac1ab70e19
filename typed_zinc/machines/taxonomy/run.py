"""A mixture behind the interface of every machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from math import inf
from typing import Final

from typed_zinc.core import limits
from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.errors import ExhaustedError, IllTypedError, LimitError, StuckError, ZincError
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Position, Run, Snapshot, Stack
from typed_zinc.core.predefined import BOTH, Builder
from typed_zinc.core.recursion import deep
from typed_zinc.core.terms import Term
from typed_zinc.core.values import Function, show_value
from typed_zinc.machines.forcing import Forcing
from typed_zinc.machines.language import lam_term
from typed_zinc.machines.taxonomy.chain import FIELD, Stage, field_stage, stacks_of, stages
from typed_zinc.machines.taxonomy.display import EntryCells, Listing, combinator_of, equation
from typed_zinc.machines.taxonomy.mixture import Mixture
from typed_zinc.machines.taxonomy.modes import Mode
from typed_zinc.machines.taxonomy.notation import INSTRUCTIONS, show
from typed_zinc.machines.taxonomy.reducer import BlockedError, Reducer
from typed_zinc.machines.taxonomy.schemes import Binding
from typed_zinc.machines.taxonomy.syntax import (
    MARK,
    Comb,
    Const,
    Expr,
    Grab,
    Push,
    Var,
    rebuild,
    seq,
)
from typed_zinc.machines.taxonomy.values import Closure, Paired, heap_size
from typed_zinc.program import Program

_RULES: Final = {
    "βs": "push_s F ∘ (λs x. E) ⇒ E[F/x]",
    "rec_s": "rec_s f E ⇒ E[rec_s f E/f]",
    "cond_s": "push_s true ∘ cond_s (E1, E2) ⇒ E1, and E2 for false",
}

_CENSUSES: Final = 16
"""How often the heap is measured while as many closures are built as the stacks may hold."""


class MixtureRun(Run):
    """The reducer, on the last of a mixture's `stages`."""

    def __init__(self, mixture: Mixture, stages: list[Stage]) -> None:
        super().__init__()
        self.mixture = mixture
        self.stages = stages
        self.fired: Counter[str] = Counter()
        """How often each combinator has run: `fst` for links followed, `mkbind` for cells made."""
        self._ran: dict[str, Expr | None] = {}
        self._listed: set[Expr] = set()
        self._running = [self._apart(stages[-1])]
        self._forcing: Forcing | None = None
        if mixture.by_name and any(map(_builds, self._listed)):
            self._running.append(self._apart(field_stage(mixture)))
            self._forcing = Forcing()
        self._reducer = Reducer(self._running[0].code, stacks_of(mixture), self._listed)
        self._whole: object = None
        self.counts = self._reducer.counts
        self._marks = 0
        self._next_census = 0 if mixture.transfers == "Sl" else inf

    @deep
    def _apart(self, stage: Stage) -> Stage:
        """The code with an object for each occurrence of an instruction, to have its place."""

        def copy(expr: Expr) -> Expr:
            match expr:
                case Comb():
                    expr = expr.at(expr.span)
                case Var(name, span):
                    expr = Var(name, span)
                case Grab(operand, test):
                    expr = Grab(copy(operand), test := test.at(test.span))
                    self._listed.add(test)
                case _:
                    expr = rebuild(expr, copy)
            if isinstance(expr, INSTRUCTIONS):
                self._listed.add(expr)
            return expr

        return stage._replace(code=copy(stage.code))

    def transition(self) -> str:
        instruction = self._reducer.code
        try:
            rule = self._reducer.step()
        except BlockedError as blocked:
            if blocked.component == "k":
                self._arrive(self._value())
            elif self._awaits_argument():
                self._arrive(Function())
            else:
                raise
            return "halt"
        if self.counts.closures >= self._next_census:
            self._require_heap()
        if type(instruction) is Push and type(instruction.value) is Const:
            self._marks += instruction.value.value is MARK
        self.fired[rule] += 1
        self._ran[rule] = instruction
        if self._reducer.code is None:
            self._arrive(self._value())
        return rule

    def _arrive(self, value: object) -> None:
        """The code has given its value. By name, each field of it that is printed runs next."""
        self._whole = value if self._whole is None else self._whole
        if self._forcing is None:
            self.result = show_value(value)
        elif (field := self._forcing.give(value)) is None:
            self.result = self._forcing.text()
        else:
            self._reducer.start(self._running[1].code, ({FIELD: Built(BOTH, (field, None))}, None))

    def _require_heap(self) -> None:
        """Under Sl a pending call is a closure, so an endless recursion grows no stack."""
        most = limits.STACK_FRAMES
        if heap_size(self._reducer.roots()) > most:
            message = f"stack overflow: the continuations hold more than {most:,} heap objects"
            raise ExhaustedError(message)
        self._next_census = self.counts.closures + most // _CENSUSES

    def _entries(self, component: str) -> list[object]:
        stacks = self._reducer.stacks.values()
        return [value for stack in stacks for owner, value in stack if owner == component]

    def _value(self) -> object:
        *arguments, value = self._entries("s")
        if arguments:
            raise StuckError(f"a function is required here, found {show_value(value, 10)}")
        if self.mixture.variant == "m" and isinstance(value, Closure):
            return Paired(value, self._entries("e")[-1])
        return value

    def _awaits_argument(self) -> bool:
        """Under Nm, a function is a λs that finds no argument when nothing waits for a result."""
        reducer = self._reducer
        binds = not reducer.code.primitive if isinstance(reducer.code, Comb) else reducer.last
        waits = reducer.calls or self._entries("k") or self._marks > self.fired["unmark_s"]
        return self.mixture.control == "Nm" and binds and not waits

    @cached_property
    def _listing(self) -> Listing:
        return Listing(str(self.mixture), self.stages[:-1], self._running)

    @cached_property
    def _cells(self) -> EntryCells:
        return EntryCells(self._listing, substitutes=not self.mixture.environments)

    @deep
    def show(self) -> Snapshot:
        parts = list(self._reducer.remaining(SHOWN_WIDTH // 3))
        stacks = [
            Stack.of(
                " ≡ ".join(group),
                (self._cells.entry(entry, merged=len(group) > 1) for entry in reversed(stack)),
            )
            for group, stack in self._reducer.stacks.items()
        ]
        code = show(seq(*parts), SHOWN_WIDTH) if parts else ""
        return Snapshot(code, tuple(stacks), self._reducer.span, self.next_position().line)

    @deep
    def show_result(self) -> Cell | None:
        if not isinstance(self._whole, Closure | Paired):
            return None
        return Cell(self.result or "", inside=self._cells.cell(self._whole).inside)

    def next_position(self) -> Position:
        site, span = self._reducer.site, self._reducer.span
        _, line, columns, *_ = (site and self._listing.positions.get(site)) or Position()
        return Position(span, line, columns)

    def pending_frames(self) -> int:
        return self._reducer.calls + self._reducer.addresses

    def is_call(self, rule: str) -> bool:
        return rule.startswith("app")

    def listing(self) -> list[str]:
        return list(self._listing.lines)

    def running_lines(self) -> range:
        return self._listing.running

    def schema(self, rule: str) -> str | None:
        comb = combinator_of(self._ran.get(rule))
        return equation(comb) if comb else _RULES.get(rule)


def _builds(expr: Expr) -> bool:
    return isinstance(expr, Comb) and isinstance(expr.primitive, Builder)


def load(
    program: Program,
    mixture: Mixture | str,
    *,
    modes: Mapping[Term | str, Mode] | None = None,
    bindings: Mapping[str, Binding] | None = None,
) -> MixtureRun:
    r"""Compile a `.lam` program by a mixture, or by a machine of Fig. 25. Nothing runs yet.

    >>> load(Program.parse(r"(\x. x + 1) 41"), "Vm+Ac2+S+merged").finish()
    '42'
    """
    choice = Mixture.parse(mixture) if isinstance(mixture, str) else mixture
    term = lam_term(program)
    try:
        typed = choice.control != "Nm" or _has_type(program)
        code = stages(term, choice, modes=modes, bindings=bindings, typed=typed)
    except ZincError as error:
        raise error.within(program.source.name) from None
    return MixtureRun(choice, code)


def _has_type(program: Program) -> bool:
    try:
        return program.type is not None
    except (IllTypedError, LimitError):
        return False
