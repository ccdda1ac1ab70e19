"""Everything that can go wrong with a program, each kind with the command's exit code."""

from __future__ import annotations

from typing import ClassVar, Self

from typed_zinc.core.source import Source, Span, printable


class ZincError(Exception):
    """A diagnosis. `str` gives the place, the message, and the line with the place marked."""

    exit_code: ClassVar[int] = 1

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.span = span
        self.notes: tuple[str, ...] = ()
        """Lines to show beneath the marked place."""

    def at(self, span: Span | None) -> Self:
        """Give the error a place, unless it has one."""
        self.span = self.span or span
        return self

    def within(self, name: str) -> Self:
        """Place the error at the start of a file, unless it has a place."""
        return self.at(Span(Source(name, ""), 0, 0))

    def __str__(self) -> str:
        message = "\n".join(printable(line) for line in self.message.split("\n"))
        notes = "".join(f"\n  {printable(note)}" for note in self.notes)
        if self.span is None:
            return f"error: {message}{notes}"
        excerpt = f"\n{self.span.excerpt()}" if self.span.source.text.strip() else ""
        return f"{self.span}: error: {message}{excerpt}{notes}"

    def _render_traceback_(self) -> list[str]:
        """What IPython and Jupyter show in place of a traceback."""
        return [f"{type(self).__name__}: {self}"]


class MalformedError(ZincError):
    """The text is not a program."""


class IllTypedError(ZincError):
    """The program breaks a typing rule."""


class UnsupportedError(ZincError):
    """The program uses a feature that this language subset or machine lacks."""


class LimitError(ZincError):
    """The program is past one of the sizes in `limits`."""


class UsageError(ZincError):
    """The request cannot be carried out: an unreadable file, an unknown name, a missing tool."""

    exit_code = 2


class UncaughtError(ZincError):
    """The program raised an exception and did not catch it."""

    exit_code = 2

    def __init__(self, exception: str, span: Span | None = None) -> None:
        super().__init__(f"uncaught exception {exception}", span)
        self.exception = exception


class StuckError(ZincError):
    """No rule applies to the machine's state, or a run-time check failed."""

    exit_code = 3


class ExhaustedError(ZincError):
    """The run used up its fuel or its stack."""

    exit_code = 3

    @classmethod
    def of_fuel(cls, fuel: int, span: Span | None = None) -> Self:
        return cls(f"out of fuel: the run did not finish in {fuel:,} steps", span)

    @classmethod
    def of_stack(cls, frames: int, span: Span | None = None) -> Self:
        return cls(f"stack overflow: more than {frames:,} calls are pending", span)
