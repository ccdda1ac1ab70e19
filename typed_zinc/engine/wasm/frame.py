"""One function's locals, and its part of the shadow stack, which starts at `$sp`.

Before a call that may collect, each pointer that is needed later is *saved* in a slot, which it
keeps for as long as it lives. After the call its local is *stale*, and is read again at its next
use. The collector reads every slot below the top, so one that holds nothing is cleared.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Final

from typed_zinc.engine.middle.ir import Var
from typed_zinc.engine.wasm.shapes import Kind
from typed_zinc.engine.wasm.text import Code, i32, plus

SP: Final = "(local.get $sp)"


class Locals:
    """Names for variables. One is used again once its last use has been written."""

    def __init__(self, uses: Counter[Var], kind: Callable[[Var], Kind]) -> None:
        self.declared: Final[dict[str, str]] = {}
        """The type of each name."""
        self._uses = uses
        self._kind = kind
        self._names: dict[Var, tuple[str, int]] = {}
        self._spare: dict[str, list[str]] = {kind.type: [] for kind in Kind}
        self._loops: list[list[Var]] = []

    def __call__(self, var: Var) -> str:
        if var not in self._names:
            spare = self._spare[type_ := self._kind(var).type]
            name = spare.pop() if spare else f"$v{len(self.declared)}"
            self.declared[name], self._names[var] = type_, (name, len(self._loops))
        return self._names[var][0]

    def is_used(self, var: Var) -> bool:
        return self._uses[var] > 0

    def used(self, variables: Iterable[Var]) -> None:
        """Count a use of each. What is bound outside a loop is kept to the loop's end."""
        for var in variables:
            self._uses[var] -= 1
            if not self._uses[var] and var in self._names:
                if (depth := self._names[var][1]) < len(self._loops):
                    self._loops[depth].append(var)
                else:
                    self.discard(var)

    @contextmanager
    def loop(self) -> Iterator[None]:
        self._loops.append([])
        yield
        for var in self._loops.pop():
            self.discard(var)

    def discard(self, var: Var) -> None:
        name, _ = self._names.pop(var)
        self._spare[self.declared[name]].append(name)


class Frame:
    def __init__(self, names: Locals, resident: Iterable[Var], code: Code) -> None:
        self._name = names
        self._emit = code.add
        self._resident = {var: slot for slot, var in enumerate(resident)}
        self._saved: dict[Var, int] = {}
        self._stale: set[Var] = set()

    def enter(self, params: Iterable[Var]) -> None:
        if self._resident:
            self._emit(f"(memory.fill {SP} {i32(0)} {i32(4 * len(self._resident))})")
        for var in params:
            self.bound(var)

    def get(self, var: Var) -> str:
        if var in self._resident:
            return Kind.POINTER.load(SP, 4 * self._resident[var])
        self.refresh([var])
        return f"(local.get {self._name(var)})"

    def bound(self, var: Var) -> None:
        """The variable's local has just been given its value."""
        self.forget([var])
        if var in self._resident:
            self._store(var, self._resident[var])

    def forget(self, variables: Iterable[Var]) -> None:
        for var in variables:
            self._saved.pop(var, None)
            self._stale.discard(var)

    def assigned(self, cell: Var) -> None:
        """The local of a variable that was live has been given another value."""
        self._stale.discard(cell)
        if (slot := self._resident.get(cell, self._saved.get(cell))) is not None:
            self._store(cell, slot)

    def refresh(self, variables: Iterable[Var]) -> None:
        for var in variables:
            if var in self._stale:
                self._stale.remove(var)
                value = Kind.POINTER.load(SP, 4 * self._saved[var])
                self._emit(f"(local.set {self._name(var)} {value})")

    def keep_only(self, live: Sequence[Var]) -> None:
        self._saved = {var: self._saved[var] for var in live if var in self._saved}
        self._stale.intersection_update(live)

    def save(self, live: Sequence[Var]) -> None:
        taken = set(self._saved.values())
        free = (slot for slot in count(len(self._resident)) if slot not in taken)
        for var in live:
            if var not in self._saved:
                self._saved[var] = next(free)
                self._store(var, self._saved[var])

    def spoil(self) -> None:
        """The collector may have run."""
        self._stale = set(self._saved)

    def top(self, live: Sequence[Var]) -> str:
        """Get ready for a call that may collect, and give the top of the shadow stack for it."""
        self.keep_only(live)
        self.save(live)
        self.spoil()
        taken = set(self._saved.values())
        size = max(taken, default=len(self._resident) - 1) + 1
        for slot in range(len(self._resident), size):
            if slot not in taken:
                self._emit(Kind.POINTER.store(SP, 4 * slot, i32(0)))
        return plus(SP, 4 * size)

    def current(self, live: Sequence[Var]) -> list[Var]:
        return [var for var in live if var not in self._stale]

    @contextmanager
    def aside(self) -> Iterator[None]:
        """For code that the code which follows it cannot count on."""
        saved, stale = self._saved.copy(), self._stale.copy()
        yield
        self._saved, self._stale = saved, stale

    def _store(self, var: Var, slot: int) -> None:
        self._emit(Kind.POINTER.store(SP, 4 * slot, f"(local.get {self._name(var)})"))
