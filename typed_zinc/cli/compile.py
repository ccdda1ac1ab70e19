"""`typed-zinc compile`"""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Final, NamedTuple

import click

from typed_zinc.cli.inputs import Input, takes_programs, try_each
from typed_zinc.cli.parallel import in_parallel
from typed_zinc.cli.progress import progress
from typed_zinc.core.errors import UsageError
from typed_zinc.core.source import printable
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
    request = _Request(target, machine, not no_shorten, types, verify)
    if types and not request.is_zinc:
        raise click.UsageError("--types requires ZINC code, and other output was asked for")
    if target == "library" and machine not in ("zinc", "fast"):
        raise click.UsageError(f"a library runs on the machine fast, and {machine} was asked for")
    ending = _ENDINGS.get(machine, ".txt") if target == "zinc" else ".py"
    written: dict[Path, str] = {}
    texts = {} if verify else in_parallel(inputs, request.text, "compiling")

    def compile_one(given: Input) -> None:
        if (text := texts.get(given)) is None:
            text = request.text(given)
        if output is None or output == "-":
            click.echo(text, nl=False)
            return
        path = _destination(given, output, ending, inputs)
        if path in written:
            raise UsageError(f"{path} already holds the code of {written[path]}")
        written[path] = given.name
        write_text(path, text)

    sys.exit(try_each(inputs, compile_one))


class _Request(NamedTuple):
    target: str
    machine: str
    shorten: bool
    types: bool
    verify: bool

    @property
    def is_zinc(self) -> bool:
        return self.target == "zinc" and self.machine in ("zinc", "zinc-rules")

    def text(self, given: Input) -> str:
        with progress(f"compiling {given.name}"):
            text, program = self._compiled(given)
        if self.verify:
            from typed_zinc.cli.verify import require_program

            require_program(program, self.machine)
        return text

    def _compiled(self, given: Input) -> tuple[str, Program]:
        if self.target == "library":
            from typed_zinc.export import export

            return export(given._replace(optimise=False).program(), optimise=given.optimise)
        program = given.program(shorten=self.shorten)
        if self.is_zinc:
            typing = program.typing if self.types else None
            return show_annotated(program.code, typing) + "\n", program
        if self.target == "python" and self.machine != "fast":
            return certificate_for(program, self.machine).text, program
        return code_for(program, self.machine) + "\n", program


def _destination(given: Input, output: str, ending: str, inputs: list[Input]) -> Path:
    path = Path(output)
    if len(inputs) > 1 or path.is_dir() or output.endswith(("/", os.sep)):
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UsageError(f"cannot make the folder {output}: {error.strerror}") from None
        stem = "program" if given.text is not None or given.name == "-" else Path(given.name).stem
        if _hides_a_module(path := path / (stem + ending)):
            path = path.with_stem(f"{stem}_")
            _warn(path, f"{stem}.py would hide Python's own {stem}, so the name has gained a _")
    elif _hides_a_module(path):
        _warn(path, f"this hides Python's own {path.stem}, and may break the modules beside it")
    if os.path.exists(path) and any(
        os.path.exists(other.name) and path.samefile(other.name) for other in inputs
    ):
        raise UsageError(f"{path} is an input, and would be overwritten")
    return path


def _hides_a_module(path: Path) -> bool:
    if path.suffix != ".py":
        return False
    from typed_zinc.certify.finding import RESERVED

    return path.stem in RESERVED


def _warn(path: Path, message: str) -> None:
    click.echo(printable(f"{path}: warning: {message}"), err=True)
