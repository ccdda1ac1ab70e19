"""`typed-zinc verify`"""

from __future__ import annotations

import sys
from typing import Final

import click

from typed_zinc.certify import CHECKERS, Certificate, Verdict, verify
from typed_zinc.cli.inputs import Input, takes_programs, try_each
from typed_zinc.core.source import printable
from typed_zinc.machines import certificate_for
from typed_zinc.system.process import report

_MOST_ERRORS: Final = 20


def report_errors(verdict: Verdict) -> None:
    for error in verdict.errors[:_MOST_ERRORS]:
        report(error)
    if (more := len(verdict.errors) - _MOST_ERRORS) > 0:
        click.echo(f"{printable(verdict.name)}: {more:,} more errors are not shown", err=True)


@click.command(
    "verify",
    short_help="Have a type checker judge the compiled code.",
    epilog="Example: typed-zinc verify --no-typecheck --lang zinc -e 'Int(1); Add; Return'",
)
@takes_programs(many=True, optimisable=True)
@click.option("--checker", type=click.Choice(CHECKERS), default="mypy", show_default=True)
@click.option(
    "--machine",
    type=click.Choice(["zinc", "static-krivine"]),
    default="zinc",
    show_default=True,
    help="The typed embedding to compile for.",
)
def command(inputs: list[Input], checker: str, machine: str) -> None:
    """Emit each program as a Python module, and have one run of a type checker judge them all."""
    emitted: dict[Input, Certificate] = {}

    def emit(given: Input) -> None:
        emitted[given] = certificate_for(given.program(), machine)

    status = try_each(inputs, emit)
    verdicts = dict(zip(emitted, verify(emitted.values(), checker), strict=True)) if emitted else {}
    for given in inputs:
        if (verdict := verdicts.get(given)) is None:
            click.echo(f"{printable(given.name)}: refused before {checker} was asked")
            continue
        report_errors(verdict)
        click.echo(str(verdict))
        status = max(status, 0 if verdict.accepted else 1)
    sys.exit(status)
