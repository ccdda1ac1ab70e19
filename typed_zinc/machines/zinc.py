"""Choi and Park's machine twice over: as the typed embedding, and as the rules of Fig. 1."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from itertools import chain, repeat
from typing import Final, NamedTuple

from typed_zinc import Code, Cons, Nil
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Run, Snapshot, Stack
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, Type, ground, head, show_type
from typed_zinc.core.values import show_value
from typed_zinc.embedding import Arg, Ret, running
from typed_zinc.embedding.gadts import Instruction, contents
from typed_zinc.embedding.indices import T
from typed_zinc.embedding.origin import span_of
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc import machine, printer
from typed_zinc.zinc.loader import embed

__all__ = ["EmbeddedRun"]

_SCHEMAS: Final = {
    "Access": "(E{i: v}, L, Access(i)·C, S, D) ⟶ (E, v·L, C, S, D)",
    "Grab": "(E, ∅, Grab·C, v·S, D) ⟶ (v·E, ∅, C, S, D)",
    "Grab-closure": "(E, ∅, Grab·C, ∅, (E₀, L₀, C₀, S₀)·D) ⟶ (E₀, cls(E, Grab·C)·L₀, C₀, S₀, D)",
    "Grab-halt": "(E, ∅, Grab·C, ∅, ∅) ⟶ cls(E, Grab·C)",
    "Push": "(E, v·L, Push·C, S, D) ⟶ (E, L, C, v·S, D)",
    "Return-apply": "(E, cls(E₀, C₀)·L, Return, v·S, D) ⟶ (E₀, ∅, C₀, v·S, D)",
    "Return": "(E, v·L, Return, ∅, (E₀, L₀, C₀, S₀)·D) ⟶ (E₀, v·L₀, C₀, S₀, D)",
    "Return-halt": "(E, v·L, Return, ∅, ∅) ⟶ v",
    "Reduce": "(E, L, Reduce(C₀)·C, S, D) ⟶ (E, ∅, C₀, ∅, (E, L, C, S)·D)",
    "Int": "(E, L, Int(n)·C, S, D) ⟶ (E, n·L, C, S, D)",
    "Add": "(E, n₁·n₂·L, Add·C, S, D) ⟶ (E, (n₁ + n₂)·L, C, S, D)",
    "Const": "(E, L, Const(c)·C, S, D) ⟶ (E, c·L, C, S, D)",
    "Prim": "(E, v₁·…·vₙ·L, Prim(f)·C, S, D) ⟶ (E, f(v₁, …, vₙ)·L, C, S, D)",
    "Branch": "(E, b·L, Branch(C₀)·C, S, D) ⟶ (E, L, C₀ if b else C, S, D)",
    "Let": "(E, v·L, Let·C, S, D) ⟶ (v·E, L, C, S, D)",
    "Drop": "(E, v·L, Drop·C, S, D) ⟶ (E, L, C, S, D)",
    "Rec": "(E, L, Rec(C₀)·C, S, D) ⟶ (E', L, C, S, D), where E' = cls(E', C₀)·E",
    "SetGlobal": "(E, v·L, SetGlobal(g)·C, S, D) ⟶ (E, L, C, S, D), and g holds v",
    "GetGlobal": "(E, L, GetGlobal(g)·C, S, D) ⟶ (E, v·L, C, S, D), where g holds v",
    "Make": "(E, L, Make(K)·C, S, D) ⟶ (E, K(L), C, S, D)",
    "Case": "(E, K(L₀)·L, Case(K, C₀)·C, S, D) ⟶ (E, L₀, C₀, S, D); on another value, go on with C",
    "Open": "(E, K(L₀)·L, Open(K)·C, S, D) ⟶ (E, L₀, C, S, D)",
    "Try": "(E, L, Try(C₀, H)·C, S, D) ⟶ (E, ∅, C₀, ∅, (E, L, C or H, S)·D)",
    "Raise": "(E, v·L, Raise, S, …·(E₀, L₀, C₀ or H, S₀)·D) ⟶ (E₀, v·L₀, H, S₀, D)",
}


class _Listing:
    """The program's text and, if it is well typed, the types that go with its instructions."""

    def __init__(self, program: Program) -> None:
        self.block = program.code.block
        self.typing = program.typing
        self._grounded: dict[Type, Type] = {}
        self.code, self.show = cache(self._code), cache(self._show)

    @cached_property
    def lines(self) -> tuple[list[str], dict[z.Instruction, int]]:
        return printer.listing(self.block)

    @cached_property
    def _places(self) -> dict[z.Instruction, tuple[z.Block, int]]:
        inner = [block for i in z.instructions(self.block) for block in z.blocks_of(i)]
        return {i: (block, at) for block in (self.block, *inner) for at, i in enumerate(block)}

    def _code(self, instruction: z.Instruction) -> str:
        block, at = self._places[instruction]
        return printer.show_block(block, SHOWN_WIDTH, at)

    def _show(self, type_: Type) -> str | None:
        if self.typing.faults:
            return None
        return show_type(ground(type_, self._grounded), None, SHOWN_WIDTH)

    def snapshot(
        self, instruction: z.Instruction, parts: _Parts, waiting: Iterable[z.Instruction]
    ) -> Snapshot:
        env, local, type_ = self.typing.judgements[instruction]
        stacks = [
            _stack(name, values, map(self.show, types))
            for name, values, types in zip(
                _NAMES, parts, (env or (), local or (), _arguments(type_)), strict=True
            )
        ]
        dump = Stack.of("dump", (Cell(self.code(i), self._awaited(i)) for i in waiting))
        line = self.lines[1][instruction]
        return Snapshot(
            self.code(instruction), (*stacks, dump), instruction.span, line, self.show(type_)
        )

    def _awaited(self, instruction: z.Instruction) -> str | None:
        _, local, type_ = self.typing.judgements[instruction]
        if local is None or self.typing.faults:
            return None
        return f"{self.show(local.top)} ⇒ {self.show(type_)}"


