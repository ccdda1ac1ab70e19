"""A mixture's code as a listing, with the place of each instruction; and its stacks as cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Inside, Kind, Position, Stack
from typed_zinc.core.predefined import LINK
from typed_zinc.machines.cells import LEVELS, Cells
from typed_zinc.machines.taxonomy import syntax as s
from typed_zinc.machines.taxonomy.chain import Stage
from typed_zinc.machines.taxonomy.notation import show, show_lines
from typed_zinc.machines.taxonomy.values import (
    Closure,
    Entry,
    Labelled,
    Paired,
    Reader,
    Substitution,
    Vector,
    look_up,
    value_of,
)

_CELL_NODES: Final = SHOWN_WIDTH // 8


class Listing:
    """Every stage, then the code that runs, then the definitions of the combinators."""

    def __init__(self, title: str, earlier: Sequence[Stage], running: Sequence[Stage]) -> None:
        self.lines = [f"-- {title}"]
        self.positions: dict[s.Expr, Position] = {}
        for stage in earlier:
            self._add(stage)
        first = len(self.lines) + 1
        for stage in running:
            self._add(stage, self.positions)
        self.running = range(first, len(self.lines))
        if combinators := _combinators([*earlier, *running]):
            self.lines += ["", "-- where", *map(equation, combinators)]

    def _add(self, stage: Stage, positions: dict[s.Expr, Position] | None = None) -> None:
        self.lines += ["", f"-- {stage.language}: {stage.transformation}"]
        lines, places = show_lines(stage.code)
        if positions is not None:
            for expr, (line, start, end) in places.items():
                positions[expr] = Position(None, len(self.lines) + line, (start, end))
        self.lines += lines


def combinator_of(expr: s.Expr | None) -> s.Comb | None:
    return expr if isinstance(expr, s.Comb) else expr.test if isinstance(expr, s.Grab) else None


def _combinators(stages: list[Stage]) -> list[s.Comb]:
    """Those that the code uses, and those that their definitions use, by name."""
    named: dict[str, s.Comb] = {}
    seen: set[s.Expr] = set()
    pending = [stage.code for stage in reversed(stages)]
    while pending:
        if (expr := pending.pop()) not in seen:
            seen.add(expr)
            pending += s.children(expr)
            if (comb := combinator_of(expr)) and comb.name not in named:
                named[comb.name] = comb
                pending.append(comb.definition)
    return [named[name] for name in sorted(named, key=str.lower)]


def equation(comb: s.Comb) -> str:
    return f"{comb.name} = {show(comb.definition, SHOWN_WIDTH)}"


class EntryCells(Cells):
    """A closure shows its code and environment, and an environment its variables by name."""

    def __init__(self, listing: Listing, *, substitutes: bool) -> None:
        super().__init__()
        self._substitutes = substitutes
        self._positions = listing.positions

    def entry(self, entry: Entry, *, merged: bool) -> Cell:
        component, value = entry
        if isinstance(entry, Labelled):
            return self.named(entry.name, value)
        cell = self.cell(value)
        if (inside := cell.inside) and component == "k":
            inside = Inside.of("frame", *inside.parts, at=inside.position)
        return Cell(f"{component}: " * merged + cell.value, inside=inside)

    def describe(self, value: object, levels: int) -> Cell:
        text = show(Reader(_CELL_NODES, names=True).value(value), SHOWN_WIDTH // 2)
        inside: Inside | None
        match value:
            case _ if not levels:
                return Cell(text)
            case Closure():
                inside = self._closure(value, [], levels - 1)
            case Paired():
                inside = self._closure(value.code, [value.environment], levels - 1)
            case tuple() | Vector():
                inside = Inside.of("value", self._slots(value, levels - 1))
            case Built() if value.fields:
                inside = Inside.of("value", self.stack("fields", _fields(value), levels - 1))
            case _:
                inside = None
        return Cell(text, inside=inside)

    def _closure(self, closure: Closure, environments: list[object], levels: int) -> Inside:
        """mkclos and its like make `push_e e ∘ code`. Other code is a closure only where
        the reducer substitutes."""
        code, substitution = closure.code, closure.substitution
        if isinstance(code, s.Rec) and code not in self._positions:
            substitution = {code.name: closure}, substitution
            code = code.body
        match code:
            case s.Seq(s.Push("e", environment) as push, rest) if push not in self._positions:
                environments, code = [value_of(environment, substitution)], rest
        text = show(Reader(SHOWN_WIDTH // 3, names=True).code(code, substitution), SHOWN_WIDTH)
        slots = [self._slots(environment, levels) for environment in environments]
        kind: Kind = "closure" if slots or self._substitutes else "value"
        return Inside.of(kind, text, *slots, at=self._start(code, substitution))

    def _start(self, code: s.Expr, substitution: Substitution) -> Position | None:
        """Where the first instruction is that the listing has."""
        pending = [(code, substitution)]
        for _ in range(SHOWN_WIDTH):
            if not pending:
                break
            code, substitution = pending.pop()
            if code in self._positions:
                return self._positions[code]
            if isinstance(code, s.Var) and isinstance(
                callee := look_up(code, substitution), Closure
            ):
                pending.append((callee.code, callee.substitution))
            pending += [(part, substitution) for part in reversed(s.children(code))]
        return None

    def _slots(self, environment: object, levels: int = LEVELS) -> Stack:
        return self.environment(_variables(environment), levels)


def _variables(environment: object) -> Iterator[tuple[str, object]]:
    """Newest first. A cell with no name holds a further environment."""
    pending: list[Iterator[tuple[str | None, object]]] = [iter([(None, environment)])]
    while pending:
        match next(pending[-1], None):
            case None:
                pending.pop()
            case str(name), value:
                yield name, value
            case _, tuple((rest, newest, name)):
                pending.append(iter([(name, newest), (None, rest)]))
            case _, Vector() as vector:
                pending.append(vector.newest_first())


def _fields(cell: Built) -> Iterator[object]:
    """A pair's components; a list's elements, and then its tail if that is still a thunk."""
    while cell.constructor is LINK and isinstance(rest := cell.fields[1], Built):
        yield cell.fields[0]
        cell = rest
    yield from cell.fields
