"""Standard streams of its own for each of several runs of one program."""

from __future__ import annotations

import codecs
from contextlib import AbstractContextManager

from typed_zinc.core import world


class SharedInput:
    """Standard input, read only as far as some run asks, and kept for the other runs."""

    def __init__(self) -> None:
        self._stream = world.current().stdin
        self._read = bytearray()
        self._ended = False

    def line_at(self, position: int, limit: int) -> bytes:
        """The rest of the line from the position on, or its first `limit` bytes."""
        if position == len(self._read) and not self._ended:
            line = self._stream.readline()
            self._read += line
            self._ended = not line
        end = len(self._read) if limit < 0 else position + limit
        return bytes(self._read[position : self._read.find(b"\n", position, end) + 1 or end])


class _Reader:
    def __init__(self, shared: SharedInput) -> None:
        self._shared = shared
        self._position = 0

    def readline(self, limit: int = -1, /) -> bytes:
        data = self._shared.line_at(self._position, limit)
        self._position += len(data)
        return data


class Console:
    """Gives one run the whole of the input, keeps its output, and drops its standard error."""

    def __init__(self, shared: SharedInput) -> None:
        self._world = world.World.capturing(_Reader(shared), arguments=world.current().arguments)
        self._decoder = codecs.getincrementaldecoder("utf-8")("backslashreplace")

    def attached(self) -> AbstractContextManager[None]:
        return self._world.entered()

    def printed(self, *, final: bool = True) -> str:
        """The output since the last call. Unless it is `final`, half a character is held back."""
        return self._decoder.decode(self._world.printed(), final)
