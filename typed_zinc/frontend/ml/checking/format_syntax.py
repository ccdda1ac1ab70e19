"""Short ways to write the OCaml that a format expands to."""

from __future__ import annotations

from collections.abc import Sequence

from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking.environment import INTERNAL
from typed_zinc.frontend.ml.reading import syntax as s


class Builder:
    """Builds syntax that lies at one place and refers to the library alone."""

    def __init__(self, span: Span) -> None:
        self.span = span

    def name(self, name: str) -> s.Path:
        """`^`, or `Format._write`."""
        module, _, name = name.rpartition(".")
        return s.Path(f"{INTERNAL}.{module}" if module else INTERNAL, name, self.span)

    def call(self, name: str, *args: s.Expr) -> s.Expr:
        return s.Apply(self.name(name), list(args), self.span)

    def construct(self, name: str, *args: s.Expr) -> s.Expr:
        argument = s.Tuple(list(args), self.span) if len(args) > 1 else args[0] if args else None
        return s.Construct(self.name(name), argument, self.span)

    def variable(self, name: str) -> s.Path:
        return s.Path(None, f"({name})", self.span)

    def pattern(self, name: str) -> s.Pattern:
        return s.Alias(s.Wildcard(self.span), self.variable(name), self.span)

    def function(self, names: Sequence[str], body: s.Expr) -> s.Expr:
        for name in reversed(names):
            body = s.Function([s.Case(self.pattern(name), body)], self.span)
        return body

    def constant(self, value: str | int | None) -> s.Expr:
        """A `str` is a string, with a character for each byte."""
        return s.Constant(value.encode("latin-1") if isinstance(value, str) else value, self.span)
