"""One large certificate as several modules, which a checker can judge side by side.

Every statement declares its type, so it needs no more of the others than their declarations. Each
statement is whole in exactly one part, and every part keeps the lines where they were.
"""

from __future__ import annotations

import re
from typing import Final

_STATEMENT: Final = re.compile(r"( *((?:c|path|hide|show)\d+): [\w\[\], ]+) = .*")
_VARIABLE: Final = re.compile(r"\b(?:c|path|hide|show)\d+\b")


def split(text: str, count: int) -> list[str]:
    """Texts whose errors, taken together, are those of the module."""
    if count <= 1:
        return [text]
    lines = text.split("\n")
    statements = {
        at: found for at, line in enumerate(lines) if (found := _STATEMENT.fullmatch(line))
    }
    order, parts = list(statements), []
    for number in range(count):
        others = {
            *order[: number * len(order) // count],
            *order[(number + 1) * len(order) // count :],
        }
        part = ["" if at in others else line for at, line in enumerate(lines)]
        mentioned = set(_VARIABLE.findall("\n".join(part)))
        for at in others:
            declaration, variable = statements[at].groups()
            part[at] = declaration if variable in mentioned else ""
        parts.append("\n".join(part))
    return parts
