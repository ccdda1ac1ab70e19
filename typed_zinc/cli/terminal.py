"""What standard output can show."""

from __future__ import annotations

import os
import shutil
import sys
from typing import Final

_PIPE_WIDTH: Final = 100


def width() -> int:
    """`COLUMNS` if it is set, or else the terminal's width, or else 100."""
    if _is_terminal() or os.environ.get("COLUMNS", "").isdecimal():
        return shutil.get_terminal_size((_PIPE_WIDTH, 0)).columns
    return _PIPE_WIDTH


def has_colour() -> bool:
    return _is_terminal() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()
