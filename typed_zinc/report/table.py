"""A trace for the terminal: in columns where they fit, and else with the stacks under the code."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Final, NamedTuple

from typed_zinc.core.machine import Cell, Stack
from typed_zinc.core.source import printable
from typed_zinc.report.brief import SEPARATOR, brief, shares
from typed_zinc.report.states import Change, State, new_globals, stack_names, with_changes

_GAP: Final = "  "
_READABLE: Final = 28
"""The code is cut no narrower than this, and nor is a cell."""

_STACK_LINES: Final = 3
"""How many lines a stack may fill when it stands under the code."""

_UNLIMITED: Final = 10_000

_BOLD, _DIM, _GREEN, _CYAN = "1", "2", "32", "36"
"""Styles, as the terminal numbers them."""

_Piece = tuple[str, str]
"""Text, and its style."""


@dataclass(frozen=True, eq=False)
class _Field:
    """What stands in one column of a row: cells, the first `fresh` of them just pushed."""

    cells: Sequence[Cell]
    more: bool = False
    fresh: int = 0


class _Row(NamedTuple):
    state: State
    code: _Field
    stacks: dict[str, _Field]
    globals: Sequence[Cell]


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
        self.fields: dict[tuple[int, int], _Field] = {}
        changes = zip(with_changes(states), new_globals(states), strict=True)
        self.rows = [self.row(state, stacks, globals_) for (state, stacks), globals_ in changes]
        self.above: dict[str, Sequence[Cell]] = {}
        self.names = stack_names(states)
        self.whole: Callable[[_Field], list[_Piece]] = cache(_whole)
        self.flow: Callable[[_Field, int], list[list[_Piece]]] = cache(_flow)
        self.step_width = max(len("step"), len(str(states[-1].step)))
        rules = {printable(state.rule or "") for state in states}
        self.rule_width = min(max(map(_width, {"rule", *rules})), max(4, width // 4))
        self.indent = self.step_width + self.rule_width + 2 * len(_GAP)
        self.room = width - self.indent

    def row(self, state: State, stacks: list[tuple[Stack, Change]], new: Sequence[Cell]) -> _Row:
        code = Cell(state.snapshot.code, state.snapshot.type)
        fields = {
            stack.name: self.fields.setdefault(
                (id(stack), pushed), _Field(stack.cells, stack.more, pushed)
            )
            for stack, (_, pushed) in stacks
        }
        return _Row(state, _Field((code,), fresh=state.result is not None), fields, new)

    def lines(self) -> Iterator[list[_Piece]]:
        widths = self.columns()
        titles = zip(["code", *self.names], widths, strict=True) if widths else [("state", 5)]
        heading = _GAP.join(printable(name).ljust(width) for name, width in titles).rstrip()
        yield [(self.margin("step", "rule") + heading, _BOLD)]
        following, place = self.rows[0].state.step, ""
        for row in self.rows:
            if row.state.step != following:
                yield [(self.margin("⋮", ""), _DIM)]
            following = row.state.step + 1
            if (here := _place(row.state)) not in ("", place):
                yield [(" " * self.indent, ""), (place := here, _DIM)]
            margin = self.margin(str(row.state.step), printable(row.state.rule or ""))
            first, *rest = self.across(row, widths) if widths and row.stacks else self.down(row)
            if (value := row.state.value) and value.inside and value.inside.kind == "closure":
                rest.append([("which is ", _DIM), (brief(value, self.room - 9), "")])
            if slots := row.globals:
                closed = [Cell(cell.value, cell.type, name=cell.name) for cell in slots]
                rest += self.titled("globals", _Field(closed if slots[3:] else slots), self.room)
            if row.state.output:
                rest.append([("prints ", _DIM), (printable(row.state.output), "")])
            yield [(margin[: self.step_width], _DIM), (margin[self.step_width :], _CYAN), *first]
            yield from ([(" " * self.indent, ""), *line] for line in rest)

    def margin(self, step: str, rule: str) -> str:
        name = "".join(text for text, _ in _pad([(rule, "")], self.rule_width))
        return f"{step:>{self.step_width}}{_GAP}{name}{_GAP}"

    def columns(self) -> list[int]:
        """The width of each column; none unless every stack fits whole beside enough code."""
        room = self.room - len(_GAP) * len(self.names)
        widths = []
        for name in self.names:
            width = _width(name)
            for field in {row.stacks[name] for row in self.rows if name in row.stacks}:
                if (width := max(width, _length(self.whole(field)))) > room:
                    return []
            widths.append(width)
        code = max([4, *(_length(_whole(row.code)) for row in self.rows if row.stacks)])
        left = room - sum(widths)
        return [min(code, left), *widths] if left >= min(code, _READABLE) else []

    def across(self, row: _Row, widths: list[int]) -> list[list[_Piece]]:
        line = _pad(_cell(row.code, 0, widths[0]), widths[0])
        for name, width in zip(self.names, widths[1:], strict=True):
            field = row.stacks.get(name)
            line += [(_GAP, ""), *_pad(self.whole(field) if field else [], width)]
        return [line]

    def down(self, row: _Row) -> list[list[_Piece]]:
        """The code, and under it the stacks that hold anything, as many to a line as fit."""
        lines = [_cell(row.code, 0, self.room)]
        joins = False
        for name, field in row.stacks.items():
            if field.cells:
                shown = self.titled(name, field, self.room)
                if len(shown) > 1 and self.above.get(name) is field.cells:
                    shown = [[(printable(name), _BOLD), (" as above", _DIM)]]
                short = len(shown) == 1
                if joins and short and _length(lines[-1]) + 3 + _length(shown[0]) <= self.room:
                    lines[-1] += [("   ", ""), *shown[0]]
                else:
                    lines += shown
                joins = short
        self.above = {name: field.cells for name, field in row.stacks.items()}
        return lines

    def titled(self, name: str, field: _Field, room: int) -> list[list[_Piece]]:
        title = [(printable(name), _BOLD), (" [", _DIM)]
        first, *rest = self.flow(field, max(1, room - _length(title) - 1))
        lines = [[*title, *first], *([(" " * (_length(title) - 2), ""), *line] for line in rest)]
        lines[-1].append(("]", _DIM))
        return lines


def _place(state: State) -> str:
    """The function and the line, if the source has several lines."""
    span, _, _, function, borrowed = state.position
    if span is None or function is None or len(span.source.line_starts) <= 2:
        return ""
    return printable(f"in {function}" if borrowed else f"in {function}, line {span.line}")


def _whole(field: _Field) -> list[_Piece]:
    """`1 : int · true : bool`, or ∅."""
    pieces: list[_Piece] = []
    for place in range(len(field.cells)):
        pieces += [(SEPARATOR, _DIM)] * bool(place) + _cell(field, place, _UNLIMITED)
    return [*pieces, (f"{SEPARATOR}…", _DIM)] if field.more else pieces or [("∅", _DIM)]


def _flow(field: _Field, width: int) -> list[list[_Piece]]:
    """The cells on a few lines. The longest are cut first, and then the lowest are left out."""
    more = [(f"{SEPARATOR}…", _DIM)]
    if _length(whole := _whole(field)) <= width:
        return [whole]
    wanted = [_length(_cell(field, place, _UNLIMITED)) + 3 for place in range(len(field.cells))]
    across = max(1, min(-(-len(wanted) // _STACK_LINES), width // _READABLE))
    if any(cell.inside and cell.inside.kind == "frame" for cell in field.cells):
        across = 1
    lines: list[list[_Piece]] = []
    start = 0
    while start < len(wanted) and len(lines) < _STACK_LINES:
        end = min(start + across, len(wanted))
        while end < len(wanted) and sum(wanted[start : end + 1]) + 1 <= width:
            end += 1
        cut = field.more if end == len(wanted) else len(lines) + 1 == _STACK_LINES
        line: list[_Piece] = []
        for place, share in enumerate(shares(wanted[start:end], width + 3 - 4 * cut), start):
            separator = SEPARATOR if line else "· " * bool(place)
            line += [(separator, _DIM), *_cell(field, place, max(1, share - 3))]
        lines.append(line + more * cut)
        start = end
    return lines


def _cell(field: _Field, place: int, width: int) -> list[_Piece]:
    """The value gives way to its type, down to half the room. Past that, the type is left out."""
    cell = field.cells[place]
    type_ = [] if cell.type is None else [(f" : {printable(cell.type)}", _DIM)]
    room = max(width - _length(type_), width // 2, 1)
    if min(room, len(brief(cell, width))) + _length(type_) > width and len(field.cells) > 1:
        room, type_ = width, []
    value = _cut([(brief(cell, room), _GREEN if place < field.fresh else "")], room)
    return _cut(value + type_, width)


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
