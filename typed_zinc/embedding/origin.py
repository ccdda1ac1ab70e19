"""Where an instruction was written, so that a run-time check can point at it."""

from __future__ import annotations

import sys
from itertools import islice
from types import CodeType, FrameType
from typing import NamedTuple

from typed_zinc.core.source import Source, Span


class CallSite(NamedTuple):
    """A place in Python bytecode. Finding its line is slow, so that waits for an error."""

    code: CodeType
    offset: int


def call_site() -> CallSite | None:
    """The innermost running Python outside the embedding and the forward notation."""
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__package__") in ("typed_zinc", __package__):
        frame = frame.f_back
    return frame and CallSite(frame.f_code, frame.f_lasti)


def span_of(origin: Span | CallSite | None) -> Span | None:
    if not isinstance(origin, CallSite):
        return origin
    import linecache
    from opcode import opname

    code, offset = origin
    first, last, _, _ = next(islice(code.co_positions(), offset // 2, None))
    # In `block >> word`, the instruction is where the expression ends.
    line = (last if opname[code.co_code[offset]] == "BINARY_OP" else first) or 1
    text = linecache.getline(code.co_filename, line).rstrip()
    source = Source(code.co_filename, "\n" * (line - 1) + text)
    return Span(source, len(source.text) - len(text.lstrip()), len(source.text))
