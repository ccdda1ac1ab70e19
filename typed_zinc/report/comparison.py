"""One program on many machines: what each gave, and what it cost."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Final

from typed_zinc.core.errors import (
    ExhaustedError,
    StuckError,
    UnsupportedError,
    UsageError,
    ZincError,
)
from typed_zinc.core.machine import Counts, Run
from typed_zinc.machines import MACHINES, Machine, machine
from typed_zinc.machines.table import ENGINES, Named
from typed_zinc.program import Program
from typed_zinc.report import comparison_rows as rows
from typed_zinc.report.comparison_rows import Row as Row
from typed_zinc.report.console import Console, SharedInput

SHARED_FUEL: Final = 2_000_000
"""How many steps the machines have between them, unless each is given its own fuel."""

PATIENT_FUEL: Final = 7_000_000
"""How many they have once the first machine has shown that the program ends."""

_NOT_COMPARED: Final = dict.fromkeys(ENGINES, "it counts nothing") | {"sec": "its result is a type"}


@dataclass(frozen=True, repr=False)
class Comparison:
    """A row for each machine. It prints as a table, in a terminal or in a notebook."""

    rows: tuple[Row, ...]
    left_out: tuple[tuple[str, str], ...] = ()
    """Each machine that was not asked for by name and cannot run the program, with the reason."""

    @property
    def disagreement(self) -> StuckError | None:
        """The error, if two machines gave different values, or printed different text. To give no
        value is not to disagree."""
        finished = [row for row in self.rows if row.result is not None]
        for what, texts in (
            ("value", [row.result for row in finished]),
            ("output", [row.output for row in finished]),
        ):
            givers: dict[str, list[str]] = {}
            for row, text in zip(finished, texts, strict=True):
                givers.setdefault(text or "", []).append(row.machine)
            if len(givers) > 1:
                same = len(list(takewhile(lambda x: len(set(x)) == 1, zip(*givers, strict=False))))
                found = [f"{_differing(x, same)} from {', '.join(by)}" for x, by in givers.items()]
                message = f"one {what} is required of all the machines, found {'; '.join(found)}"
                return StuckError(message)
        return None

    def notes(self) -> list[str]:
        """Which machines were left out: a line for each reason."""
        reasons: dict[str, list[str]] = {}
        for name, reason in self.left_out:
            reasons.setdefault(reason, []).append(name)
        return [
            f"left out {len(names)} machine{'s' * (len(names) > 1)}: {rows.cell(reason, 200)}"
            for reason, names in reasons.items()
        ]

    def table(self) -> str:
        """The machines of one strategy and family stand together."""
        return "\n".join([rows.grid(self.rows).text(), *self.notes()])

    def json(self) -> str:
        """A list with an object for each row, one to a line."""
        return rows.as_json([row.record() for row in self.rows])

    def csv(self) -> str:
        """A line of headings, and a line for each row, with the fields of `json`."""
        return rows.as_csv([row.record() for row in self.rows], rows.FIELDS)

    def plot(self, path: str | os.PathLike[str], measures: Iterable[str] = ("steps",)) -> None:
        """Draw a bar for each machine in a `.pdf`, `.svg` or `.png`. Needs the extra `plot`."""
        from typed_zinc.report import comparison_plot

        comparison_plot.write(comparison_plot.bars(self.rows, rows.measures_of(measures)), path)

    def __repr__(self) -> str:
        error = self.disagreement
        return self.table() if error is None else f"{self.table()}\n{error}"

    def _repr_html_(self) -> str:
        error = self.disagreement
        return rows.grid(self.rows).html([*self.notes(), *([str(error)] if error else [])])


def _differing(text: str, same: int) -> str:
    """The text, from a little before the place where it parts from the others."""
    return rows.cell(text if same < 30 else "…" + text[same - 10 :], 40) or "nothing"


def compare(
    program: Program, machines: Iterable[Named] | None = None, *, fuel: int | None = None
) -> Comparison:
    r"""Run a program on the named machines, by default on all that can run it and count.

    Each machine may take `fuel` steps. Without it they share 2,000,000, or 7,000,000 if the first
    finishes within half of that. A program that is refused raises `ZincError`; what stops one
    machine is told in its row.

    >>> rows = compare(Program.parse(r"(\x. 7) (1 / 0)"), ["zinc", "krivine"]).rows
    >>> [row.result or row.error for row in rows]
    ['uncaught exception Division_by_zero', '7']
    """
    return contest(program, chosen(machines), fuel, SharedInput(), named=machines is not None)


def chosen(names: Iterable[Named] | None) -> list[Machine]:
    if names is None:
        return [row for name, row in MACHINES.items() if name not in _NOT_COMPARED]
    found: dict[str, Machine] = {}
    for given in dict.fromkeys([names] if isinstance(names, str | Machine) else names):
        row = machine(given)
        if isinstance(given, str | Machine) and row.name in _NOT_COMPARED:
            raise UsageError(f"{row.name} cannot be compared: {_NOT_COMPARED[row.name]}")
        if row.name in found:
            raise UsageError(f"the machines require distinct names, and two are called {row.name}")
        found[row.name] = row
    return list(found.values())


def contest(
    program: Program,
    machines: Sequence[Machine],
    fuel: int | None,
    shared: SharedInput,
    *,
    named: bool,
) -> Comparison:
    """`compare`. A machine that was `named` has a row even if it cannot take the program."""
    if fuel is not None and fuel < 0:
        raise UsageError(f"fuel of 0 or more is required, found {fuel:,}")
    _read(program)
    entrants, left_out = [], []
    for each in machines:
        entrant = _Entrant(each, program, Console(shared), PATIENT_FUEL if fuel is None else fuel)
        if entrant.lacks is None or named:
            entrants.append(entrant)
        else:
            left_out.append((each.name, entrant.lacks))
    if fuel is not None:
        for entrant in entrants:
            entrant.advance(fuel)
    elif entrants:
        entrants[0].advance(SHARED_FUEL // 2)
        _share(entrants, SHARED_FUEL if entrants[0].result is None else PATIENT_FUEL)
    return Comparison(tuple(entrant.row() for entrant in entrants), tuple(left_out))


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

    def __init__(self, machine: Machine, program: Program, console: Console, most: int) -> None:
        self._machine = machine
        self._console = console
        self._prints = program.language == "ml"
        self.result: str | None = None
        self.lacks: str | None = None
        """Why the machine cannot take such a program at all."""
        self._error: str | None = None
        self._run: Run | None = None
        try:
            with console.attached():
                self._run = machine.load(program)
            self._run.step_limit = most
        except UsageError:
            raise
        except ZincError as refusal:
            self._error = refusal.message
            self.lacks = refusal.message if isinstance(refusal, UnsupportedError) else None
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
            self.result = None if exited.code else "exit 0"
        else:
            if run.result is None:
                return
            self.result = run.result
        self._run = None

    def row(self) -> Row:
        counts, output = self.counts, self._console.printed()
        error = ExhaustedError.of_fuel(counts.steps).message if self.running else self._error
        numbers = counts.steps, counts.closures, counts.mark_tests, counts.max_depth
        result = output if self._prints and self.result is not None else self.result
        row = Row(self._machine.name, result, *numbers, error)
        (row.strategy, row.family), row.output = self._machine.group, output
        return row
