"""`typed-zinc trace`"""

from __future__ import annotations

import os
from typing import Final

import click

from typed_zinc.cli import terminal
from typed_zinc.cli.inputs import Input, fuel_option, takes_programs
from typed_zinc.core.errors import UsageError, ZincError
from typed_zinc.core.source import printable
from typed_zinc.report import trace
from typed_zinc.system.files import write_text

_ROWS: Final = 1_000
_FILE_STATES: Final = 20_000


@click.command(
    "trace",
    short_help="Show a run, step by step.",
    epilog="Example: typed-zinc trace -e '(\\x y. x) 1' --html steps.html",
)
@takes_programs(many=False)
@click.option(
    "--machine",
    metavar="NAME",
    default="zinc",
    show_default=True,
    help="See `typed-zinc machines`.",
)
@click.option("--json", "as_json", is_flag=True, help="Print a list, an object for each state.")
@click.option("--html", "page", metavar="OUT", help="Write a page that steps through the run.")
@fuel_option
@click.option(
    "--skip",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Run the first N steps without showing them.",
)
def command(
    given: Input, machine: str, as_json: bool, page: str | None, fuel: int | None, skip: int
) -> None:
    """Show a run, step by step: each rule that fires, and the state that it leaves.

    Unless --fuel says otherwise, it shows 1,000 steps, or 20,000 with --json or --html. If the
    run ends soon after that, the table and the page also give its result.
    """
    program = given.program()
    if page and all(map(os.path.exists, (page, given.name))) and os.path.samefile(page, given.name):
        raise UsageError("--html would replace the program itself").within(given.name)
    if fuel is None and as_json:  # A script reads no remarks, so a list cut short is a failure.
        fuel = skip + _FILE_STATES
    try:
        run = trace(program, machine, fuel=fuel, skip=skip, keep=_FILE_STATES if page else _ROWS)
    except ZincError as refusal:
        raise refusal.within(program.source.name) from None
    if page == "-":
        click.echo(run.html())
    elif page is not None:
        write_text(page, run.html())
        click.echo(f"wrote {printable(page)}: {len(run.states):,} states", err=True)
    if as_json:
        click.echo(run.json())
    elif page is None:
        click.echo(run.table(terminal.width(), colour=terminal.has_colour()))
    if omission := run.omission("--fuel"):
        click.echo(omission, err=True)
    if error := run.advised("--fuel"):
        raise error.within(program.source.name)
