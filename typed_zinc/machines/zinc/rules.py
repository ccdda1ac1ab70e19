"""The machine `zinc-rules`: Fig. 1, a step at a time."""

from __future__ import annotations

from typed_zinc.core.machine import Snapshot
from typed_zinc.core.values import show_value
from typed_zinc.machines.zinc.counting import ZincRun
from typed_zinc.machines.zinc.display import Listing, Parts
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc import machine, printer


class RulesRun(ZincRun):
    def __init__(self, program: Program) -> None:
        super().__init__()
        self._listing = Listing(program)
        self._state = machine.start(program.code.block)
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
        parts = Parts(state.env or (), state.local or (), state.spine or ())
        waiting = (frame.code.block[frame.code.start] for frame in state.dump or ())
        return self._listing.snapshot(state.instruction, parts, waiting)

    def listing(self) -> list[str]:
        return self._listing.lines[0]
