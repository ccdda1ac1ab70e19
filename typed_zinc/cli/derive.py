"""`typed-zinc derive`"""

from __future__ import annotations

import click

from typed_zinc.cli.inputs import Input, takes_programs
from typed_zinc.report.derivations import CALCULI, Calculus, derive


@click.command("derive", epilog="Example: typed-zinc derive --calculus spine -e '(\\x y. x) 1 2'")
@takes_programs(many=False, unchecked=False)
@click.option(
    "--calculus",
    type=click.Choice(CALCULI),
    default="zinc",
    show_default=True,
    help="Choi and Park's rules for code, or Choi and Ohori's for .lam terms.",
)
@click.option("--latex", is_flag=True, help="Print LaTeX for the bussproofs package.")
def command(given: Input, calculus: Calculus, latex: bool) -> None:
    """Print a program's typing derivation."""
    proof = derive(given.program(), calculus)
    click.echo(proof.latex() if latex else proof.text())
