"""`typed-zinc repl`"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Final

import click

from typed_zinc.cli import terminal
from typed_zinc.cli.inputs import fuel_option
from typed_zinc.core import limits
from typed_zinc.prompt import Session
from typed_zinc.prompt.session import Reply
from typed_zinc.system.process import report

if TYPE_CHECKING:
    from prompt_toolkit.history import History

_GREETING: Final = "Enter a term or a definition of .lam. :help lists the commands; Ctrl-D leaves."


@click.command("repl", epilog="Example: echo '(\\x. x + 1) 41' | typed-zinc repl")
@click.argument("paths", nargs=-1, metavar="[FILE]...")
@fuel_option
def command(paths: tuple[str, ...], fuel: int | None) -> None:
    """Try terms of .lam at a prompt that keeps definitions. It also reads from a pipe.

    Each FILE is loaded first, as by :load.
    """
    if sys.stdin is None:
        return
    session = Session(fuel=fuel, colour=terminal.has_colour())
    read = _prompt(session) if sys.stdin.isatty() else _piped
    waiting = list(reversed(paths))
    while not session.ended:
        try:
            _show(session.load(waiting.pop()) if waiting else _answer(session, read))
        except EOFError:
            return
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
        except MemoryError:
            click.echo("error: out of memory", err=True)


def _answer(session: Session, read: Callable[[], str]) -> Reply:
    entry = read()
    session.width = terminal.width()
    return session.enter(entry)


def _show(reply: Reply) -> None:
    text, error = reply
    if text:
        click.echo(text)
    if error is not None:
        report(error)


def _piped() -> str:
    """The next entry: as many lines as it takes."""
    entry = ""
    while line := sys.stdin.buffer.readline(limits.SOURCE_BYTES + 1):
        entry += line.decode("utf-8-sig", "replace").rstrip("\r\n")
        if Session.is_complete(entry):
            return entry
        entry += "\n"
    if not entry:
        raise EOFError
    return entry


def _prompt(session: Session) -> Callable[[], str]:
    """A line editor. Enter ends an entry that is whole, and Alt-Enter never does."""
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import WordCompleter
    from prompt_toolkit.filters import is_searching
    from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
    from prompt_toolkit.output import create_output
    from prompt_toolkit.shortcuts import CompleteStyle

    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    @keys.add("c-j", filter=~is_searching)
    def finish_or_continue(event: KeyPressEvent) -> None:
        if session.is_complete(event.current_buffer.text):
            event.current_buffer.validate_and_handle()
        else:
            event.current_buffer.newline()

    @keys.add("escape", "enter")
    def another_line(event: KeyPressEvent) -> None:
        event.current_buffer.newline()

    editor = PromptSession[str](
        "# ",
        multiline=True,
        prompt_continuation="  ",
        history=_history(),
        key_bindings=keys,
        completer=WordCompleter(session.words, pattern=re.compile(r"[\w':]*")),
        complete_while_typing=False,
        complete_style=CompleteStyle.READLINE_LIKE,
        output=create_output(always_prefer_tty=True),
    )
    click.echo(_GREETING, err=True)
    return editor.prompt


def _history() -> History:
    """Kept in the user's state folder, or for this session alone if that cannot be written."""
    from prompt_toolkit.history import FileHistory, InMemoryHistory

    named = os.environ.get("XDG_STATE_HOME", "")
    try:
        base = Path(named) if os.path.isabs(named) else Path.home() / ".local" / "state"
        path = base / "typed-zinc" / "history"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        path.open("a+b").close()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(path)
