"""A line on the terminal that says how long work has lasted, once it has lasted a while."""

from __future__ import annotations

import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from typed_zinc.core.source import printable, shorten

_PATIENCE: Final = 2.0
_TICK: Final = 0.5


class Meter:
    """What the line says. Any thread may change it."""

    def __init__(self, doing: str, total: int) -> None:
        self.doing, self.total = doing, total
        self.done: set[object] = set()

    def __str__(self) -> str:
        count = f" ({min(len(self.done), self.total)} of {self.total} files)" * (self.total > 1)
        return f"{printable(self.doing)}{count}"


@contextmanager
def progress(doing: str, total: int = 1) -> Iterator[Meter]:
    """Show the line on standard error, if that is a terminal, and erase it when the block ends.
    The block must print nothing."""
    meter, finished, start = Meter(doing, total), threading.Event(), time.monotonic()

    def draw() -> None:
        line = ""
        while not finished.wait(_TICK if line else _PATIENCE):
            text = f"{meter}: {time.monotonic() - start:.0f} s"
            line = shorten(text.ljust(len(line)), shutil.get_terminal_size().columns - 1)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)

    if sys.stderr is None or not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield meter
        return
    (thread := threading.Thread(target=draw, daemon=True)).start()
    try:
        yield meter
    finally:
        finished.set()
        thread.join()
