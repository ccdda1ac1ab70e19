"""Normal forms of pure, untyped λ-terms, in which variables may be free."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final

from typed_zinc.core.errors import UsageError, ZincError
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import Source, Span
from typed_zinc.machines.normal_forms.machine import normal_form
from typed_zinc.machines.normal_forms.parser import parse_pure
from typed_zinc.system.files import require_size
from typed_zinc.text.parsing import without_comments

__all__ = ["normalize", "normalize_lines"]

DEFAULT_FUEL: Final = 5_000_000
"""How many steps a term may take before it is given up as having no normal form."""


def normalize(text: str | Source, *, fuel: int | None = DEFAULT_FUEL) -> str:
    r"""The β-normal form of a term. With no `fuel`, there is no limit.

    >>> print(normalize(r"(\x y. x y) y"))
    \y1. y y1
    """
    source = _source(text)
    return _normalize(source, without_comments(source), fuel)


def normalize_lines(text: str | Source, *, fuel: int | None = DEFAULT_FUEL) -> Iterator[str]:
    """The normal form of each line that holds more than comments. Each line has the whole fuel."""
    source = _source(text)
    blanked = without_comments(source)
    if not blanked.strip():
        parse_pure(source, blanked)  # Refuses it as empty.
    for line in re.finditer(r"[^\s\ufeff].*", blanked):
        try:
            yield _normalize(Source(source.name, line[0]), line[0], fuel)
        except ZincError as error:
            if (place := error.span) is not None:
                error.span = Span(source, line.start() + place.start, line.start() + place.end)
            raise


def _source(text: str | Source) -> Source:
    source = Source("<text>", text) if isinstance(text, str) else text
    require_size(source.name, len(source.text))
    return source


def _normalize(source: Source, text: str, fuel: int | None) -> str:
    if fuel is not None and fuel < 0:
        raise UsageError(f"fuel of 0 or more is required, found {fuel:,}")
    return show_term(normal_form(parse_pure(source, text), fuel))
