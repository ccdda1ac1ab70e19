"""The arguments and options by which every command is given its programs."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from io import BytesIO
from typing import NamedTuple

import click

from typed_zinc.cli.group import AFTER_DASHES
from typed_zinc.core.errors import UsageError, ZincError
from typed_zinc.core.source import Source
from typed_zinc.core.world import World
from typed_zinc.program import LANGUAGES, Language, Options, Program
from typed_zinc.system import files
from typed_zinc.system.process import report

Callback = Callable[..., None]


class Input(NamedTuple):
    """One program as the command line names it: a file, `-`, or the text of `-e`."""

    name: str
    text: str | None
    language: Language | None
    typecheck: bool
    include: tuple[str, ...] = ()
    optimise: bool = False
    arguments: tuple[str, ...] = ()
    """What follows the program and `--`, for the program itself."""

    @property
    def is_python(self) -> bool:
        """Whether it names a module that defines `code`, which has no `program`."""
        return self.text is None and self.language is None and self.name.lower().endswith(".py")

    def python_path(self) -> str:
        """The module's file, if no option was given that needs a `program`."""
        if self.optimise:
            message = "--optimise requires code as data (.lam, .zinc or .ml), and this is Python"
            raise UsageError(message).within(self.name)
        return self.name

    def source(self) -> Source:
        if self.text is not None:
            return files.read_stream(
                self.name, BytesIO(self.text.encode("utf-8", "surrogateescape"))
            )
        if self.name != "-":
            return files.read_source(self.name)
        if sys.stdin is None:
            raise UsageError("standard input is closed")
        return files.read_stream("<stdin>", sys.stdin.buffer)

    def program(self, *, shorten: bool = True) -> Program:
        if self.is_python:
            message = "a .lam, .zinc or .ml file is required; only verify, run and trace take .py"
            raise UsageError(message).within(self.name)
        options = Options(typecheck=self.typecheck, shorten=shorten, include=self.include)
        if self.text is None and self.name != "-":
            program = Program.load(self.name, self.language, **options)
        else:
            program = Program(self.source(), self.language or "lam", **options)
        if not self.optimise:
            return program
        from typed_zinc.passes import optimise

        return program.with_code(optimise(program.code))


def takes_programs(
    *, many: bool, unchecked: bool = True, optimisable: bool = False, arguments: bool = False
) -> Callable[[Callback], Callback]:
    """Add FILE, -e, --lang and -I to a command; and as asked, --no-typecheck, --optimise, and
    `-- ARG...` for the program to find in `Sys.argv`.

    The callback's first parameter is then an `Input`, or with `many` a list of them.
    """

    def decorate(callback: Callback) -> Callback:
        @wraps(callback)
        def gather(
            paths: tuple[str, ...],
            text: str | None,
            lang: Language | None,
            include: tuple[str, ...],
            no_typecheck: bool = False,
            optimise: bool = False,
            **options: object,
        ) -> None:
            end = _end_of_programs(paths, text) if arguments else len(paths)
            shared = Input("<text>", None, lang, not no_typecheck, include, optimise, paths[end:])
            given = [shared._replace(name=path) for path in paths[:end]]
            given += [] if text is None else [shared._replace(text=text)]
            if not given or (len(given) > 1 and not many):
                wanted = "at least one program" if many else "one program"
                hint = "; a program's own arguments follow --" * (arguments and bool(given))
                raise click.UsageError(
                    f"{wanted} (FILE, - or -e TEXT) is required, found {len(given)}{hint}"
                )
            with World(arguments=shared.arguments).entered() if arguments else nullcontext():
                callback(given if many else given[0], **options)

        if optimisable:
            explanation = "Use the code after the optimiser."
            click.option("--optimise", "--optimize", is_flag=True, help=explanation)(gather)
        if unchecked:
            explanation = "Do not refuse an ill-typed program: leave that to mypy or beartype."
            click.option("--no-typecheck", is_flag=True, help=explanation)(gather)
        explanation = "Look for the modules of an .ml program here too. May be repeated."
        folder = click.Path(exists=True, file_okay=False)
        click.option("-I", "include", type=folder, multiple=True, metavar="DIR", help=explanation)(
            gather
        )
        explanation = "The language, where no file's ending gives it.  [default: lam]"
        click.option("--lang", type=click.Choice(LANGUAGES), help=explanation)(gather)
        click.option("-e", "text", metavar="TEXT", help="The program itself.")(gather)
        metavar = "FILE..." if many else "FILE [-- ARG...]" if arguments else "FILE"
        return click.argument("paths", nargs=-1, metavar=metavar)(gather)

    return decorate


def _end_of_programs(words: tuple[str, ...], text: str | None) -> int:
    """How many of the words name programs: those before `--`, or the first if it follows `--`."""
    quoted: int = click.get_current_context().meta.get(AFTER_DASHES, 0)
    return max(len(words) - quoted, int(text is None))


fuel_option = click.option(
    "--fuel", type=click.IntRange(min=0), metavar="N", help="Stop after N machine steps."
)


def try_each(inputs: list[Input], action: Callable[[Input], object]) -> int:
    """Try every input, report each failure, and return the highest exit code."""
    status = 0
    for given in inputs:
        try:
            action(given)
        except ZincError as error:
            status = max(status, report(error.within(given.name)))
    return status
