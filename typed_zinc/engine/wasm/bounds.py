"""Find the indices that need no test: those already tested, and the counters of loops that stay
within a length, as in `for i = 0 to Array.length a - 1`."""

from __future__ import annotations

from typing import Final

from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Body, Lit, Var
from typed_zinc.engine.middle.loops import counted_loops
from typed_zinc.engine.middle.scopes import Scopes

_INDEXING: Final = ("array_get", "array_set", "string_get")


class Bounds:
    def __init__(self, scopes: Scopes) -> None:
        self.safe: Final[set[Var]] = set()
        """The results of the indexings that cannot fail."""
        self._loops = counted_loops(scopes)
        self._lengths: dict[Atom, Atom] = {}
        self._below: dict[Atom, Atom] = {}
        """For an integer that is less than the length of a string or an array, that one."""
        self._within: dict[tuple[Atom, Atom], None] = {}
        """The sequences with their indices that are known to be good here, oldest first."""
        for function in scopes.nodes:
            self._body(function.body)

    def _body(self, body: Body) -> None:
        known = len(self._within)
        for step in body.steps:
            if isinstance(step, ir.Compute):
                self._compute(step)
            elif isinstance(step, (ir.Block, ir.Attempt)):
                self._body(step.body)
        if isinstance(end := body.end, ir.Loop) and end.label in self._loops:
            last, step_by = self._loops[end.label]
            low, high = (end.args[0], last) if step_by > 0 else (last, end.args[0])
            if _natural(low) is not None and high in self._below:
                self._within[self._below[high], end.label.params[0]] = None
        for inner in ir.within(end):
            self._body(inner)
        while len(self._within) > known:
            self._within.popitem()

    def _compute(self, step: ir.Compute) -> None:
        var, name, args, _, _ = step
        if name in _INDEXING:
            if (args[0], args[1]) in self._within:
                self.safe.add(var)
            self._within[args[0], args[1]] = None
        elif name in ("array_length", "string_length"):
            self._lengths[var] = args[0]
        elif name == "sub" and args[0] in self._lengths and _natural(args[1]):
            self._below[var] = self._lengths[args[0]]


def _natural(atom: Atom) -> int | None:
    value = atom.value if isinstance(atom, Lit) else None
    return value if isinstance(value, int) and value >= 0 else None
