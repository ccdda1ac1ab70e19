"""The process: its standard streams, its clock and its end.

Each stream is looked up when it is used, so a caller may redirect it. A stream that takes only
text, as in a notebook, is written and read as UTF-8.
"""

import os
import sys
import time
from typing import TextIO

from typed_zinc.core.values import PrimitiveError

__all__ = [
    "entropy",
    "flush_stderr",
    "flush_stdout",
    "halt",
    "input_char",
    "input_line",
    "prerr_string",
    "print_string",
    "processor_time",
]


def _write(stream: TextIO, data: bytes) -> None:
    try:
        buffer = stream.buffer
    except AttributeError:
        if stream is not None:
            stream.write(data.decode("utf-8", "backslashreplace"))
    else:
        buffer.write(data)


def _read(limit: int) -> bytes:
    """The rest of the line, or its first `limit` bytes."""
    if sys.stdin is None:
        data = b""
    elif hasattr(sys.stdin, "buffer"):
        data = sys.stdin.buffer.readline(limit)
    else:
        data = sys.stdin.readline(limit).encode("utf-8", "replace")
    if not data:
        raise PrimitiveError("End_of_file")
    return data


def print_string(string: bytes) -> None:
    _write(sys.stdout, string)


def prerr_string(string: bytes) -> None:
    _write(sys.stderr, string)


def flush_stdout(_: None) -> None:
    if sys.stdout is not None:
        sys.stdout.flush()


def flush_stderr(_: None) -> None:
    if sys.stderr is not None:
        sys.stderr.flush()


def input_line(_: None) -> bytes:
    return _read(-1).removesuffix(b"\n")


def input_char(_: None) -> str:
    return chr(_read(1)[0])


def processor_time(_: None) -> float:
    return time.process_time()


def entropy(_: None) -> int:
    return int.from_bytes(os.urandom(7))


def halt(status: int) -> None:
    """Flush both streams and raise `SystemExit`, which no handler of the program catches."""
    flush_stdout(None)
    flush_stderr(None)
    raise SystemExit(status & 255)
