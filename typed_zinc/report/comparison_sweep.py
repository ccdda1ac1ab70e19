"""A comparison at each of several sizes."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING, Final

from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, StuckError, UsageError
from typed_zinc.core.types import INT, TCon, TVar, head, show_type
from typed_zinc.core.values import MAX_INT, MIN_INT
from typed_zinc.core.world import World
from typed_zinc.machines.table import Named
from typed_zinc.program import Program
from typed_zinc.report import comparison_rows as rows
from typed_zinc.report.comparison import Comparison, chosen, contest
from typed_zinc.report.comparison_rows import Grid, Row
from typed_zinc.report.console import SharedInput
from typed_zinc.zinc import code as z

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_SIZES: Final = 10_000

_TABLE_WIDTH: Final = 100
_EXHAUSTED: Final = ("out of fuel", "stack overflow")


@dataclass(frozen=True, repr=False)
class Sweep:
    """The comparison at each size, from the least up. It prints as a table of steps."""

    comparisons: Mapping[int, Comparison]

    @property
    def disagreement(self) -> StuckError | None:
        """The error, if two machines disagree at some size."""
        for size, comparison in self.comparisons.items():
            if error := comparison.disagreement:
                return StuckError(f"at size {size}, {error.message}")
        return None

    def notes(self) -> list[str]:
        """Which machines were left out, and the first size at which any other failed."""
        lines = {note: None for each in self.comparisons.values() for note in each.notes()}
        failures: dict[tuple[int, str], list[str]] = {}
        for name, series in self._series().items():
            failed = [(size, row.error) for size, row in series.items() if row.error is not None]
            for failure in failed[:1]:
                failures.setdefault(failure, []).append(rows.cell(name, 60))
        for (size, error), names in sorted(failures.items()):
            lines[f"at size {size}, {', '.join(names)}: {rows.cell(error, 200)}"] = None
        return list(lines)

    def table(self, measures: Iterable[str] = ("steps",)) -> str:
        """For each measure, a row for each machine and a column for each size. `-` is a failure."""
        grids = [self._grid(measure) for measure in rows.measures_of(measures)]
        blocks = "\n\n".join(block.text() for grid in grids for block in _narrowed(grid))
        return "\n".join([blocks, *self.notes()])

    def json(self) -> str:
        """A list with an object for each machine at each size, one to a line."""
        return rows.as_json(self._records())

    def csv(self) -> str:
        """A line of headings, and a line for each machine at each size."""
        return rows.as_csv(self._records(), ("size", *rows.FIELDS))

    def figure(self, measures: Iterable[str] = ("steps",)) -> Figure:
        """The plot as matplotlib's object, to restyle or to show. Needs the extra `plot`."""
        from typed_zinc.report import comparison_plot

        return comparison_plot.curves(self._series(), rows.measures_of(measures))

    def plot(self, path: str | os.PathLike[str], measures: Iterable[str] = ("steps",)) -> None:
        """Write the `figure` to a `.pdf`, `.svg` or `.png` file: a panel for each measure."""
        from typed_zinc.report import comparison_plot

        comparison_plot.write(self.figure(measures), path)

    def _records(self) -> list[dict[str, object]]:
        each = self.comparisons.items()
        return [{"size": size, **row.record()} for size, found in each for row in found.rows]

    def _series(self) -> dict[str, dict[int, Row]]:
        """Each machine's rows by size, with the machines in their groups."""
        every = [row for comparison in self.comparisons.values() for row in comparison.rows]
        series: dict[str, dict[int, Row]] = {row.machine: {} for row in rows.grouped(every)}
        for size, comparison in self.comparisons.items():
            for row in comparison.rows:
                series[row.machine][size] = row
        return series

    def _grid(self, measure: str) -> Grid:
        sizes = self.comparisons
        lines = [[f"{rows.heading(measure)} at size", "strategy", "family", *map(str, sizes)]]
        for name, series in self._series().items():
            counts = {n: str(getattr(row, measure)) for n, row in series.items() if not row.error}
            first = next(iter(series.values()))
            group = [rows.cell(word or "", 20) for word in (first.strategy, first.family)]
            lines.append([rows.cell(name, 60), *group, *[counts.get(n, "-") for n in sizes]])
        return Grid(lines, range(3, 3 + len(sizes)))

    def __repr__(self) -> str:
        error = self.disagreement
        return self.table() if error is None else f"{self.table()}\n{error}"

    def _repr_html_(self) -> str:
        error = self.disagreement
        return self._grid("steps").html([*self.notes(), *([str(error)] if error else [])])


