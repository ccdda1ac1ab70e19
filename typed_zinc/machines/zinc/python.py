"""The listing of code that was written in Python, with the embedding's combinators."""

from __future__ import annotations

import linecache
from collections.abc import Mapping
from typing import Final

from typed_zinc.core.machine import Position
from typed_zinc.core.source import Source, Span
from typed_zinc.embedding.control import SetGlobal
from typed_zinc.embedding.gadts import Instruction
from typed_zinc.embedding.instructions import Grab, Reduce
from typed_zinc.embedding.origin import CallSite, span_of
from typed_zinc.machines.zinc.listing import Listing, Site

_MOST_INDENTED: Final = 30


class PythonListing(Listing):
    """An instruction's successor is its `k`, and its other attributes that hold code are blocks.
    Code that is shared is listed once. Code that is made during the run has no line."""

    def __init__(self, start: Instruction) -> None:
        self._lines: list[str] = []
        # By identity, since an instruction of a user's may compare by value.
        self._listed: dict[int, tuple[Instruction, int | None, str | None]] = {}
        self._bodies: dict[str, list[Instruction]] = {}
        self._positions: dict[int, Position] = {}
        self._files: dict[str, Source] = {}
        pending: list[tuple[object, int, str | None]] = [(start, 0, None)]
        while pending:
            code, level, function = pending.pop()
            indent = "  " * min(level, _MOST_INDENTED)
            if isinstance(code, str):
                self._lines.append(indent + code)
            elif id(code) in self._listed:
                self._lines.append(f"{indent}… as from line {(self._listed[id(code)][1] or 0) + 1}")
            elif isinstance(code, Instruction):
                self._listed[id(code)] = code, len(self._lines), function
                blocks = [
                    v for k, v in vars(code).items() if k != "k" and isinstance(v, Instruction)
                ]
                self._lines.append(indent + _opening(code.label(), bool(blocks)))
                pending.append((getattr(code, "k", None), level, function))
                inner = self._defined_by(code) or function
                for place, block in enumerate(reversed(blocks)):
                    pending += [("," if place else ")", level, None), (block, level + 1, inner)]

    def lines(self) -> list[str]:
        return self._lines

    def position(self, code: object) -> Position:
        if id(code) not in self._positions:
            assert isinstance(code, Instruction)
            _, line, function = self._listed.setdefault(id(code), (code, None, None))
            self._positions[id(code)] = Position(self._span(code), line, None, function)
        return self._positions[id(code)]

    def site(self, code: object) -> Site:
        assert isinstance(code, Instruction)
        return Site(Instruction.__repr__(code))

    def stops(self) -> list[Position]:
        return [self.position(code) for code, line, _ in self._listed.values() if line is not None]

    def entries(self) -> Mapping[str, list[int]]:
        return {
            name: [self._listed[id(body)][1] or 0 for body in bodies]
            for name, bodies in self._bodies.items()
        }

    def _defined_by(self, code: Instruction) -> str | None:
        """The global in which the code puts a function, if it does."""
        if not (isinstance(code, Reduce) and isinstance(code.k, SetGlobal)):
            return None
        body: Instruction = code.block
        while isinstance(body, Grab):
            body = body.k
        if body is code.block:
            return None
        self._bodies.setdefault(name := code.k.slot.name, []).append(body)
        return name

    def _span(self, code: Instruction) -> Span | None:
        """The place, in a source that holds the whole file."""
        if (span := span_of(code.origin)) is None or not isinstance(code.origin, CallSite):
            return span
        if (name := span.source.name) not in self._files:
            self._files[name] = Source(name, "".join(linecache.getlines(name)))
        try:
            return self._files[name].at(span.line, span.column, span.end - span.start)
        except ValueError:  # Python has not kept the text.
            return span


def _opening(label: str, blocks: bool) -> str:
    if not blocks:
        return label
    return f"{label[:-1]}," if label.endswith(")") else f"{label}("
