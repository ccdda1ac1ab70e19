"""The arguments and options by which every command is given its programs."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import wraps
from io import BytesIO
from typing import NamedTuple

import click

from typed_zinc.core.errors import UsageError, ZincError
from typed_zinc.core.source import Source
from typed_zinc.program import LANGUAGES, Language, Program
from typed_zinc.system import files
from typed_zinc.system.process import report

Callback = Callable[..., None]


class Input(NamedTuple):
    """One program as the command line names it: a file, `-`, or the text of `-e`."""

    name: str
    text: str | None
    language: Language | None
    typecheck: bool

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
        if self.text is None and self.name != "-":
            return Program.load(self.name, self.language, typecheck=self.typecheck, shorten=shorten)
        language = self.language or "lam"
        return Program(self.source(), language, typecheck=self.typecheck, shorten=shorten)


def takes_programs(*, many: bool, unchecked: bool = True) -> Callable[[Callback], Callback]:
    """Add FILE, -e, --lang and (if `unchecked`) --no-typecheck to a command.

    The callback's first parameter is then an `Input`, or with `many` a list of them.
    """

    def decorate(callback: Callback) -> Callback:
        @wraps(callback)
        def gather(
            paths: tuple[str, ...],
            text: str | None,
            lang: Language | None,
            no_typecheck: bool = False,
            **options: object,
        ) -> None:
            given = [Input(path, None, lang, not no_typecheck) for path in paths]
            given += [] if text is None else [Input("<text>", text, lang, not no_typecheck)]
            if not given or (len(given) > 1 and not many):
                wanted = "at least one program" if many else "one program"
                raise click.UsageError(
                    f"{wanted} (FILE, - or -e TEXT) is required, found {len(given)}"
                )
            callback(given if many else given[0], **options)

        if unchecked:
            explanation = "Do not refuse an ill-typed program: leave that to mypy or beartype."
            click.option("--no-typecheck", is_flag=True, help=explanation)(gather)
        explanation = "The language, where no file's ending gives it.  [default: lam]"
        click.option("--lang", type=click.Choice(LANGUAGES), help=explanation)(gather)
        click.option("-e", "text", metavar="TEXT", help="The program itself.")(gather)
        return click.argument("paths", nargs=-1, metavar="FILE..." if many else "FILE")(gather)

    return decorate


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
