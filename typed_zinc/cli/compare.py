"""`typed-zinc compare`"""

from __future__ import annotations

import click

from typed_zinc.cli.inputs import Input, takes_programs
from typed_zinc.report.comparison import PATIENT_FUEL, SHARED_FUEL, compare


@click.command(
    "compare",
    short_help="Run a program on every machine, and print the costs.",
    epilog="Example: typed-zinc compare -e '(\\x. x + x) (2 * 3)'",
)
@takes_programs(many=False)
@click.option(
    "--machine",
    "machines",
    multiple=True,
    metavar="NAME",
    help="Give this machine a row; repeat for more.  [default: all but fast and sec]",
)
@click.option(
    "--fuel",
    type=click.IntRange(min=0),
    metavar="N",
    help="Stop each machine after N steps.  "
    f"[default: they share {SHARED_FUEL}, or {PATIENT_FUEL} once the first has finished]",
)
@click.option("--json", "as_json", is_flag=True, help="Print a list with an object for each row.")
def command(given: Input, machines: tuple[str, ...], fuel: int | None, as_json: bool) -> None:
    """Run a program on every machine, and print what each gave and what it cost.

    A machine that fails says why in its row. Two different values are an error.
    """
    program = given.program()
    comparison = compare(program, machines or None, fuel=fuel)
    click.echo(comparison.json() if as_json else comparison.table())
    if error := comparison.disagreement:
        raise error.within(program.source.name)
