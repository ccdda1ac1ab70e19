"""What is known of ZINC code before it runs: its text, its places, its names and its types."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from itertools import islice, zip_longest
from typing import Final, NamedTuple

from typed_zinc.core.datatypes import EXCEPTIONS
from typed_zinc.core.machine import SHOWN_WIDTH, Position
from typed_zinc.core.notation import Notation
from typed_zinc.core.terms import is_temporary
from typed_zinc.core.types import TCon, Type, ground, head
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc import names, printer

SHOWN_SLOTS: Final = 100
"""How many cells are shown of an environment, a local stack, a spine or the globals."""


class Slot(NamedTuple):
    type: str | None = None
    name: str | None = None


class Site(NamedTuple):
    """The code that begins with an instruction, and the stacks that it expects, top first."""

    code: str
    type: str | None = None
    env: tuple[Slot, ...] = ()
    local: tuple[Slot, ...] = ()
    spine: tuple[Slot, ...] = ()


class Listing(ABC):
    """A machine names some code by its first instruction, in whatever form it has that."""

    notation = Notation(ocaml=False)

    @abstractmethod
    def lines(self) -> list[str]: ...

    @abstractmethod
    def position(self, code: object) -> Position: ...

    @abstractmethod
    def site(self, code: object) -> Site: ...

    @abstractmethod
    def stops(self) -> list[Position]:
        """See `Run.line_stops`."""

    @abstractmethod
    def entries(self) -> Mapping[str, list[int]]:
        """See `Run.function_entries`."""

    def global_slot(self, name: str) -> Slot:
        return Slot(None, name)


class _Place(NamedTuple):
    block: z.Block
    start: int
    position: Position


class ProgramListing(Listing):
    """The code of a `Program`. `sources` leads from another form of an instruction back to it."""

    def __init__(
        self, program: Program, sources: Iterable[tuple[object, z.Instruction]] | None = None
    ) -> None:
        self._program = program
        self._block = program.code.block
        self._typing = program.typing
        self._grounded: dict[Type, Type] = {}
        self._type = cache(self._show_type)
        self._lines, indices = printer.listing(self._block)
        self._places: dict[z.Instruction, _Place] = {}
        self._entries: dict[str, list[int]] = {}
        self._survey(indices)
        self._sources = dict[object, z.Instruction](sources or [(i, i) for i in self._places])
        exceptions = [
            i.constructor
            for i in self._places
            if isinstance(i, z.Make) and i.constructor.datatype is EXCEPTIONS
        ]
        self.notation = Notation(program.code.datatypes, exceptions, ocaml=program.language == "ml")

    def lines(self) -> list[str]:
        lines = list(self._lines)
        for i, (_, _, position) in self._places.items():
            if (name := names.name_of(i)) and position.line is not None:
                lines[position.line] += f"  -- {name}"
        return lines

    def position(self, code: object) -> Position:
        return self._places[self._sources[code]].position

    def site(self, code: object) -> Site:
        block, index, _ = self._places[instruction := self._sources[code]]
        env, local, type_ = self._typing.judgements[instruction]
        return Site(
            printer.show_block(block, SHOWN_WIDTH, index),
            self._type(type_),
            self._slots(env or (), self._names[instruction] or ()),
            self._slots(local or ()),
            self._slots(_arguments(type_)),
        )

    def stops(self) -> list[Position]:
        """To define a function is not to reach its lines: of those, only its body counts."""
        placed = [
            (i, position, (span.source, span.line))
            for i, (_, _, position) in self._places.items()
            if (span := position.span) and not position.borrowed
        ]
        of_functions = {line for _, position, line in placed if position.function}
        return [
            position
            for i, position, line in placed
            if line not in of_functions or (position.function and not isinstance(i, z.Grab))
        ]

    def entries(self) -> Mapping[str, list[int]]:
        return self._entries

    def global_slot(self, name: str) -> Slot:
        return Slot(self._type(self._typing.globals[name]), self._titles.get(name, name))

    @cached_property
    def _titles(self) -> Mapping[str, str]:
        return {i.name: names.title(i) for i in self._places if isinstance(i, z.SetGlobal)}

    @cached_property
    def _names(self) -> Mapping[z.Instruction, names.Names | None]:
        return names.slot_names(self._block)

    def _slots(self, types: Iterable[Type], given: Iterable[str | None] = ()) -> tuple[Slot, ...]:
        pairs = islice(zip_longest(map(self._type, types), given), SHOWN_SLOTS + 1)
        return tuple([Slot(*pair) for pair in pairs])

    def _show_type(self, type_: Type) -> str | None:
        if self._typing.faults:
            return None
        return self.notation.type(ground(type_, self._grounded), SHOWN_WIDTH)

    def _survey(self, indices: Mapping[z.Instruction, int]) -> None:
        """Find each instruction's block and function, and where each function's body starts."""
        borrowed = _borrowed(self._block) if self._program.language == "ml" else set()
        pending: list[tuple[z.Block, str | None, str | None]] = [(self._block, None, None)]
        while pending:
            block, function, bound = pending.pop()  # The block's value will be named `bound`.
            entering = None
            for index, i in enumerate(block):
                if isinstance(i, z.Grab) and bound:
                    function, entering, bound = bound, bound, None
                elif isinstance(i, z.Push):
                    bound = None
                if entering and not isinstance(i, z.Grab):
                    self._entries.setdefault(entering, []).append(indices[i])
                    entering = None
                position = Position(i.span, indices[i], None, function, i in borrowed)
                self._places[i] = _Place(block, index, position)
                pending += [(inner, function, _binder(block, index)) for inner in z.blocks_of(i)]


def _binder(block: z.Block, index: int) -> str | None:
    """The name that is given to the value of an instruction's own block."""
    match block[index : index + 2]:
        case z.Reduce(), z.SetGlobal() as definition:
            name: str | None = names.title(definition)
        case (z.Rec(name=name), _) | (z.Reduce(), z.Let(name=name)):
            pass
        case _:
            return None
    return None if is_temporary(name or "") else name


def _borrowed(block: z.Block) -> set[z.Instruction]:
    """The definitions that lie at a single place: the library's, which is where it was needed."""
    found: set[z.Instruction] = set()
    start = 0
    for end, last in enumerate(block, 1):
        if isinstance(last, z.SetGlobal | z.Drop):
            code = list(z.instructions(block[start:end]))
            if isinstance(last, z.SetGlobal) and len({i.span for i in code}) == 1:
                found.update(code)
            start = end
    return found


def _arguments(type_: Type) -> Iterator[Type]:
    while isinstance(type_ := head(type_), TCon) and type_.name == "->":
        argument, type_ = type_.args
        yield argument