def _narrowed(grid: Grid) -> Iterator[Grid]:
    """The grid in blocks of as many sizes as fit on a line."""
    widths = [max(map(len, column)) + 2 for column in zip(*grid.lines, strict=True)]
    start = labels = min(grid.numbers)
    while start < len(widths):
        end, room = start + 1, _TABLE_WIDTH - sum(widths[:labels]) - widths[start]
        while end < len(widths) and (room := room - widths[end]) >= -2:
            end += 1
        yield grid._replace(lines=[[*line[:labels], *line[start:end]] for line in grid.lines])
        start = end


def sweep(
    program: Program | Callable[[int], Program],
    sizes: Iterable[int],
    machines: Iterable[Named] | None = None,
    *,
    fuel: int | None = None,
) -> Sweep:
    r"""`compare` at each size. A `.lam` or `.zinc` program must be a function, and is applied to
    the size; `.ml` finds it in `Sys.argv.(1)` and on standard input. Or give a Python function
    that makes the program of each size.

    Unless `fuel` is given, a machine that runs out of fuel or stack is spared the larger sizes.

    >>> found = sweep(Program.parse(r"\n. n * n"), range(2, 5), ["krivine"])
    >>> [comparison.rows[0].result for comparison in found.comparisons.values()]
    ['4', '9', '16']
    """
    entrants, comparisons = chosen(machines), {}
    make = _family(program) if isinstance(program, Program) else program
    spared: dict[str, Row] = {}
    for size in _ascending(sizes):
        sized, running = make(size), [each for each in entrants if each.name not in spared]
        told = World(stdin=io.BytesIO(b"%d\n" % size), arguments=[str(size)])
        with told.entered() if sized.language == "ml" else nullcontext():
            found = contest(sized, running, fuel, SharedInput(), named=machines is not None)
        known = spared | {row.machine: row for row in found.rows}
        in_order = tuple([known[each.name] for each in entrants if each.name in known])
        comparisons[size] = Comparison(in_order, found.left_out)
        for row in found.rows:
            if fuel is None and row.error is not None and row.error.startswith(_EXHAUSTED):
                why = f"not run: {row.error.partition(':')[0]} at size {size}"
                spared[row.machine] = absent = Row(row.machine, None, 0, 0, 0, 0, why)
                absent.strategy, absent.family = row.strategy, row.family
    return Sweep(comparisons)


def _ascending(sizes: Iterable[int]) -> list[int]:
    given = list(islice(sizes, MOST_SIZES + 1))
    if not 0 < len(given) <= MOST_SIZES:
        found = "more" if given else "none"
        raise UsageError(f"from 1 to {MOST_SIZES:,} sizes are required, found {found}")
    for size in given:
        if not hasattr(size, "__index__") or not MIN_INT <= size <= MAX_INT:
            raise UsageError(f"a size must be an integer of 63 bits, found {size!r:.40}")
    return sorted(set(map(int, given)))


def _family(program: Program) -> Callable[[int], Program]:
    """The program at each size."""
    if program.language == "ml":
        return lambda _: program
    if program.typecheck:
        match head(program.type):
            case TCon("->", (size, _)) if head(size) is INT or isinstance(head(size), TVar):
                pass
            case type_:
                example = r"`\n. fib n`" if program.language == "lam" else "`Grab · …`"
                raise IllTypedError(
                    f"a function of the size is required, such as {example}, "
                    f"and the program has type {show_type(type_, width=200)}"
                ).within(program.source.name)
    name, typecheck, shorten = program.source.name, program.typecheck, program.shorten

    def sized(size: int) -> Program:
        if program.language == "lam":
            term = _applied(program.lam_term(), size)
            return Program.of_term(term, name=name, typecheck=typecheck, shorten=shorten)
        unit, span = program.code, program.code.block[0].span
        block = z.Const(size, span), z.Push(span), *unit.block
        return Program.of_code(
            unit._replace(block=block, result=None), name=name, typecheck=typecheck
        )

    return sized


def _applied(term: t.Term, size: int) -> t.Term:
    """`let … in f` as `let … in f size`, which is what one would have written."""
    definitions: list[t.Let | t.LetRec | t.LetGroup] = []
    while isinstance(term, t.Let | t.LetRec | t.LetGroup):
        definitions.append(term)
        term = term.body
    term = t.App(term, t.Lit(size, term.span), term.span)
    for definition in reversed(definitions):
        term = replace(definition, body=term)
    return term