class _Parts(NamedTuple):
    env: Iterable[object]
    local: Iterable[object]
    spine: Iterable[object]


_NAMES: Final = ("environment", "local stack", "spine")


def _arguments(type_: Type) -> Iterator[Type]:
    while isinstance(type_ := head(type_), TCon) and type_.name == "->":
        argument, type_ = type_.args
        yield argument


def _stack(name: str, values: Iterable[object], types: Iterable[str | None] = ()) -> Stack:
    shown = (shorten(show_value(value, 20), SHOWN_WIDTH) for value in values)
    return Stack.of(name, map(Cell, shown, chain(types, repeat(None))))


class _ZincRun(Run):
    """Names the rule that fires and counts its cost, alike for both machines."""

    def __init__(self, listing: _Listing | None) -> None:
        super().__init__()
        self._listing = listing
        self._dump: list[tuple[object, int]] = []
        """Each dump that has not been popped, with the number of entries that it holds."""

    def listing(self) -> list[str]:
        return self._listing.lines[0] if self._listing else []

    def schema(self, rule: str) -> str | None:
        return _SCHEMAS.get(rule)

    def _fired(self, label: str, *, argument: bool) -> str:
        name = label.partition("(")[0]
        self.counts.mark_tests += name in ("Grab", "Return")
        self.counts.closures += name == "Rec" or (name == "Grab" and not argument)
        if self.result is not None:
            return f"{name}-halt"
        return {("Grab", False): "Grab-closure", ("Return", True): "Return-apply"}.get(
            (name, argument), name
        )

    def _measure(self, dump: object, *, pushed: int | None, loose: int) -> None:
        """`pushed` counts the entries of the dump's top frame, if the step made that frame."""
        if pushed is not None:
            self._dump.append((dump, pushed + (self._dump[-1][1] if self._dump else 0)))
        while self._dump and self._dump[-1][0] is not dump:
            self._dump.pop()
        self.counts.reach(loose + (self._dump[-1][1] if self._dump else 0))


