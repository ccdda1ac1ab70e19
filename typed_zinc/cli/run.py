"""`typed-zinc run`"""

from __future__ import annotations

import sys

import click

from typed_zinc.cli.inputs import Input, fuel_option, takes_programs
from typed_zinc.core.errors import ZincError
from typed_zinc.core.source import printable
from typed_zinc.core.values import show_value
from typed_zinc.machines import machine_for, result_of
from typed_zinc.program import Program


@click.command("run", epilog="Example: typed-zinc run --verify --checked -e '(\\x. x + 1) 41'")
@takes_programs(many=False, optimisable=True, arguments=True)
@click.option("--verify", is_flag=True, help="First have mypy accept the emitted module.")
@click.option("--checked", is_flag=True, help="Have beartype guard every instruction.")
@click.option(
    "--machine",
    metavar="NAME",
    help="See `typed-zinc machines`.  "
    "[default: fast; with --checked, --fuel or --no-typecheck, zinc]",
)
@fuel_option
def command(
    given: Input, verify: bool, checked: bool, machine: str | None, fuel: int | None
) -> None:
    """Run a program and print its value. An .ml program prints only what it prints itself."""
    if given.is_python and not verify:
        _run_module(given, checked, fuel)
        return
    program = given.program()
    try:
        name = machine_for(program, machine, checked=checked, fuel=fuel)
        if verify:
            result = _verified(program, name, checked, fuel)
        else:
            result = result_of(program, name, checked=checked, fuel=fuel)
    except ZincError as error:
        raise error.within(program.source.name) from None
    if program.language != "ml":
        click.echo(result)


def _run_module(given: Input, checked: bool, fuel: int | None) -> None:
    from typed_zinc import run
    from typed_zinc.certify.importing import imported

    with imported(given.python_path(), given.arguments) as code:
        click.echo(show_value(run(code, checked, fuel=fuel)))


def _verified(program: Program, name: str, checked: bool, fuel: int | None) -> str:
    """The stages of the main job, a line each. The embedding runs the module that mypy saw."""
    from typed_zinc.certify import verify
    from typed_zinc.cli.verify import report_errors
    from typed_zinc.machines import certificate_for

    certificate = certificate_for(program, name if name == "static-krivine" else "zinc")
    _stage("compile", f"{printable(certificate.name)}: {len(certificate.lines):,} instructions")
    _stage("emit", f"a Python module of {certificate.text.count(chr(10)):,} lines")
    [verdict] = verify([certificate])
    report_errors(verdict)
    _stage("verify", f"mypy {'accepts' if verdict.accepted else 'rejects'} the module")
    if not verdict.accepted:
        sys.exit(1)
    if name != "zinc":
        _stage("run", f"on the machine {name}")
        return result_of(program, name, fuel=fuel)
    _stage("run", "the same module" + (", under beartype" if checked else ""))
    return show_value(certificate.run(checked, fuel=fuel))


def _stage(name: str, said: str) -> None:
    click.echo(f"{name + ':':<9}{said}", err=True)
