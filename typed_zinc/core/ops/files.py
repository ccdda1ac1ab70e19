"""Files, by the numbers that the current world gives them, and folders.

What the system refuses is a `Failure` with its message, which the OCaml library turns into
`Sys_error`. Number 0 is the standard input, which can only be read.
"""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase, BufferedReader, BufferedWriter, FileIO, RawIOBase
from typing import Final

from typed_zinc.core.values import PrimitiveError
from typed_zinc.core.world import current

__all__ = [
    "environment_variable",
    "file_close",
    "file_flush",
    "file_length",
    "file_line",
    "file_open",
    "file_read",
    "file_seek",
    "file_write",
    "files_flush",
    "folder_enter",
    "folder_entries",
    "folder_make",
    "folder_remove",
    "path_is_folder",
    "path_remove",
    "path_rename",
    "working_folder",
]

_BUFFER: Final = 65_536
"""OCaml's, so that as much of a file is seen before it is flushed."""

_FLAGS: Final = {
    "w": os.O_WRONLY,
    "a": os.O_WRONLY | os.O_APPEND,
    "c": os.O_CREAT,
    "t": os.O_TRUNC,
    "x": os.O_EXCL,
}


class _Folder(RawIOBase):
    """A folder can be opened, though not read."""

    def readable(self) -> bool:
        return True

    def readinto(self, _: object, /) -> int:
        raise IsADirectoryError(errno.EISDIR, "")


@contextmanager
def _reported(path: bytes | None = None) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:  # Python gives no number for a NUL in a path.
        usual = errno.EBADF if path is None else errno.ENOENT
        reason = os.strerror(getattr(error, "errno", None) or usual).encode()
        raise PrimitiveError("Failure", reason if path is None else path + b": " + reason) from None


def _located(path: bytes) -> bytes:
    return path and os.path.join(current().folder, path)


def _file(number: int) -> BufferedIOBase:
    if (file := current().files.get(number)) is None:
        raise PrimitiveError("Failure", os.strerror(errno.EBADF).encode())
    return file


def file_open(path: bytes, mode: bytes, permissions: int) -> int:
    """The mode's letters ask to write, append, create, truncate, or refuse what exists."""
    flags = getattr(os, "O_BINARY", 0)
    for letter in mode.decode("latin-1"):
        flags |= _FLAGS.get(letter, 0)

    def opener(*_: object) -> int:
        return os.open(_located(path), flags, permissions & 0o7777)

    with _reported(path):
        if flags & os.O_WRONLY:
            return current().keep(BufferedWriter(FileIO(path, "w", opener=opener), _BUFFER))
        raw = _Folder() if os.path.isdir(_located(path)) else FileIO(path, "r", opener=opener)
        return current().keep(BufferedReader(raw, _BUFFER))


def file_close(number: int) -> None:
    if file := current().files.pop(number, None):
        with _reported():
            file.close()


def file_read(number: int, count: int) -> bytes:
    """At most `count` bytes, and none only at the end."""
    count = max(0, min(count, _BUFFER))
    with _reported():
        if number:
            return _file(number).read1(count)
        source = current().stdin
        return bytes(getattr(source, "read1", source.readline)(count))


def file_line(number: int) -> bytes:
    """The rest of the line with its line end, and nothing only at the end."""
    with _reported():
        return (_file(number) if number else current().stdin).readline()


def file_write(number: int, data: bytes) -> None:
    if data:
        with _reported():
            _file(number).write(data)


def file_flush(number: int) -> None:
    if file := current().files.get(number):
        with _reported():
            file.flush()


def files_flush(_: None) -> None:
    for number in current().files:
        with suppress(PrimitiveError):
            file_flush(number)


def file_seek(number: int, position: int) -> int:
    """Go to the position, unless it is negative. Gives the position after that."""
    with _reported():
        return _file(number).tell() if position < 0 else _file(number).seek(position)


def file_length(number: int) -> int:
    with _reported():
        return os.fstat(_file(number).fileno()).st_size


def path_is_folder(path: bytes) -> bool:
    with _reported(path):
        return stat.S_ISDIR(os.stat(_located(path)).st_mode)


def path_remove(path: bytes) -> None:
    with _reported(path):
        os.unlink(_located(path))


def path_rename(old: bytes, new: bytes) -> None:
    with _reported():
        os.replace(_located(old), _located(new))


def folder_entries(path: bytes) -> list[bytes]:
    with _reported(path):
        return os.listdir(_located(path))


def folder_make(path: bytes, permissions: int) -> None:
    with _reported(path):
        os.mkdir(_located(path), permissions & 0o7777)


def folder_remove(path: bytes) -> None:
    with _reported(path):
        os.rmdir(_located(path))


def folder_enter(path: bytes) -> None:
    """Change the working folder of the current world, and not of the process."""
    with _reported(path):
        os.stat(os.path.join(_located(path), b".") if path else path)
        folder = os.path.realpath(_located(path))
        current().folder = b"" if folder == os.getcwdb() else folder


def working_folder(_: None) -> bytes:
    with _reported():
        return current().folder or os.getcwdb()


def environment_variable(name: bytes) -> bytes:
    if (value := os.environ.get(os.fsdecode(name))) is None:
        raise PrimitiveError("Failure", name + b" is not set")
    return os.fsencode(value)
