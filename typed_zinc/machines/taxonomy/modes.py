"""The annotations of Sect. 8.1: types T ::= a | m | T1 →δ T2, completed from those supplied."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UsageError
from typed_zinc.core.source import shorten
from typed_zinc.machines.taxonomy.flow import Class, Flow

Mode: TypeAlias = Literal["a", "m"]
"""Evaluated with explicit applies, or with marks."""


def infer_modes(term: t.Term, supplied: Mapping[t.Term | str, Mode]) -> dict[t.Term, Mode]:
    """Every subterm's mode, from those of some subterms or variables. What is left open is `a`."""
    flow = Flow(term)
    chosen: dict[Class, Mode] = {}
    for key, mode in supplied.items():
        what = f"the variable {shorten(key, 60)}" if isinstance(key, str) else "a subterm"
        if mode not in ("a", "m"):
            raise UsageError(f"the mode of {what} must be 'a' or 'm', found {mode!r}")
        if key not in flow.bound and key not in flow.classes:
            raise UsageError(f"a mode is given for {what}, which is not in the program")
        for class_, place in (
            flow.bound[key] if isinstance(key, str) else [(flow.classes[key], key)]
        ):
            if (other := chosen.setdefault(class_.root(), mode)) != mode:
                message = f"{what} is given mode {mode}, and another annotation requires {other}"
                raise IllTypedError(message, place.span)
    return {term: chosen.get(class_.root(), "a") for term, class_ in flow.classes.items()}
