"""`typed-zinc run`"""

from __future__ import annotations

import click

from typed_zinc.cli.inputs import Input, fuel_option, takes_programs
from typed_zinc.core.errors import UsageError, ZincError
from typed_zinc.core.values import show_value
from typed_zinc.machines import machine_for, result_of
from typed_zinc.program import Program


@click.command("run", epilog="Example: typed-zinc run --verify --checked -e '(\\x. x + 1) 41'")
@takes_programs(many=False, optimisable=True, arguments=True)
@click.option("--verify", is_flag=True, help="First have mypy accept the program.")
@click.option("--checked", is_flag=True, help="Have beartype guard every instruction.")
@click.option(
    "--machine",
    metavar="NAME",
    help="See `typed-zinc machines`.  "
    "[default: fast; for .py, or with --checked, --fuel or --no-typecheck, zinc]",
)
@fuel_option
def command(
    given: Input, verify: bool, checked: bool, machine: str | None, fuel: int | None
) -> None:
    """Run a program and print its value. An .ml program prints only what it prints itself.

    A .py file is imported, and its `code` is run.
    """
    if given.is_python:
        _run_module(given, verify, checked or not given.typecheck, machine, fuel)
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


def _verified(program: Program, name: str, checked: bool, fuel: int | None) -> str:
    """The stages of the main job, a line each. The embedding runs the module that mypy saw."""
    from typed_zinc.cli.verify import require_program, stage

    certificate = require_program(program, name)
    if name != "zinc":
        stage("run", f"on the machine {name}")
        return result_of(program, name, fuel=fuel)
    stage("run", "the same module" + (", under beartype" if checked else ""))
    return show_value(certificate.run(checked, fuel=fuel))


def _run_module(
    given: Input, verify: bool, checked: bool, machine: str | None, fuel: int | None
) -> None:
    from typed_zinc import Code, run
    from typed_zinc.certify.importing import defined, require_code

    path = given.python_path()
    if machine not in (None, "zinc", "static-krivine"):
        message = f"a Python module runs on its own embedding, and {machine} was asked for"
        raise UsageError(message).within(path)
    if verify:
        from typed_zinc.cli.verify import require_module, stage

        require_module(path)
        stage("run", "the same module" + (", under beartype" if checked else ""))
    with defined(path, given.arguments) as code:
        if isinstance(code, Code) and machine != "static-krivine":
            click.echo(show_value(run(require_code(code, path), checked, fuel=fuel)))
            return
        from typed_zinc.machines.spine import embedding as static

        if not isinstance(code, static.Code):
            require_code(code, path)
            raise UsageError("the module's code is for the machine zinc, not static-krivine")
        if checked or machine == "zinc":
            raise UsageError("the module's code is for static-krivine, which beartype cannot guard")
        click.echo(show_value(static.run(code, fuel=fuel)))
