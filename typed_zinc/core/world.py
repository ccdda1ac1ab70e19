"""What a run can reach outside itself: standard streams, arguments and open files.

The primitives use the `current` world. It is held in a context variable, so runs in several
threads keep apart; a thread that carries on a run needs `contextvars.copy_context()`.

>>> from typed_zinc.core import ops
>>> world = World.capturing(b"echo\\n")
>>> with world.entered():
...     ops.print_string(ops.input_line(None))
>>> world.printed()
b'echo'
"""

from __future__ import annotations

import io
import sys
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
from typing import Final, Protocol


class Source(Protocol):
    """Where a program's standard input comes from. If it has `read1`, that reads blocks."""

    def readline(self, limit: int = -1, /) -> bytes: ...


class Sink(Protocol):
    """Where a program's standard output or error goes."""

    def write(self, data: bytes, /) -> object: ...

    def flush(self) -> None: ...


class _Standard:
    """A stream of `sys`, looked up at each use. One that takes only text is treated as UTF-8."""

    def __init__(self, name: str) -> None:
        self._name = name

    def write(self, data: bytes, /) -> None:
        stream = getattr(sys, self._name)
        try:
            buffer = stream.buffer
        except AttributeError:
            if stream is not None:
                stream.write(data.decode("utf-8", "backslashreplace"))
        else:
            buffer.write(data)

    def flush(self) -> None:
        if (stream := getattr(sys, self._name)) is not None:
            stream.flush()

    def readline(self, limit: int = -1, /) -> bytes:
        if (stream := getattr(sys, self._name)) is None:
            return b""
        line: bytes | str = getattr(stream, "buffer", stream).readline(limit)
        return line.encode("utf-8", "replace") if isinstance(line, str) else line

    def read1(self, limit: int, /) -> bytes:
        buffer = getattr(getattr(sys, self._name), "buffer", None)
        return bytes(getattr(buffer, "read1", self.readline)(limit))


class World:
    """A stream that is not given is the process's own. `arguments` follow the program's name."""

    def __init__(
        self,
        *,
        stdin: Source | None = None,
        stdout: Sink | None = None,
        stderr: Sink | None = None,
        arguments: Sequence[str] = (),
    ) -> None:
        self.stdin: Source = _Standard("stdin") if stdin is None else stdin
        self.stdout: Sink = _Standard("stdout") if stdout is None else stdout
        self.stderr: Sink = _Standard("stderr") if stderr is None else stderr
        self.arguments = tuple(arguments)
        self.folder = b""
        """Where relative paths start, if the program has left the process's working folder."""
        self.files: dict[int, io.BufferedIOBase] = {}
        """The files that the program has open, by their numbers."""
        self._numbers = count(3)

    def keep(self, file: io.BufferedIOBase) -> int:
        """Give an open file its number. It is closed with the world, at the latest."""
        if (number := next(self._numbers)) == 3:
            weakref.finalize(self, _close, self.files)
        self.files[number] = file
        return number

    @staticmethod
    def capturing(stdin: bytes | Source = b"", *, arguments: Sequence[str] = ()) -> Capture:
        """A world that keeps what is written to it."""
        return Capture(io.BytesIO(stdin) if isinstance(stdin, bytes) else stdin, arguments)

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Make this the current world for a block. A run in steps may enter it at each."""
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


class Capture(World):
    """A world whose standard output and error are kept in memory."""

    def __init__(self, stdin: Source, arguments: Sequence[str]) -> None:
        self._output, self._errors = io.BytesIO(), io.BytesIO()
        super().__init__(stdin=stdin, stdout=self._output, stderr=self._errors, arguments=arguments)

    def printed(self) -> bytes:
        """The standard output since the last call."""
        return _drained(self._output)

    def complained(self) -> bytes:
        """The standard error since the last call."""
        return _drained(self._errors)


def _close(files: dict[int, io.BufferedIOBase]) -> None:
    for file in files.values():
        with suppress(OSError):
            file.close()


def _drained(stream: io.BytesIO) -> bytes:
    data = stream.getvalue()
    stream.seek(0)
    stream.truncate()
    return data


_PROCESS: Final = World()
_current: Final = ContextVar("world", default=_PROCESS)

current: Final = _current.get
"""The world that was last entered, or else that of the process."""
