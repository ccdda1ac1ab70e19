"""What the two ZINC machines share: the names of the rules, the cost of each, and their display."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Final

from typed_zinc.core.machine import Cell, Position, Run, Snapshot, Stack
from typed_zinc.core.values import show_value
from typed_zinc.machines.zinc.display import Display, Parts
from typed_zinc.machines.zinc.listing import Listing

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
    "Field": "(E, K(v₀·…·vₙ)·L, Field(K, i)·C, S, D) ⟶ (E, vᵢ·L, C, S, D)",
    "Try": "(E, L, Try(C₀, H)·C, S, D) ⟶ (E, ∅, C₀, ∅, (E, L, C or H, S)·D)",
    "Raise": "(E, v·L, Raise, S, …·(E₀, L₀, C₀ or H, S₀)·D) ⟶ (E₀, v·L₀, H, S₀, D)",
}

_PURE: Final = _SCHEMAS.keys() - {"Prim", "SetGlobal"}


class ZincRun(Run):
    """Names the rule that fires, counts its cost and shows the state, alike for both machines."""

    def __init__(self) -> None:
        super().__init__()
        self._dump: list[tuple[object, int]] = []
        """Each dump that has not been popped, with the number of entries that it holds."""
        self._globals: dict[str, object] = {}
        self._value: object = None
        self._changes = 0
        """How many steps may have changed a value in place, or set a global."""

    @abstractmethod
    def _list(self) -> Listing: ...

    @abstractmethod
    def _code(self) -> object:
        """The next instruction, as the listing knows it."""

    @abstractmethod
    def _parts(self) -> tuple[Parts, Iterable[object]]:
        """The state, and the frames of its dump."""

    @abstractmethod
    def _open(self, held: object) -> Parts | None:
        """What a closure or a frame holds."""

    @cached_property
    def _listing(self) -> Listing:
        return self._list()

    @cached_property
    def _display(self) -> Display:
        return Display(self._listing, self._open)

    def show(self) -> Snapshot:
        return self._display.after(self._changes).snapshot(*self._parts())

    def show_globals(self) -> Stack | None:
        return self._display.after(self._changes).globals(self._globals)

    def show_result(self) -> Cell | None:
        return self._display.after(self._changes).cell(self._value)

    def listing(self) -> list[str]:
        return self._listing.lines()

    def next_position(self) -> Position:
        return self._listing.position(self._code())

    def pending_frames(self) -> int:
        return len(self._dump)

    def is_call(self, rule: str) -> bool:
        return rule == "Return-apply"

    def function_entries(self) -> Mapping[str, Collection[int]]:
        return self._listing.entries()

    def line_stops(self) -> Collection[Position]:
        return self._listing.stops()

    def schema(self, rule: str) -> str | None:
        return _SCHEMAS.get(rule)

    def _halt_with(self, value: object) -> None:
        self._value, self.result = value, show_value(value)

    def _fired(self, label: str, *, argument: bool) -> str:
        name = label.partition("(")[0]
        self._changes += name not in _PURE
        self.counts.mark_tests += name in ("Grab", "Return")
        self.counts.closures += name == "Rec" or (name == "Grab" and not argument)
        if self.result is not None:
            return f"{name}-halt"
        if name == "Grab" and not argument:
            return "Grab-closure"
        return "Return-apply" if name == "Return" and argument else name

    def _measure(self, dump: object, *, pushed: int | None, loose: int) -> None:
        """`pushed` counts the entries of the dump's top frame, if the step made that frame."""
        if pushed is not None:
            self._dump.append((dump, pushed + (self._dump[-1][1] if self._dump else 0)))
        while self._dump and self._dump[-1][0] is not dump:
            self._dump.pop()
        self.counts.reach(loose + (self._dump[-1][1] if self._dump else 0))
