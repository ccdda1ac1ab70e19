"""The marks, such as `@"sum.toy":3:5`, by which a generator of `.zinc` names its own source."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from typed_zinc.core.errors import MalformedError, ZincError
from typed_zinc.core.source import Source, Span, Unread
from typed_zinc.system.files import read_source
from typed_zinc.zinc import code as z
from typed_zinc.zinc.positions import placed


class _Mark(NamedTuple):
    written: Span
    instruction: z.Instruction
    name: bytes | None
    place: tuple[int, ...]


class Marks:
    """Collects a text's marks. A file is read, to show its lines, only from within `folders`."""

    def __init__(self, folders: Sequence[str]) -> None:
        self._folders = folders
        self._marks: list[_Mark] = []

    def add(
        self, instruction: z.Instruction, written: Span, name: bytes | None, *place: int
    ) -> None:
        self._marks.append(_Mark(written, instruction, name, place))

    def applied(self, unit: z.Unit) -> z.Unit:
        """The code with the places that its marks give."""
        spans: dict[z.Instruction, Span] = {}
        sources: dict[bytes, list[Source]] = {}
        name = None
        for mark in sorted(self._marks, key=lambda mark: mark.written.start):
            if (name := name if mark.name is None else mark.name) is None:
                message = 'the first mark requires a file\'s name, as in @"sum.toy":3:5'
                raise MalformedError(message, mark.written)
            if name not in sources:
                sources[name] = self._sources(name.decode("utf-8", "replace"))
            for source in sources[name]:
                with suppress(ValueError):  # The file has changed since the code was written.
                    spans.setdefault(mark.instruction, source.at(*mark.place))
            if mark.instruction not in spans:
                message = f"a mark requires a line and a column from 1 to {Unread.MOST:,}"
                raise MalformedError(message, mark.written)
        return placed(unit, spans.get) if spans else unit

    def _sources(self, name: str) -> list[Source]:
        for folder in self._folders:
            with suppress(OSError, ValueError, RuntimeError, ZincError):
                path = Path(folder, name).resolve()
                if path.is_relative_to(Path(folder).resolve()) and path.is_file():
                    return [Source(name, read_source(path).text), Unread(name)]
        return [Unread(name)]
