"""One program on many machines: what each gave, and what it cost."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Final, NamedTuple

from typed_zinc.core.errors import ExhaustedError, StuckError, UsageError, ZincError
from typed_zinc.core.machine import Counts, Run
from typed_zinc.core.source import printable, shorten
from typed_zinc.machines import MACHINES, Machine, machine
from typed_zinc.program import Program
from typed_zinc.report.console import Console, SharedInput

SHARED_FUEL: Final = 2_000_000
"""How many steps the machines have between them, unless each is given its own fuel."""

PATIENT_FUEL: Final = 7_000_000
"""How many they have once the first machine has shown that the program ends."""

_NOT_COMPARED: Final = {
    "fast": "it counts nothing",
    "wasm": "it counts nothing",
    "sec": "its result is a type",
}
_HEADINGS: Final = ("machine", "result", "steps", "closures", "mark tests", "max depth", "")
_NUMBERS: Final = range(2, 6)


class Row(NamedTuple):
    """What one machine did. The counts of a run that failed go as far as it got."""

    machine: str
    result: str | None
    """What `run` prints, or None if the machine failed."""
    steps: int
    closures: int
    mark_tests: int
    max_depth: int
    error: str | None
    """Why the machine failed."""


@dataclass(frozen=True, repr=False)
class Comparison:
    """A row for each machine. It prints as a table, in a terminal or in a notebook."""

    rows: tuple[Row, ...]

    @property
    def disagreement(self) -> StuckError | None:
        """The error, if two machines gave different values. To give none is not to disagree."""
        givers: dict[str, list[str]] = {}
        for row in self.rows:
            if row.result is not None:
                givers.setdefault(row.result, []).append(row.machine)
        if len(givers) < 2:
            return None
        found = [f"{_cell(value, 40)} from {', '.join(names)}" for value, names in givers.items()]
        return StuckError(f"one value is required of all the machines, found {'; '.join(found)}")

    def table(self) -> str:
        lines = [_HEADINGS, *map(_cells, self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join(
                cell.rjust(widths[i]) if i in _NUMBERS else cell.ljust(widths[i])
                for i, cell in enumerate(line)
            ).rstrip()
            for line in lines
        )

    def json(self) -> str:
        """A list with an object for each row, one to a line."""
        return "[\n" + ",\n".join(json.dumps(row._asdict()) for row in self.rows) + "\n]"

    def __repr__(self) -> str:
        error = self.disagreement
        return self.table() if error is None else f"{self.table()}\n{error}"

    def _repr_html_(self) -> str:
        body = "".join(_html_row("td", _cells(row)) for row in self.rows)
        error = self.disagreement
        caption = "" if error is None else f"<caption>{escape(str(error))}</caption>"
        heading = _html_row("th", _HEADINGS)
        return f"<table>{caption}<thead>{heading}</thead><tbody>{body}</tbody></table>"


def compare(
    program: Program, machines: Iterable[str] | None = None, *, fuel: int | None = None
) -> Comparison:
    r"""Run a program on the named machines, by default on all that give a value and count.

    Each machine may take `fuel` steps. Without it they share 2,000,000, or 7,000,000 if the first
    finishes within half of that. A program that is refused raises `ZincError`; what stops one
    machine is told in its row.

    >>> rows = compare(Program.parse(r"(\x. 7) (1 / 0)"), ["zinc", "krivine"]).rows
    >>> [row.result or row.error for row in rows]
    ['uncaught exception Division_by_zero', '7']
    """
    if fuel is not None and fuel < 0:
        raise UsageError(f"fuel of 0 or more is required, found {fuel:,}")
    chosen = _choose(machines)
    _read(program)
    shared = SharedInput()
    entrants = [_Entrant(each, program, Console(shared)) for each in chosen]
    if fuel is not None:
        for entrant in entrants:
            entrant.advance(fuel)
    elif entrants:
        entrants[0].advance(SHARED_FUEL // 2)
        _share(entrants, SHARED_FUEL if entrants[0].result is None else PATIENT_FUEL)
    return Comparison(tuple(entrant.row() for entrant in entrants))


def _choose(names: Iterable[str] | None) -> list[Machine]:
    if names is None:
        return [row for name, row in MACHINES.items() if name not in _NOT_COMPARED]
    chosen = [machine(name) for name in dict.fromkeys([names] if isinstance(names, str) else names)]
    for row in chosen:
        if row.name in _NOT_COMPARED:
            raise UsageError(f"{row.name} cannot be compared: {_NOT_COMPARED[row.name]}")
    return chosen


def _read(program: Program) -> object:
    """A fault of the program itself is raised once, and not told in every row."""
    if program.typecheck:
        return program.type
    return program.code if program.language == "zinc" else program.term


def _share(entrants: Sequence[_Entrant], fuel: int) -> None:
    """Divide what is left among the machines that are furthest behind, again and again."""
    while running := [entrant for entrant in entrants if entrant.running]:
        least = min(entrant.counts.steps for entrant in running)
        behind = [entrant for entrant in running if entrant.counts.steps == least]
        left = fuel - sum(entrant.counts.steps for entrant in entrants)
        leads = [entrant.counts.steps - least for entrant in running if entrant not in behind]
        if (share := min([left // len(behind), *leads])) <= 0:
            return
        for entrant in behind:
            entrant.advance(share)


class _Entrant:
    """One machine's run, which goes on for as long as it is given fuel."""

    def __init__(self, machine: Machine, program: Program, console: Console) -> None:
        self._name = machine.name
        self._console = console
        self._prints = program.language == "ml"
        self.result: str | None = None
        self._error: str | None = None
        self._run: Run | None = None
        try:
            self._run = machine.load(program)
        except UsageError:
            raise
        except ZincError as refusal:
            self._error = refusal.message
        self.counts = Counts() if self._run is None else self._run.counts

    @property
    def running(self) -> bool:
        return self._run is not None

    def advance(self, steps: int) -> None:
        if (run := self._run) is None:
            return
        try:
            with self._console.attached():
                for _ in range(steps):
                    if run.result is not None:
                        break
                    run.step()
        except ZincError as error:
            self._error = error.message
        except SystemExit as exited:
            self._error = f"the program exited with status {exited.code}" if exited.code else None
        else:
            if run.result is None:
                return
        if self._error is None:
            self.result = self._console.printed() if self._prints else run.result
        self._run = None

    def row(self) -> Row:
        counts = self.counts
        error = ExhaustedError.of_fuel(counts.steps).message if self.running else self._error
        numbers = counts.steps, counts.closures, counts.mark_tests, counts.max_depth
        return Row(self._name, self.result, *numbers, error)


def _cell(text: str, width: int) -> str:
    return shorten(printable(text[: width + 1]), width)


def _cells(row: Row) -> tuple[str, ...]:
    numbers = row.steps, row.closures, row.mark_tests, row.max_depth
    result = "-" if row.result is None else _cell(row.result, 40)
    return _cell(row.machine, 60), result, *map(str, numbers), _cell(row.error or "", 200)


def _html_row(tag: str, cells: Sequence[str]) -> str:
    sides = ["right" if i in _NUMBERS else "left" for i in range(len(cells))]
    tags = [
        f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>'
        for side, cell in zip(sides, cells, strict=True)
    ]
    return f"<tr>{''.join(tags)}</tr>"
