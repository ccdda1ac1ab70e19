"""The `typed-zinc` command. Command NAME is the object `command` in the module NAME."""

import atexit
import gc
import io
import sys

from typed_zinc.system.process import exiting

__all__ = ["main"]


def main() -> None:
    """Run the command line, and exit. Ctrl-C and a closed pipe end it quietly."""
    gc.set_threshold(100_000, 20, 100)  # Compilers and machines make many objects, and few cycles.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    with exiting():
        from typed_zinc.cli.group import group

        atexit.register(gc.freeze)  # Spares the last collection, which would only delay the exit.
        group.main(prog_name="typed-zinc")
