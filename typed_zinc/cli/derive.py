"""`typed-zinc derive`"""

from __future__ import annotations

import click

from typed_zinc.cli.inputs import Input, takes_programs
from typed_zinc.core.errors import IllTypedError
from typed_zinc.report.derivations import CALCULI, Calculus, attempt, derive
from typed_zinc.text.proof import Proof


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
@click.option("--brief", is_flag=True, help="Cut long code short in LaTeX too.")
def command(given: Input, calculus: Calculus, latex: bool, brief: bool) -> None:
    """Print a program's typing derivation, or as much as there is of one."""

    def show(proof: Proof) -> None:
        click.echo(proof.latex(brief=brief) if latex else proof.text())

    program = given.program()
    try:
        show(derive(program, calculus))
    except IllTypedError:
        if proof := attempt(program, calculus):
            show(proof)
        raise
