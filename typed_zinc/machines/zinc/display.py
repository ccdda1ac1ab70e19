"""How a state of the ZINC machine is shown: its code, and its values with their types."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import chain, repeat
from typing import Final, NamedTuple

from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Snapshot, Stack
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, Type, ground, head, show_type
from typed_zinc.core.values import show_value
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc import printer


class Parts(NamedTuple):
    env: Iterable[object]
    local: Iterable[object]
    spine: Iterable[object]


NAMES: Final = ("environment", "local stack", "spine")


class Listing:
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
        self, instruction: z.Instruction, parts: Parts, waiting: Iterable[z.Instruction]
    ) -> Snapshot:
        env, local, type_ = self.typing.judgements[instruction]
        stacks = [
            stack_of(name, values, map(self.show, types))
            for name, values, types in zip(
                NAMES, parts, (env or (), local or (), _arguments(type_)), strict=True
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


def _arguments(type_: Type) -> Iterator[Type]:
    while isinstance(type_ := head(type_), TCon) and type_.name == "->":
        argument, type_ = type_.args
        yield argument


def stack_of(name: str, values: Iterable[object], types: Iterable[str | None] = ()) -> Stack:
    shown = (shorten(show_value(value, 20), SHOWN_WIDTH) for value in values)
    return Stack.of(name, map(Cell, shown, chain(types, repeat(None))))
