"""A mixture behind the interface of every machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from math import inf
from typing import Final

from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, IllTypedError, LimitError, StuckError, ZincError
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Run, Snapshot, Stack
from typed_zinc.core.recursion import deep
from typed_zinc.core.terms import Term
from typed_zinc.core.values import show_value
from typed_zinc.machines.taxonomy.chain import Stage, stacks_of, stages
from typed_zinc.machines.taxonomy.mixture import Mixture
from typed_zinc.machines.taxonomy.modes import Mode
from typed_zinc.machines.taxonomy.notation import show, show_lines
from typed_zinc.machines.taxonomy.reducer import BlockedError, Entry, Reducer
from typed_zinc.machines.taxonomy.schemes import Binding
from typed_zinc.machines.taxonomy.syntax import MARK, Comb, Const, Expr, Grab, Push, children, seq
from typed_zinc.machines.taxonomy.values import Reader, heap_size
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
        self._reducer = Reducer(stages[-1].code, stacks_of(mixture))
        self.counts = self._reducer.counts
        self._marks = 0
        self._next_census = 0 if mixture.transfers == "Sl" else inf

    def transition(self) -> str:
        instruction = self._reducer.code
        try:
            rule = self._reducer.step()
        except BlockedError as blocked:
            if blocked.component == "k":
                self.result = self._value()
            elif self._awaits_argument():
                self.result = "<fun>"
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
            self.result = self._value()
        return rule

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

    def _value(self) -> str:
        *arguments, value = self._entries("s")
        if arguments:
            raise StuckError(f"a function is required here, found {show_value(value, 10)}")
        return show_value(value)

    def _awaits_argument(self) -> bool:
        """Under Nm, a function is a λs that finds no argument when nothing waits for a result."""
        reducer = self._reducer
        binds = not reducer.code.primitive if isinstance(reducer.code, Comb) else reducer.last
        waits = reducer.calls or self._entries("k") or self._marks > self.fired["unmark_s"]
        return self.mixture.control == "Nm" and binds and not waits

    @deep
    def show(self) -> Snapshot:
        parts = list(self._reducer.remaining(SHOWN_WIDTH // 3))
        stacks = [
            Stack.of(" ≡ ".join(group), (_cell(entry, group) for entry in reversed(stack)))
            for group, stack in self._reducer.stacks.items()
        ]
        code = show(seq(*parts), SHOWN_WIDTH) if parts else ""
        return Snapshot(code, tuple(stacks), self._reducer.span)

    def listing(self) -> list[str]:
        lines = [f"-- {self.mixture}"]
        for language, transformation, code in self.stages:
            lines += ["", f"-- {language}: {transformation}", *show_lines(code)]
        equations = [_equation(comb) for comb in _combinators(self.stages)]
        return [*lines, "", "-- where", *equations] if equations else lines

    def schema(self, rule: str) -> str | None:
        comb = _comb(self._ran.get(rule))
        return _equation(comb) if comb else _RULES.get(rule)


def _comb(expr: Expr | None) -> Comb | None:
    return expr if isinstance(expr, Comb) else expr.test if isinstance(expr, Grab) else None


def _combinators(stages: list[Stage]) -> list[Comb]:
    """Those that the code uses, and those that their definitions use, by name."""
    named: dict[str, Comb] = {}
    seen: set[Expr] = set()
    pending = [stage.code for stage in reversed(stages)]
    while pending:
        if (expr := pending.pop()) not in seen:
            seen.add(expr)
            pending += children(expr)
            if (comb := _comb(expr)) and comb.name not in named:
                named[comb.name] = comb
                pending.append(comb.definition)
    return [named[name] for name in sorted(named, key=str.lower)]


def _equation(comb: Comb) -> str:
    return f"{comb.name} = {show(comb.definition, SHOWN_WIDTH)}"


def _cell(entry: Entry, group: str) -> Cell:
    component, value = entry
    text = show(Reader(SHOWN_WIDTH // 8).value(value), SHOWN_WIDTH // 2)
    return Cell(f"{component}: {text}" if len(group) > 1 else text)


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
    term = program.lam_term()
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
