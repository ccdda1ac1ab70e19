"""A trace as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Final

from typed_zinc.core.machine import Cell, Inside, Position, Stack
from typed_zinc.report.states import State, new_globals

_REPEATED: Final = 1_000
"""How many characters an `inside` may have and still be written in full wherever it is. A
longer one is written once, and again only as a state's own closure or top frame."""


def as_json(states: Sequence[State]) -> str:
    """A list with an object for each state, one to a line."""
    writer = _Writer()
    lines = [writer.state(*pair) for pair in zip(states, new_globals(states), strict=True)]
    return "[\n" + ",\n".join(lines) + "\n]"


class _Writer:
    """Joins texts, where `json` would write a frame anew for every state that has it."""

    def __init__(self) -> None:
        self._ids: dict[Inside, int] = {}
        self._texts: dict[Inside, str] = {}

    def state(self, state: State, globals_: Sequence[Cell]) -> str:
        code, stacks, span, line, type_ = state.snapshot
        position, value = state.position, state.value
        return _object(
            [
                *_members(step=state.step, rule=state.rule, code=code, type=type_),
                ("stacks", _list(self._stack(stack, own=True) for stack in stacks)),
                *_place(position._replace(span=span, line=line)),
                *_members(output=state.output, result=state.result, frames=state.frames),
                ("globals", _list(self._cell(cell, own=True) for cell in globals_)),
                *self._inside(value and value.inside, own=True),
            ]
        )

    def _stack(self, stack: Stack, *, own: bool) -> str:
        cells = _list(
            self._cell(cell, own=own and not (depth and _is_frame(cell)))
            for depth, cell in enumerate(stack.cells)
        )
        return _object([*_members(name=stack.name), ("cells", cells), *_members(more=stack.more)])

    def _cell(self, cell: Cell, *, own: bool) -> str:
        name = _members(name=cell.name) if cell.name else ()
        inside = self._inside(cell.inside, own=own)
        return _object([*_members(value=cell.value, type=cell.type), *name, *inside])

    def _inside(self, inside: Inside | None, *, own: bool) -> list[tuple[str, str]]:
        if inside is None:
            return []
        if inside not in self._ids:
            self._ids[inside] = len(self._ids)
            return [("inside", self._whole(inside))]
        if inside not in self._texts:  # By now, all that it holds has been written once.
            self._texts[inside] = self._whole(inside)
        text = self._texts[inside]
        if len(text) > _REPEATED and not (own and inside.kind != "value"):
            text = _object(_members(kind=inside.kind, id=self._ids[inside]))
        return [("inside", text)]

    def _whole(self, inside: Inside) -> str:
        text = " ".join(part for part in inside.parts if isinstance(part, str))
        stacks = [self._stack(p, own=False) for p in inside.parts if isinstance(p, Stack)]
        is_value = inside.kind == "value"
        return _object(
            [
                *_members(kind=inside.kind, id=self._ids[inside]),
                *(_members(value=text) if is_value else _members(code=text)),
                ("stacks", _list(stacks)),
                *(() if is_value else _place(inside.position)),
            ]
        )


def _is_frame(cell: Cell) -> bool:
    return cell.inside is not None and cell.inside.kind == "frame"


def _place(position: Position) -> Iterator[tuple[str, str]]:
    span = position.span
    place = span and {"file": span.source.name, "line": span.line, "column": span.column}
    return _members(place=place, instruction=position.line, function=position.function)


def _members(**values: object) -> Iterator[tuple[str, str]]:
    return ((name, json.dumps(value)) for name, value in values.items())


def _object(members: Iterable[tuple[str, str]]) -> str:
    return "{" + ", ".join([f'"{name}": {text}' for name, text in members]) + "}"


def _list(texts: Iterable[str]) -> str:
    return f"[{', '.join(texts)}]"
