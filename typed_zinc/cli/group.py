"""The group of commands, each imported when it is asked for."""

from __future__ import annotations

from importlib import import_module
from typing import Final

import click

from typed_zinc.system.process import exiting

_COMMANDS: Final = [
    "run",
    "check",
    "compile",
    "verify",
    "trace",
    "derive",
    "compare",
    "normalize",
    "machines",
    "repl",
]

AFTER_DASHES: Final = "typed_zinc.after_dashes"
"""The key, in a context's `meta`, of how many words follow `--`. Click forgets where it stood."""


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"typed_zinc.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        ctx.meta[AFTER_DASHES] = len(args) - args.index("--") - 1 if "--" in args else 0
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with exiting():  # Before Click can print "Aborted!".
            return super().invoke(ctx)


@click.group(
    cls=_Group,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Example: typed-zinc run --verify --checked -e '(\\x. x + 1) 41'",
)
@click.version_option(package_name="typed-zinc", prog_name="typed-zinc")
def group() -> None:
    """The typed ZINC machine: compile a program, have mypy prove its shape, run it under beartype.

    A file's ending picks its language: .lam, .zinc or .ml.

    \b
    Exit status: 0 done; 1 the input is refused; 2 wrong usage, an unreadable
    file or an uncaught exception; 3 the run was stopped.
    """
