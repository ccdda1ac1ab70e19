"""The recorded states of a run, and what a step changed between two of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from typed_zinc.core.machine import Snapshot, Stack


class State(NamedTuple):
    """A machine after `step` steps, the last of them by `rule`."""

    step: int
    rule: str | None
    snapshot: Snapshot
    output: str = ""
    """What the program printed in that step."""
    result: str | None = None
    """The value, in the last state of a finished run. Its snapshot has no stacks."""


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


def stack_names(states: Sequence[State]) -> list[str]:
    return list({stack.name: None for state in states for stack in state.snapshot.stacks})


def _change(before: Stack, after: Stack) -> Change:
    """The fewest pops and pushes that explain the visible cells."""
    old, new = before.cells, after.cells
    if before == after:
        return Change(0, 0)
    for moves in range(len(old) + len(new)):
        for pushed in range(max(0, moves - len(old) + 1), min(moves + 1, len(new))):
            left, right = old[moves - pushed :], new[pushed:]
            seen = min(len(left), len(right))
            # Where one side runs out first, the rest of it must be out of sight.
            hidden = before.more if len(left) < len(right) else after.more
            if left[:seen] == right[:seen] and (len(left) == len(right) or hidden):
                return Change(moves - pushed, pushed)
    return Change(len(old), len(new))
