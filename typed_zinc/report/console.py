"""Standard streams of its own for each of several runs of one program."""

from __future__ import annotations

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing_extensions import Buffer


class SharedInput:
    """Standard input, read only as far as some run asks, and kept for the other runs."""

    def __init__(self) -> None:
        self._stream = getattr(sys.stdin, "buffer", sys.stdin)
        self._read = bytearray()
        self._ended = self._stream is None

    def line_at(self, position: int, limit: int) -> bytes:
        """At most `limit` bytes from the position on, without waiting for more than one line."""
        if position == len(self._read) and not self._ended:
            line = self._stream.readline()
            self._read += line.encode("utf-8", "replace") if isinstance(line, str) else line
            self._ended = not line
        return bytes(self._read[position : position + limit])


class _Reader(io.RawIOBase):
    def __init__(self, shared: SharedInput) -> None:
        self._shared = shared
        self._position = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Buffer) -> int:
        view = memoryview(buffer)
        data = self._shared.line_at(self._position, len(view))
        view[: len(data)] = data
        self._position += len(data)
        return len(data)


class Console:
    """Gives one run the whole of the input, keeps its output, and drops its standard error."""

    def __init__(self, shared: SharedInput) -> None:
        self._input = io.TextIOWrapper(io.BufferedReader(_Reader(shared)), "utf-8")
        self._printed = io.BytesIO()
        self._output = io.TextIOWrapper(self._printed, "utf-8", newline="", write_through=True)
        self._decoder = codecs.getincrementaldecoder("utf-8")("backslashreplace")

    @contextmanager
    def attached(self) -> Iterator[None]:
        outer, sys.stdin = sys.stdin, self._input
        try:
            with redirect_stdout(self._output), redirect_stderr(io.StringIO()):
                yield
        finally:
            sys.stdin = outer

    def printed(self, *, final: bool = True) -> str:
        """The output since the last call. Unless it is `final`, half a character is held back."""
        data = self._printed.getvalue()
        self._printed.seek(0)
        self._printed.truncate()
        return self._decoder.decode(data, final)
