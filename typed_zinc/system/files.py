"""Reading source files as people save them, and writing results without losing anything."""

from __future__ import annotations

import codecs
import os
from pathlib import Path
from typing import BinaryIO, Final

from typed_zinc.core import limits
from typed_zinc.core.errors import LimitError, MalformedError, UsageError
from typed_zinc.core.source import LEGACY, Source

_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_source(path: str | os.PathLike[str]) -> Source:
    name = os.fspath(path)
    try:
        with open(path, "rb") as stream:
            return read_stream(name, stream)
    except OSError as error:
        raise UsageError(f"cannot read the file: {error.strerror}").within(name) from None


def read_stream(name: str, stream: BinaryIO) -> Source:
    """Decode by the byte-order mark; without one, as UTF-8, or else a character to a byte."""
    raw = stream.read(limits.SOURCE_BYTES + 1)
    require_size(name, len(raw))
    marked = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    try:
        text, legacy = raw.decode(marked or "utf-8"), False
    except UnicodeDecodeError:
        text, legacy = "\0" if marked else raw.decode("latin-1").translate(LEGACY), True
    if "\0" in text:
        raise MalformedError(
            "the file is binary or damaged: text in UTF-8, a legacy encoding that extends ASCII, "
            "or UTF-16 with a byte-order mark is required"
        ).within(name)
    return Source(name, text.removesuffix("\x1a"), raw, legacy=legacy)


def require_size(name: str, size: int) -> None:
    if size > limits.SOURCE_BYTES:
        megabytes = limits.SOURCE_BYTES // 1_000_000
        raise LimitError(f"the source is larger than the size limit of {megabytes} MB").within(name)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_bytes(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    try:
        if Path(path).exists() and not Path(path).is_file():  # A device or a pipe.
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".typed-zinc-{os.urandom(6).hex()}")
        try:
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
