"""Where an instruction was written, so that a run-time check can point at it."""

from __future__ import annotations

import sys
from types import FrameType
from typing import NamedTuple

from typed_zinc.core.source import Source, Span


class CallSite(NamedTuple):
    """A line of Python."""

    file: str
    line: int


def call_site() -> CallSite | None:
    """The innermost running line of Python that is not this package's."""
    frame: FrameType | None = sys._getframe(1)
    while frame and str(frame.f_globals.get("__name__")).startswith("typed_zinc."):
        if frame.f_globals.get("__package__") not in ("typed_zinc", __package__):
            return None  # The loader, which knows better.
        frame = frame.f_back
    return frame and CallSite(frame.f_code.co_filename, frame.f_lineno)


def span_of(origin: Span | CallSite | None) -> Span | None:
    if not isinstance(origin, CallSite):
        return origin
    import linecache

    text = linecache.getline(origin.file, origin.line).rstrip()
    source = Source(origin.file, "\n" * (origin.line - 1) + text)
    return Span(source, len(source.text) - len(text.lstrip()), len(source.text))
