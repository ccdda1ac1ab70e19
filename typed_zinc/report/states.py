"""The recorded states of a run, and what a step changed between two of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from typed_zinc.core.machine import Cell, Position, Snapshot, Stack


class _Row(NamedTuple):
    step: int
    rule: str | None
    snapshot: Snapshot
    output: str = ""
    """What the program printed in that step."""
    result: str | None = None
    """The value, in the last state of a finished run. Its snapshot has no stacks."""


class State(_Row):
    """A machine after `step` steps, the last of them by `rule`.

    It unpacks and compares as its five fields. The rest is beside them.
    """

    position: Position = Position()
    frames: int = 0
    """How many computations wait for a value."""
    globals: Stack | None = None
    value: Cell | None = None
    """The result, with what is inside it."""


class Change(NamedTuple):
    """How many cells a stack lost from its top, and how many it then gained."""

    popped: int
    pushed: int


def with_changes(states: Sequence[State]) -> Iterator[tuple[State, list[tuple[Stack, Change]]]]:
    """Each state with its stacks, and how the step into it changed them."""
    earlier: dict[str, Stack] = {}
    for state in states:
        stacks = state.snapshot.stacks
        yield state, [(stack, _change(earlier.get(stack.name, stack), stack)) for stack in stacks]
        earlier = {stack.name: stack for stack in stacks}


def new_globals(states: Sequence[State]) -> Iterator[Sequence[Cell]]:
    """For each state, the global slots that the one before it did not show so."""
    before: Stack | None = None
    for state in states:
        if (now := state.globals) is None or now is before:
            yield ()
            continue
        known = {cell.key for cell in before.cells} if before else set()
        yield [cell for cell in now.cells if cell.key not in known]
        before = now


def bare_value(cell: Cell) -> str:
    """The value without the slot's name, which some machines write into it."""
    return cell.value.removeprefix(f"{cell.name} = ") if cell.name else cell.value


def shown_name(cell: Cell) -> str | None:
    return None if cell.name == cell.value else cell.name


def stack_names(states: Sequence[State]) -> list[str]:
    return list({stack.name: None for state in states for stack in state.snapshot.stacks})


def _change(before: Stack, after: Stack) -> Change:
    """The fewest pops and pushes that explain the visible cells."""
    if before is after:
        return Change(0, 0)
    old, new = ([cell.key for cell in stack.cells] for stack in (before, after))
    if (old, before.more) == (new, after.more):
        return Change(0, 0)
    for moves in range(len(old) + len(new)):
        for pushed in range(max(0, moves - len(old) + 1), min(moves + 1, len(new))):
            if old[moves - pushed] != new[pushed]:
                continue
            left, right = old[moves - pushed :], new[pushed:]
            seen = min(len(left), len(right))
            # Where one side runs out first, the rest of it must be out of sight.
            hidden = before.more if len(left) < len(right) else after.more
            if left[:seen] == right[:seen] and (len(left) == len(right) or hidden):
                return Change(moves - pushed, pushed)
    return Change(len(old), len(new))
