"""The machine `zinc`: the typed embedding, a step at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property

from typed_zinc import Code, Cons, Nil
from typed_zinc.core.errors import ZincError
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.values import PrimitiveError
from typed_zinc.embedding import Arg, Ret, State, running
from typed_zinc.embedding.control import Recursive, SetGlobal
from typed_zinc.embedding.exceptions import Trap, exception_of, throw
from typed_zinc.embedding.gadts import Cls, Instruction, contents
from typed_zinc.embedding.indices import T
from typed_zinc.machines.zinc.counting import ZincRun
from typed_zinc.machines.zinc.display import Parts
from typed_zinc.machines.zinc.listing import Listing, ProgramListing
from typed_zinc.machines.zinc.python import PythonListing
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
        self._start: Instruction = code
        self._checked = checked
        self._local = self._spine = 0

    def transition(self) -> str:
        before = self._state
        if (state := self._following(before)) is None:
            self._halt_with(self._halt.result.value)
        else:
            self._state = state
            pushed = isinstance(state.dump, Ret) and state.dump.dump is before.dump
            saved = self._local + self._spine
            self._local = _length(state.local, before.local, self._local)
            self._spine = _length(state.spine, before.spine, self._spine)
            loose = self._local + self._spine
            self._measure(state.dump, pushed=saved + 1 if pushed else None, loose=loose)
            if isinstance(before.code, SetGlobal):
                self._globals[before.code.slot.name] = next(contents(before.local))
        return self._fired(before.code.label(), argument=isinstance(before.spine, Arg))

    def _following(self, state: State) -> State | None:
        return running.advance(state, self._checked, 1, self.step_limit)

    def _list(self) -> Listing:
        return PythonListing(self._start)

    def _code(self) -> object:
        return self._state.code

    def _parts(self) -> tuple[Parts, Iterable[object]]:
        state = self._state
        stacks = contents(state.local), contents(state.spine)
        return Parts(contents(state.env), state.code, *stacks), _frames(state.dump)

    def _open(self, held: object) -> Parts | None:
        if isinstance(held, Ret):
            stacks = contents(held.local), contents(held.spine)
            handler = held.handler if isinstance(held, Trap) else None
            return Parts(contents(held.env), held.code, *stacks, handler)
        return Parts(contents(held.env), held.code) if isinstance(held, Cls | Recursive) else None


class LoadedRun(EmbeddedRun):
    """A program in the embedding. Ill-typed code runs under beartype, or nothing would stop it."""

    def __init__(self, program: Program, *, checked: bool = False) -> None:
        self._program = program
        self._sources: dict[Instruction, z.Instruction] = {}
        code = embed(program.code, self._sources)
        super().__init__(code, checked=checked or bool(program.typing.faults))
        self._stops = cache(self._on_lines)

    def leap(self, lines: frozenset[int], most: int) -> str:
        advance, stops = self._following, self._stops(lines)
        state = before = self._state
        taken = 0
        try:
            while taken < most and not (taken and state.code in stops):
                following = advance(state)
                before, taken = state, taken + 1
                if following is None:
                    self._halt_with(self._halt.result.value)
                    break
                state = following
                if (dump := state.dump) is not before.dump:
                    pushed = isinstance(dump, Ret) and dump.dump is before.dump
                    self._measure(dump, pushed=1 if pushed else None, loose=0)
                elif type(code := before.code) is SetGlobal:
                    self._globals[code.slot.name] = next(contents(before.local))
        except ZincError as error:
            raise error.at(self._listing.position(state.code).span) from None
        finally:
            self._state, self._changes = state, self._changes + 1
            self.counts.steps += taken
        return self._fired(before.code.label(), argument=isinstance(before.spine, Arg))

    def _following(self, state: State) -> State | None:
        """Well-typed code with our own primitives needs nothing that the loop sets up."""
        if self._checked or state.code in self._foreign:
            return super()._following(state)
        try:
            return state.advance()
        except PrimitiveError as raised:
            return throw(exception_of(raised), state.dump)

    @cached_property
    def _foreign(self) -> set[Instruction]:
        """The user's primitives. They may call back."""
        return {
            code
            for code, i in self._sources.items()
            if isinstance(i, z.Prim) and PRIMITIVES.get(i.primitive.name) is not i.primitive
        }

    def _on_lines(self, lines: frozenset[int]) -> set[Instruction]:
        return {code for code in self._sources if self._listing.position(code).line in lines}

    def _list(self) -> Listing:
        return ProgramListing(self._program, self._sources.items())


def _length(stack: object, before: object, length_before: int) -> int:
    """Count the cells above the part that the stack shares with the one a step before."""
    shared: dict[int, int] = {}
    while isinstance(before, Cons | Arg) and len(shared) < 4:
        shared[id(before)], before = length_before - len(shared), before.tail
    length = 0
    while isinstance(stack, Cons | Arg) and id(stack) not in shared:
        length, stack = length + 1, stack.tail
    return length + shared.get(id(stack), 0)


def _frames(dump: object) -> Iterator[object]:
    while isinstance(dump, Ret):
        yield dump
        dump = dump.dump
