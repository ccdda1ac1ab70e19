"""`typed-zinc compile`"""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Final

import click

from typed_zinc.cli.inputs import Input, takes_programs, try_each
from typed_zinc.core.errors import UsageError
from typed_zinc.machines import certificate_for, code_for
from typed_zinc.program import Program
from typed_zinc.system.files import write_text
from typed_zinc.zinc.annotated import show_annotated

_ENDINGS: Final = {"zinc": ".zinc", "zinc-rules": ".zinc", "fast": ".py", "wasm": ".wat"}


@click.command(
    "compile",
    short_help="Print a program's code, or its Python module.",
    epilog="Example: typed-zinc compile --to python -e '(\\x y. x) 1'",
)
@takes_programs(many=True, optimisable=True)
@click.option(
    "--to",
    "target",
    type=click.Choice(["zinc", "python", "library"]),
    default="zinc",
    show_default=True,
    help="The machine's code, its certificate, or for .ml a module for Python to import.",
)
@click.option("-o", "output", metavar="PATH", help="A file; for several programs, a folder.")
@click.option(
    "--machine",
    default="zinc",
    show_default=True,
    metavar="NAME",
    help="Compile for another machine: `fast` gives the Python that it runs, and `wasm` its text.",
)
@click.option("--no-shorten", is_flag=True, help="Use the scheme of Sect. 3.1 as it is printed.")
@click.option("--types", is_flag=True, help="Show Γ | Π beside each instruction of ZINC code.")
@click.option("--verify", is_flag=True, help="Write nothing unless mypy accepts the ZINC code.")
def command(
    inputs: list[Input],
    target: str,
    output: str | None,
    machine: str,
    no_shorten: bool,
    types: bool,
    verify: bool,
) -> None:
    """Print each program's ZINC code, the Python module that certifies it, or its library."""
    listing = target == "zinc" and machine in ("zinc", "zinc-rules")
    if types and not listing:
        raise click.UsageError("--types requires ZINC code, and other output was asked for")
    if target == "library" and machine not in ("zinc", "fast"):
        raise click.UsageError(f"a library runs on the machine fast, and {machine} was asked for")
    ending = _ENDINGS.get(machine, ".txt") if target == "zinc" else ".py"
    written: dict[Path, str] = {}

    def destination(given: Input, output: str) -> Path:
        path = Path(output)
        if len(inputs) > 1 or path.is_dir() or output.endswith(("/", os.sep)):
            try:
                path.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise UsageError(f"cannot make the folder {output}: {error.strerror}") from None
            nameless = given.text is not None or given.name == "-"
            path /= ("program" if nameless else Path(given.name).stem) + ending
        if path in written:
            raise UsageError(f"{path} already holds the code of {written[path]}")
        if os.path.exists(path) and any(
            os.path.exists(other.name) and path.samefile(other.name) for other in inputs
        ):
            raise UsageError(f"{path} is an input, and would be overwritten")
        written[path] = given.name
        return path

    def compile_one(given: Input) -> None:
        if target == "library":
            from typed_zinc.export import export

            source = given._replace(optimise=False).program()
            text, program = export(source, optimise=given.optimise)
        else:
            program = given.program(shorten=not no_shorten)
            if listing:
                text = show_annotated(program.code, program.typing if types else None) + "\n"
            elif target == "python" and machine != "fast":
                text = certificate_for(program, machine).text
            else:
                text = code_for(program, machine) + "\n"
        if verify:
            _require_accepted(program, machine if machine == "static-krivine" else "zinc")
        if output is None or output == "-":
            click.echo(text, nl=False)
        else:
            write_text(destination(given, output), text)

    sys.exit(try_each(inputs, compile_one))


def _require_accepted(program: Program, machine: str) -> None:
    from typed_zinc.certify import verify

    [verdict] = verify([certificate_for(program, machine)])
    for error in verdict.errors:
        raise error
    click.echo(str(verdict), err=True)
