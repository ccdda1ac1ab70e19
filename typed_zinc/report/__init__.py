"""Traces, comparisons and sessions, from the one interface that every machine offers."""

from typing import TYPE_CHECKING

from typed_zinc.report.comparison import Comparison, compare
from typed_zinc.report.comparison_sweep import Sweep, sweep
from typed_zinc.report.derivations import derive
from typed_zinc.report.tracing import Trace, trace

if TYPE_CHECKING:
    from typed_zinc.prompt import Session
else:

    def __getattr__(name):
        """`Session` is offered here too, though the prompt is built on the reports."""
        if name != "Session":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from typed_zinc.prompt import Session

        return Session


__all__ = ["Comparison", "Session", "Sweep", "Trace", "compare", "derive", "sweep", "trace"]
