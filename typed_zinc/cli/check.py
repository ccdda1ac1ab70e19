"""`typed-zinc check`"""

from __future__ import annotations

import sys

import click

from typed_zinc.cli.inputs import Input, takes_programs, try_each
from typed_zinc.core.source import printable
from typed_zinc.core.types import show_type


@click.command(
    "check",
    short_help="Print a program's type.",
    epilog="Example: typed-zinc check -e '\\f x. f (f x)'",
)
@takes_programs(many=True, unchecked=False)
@click.option(
    "--with",
    "checker",
    type=click.Choice(["sec"]),
    help="Use Sergey and Clarke's machine, which requires annotated binders.",
)
def command(inputs: list[Input], checker: str | None) -> None:
    """Print each program's principal type, or for .ml what `ocamlc -i` prints."""

    def check(given: Input) -> None:
        program = given.program()
        if checker:
            from typed_zinc.machines import sec

            answer = show_type(sec.check(program))
        else:
            answer = program.check()
        if len(inputs) > 1:
            gap = "\n" if program.language == "ml" else " "
            answer = f"{printable(given.name)}:{gap}{answer}".rstrip()
        if answer:
            click.echo(answer)

    sys.exit(try_each(inputs, check))
