"""The machine `zinc-rules`: Fig. 1, a step at a time."""

from __future__ import annotations

from collections.abc import Iterable

from typed_zinc.machines.zinc.counting import ZincRun
from typed_zinc.machines.zinc.display import Parts
from typed_zinc.machines.zinc.listing import Listing, ProgramListing
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc import machine, printer


class RulesRun(ZincRun):
    def __init__(self, program: Program) -> None:
        super().__init__()
        self._program = program
        self._state = machine.start(program.code.block)
        self._loose = 0

    def transition(self) -> str:
        before = self._state
        if isinstance(state := machine.step(before, self._globals), machine.Halted):
            self._halt_with(state.value)
        else:
            self._state = state
            pushed = isinstance(before.instruction, z.Reduce | z.Try)
            saved, self._loose = self._loose, sum(s.depth for s in (state.local, state.spine) if s)
            self._measure(state.dump, pushed=saved + 1 if pushed else None, loose=self._loose)
        return self._fired(printer.label(before.instruction), argument=before.spine is not None)

    def _list(self) -> Listing:
        return ProgramListing(self._program)

    def _code(self) -> object:
        return self._state.instruction

    def _parts(self) -> tuple[Parts, Iterable[object]]:
        env, local, code, spine, dump = self._state
        return Parts(env or (), _first(code), local or (), spine or ()), dump or ()

    def _open(self, held: object) -> Parts | None:
        match held:
            case machine.Closure(env, code):
                return Parts(env or (), _first(code))
            case machine.Frame(env, local, code, spine, handler):
                caught = handler and _first(handler)
                return Parts(env or (), _first(code), local or (), spine or (), caught)
        return None


def _first(code: machine.Suffix) -> z.Instruction:
    return code.block[code.start]
