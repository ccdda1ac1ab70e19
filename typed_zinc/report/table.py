"""A trace for the terminal: in columns where they fit, and else with the stacks under the code."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Final, NamedTuple

from typed_zinc.core.machine import Cell, Stack
from typed_zinc.core.source import printable
from typed_zinc.report.states import Change, State, stack_names, with_changes

_GAP: Final = "  "
_SEPARATOR: Final = " · "
_READABLE: Final = 28
"""A column is cut no narrower than this."""

_BOLD, _DIM, _GREEN, _CYAN = "1", "2", "32", "36"
"""Styles, as the terminal numbers them."""

_Piece = tuple[str, str]
"""Text, and its style."""


class _Field(NamedTuple):
    """What stands in one column of a row: cells, the first `fresh` of them just pushed."""

    cells: tuple[Cell, ...]
    more: bool = False
    fresh: int = 0


class _Row(NamedTuple):
    state: State
    code: _Field
    stacks: dict[str, _Field]


def as_text(states: Sequence[State], width: int, colour: bool) -> str:
    lines = _Layout(states, max(width, 1)).lines()
    return "\n".join(
        "".join(
            f"\x1b[{style}m{text}\x1b[0m" if colour and style and text else text
            for text, style in _cut(line, max(width, 1))
        ).rstrip()
        for line in lines
    )


class _Layout:
    """The rows of one trace, and the widths of their columns."""

    def __init__(self, states: Sequence[State], width: int) -> None:
        self.rows = [_row(state, stacks) for state, stacks in with_changes(states)]
        self.names = stack_names(states)
        self.fit: Callable[[_Field, int], list[_Piece]] = cache(_fit)
        self.step_width = max(len("step"), len(str(states[-1].step)))
        rules = {printable(state.rule or "") for state in states}
        self.rule_width = min(max(map(_width, {"rule", *rules})), max(4, width // 4))
        self.indent = self.step_width + self.rule_width + 2 * len(_GAP)
        self.room = width - self.indent

    def lines(self) -> Iterator[list[_Piece]]:
        widths = self.columns()
        titles = zip(["code", *self.names], widths, strict=True) if widths else [("state", 5)]
        heading = _GAP.join(printable(name).ljust(width) for name, width in titles).rstrip()
        yield [(self.margin("step", "rule") + heading, _BOLD)]
        following = self.rows[0].state.step
        for row in self.rows:
            if row.state.step != following:
                yield [(self.margin("⋮", ""), _DIM)]
            following = row.state.step + 1
            margin = self.margin(str(row.state.step), printable(row.state.rule or ""))
            first, *rest = self.across(row, widths) if widths and row.stacks else self.down(row)
            if row.state.output:
                rest.append([("prints ", _DIM), (printable(row.state.output), "")])
            yield [(margin[: self.step_width], _DIM), (margin[self.step_width :], _CYAN), *first]
            yield from ([(" " * self.indent, ""), *line] for line in rest)

    def margin(self, step: str, rule: str) -> str:
        name = "".join(text for text, _ in _pad([(rule, "")], self.rule_width))
        return f"{step:>{self.step_width}}{_GAP}{name}{_GAP}"

    def columns(self) -> list[int]:
        """The width of each column, the widest cut first; none if that would cut too much."""
        fields = [{row.code for row in self.rows if row.stacks}]
        fields += [{row.stacks.get(name, _Field(())) for row in self.rows} for name in self.names]
        wanted = [
            max([_width(name), *(_length(_whole(field)) for field in column)])
            for name, column in zip(["code", *self.names], fields, strict=True)
        ]
        room = self.room - len(_GAP) * len(self.names)
        for most in range(min(room, max(_READABLE, *wanted)), _READABLE - 1, -1):
            if sum(widths := [min(width, most) for width in wanted]) <= room:
                return widths
        return []

    def across(self, row: _Row, widths: list[int]) -> list[list[_Piece]]:
        fields = [row.code, *(row.stacks.get(name) for name in self.names)]
        line: list[_Piece] = []
        for field, width in zip(fields, widths, strict=True):
            line += [
                (_GAP if line else "", ""),
                *_pad(self.fit(field, width) if field else [], width),
            ]
        return [line]

    def down(self, row: _Row) -> list[list[_Piece]]:
        """The code, and under it the stacks that hold anything, as many to a line as fit."""
        lines = [self.fit(row.code, self.room)]
        for name, field in row.stacks.items():
            if field.cells:
                title = [(printable(name), _BOLD), (" [", _DIM)]
                room = max(1, self.room - _length(title) - 1)
                shown = [*title, *self.fit(field, room), ("]", _DIM)]
                if len(lines) > 1 and _length(lines[-1]) + 3 + _length(shown) <= self.room:
                    lines[-1] += [("   ", ""), *shown]
                else:
                    lines.append(shown)
        return lines


def _row(state: State, stacks: list[tuple[Stack, Change]]) -> _Row:
    code = Cell(state.snapshot.code, state.snapshot.type)
    fields = {name: _Field(cells, more, pushed) for (name, cells, more), (_, pushed) in stacks}
    return _Row(state, _Field((code,), fresh=state.result is not None), fields)


def _whole(field: _Field) -> list[_Piece]:
    """`1 : int · true : bool`, or ∅."""
    pieces: list[_Piece] = []
    for place, (value, type_) in enumerate(field.cells):
        pieces += [(_SEPARATOR, _DIM)] if place else []
        pieces.append((printable(value), _GREEN if place < field.fresh else ""))
        pieces += [] if type_ is None else [(f" : {printable(type_)}", _DIM)]
    return [*pieces, (f"{_SEPARATOR}…", _DIM)] if field.more else pieces or [("∅", _DIM)]


def _fit(field: _Field, width: int) -> list[_Piece]:
    """Cut from the bottom. If even the top cell is too long, keep its type in sight."""
    top = _whole(_Field(field.cells[:1], field.more or len(field.cells) > 1, field.fresh))
    if _length(top) <= width:
        return _cut(_whole(field), width)
    value, rest = top[:1], top[1:]
    return _cut(_cut(value, max(width - _length(rest), width // 2, 1)) + rest, width)


def _pad(pieces: list[_Piece], width: int) -> list[_Piece]:
    pieces = _cut(pieces, width)
    return [*pieces, (" " * (width - _length(pieces)), "")]


def _cut(pieces: list[_Piece], width: int) -> list[_Piece]:
    if _length(pieces) <= width:
        return pieces
    from rich.cells import set_cell_size

    kept: list[_Piece] = []
    room = max(width - 1, 0)
    for text, style in pieces:
        if _width(text) > room:
            return [*kept, (set_cell_size(text, room).rstrip() + "…", style)]
        kept.append((text, style))
        room -= _width(text)
    return kept


def _length(pieces: list[_Piece]) -> int:
    return _width("".join([text for text, _ in pieces]))


def _width(text: str) -> int:
    """How many of the terminal's columns the text takes."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
