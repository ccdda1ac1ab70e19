"""The machine `zinc`: the typed embedding, a step at a time."""

from __future__ import annotations

from collections.abc import Iterator

from typed_zinc import Code, Cons, Nil
from typed_zinc.core.machine import Cell, Snapshot, Stack
from typed_zinc.core.values import show_value
from typed_zinc.embedding import Arg, Ret, State, running
from typed_zinc.embedding.gadts import Instruction, contents
from typed_zinc.embedding.indices import T
from typed_zinc.embedding.origin import span_of
from typed_zinc.machines.zinc.counting import ZincRun
from typed_zinc.machines.zinc.display import NAMES, Listing, Parts, stack_of
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc.loader import embed


class EmbeddedRun(ZincRun):
    """Code of the embedding, a step at a time. It may hold instructions of your own.

    >>> from typed_zinc import add, int_, ret
    >>> run = EmbeddedRun(int_(1, int_(2, add(ret()))))
    >>> run.show().code, run.step(), run.finish()
    ('Int(1) · Int(2) · Add · Return', 'Int', '3')
    """

    def __init__(self, code: Code[Nil, Nil, T], *, checked: bool = True) -> None:
        super().__init__()
        self._state, self._halt = running.start(code)
        self._checked = checked
        self._local = self._spine = 0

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
        dump = Stack.of("dump", (Cell(repr(code)) for code in _waiting(state.dump)))
        stacks = (*map(stack_of, NAMES, _parts(state)), dump)
        return Snapshot(repr(state.code), stacks, span_of(state.code.origin))


class LoadedRun(EmbeddedRun):
    """A program in the embedding. Ill-typed code runs under beartype, or nothing would stop it."""

    def __init__(self, program: Program) -> None:
        self._sources: dict[Instruction, z.Instruction] = {}
        super().__init__(embed(program.code, self._sources), checked=bool(program.typing.faults))
        self._listing = Listing(program)

    def show(self) -> Snapshot:
        state = self._state
        waiting = (self._sources[code] for code in _waiting(state.dump))
        return self._listing.snapshot(self._sources[state.code], _parts(state), waiting)

    def listing(self) -> list[str]:
        return self._listing.lines[0]


def _parts(state: State) -> Parts:
    return Parts(contents(state.env), contents(state.local), contents(state.spine))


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