class EmbeddedRun(_ZincRun):
    """Code of the embedding, a step at a time. It may hold instructions of your own.

    >>> from typed_zinc import add, int_, ret
    >>> run = EmbeddedRun(int_(1, int_(2, add(ret()))))
    >>> run.show().code, run.step(), run.finish()
    ('Int(1) · Int(2) · Add · Return', 'Int', '3')
    """

    def __init__(self, code: Code[Nil, Nil, T], *, checked: bool = True) -> None:
        super().__init__(None)
        self._state, self._halt = running.start(code)
        self._checked = checked
        self._local = self._spine = 0
        self._sources: Mapping[Instruction, z.Instruction] = {}

    def transition(self) -> str:
        before = self._state
        if (state := running.advance(before, self._checked, 1)) is None:
            self.result = show_value(self._halt.result.value)
        else:
            self._state = state
            pushed = isinstance(state.dump, Ret) and state.dump.dump is before.dump
            saved = self._local + self._spine
            self._local = _length(state.local, before.local, self._local)
            self._spine = _length(state.spine, before.spine, self._spine)
            loose = self._local + self._spine
            self._measure(state.dump, pushed=saved + 1 if pushed else None, loose=loose)
        return self._fired(before.code.label(), argument=isinstance(before.spine, Arg))

    def show(self) -> Snapshot:
        state = self._state
        parts = _Parts(contents(state.env), contents(state.local), contents(state.spine))
        if self._listing:
            waiting = (self._sources[code] for code in _waiting(state.dump))
            return self._listing.snapshot(self._sources[state.code], parts, waiting)
        dump = Stack.of("dump", (Cell(repr(code)) for code in _waiting(state.dump)))
        stacks = (*map(_stack, _NAMES, parts), dump)
        return Snapshot(repr(state.code), stacks, span_of(state.code.origin))


def _length(stack: object, before: object, length_before: int) -> int:
    """Count the cells above the part that the stack shares with the one a step before."""
    shared: dict[int, int] = {}
    while isinstance(before, Cons | Arg) and len(shared) < 4:
        shared[id(before)], before = length_before - len(shared), before.tail
    length = 0
    while isinstance(stack, Cons | Arg) and id(stack) not in shared:
        length, stack = length + 1, stack.tail
    return length + shared.get(id(stack), 0)


def _waiting(dump: object) -> Iterator[Instruction]:
    while isinstance(dump, Ret):
        yield dump.code
        dump = dump.dump


class _RulesRun(_ZincRun):
    def __init__(self, listing: _Listing) -> None:
        super().__init__(listing)
        self._snapshot = listing.snapshot
        self._state = machine.start(listing.block)
        self._globals: dict[str, object] = {}
        self._loose = 0

    def transition(self) -> str:
        before = self._state
        if isinstance(state := machine.step(before, self._globals), machine.Halted):
            self.result = show_value(state.value)
        else:
            self._state = state
            pushed = isinstance(before.instruction, z.Reduce | z.Try)
            saved, self._loose = self._loose, sum(s.depth for s in (state.local, state.spine) if s)
            self._measure(state.dump, pushed=saved + 1 if pushed else None, loose=self._loose)
        return self._fired(printer.label(before.instruction), argument=before.spine is not None)

    def show(self) -> Snapshot:
        state = self._state
        parts = _Parts(state.env or (), state.local or (), state.spine or ())
        waiting = (frame.code.block[frame.code.start] for frame in state.dump or ())
        return self._snapshot(state.instruction, parts, waiting)


def load(program: Program) -> Run:
    """Ill-typed code runs under beartype, since nothing else would notice it go wrong."""
    sources: dict[Instruction, z.Instruction] = {}
    run = EmbeddedRun(embed(program.code, sources), checked=bool(program.typing.faults))
    run._listing, run._sources = _Listing(program), sources
    return run


def load_rules(program: Program) -> Run:
    return _RulesRun(_Listing(program))
