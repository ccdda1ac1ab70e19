"""Pieces of Python text, laid out for a reader."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from textwrap import indent
from typing import Final

from typed_zinc.core.source import printable

_WIDTH: Final = 92
"""This leaves room for two indents."""


def quoted(names: Iterable[str]) -> list[str]:
    return [f'"{name}"' for name in names]


def block(head: str, *parts: str, between: str = "\n") -> str:
    """A compound statement. Empty parts are left out."""
    return f"{head}\n{indent(between.join(filter(None, parts)) or 'pass', '    ')}"


def wrapped(opening: str, items: Sequence[str], closing: str) -> str:
    """Items between brackets: on one line, or else one to a line."""
    if len(line := opening + ", ".join(items) + closing) <= _WIDTH:
        return line
    return "\n".join([opening, *[indent(f"{item},", "    ") for item in items], closing])


def union(members: Sequence[str]) -> str:
    if len(line := " | ".join(members)) <= _WIDTH - 20:
        return line
    return "(\n    " + "\n    | ".join(members) + "\n)"


def docstring(text: str) -> str:
    """A literal for the text, or nothing if that is empty."""
    lines = [printable(line) for line in text.replace("\\", "\\\\").splitlines()]
    text = "\n".join(lines).replace('"""', '\\"\\"\\"')
    return text and (f'"""{text}\n"""' if len(lines) > 1 or text[-1] == '"' else f'"""{text}"""')
