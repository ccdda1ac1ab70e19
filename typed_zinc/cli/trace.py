"""`typed-zinc trace`"""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Final

import click

from typed_zinc.cli import terminal
from typed_zinc.cli.inputs import Input, fuel_option, takes_programs
from typed_zinc.cli.progress import progress
from typed_zinc.core.errors import UsageError, ZincError
from typed_zinc.core.source import printable
from typed_zinc.machines.table import ENGINES
from typed_zinc.program import Program
from typed_zinc.report import Trace, trace
from typed_zinc.report.tracing import Extent
from typed_zinc.system.files import write_text

_ROWS: Final = 1_000
_JSON_STEPS: Final = 20_000
_PAGE_STEPS: Final = 50_000


@click.command(
    "trace",
    short_help="Show a run, step by step.",
    epilog="Example: typed-zinc trace -e '(\\x y. x) 1' --html steps.html",
)
@takes_programs(many=False, optimisable=True, arguments=True)
@click.option(
    "--machine",
    metavar="NAME",
    default="zinc",
    show_default=True,
    help="One of `typed-zinc machines`, or your own as FILE.py or MODULE:NAME.",
)
@click.option("--json", "as_json", is_flag=True, help="Print a list, an object for each state.")
@click.option("--html", "page", metavar="OUT", help="Write a page that steps through the run.")
@click.option(
    "--start", metavar="PLACE", help="Run unseen up to a function, a LINE or a FILE:LINE."
)
@click.option(
    "--visit",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Start when that place is reached for the Nth time.",
)
@click.option(
    "--skip",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Run the first N steps without showing them.",
)
@click.option("--steps", type=click.IntRange(min=0), metavar="N", help="Show N steps, and stop.")
@fuel_option
@click.option("--verify", is_flag=True, help="First have mypy accept the program.")
@click.option("--checked", is_flag=True, help="Have beartype guard every instruction.")
def command(
    given: Input,
    machine: str,
    as_json: bool,
    page: str | None,
    start: str | None,
    visit: int,
    skip: int,
    steps: int | None,
    fuel: int | None,
    verify: bool,
    checked: bool,
) -> None:
    """Show a run, step by step: each rule that fires, and the state that it leaves.

    Unless --steps or --fuel says otherwise, it shows 1,000 steps, 20,000 with --json and 50,000
    with --html. If the run ends soon after that, the table and the page also give its result.
    FILE may be a Python module that defines `code`.
    """
    if page and all(map(os.path.exists, (page, given.name))) and os.path.samefile(page, given.name):
        raise UsageError("--html would replace the program itself").within(given.name)
    keep = _PAGE_STEPS if page else _ROWS
    extent = Extent(start=start, visit=visit, skip=skip, steps=steps, fuel=fuel, keep=keep)
    if as_json and fuel is None and steps is None:
        extent["steps"] = _JSON_STEPS  # A script reads no remarks: a list cut short is a failure.
    name = "<stdin>" if given.name == "-" else given.name
    try:
        if given.is_python:
            run = _of_module(given, machine, verify, checked or not given.typecheck, extent)
        else:
            run = _of_program(given.program(), machine, verify, checked, extent)
    except ZincError as refusal:
        raise refusal.within(name) from None
    if steps is not None and run.out_of_fuel and len(run.states) > steps:
        run = replace(run, error=None, out_of_fuel=False)  # It stopped where it was asked to.
    _show(run, as_json, page)
    if error := run.advised("--fuel"):
        raise error.within(name)


def _of_program(
    program: Program, machine: str, verify: bool, checked: bool, extent: Extent
) -> Trace:
    if verify:
        from typed_zinc.cli.verify import require_program

        require_program(program, machine)
    with progress("running"):
        return trace(program, machine, checked=checked, **extent)


def _of_module(given: Input, machine: str, verify: bool, checked: bool, extent: Extent) -> Trace:
    from typed_zinc.cli.module_run import loaded

    if machine not in ("zinc", *ENGINES):
        raise UsageError(f"Python runs on the machine zinc only, and {machine} was asked for")
    if verify:
        from typed_zinc.cli.verify import require_module

        require_module(given.python_path())
    with loaded(given, checked) as run:
        return replace(trace(run, **extent), machine="zinc")


def _show(run: Trace, as_json: bool, page: str | None) -> None:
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
