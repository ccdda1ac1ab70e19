"""What a checker made of a certificate, or of a module."""

from __future__ import annotations

from typing import Final, NamedTuple

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import preformatted, printable

_INEXACT: Final = ("pyright", "ty")
_MOST_ERRORS: Final = 20


class Verdict(NamedTuple):
    """What a checker made of one certificate. It is true if the certificate was accepted."""

    name: str
    checker: str
    instructions: int
    errors: tuple[IllTypedError, ...]
    """In the source's order: each in the machine's terms, with the checker's own line beneath."""

    @property
    def accepted(self) -> bool:
        return not self.errors

    def __bool__(self) -> bool:
        return self.accepted

    def __str__(self) -> str:
        word = "accepted" if self.accepted else "rejected"
        said = f"{printable(self.name)}: {word} by {self.checker} ({self._extent()})"
        if self.accepted and self.checker in _INEXACT:
            said += f"; this is no proof, since {self.checker} accepts some ill-typed code"
        return said

    def details(self) -> list[str]:
        """The paragraphs that stand before the verdict: its first errors."""
        shown = [str(error) for error in self.errors[:_MOST_ERRORS]]
        if (more := len(self.errors) - _MOST_ERRORS) > 0:
            shown.append(f"{printable(self.name)}: {more:,} more errors are not shown")
        return shown

    def _extent(self) -> str:
        some = f"{len(self.errors):,} of " if self.errors else ""
        return f"{some}{self.instructions:,} instruction{'s' * (self.instructions != 1)}"

    def _repr_html_(self) -> str:
        return preformatted("\n".join([*self.details(), str(self)]))


class ModuleVerdict(Verdict):
    """The verdict on a Python module. Only running it could count its instructions."""

    type = ""
    """The type of the program, if it was accepted."""
    warnings: tuple[str, ...] = ()

    def details(self) -> list[str]:
        return [*self.warnings, *super().details()]

    def _extent(self) -> str:
        if self.errors:
            return f"{len(self.errors):,} error{'s' * (len(self.errors) != 1)}"
        return f"a closed program of type {printable(self.type)}"

    def __repr__(self) -> str:
        return "\n".join([*self.details(), str(self)])
