"""`typed-zinc normalize`"""

from __future__ import annotations

import click

from typed_zinc.cli.inputs import Input, takes_programs
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.machines.normal_forms import DEFAULT_FUEL, normalize, normalize_lines


@click.command("normalize", epilog="Example: typed-zinc normalize -e '(\\f x. f (f x)) g'")
@takes_programs(many=False, unchecked=False)
@click.option("--each-line", is_flag=True, help="Read a term from each line.")
@click.option(
    "--fuel",
    type=click.IntRange(min=0),
    default=DEFAULT_FUEL,
    metavar="N",
    help=f"Give up on a term after N machine steps.  [default: {DEFAULT_FUEL}]",
)
def command(given: Input, each_line: bool, fuel: int) -> None:
    """Print the normal form of a pure, untyped lambda term.

    Variables may be free, and only `let` and `in` are reserved.
    """
    program = given.program()
    if program.language != "lam":
        message = f"a pure term in .lam is required, and this is .{program.language}"
        raise UnsupportedError(message).within(program.source.name)
    if each_line:
        for form in normalize_lines(program.source, fuel=fuel):
            click.echo(form)
    else:
        click.echo(normalize(program.source, fuel=fuel))
