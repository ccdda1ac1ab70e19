"""The `typed-zinc` command. Command NAME is the object `command` in the module NAME."""

import gc
import io
import os
import sys

__all__ = ["main"]


def main() -> None:
    """Run the command line, and exit. Ctrl-C and a closed pipe end it quietly."""
    gc.set_threshold(100_000, 20, 100)  # Compilers and machines make many objects, and few cycles.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        from typed_zinc.cli.group import group

        try:
            group.main(prog_name="typed-zinc")
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or Python would try the write again.
        if isinstance(error, BrokenPipeError):
            sys.exit(141)
        print(f"error: {error.strerror or error}", file=sys.stderr)
        sys.exit(2)
