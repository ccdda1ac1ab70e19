"""Traces, comparisons and sessions, from the one interface that every machine offers."""

from typed_zinc.report.comparison import Comparison, compare
from typed_zinc.report.derivations import derive
from typed_zinc.report.session import Session
from typed_zinc.report.tracing import Trace, trace

__all__ = ["Comparison", "Session", "Trace", "compare", "derive", "trace"]
