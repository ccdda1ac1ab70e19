"""The fast engine as a machine. It has no states between the first and the last."""

from __future__ import annotations

from typed_zinc import engine
from typed_zinc.core.machine import Run, Snapshot
from typed_zinc.core.types import show_type
from typed_zinc.core.values import show_value
from typed_zinc.program import Program


class _FastRun(Run):
    def __init__(self, program: Program) -> None:
        super().__init__()
        program.typing.require()
        self._program = program

    def transition(self) -> str:
        self.result = show_value(engine.execute(self._program))
        return "Run"

    def show(self) -> Snapshot:
        return Snapshot("main()", (), type=show_type(self._program.type))

    def listing(self) -> list[str]:
        return engine.translate(self._program).splitlines()


def load(program: Program) -> Run:
    """One transition runs the whole program, and the listing is the generated Python."""
    return _FastRun(program)
