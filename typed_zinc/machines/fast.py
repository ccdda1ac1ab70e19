"""The fast engine as a machine. It has no states between the first and the last."""

from __future__ import annotations

from collections.abc import Callable

from typed_zinc import engine
from typed_zinc.core.machine import Run, Snapshot
from typed_zinc.core.types import show_type
from typed_zinc.core.values import show_value
from typed_zinc.program import Program


class WholeRun(Run):
    """One transition runs the whole program, and the listing is what it is translated to."""

    def __init__(
        self,
        program: Program,
        result: Callable[[Program], str],
        translate: Callable[[Program], str],
    ) -> None:
        super().__init__()
        program.typing.require()
        self._program = program
        self._result = result
        self._translate = translate

    def transition(self) -> str:
        self.result = self._result(self._program)
        return "Run"

    def show(self) -> Snapshot:
        return Snapshot("main()", (), type=show_type(self._program.type))

    def listing(self) -> list[str]:
        return self._translate(self._program).splitlines()


def load(program: Program) -> Run:
    return WholeRun(program, lambda program: show_value(engine.execute(program)), engine.translate)
