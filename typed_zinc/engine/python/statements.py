"""Python statements with `goto`: what `selection` produces, and `layout` writes out.

The last statement of a list, and only the last, leaves it: it is not a `Line`, `Region` or `Guard`.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from typed_zinc.engine.middle.ir import Label


class Line(NamedTuple):
    text: str


class Region(NamedTuple):
    """The statements after this one are the label's code."""

    label: Label
    body: list[Statement]


class Guard(NamedTuple):
    """A `Region` that is also left by an exception, which goes to the variable `caught`."""

    label: Label
    body: list[Statement]
    caught: str


class Exit(NamedTuple):
    """A `return` or a `raise`."""

    text: str


class Goto(NamedTuple):
    label: Label


class Choice(NamedTuple):
    test: str
    opposite: str
    yes: list[Statement]
    no: list[Statement]
    weight: int = 1
    """How many choices lie on the longest path from here to the end of a list."""


class Counted(NamedTuple):
    """`for counter in range(first, rest)`, which may stand for the last statement of a loop: a
    `Choice` whose first arm steps the counter and is the only way back."""

    counter: str
    first: str
    rest: str


class Repeat(NamedTuple):
    """The body is the label's code."""

    label: Label
    body: list[Statement]
    counted: Counted | None = None


Statement: TypeAlias = Line | Region | Guard | Exit | Goto | Choice | Repeat


def choice(test: str, opposite: str, yes: list[Statement], no: list[Statement]) -> Choice:
    """A choice whose first arm, which is the one that must be indented, is the lighter."""
    first, second = [arm[-1].weight if isinstance(arm[-1], Choice) else 0 for arm in (yes, no)]
    if first > second:
        return Choice(opposite, test, no, yes, first + 1)
    return Choice(test, opposite, yes, no, second + 1)
