"""`typed-zinc compare`"""

from __future__ import annotations

import os
import re
from itertools import chain

import click

from typed_zinc.cli.inputs import Input, takes_programs
from typed_zinc.core.errors import UsageError, ZincError
from typed_zinc.core.source import printable, shorten
from typed_zinc.report import Comparison, Sweep, compare, comparison_plot, sweep
from typed_zinc.report.comparison import PATIENT_FUEL, SHARED_FUEL
from typed_zinc.report.comparison_rows import MEASURES, measures_of
from typed_zinc.system.files import write_text

_RANGE = re.compile(r"\s*(-?[0-9]{1,19})(?:\.\.(-?[0-9]{1,19})(?:\.\.([0-9]{1,19}))?)?\s*")


@click.command(
    "compare",
    short_help="Run a program on every machine, and print the costs.",
    epilog="Example: typed-zinc compare -e '\\n. n * n' --sizes 1..10 --csv costs.csv",
)
@takes_programs(many=False)
@click.option(
    "--machine",
    "machines",
    multiple=True,
    metavar="NAME",
    help="Give this machine a row; repeat for more. Your own is FILE.py or MODULE:NAME.  "
    "[default: all that count their steps and can run the program]",
)
@click.option(
    "--fuel",
    type=click.IntRange(min=0),
    metavar="N",
    help="Stop each machine after N steps.  "
    f"[default: they share {SHARED_FUEL}, or {PATIENT_FUEL} once the first has finished]",
)
@click.option(
    "--sizes",
    metavar="RANGE",
    help="Compare at each size of 1..20, 10..100..10 or 1,2,4,8. The program is a function of "
    "the size; .ml finds it in Sys.argv.(1) and on standard input.",
)
@click.option("--json", "as_json", is_flag=True, help="Print a list with an object for each row.")
@click.option("--csv", "sheet", metavar="OUT", help="Write the rows as CSV; - prints them.")
@click.option("--plot", metavar="OUT", help="Draw a .pdf, .svg or .png. Needs the extra `plot`.")
@click.option(
    "--measure",
    "measures",
    multiple=True,
    metavar="NAME",
    help=f"What a plot or a sweep's table shows: {', '.join(MEASURES)}; repeat for more.  "
    "[default: steps]",
)
def command(
    given: Input,
    machines: tuple[str, ...],
    fuel: int | None,
    sizes: str | None,
    as_json: bool,
    sheet: str | None,
    plot: str | None,
    measures: tuple[str, ...],
) -> None:
    """Run a program on every machine, and print what each gave and what it cost.

    A machine that fails says why in its row. Two different values, or outputs, are an error.
    """
    program, shown = given.program(), measures_of(measures or ["steps"])
    if as_json and sheet == "-":
        raise UsageError("--json and --csv - would both be printed; give --csv a file")
    sources = [given.name, *[name.rpartition(":")[0] or name for name in machines]]
    for path in (sheet, plot):
        if path is not None and path != "-":
            _require_room(path, sources)
    if plot is not None:
        comparison_plot.require(plot)
    try:
        if sizes is None:
            found: Comparison | Sweep = compare(program, machines or None, fuel=fuel)
        else:
            found = sweep(program, chain(*_ranges(sizes)), machines or None, fuel=fuel)
    except ZincError as error:
        raise error.within(program.source.name) from None
    if as_json or sheet == "-":
        click.echo(found.json() if as_json else found.csv(), nl=as_json)
        for note in found.notes():
            click.echo(note, err=True)
    else:
        click.echo(found.table(shown) if isinstance(found, Sweep) else found.table())
    if sheet is not None and sheet != "-":
        write_text(sheet, found.csv())
        click.echo(f"wrote {printable(sheet)}", err=True)
    if plot is not None:
        found.plot(plot, shown)
        click.echo(f"wrote {printable(plot)}", err=True)
    if disagreement := found.disagreement:
        raise disagreement.within(program.source.name)


def _ranges(text: str) -> list[range]:
    ranges = []
    for part in text.split(","):
        if found := _RANGE.fullmatch(part):
            first, last, step = int(found[1]), int(found[2] or found[1]), int(found[3] or 1)
        if not found or last < first or not step:
            raise UsageError(
                "--sizes requires rising ranges or integers, such as 1..20, 10..100..10 or "
                f"1,2,4,8; found {shorten(part, 40) or 'nothing'}"
            )
        ranges.append(range(first, last + 1, step))
    return ranges


def _require_room(path: str, sources: list[str]) -> None:
    """Find out before a long run that its results could not be written."""
    if os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or ".") or not path:
        raise UsageError(f"cannot write {path}: a file in a folder that exists is required")
    for source in sources:
        if os.path.exists(path) and os.path.exists(source) and os.path.samefile(path, source):
            raise UsageError(f"writing {path} would replace an input").within(source)
