"""The one interface that every abstract machine offers: step, show a state, count."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Final, Literal, NamedTuple, Self, TypeAlias
from weakref import WeakValueDictionary

from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, UncaughtError, ZincError
from typed_zinc.core.source import Span
from typed_zinc.core.values import PrimitiveError

SHOWN_CELLS: Final = 12
"""How many cells of a stack a snapshot holds, so that taking one costs little at any depth."""

SHOWN_WIDTH: Final = 120
"""How many characters of a value or of code a snapshot need hold."""


@dataclass(slots=True)
class Counts:
    """What a run has cost so far. `Run` counts the steps, and the machine counts the rest."""

    steps: int = 0
    closures: int = 0
    mark_tests: int = 0
    max_depth: int = 0
    """The most entries that the machine's stacks (not its environment) held together."""

    def reach(self, depth: int) -> None:
        """Note the present depth of the stacks, and stop a recursion that has no end."""
        if depth > self.max_depth:
            self.max_depth = depth
            if depth > limits.STACK_FRAMES:
                raise ExhaustedError.of_stack(limits.STACK_FRAMES)


class _Entry(NamedTuple):
    value: str
    type: str | None = None


class Cell(_Entry):
    """One entry of a stack, with its type where the machine is typed.

    It unpacks and compares as that pair. Beside it are the `name` that the source gives the slot,
    and what is `inside` a closure, a frame or a value too long for its line.
    """

    name: str | None = None
    inside: Inside | None = None

    def __new__(
        cls,
        value: str,
        type: str | None = None,
        *,
        name: str | None = None,
        inside: Inside | None = None,
    ) -> Self:
        self = super().__new__(cls, value, type)
        self.name, self.inside = name, inside
        return self

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for cells that are alike in everything."""
        return self.value, self.type, self.name, self.inside


class Stack(NamedTuple):
    """A component of a state: its topmost cells, and whether `more` lie beneath."""

    name: str
    cells: tuple[Cell, ...]
    more: bool = False

    @classmethod
    def of(cls, name: str, cells: Iterable[Cell], most: int = SHOWN_CELLS) -> Stack:
        """Take the cells that are shown from a lazy iterable, top first."""
        top = tuple(islice(cells, most + 1))
        return cls(name, top[:most], len(top) > most)

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for stacks that are alike in everything."""
        return self.name, self.more, *[cell.key for cell in self.cells]


class Position(NamedTuple):
    """Where some code is."""

    span: Span | None = None
    line: int | None = None
    """The index of its first instruction in `Run.listing()`."""
    columns: tuple[int, int] | None = None
    """Where that instruction starts and ends in its line, if the line holds others."""
    function: str | None = None
    """The innermost named function that it is part of."""
    borrowed: bool = False
    """Whether the span only says what called for the code, as it does for a library's."""


Kind: TypeAlias = Literal["closure", "frame", "value"]


@dataclass(frozen=True, eq=False)
class Inside:
    """The code and the stacks that a cell holds. Those that `of` makes are equal only if they are
    one object, so a cell hashes in constant time however much it holds."""

    kind: Kind
    parts: tuple[str | Stack, ...]
    """In the paper's order, as in (E, L, C, S). The text is the code."""
    position: Position

    @staticmethod
    def of(kind: Kind, *parts: str | Stack, at: Position | None = None) -> Inside:
        key = kind, at, *[part if isinstance(part, str) else part.key for part in parts]
        return _insides.get(key) or _insides.setdefault(key, Inside(kind, parts, at or Position()))


_insides: Final[WeakValueDictionary[tuple[object, ...], Inside]] = WeakValueDictionary()


class Snapshot(NamedTuple):
    """A state, as text."""

    code: str
    """The code or term in control."""
    stacks: tuple[Stack, ...]
    span: Span | None = None
    """Where in the source the code comes from."""
    line: int | None = None
    """The index of the next instruction in `Run.listing()`."""
    type: str | None = None
    """The type of the code in control."""


class Run(ABC):
    """A program loaded into a machine. A machine defines `transition` and `show`."""

    step_limit: int | None = None
    """The fuel of the whole run, for a machine one of whose steps can hold a run of its own."""

    def __init__(self) -> None:
        self.counts = Counts()
        self.result: str | None = None
        """The final value as `show_value` prints it, set by the last transition."""

    @abstractmethod
    def transition(self) -> str:
        """Fire one rule and return its name, or raise `StuckError` and leave the state as it is."""

    @abstractmethod
    def show(self) -> Snapshot:
        """The present state, in a time that does not grow with the stacks."""

    def listing(self) -> list[str]:
        """The compiled program, an instruction to a line, if the machine has one."""
        return []

    def show_globals(self) -> Stack | None:
        """The slots that lie outside the state, if the machine has any."""
        return None

    def show_result(self) -> Cell | None:
        """The final value, if there is more to show of it than `result`."""
        return None

    def next_position(self) -> Position:
        """Where the code in control is. A search asks at every step, so it pays to be quick."""
        shown = self.show()
        return Position(shown.span, shown.line)

    def pending_frames(self) -> int:
        """How many computations wait for a value. Stepping over and stepping out go by this."""
        return 0

    def is_call(self, rule: str) -> bool:
        """Whether the rule enters a function and pushes no frame, so that to step over it is to
        step out."""
        return False

    def running_lines(self) -> range | None:
        """The part of the listing that runs, if the rest only explains it."""
        return None

    def function_entries(self) -> Mapping[str, Collection[int]]:
        """For each function that the code names, the lines of the listing where a body starts."""
        return {}

    def line_stops(self) -> Collection[Position]:
        """The code at which a run has reached the line of its span. By default, any on the line."""
        return ()

    def schema(self, rule: str) -> str | None:
        """The named rule as its paper writes it, if the machine has that to show."""
        return None

    def step(self) -> str:
        """Fire one rule, count it, and return its name."""
        try:
            rule = self.transition()
        except PrimitiveError as raised:
            raise UncaughtError(str(raised), self.next_position().span) from None
        except ZincError as error:
            raise error.at(self.next_position().span) from None
        self.counts.steps += 1
        return rule

    def leap(self, lines: frozenset[int], most: int) -> str:
        """Take one step or more, at `most` so many and none past code on those lines of the
        listing, and return the last rule. Of the counts, only `steps` need be kept."""
        return self.step()

    def finish(self, fuel: int | None = None) -> str:
        """Step to the end, within `fuel` steps in all, and return the result."""
        self.step_limit = fuel
        while self.result is None:
            if fuel is not None and self.counts.steps >= fuel:
                raise ExhaustedError.of_fuel(fuel, self.next_position().span)
            self.step()
        return self.result
