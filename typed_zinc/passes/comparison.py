"""Whether code behaves as it did: values are compared whole, and functions through calls."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, NamedTuple

from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, ground
from typed_zinc.core.values import Ref, show_value
from typed_zinc.passes.behaviour import Behaviour, Outcome
from typed_zinc.passes.samples import Samples, edges, fields_at

PATIENCE: Final = 20
"""How many times the steps of the code before it the code after a pass may take."""

_ROUNDS: Final = 40
"""How many rounds of calls a function gets at most, each with the next of the `edges`."""

_CALLS: Final = 24
"""The calls of one round, in which the functions that come of a call are called too."""

_CALL_FUEL: Final = 2_000
"""The steps that every call may take in the code before a pass."""


class Effort(NamedTuple):
    """Calls on samples, and their steps in the old code."""

    calls: int = 0
    steps: int = 0


class Difference(NamedTuple):
    what: str
    old: str
    new: str


class _Pair(NamedTuple):
    what: str
    old: object
    new: object
    type: TCon


class Comparison:
    """Of two runs, the first of which has ended. Slow calls share the `allowed` steps."""

    def __init__(self, old: Behaviour, new: Behaviour, allowed: Effort) -> None:
        self.undecided = 0
        """How many calls did not end in the old code."""
        self.spent = Effort()
        self._old, self._new = old, new
        self._calls, self._fuel = allowed
        """What is left. No call is made after one that was given up halfway through a change."""
        self._cells: tuple[dict[int, tuple[int, object]], ...] = {}, {}
        """On each side, the cells that were met, numbered so that sharing is compared too."""
        constants, before = edges(old.unit, new.unit), {d.name: d for d in old.unit.datatypes}
        after = before | {d.name: d for d in new.unit.datatypes if d.constructors}
        self._samples = (
            Samples(before, constants, old.watched),
            Samples(after, constants, new.watched),
        )
        choices = [*map(len, constants.values()), *[len(d.constructors) for d in before.values()]]
        self._rounds = min(_ROUNDS, max(choices))

    def differences(self) -> Iterator[Difference]:
        """Only the first is of use: after it, the two sides are out of step."""
        functions: list[_Pair] = []
        yield from self._outcomes("", self._old.outcome, self._new.outcome, functions)
        for edge in range(self._rounds):
            for function in functions:
                yield from self._round(function, edge)
        if self.spent.calls and self._calls:  # They may have changed the value's cells.
            for pair in _pairs(", after calls,", self._old.outcome, self._new.outcome):
                yield from self._data(pair, [])

    def _round(self, function: _Pair, edge: int) -> Iterator[Difference]:
        """Each function is called twice, depth first: on ordinary values, and then on edges."""
        pending: list[tuple[_Pair, int | None]] = [(function, edge), (function, None)]
        for _ in range(_CALLS):
            if not pending or not self._calls:
                return
            found: list[_Pair] = []
            yield from self._call(*pending.pop(), found)
            pending += [(each, choice) for each in found for choice in (edge, None)]

    def _call(self, function: _Pair, edge: int | None, found: list[_Pair]) -> Iterator[Difference]:
        argument, result = map(ground, function.type.args)
        for_old, for_new = [samples.of(argument, edge) for samples in self._samples]
        if not (for_old and for_new):
            return
        when = f" when {function.what} is given {shorten(show_value(for_old[0], 8))}"
        old = self._old.call(function.old, for_old[0], result, _CALL_FUEL + self._fuel // 2)
        self.spent = Effort(self.spent.calls + 1, self.spent.steps + old.costs.steps)
        self._calls = 0 if old.disturbed else self._calls - 1
        self._fuel -= max(0, old.costs.steps - _CALL_FUEL)
        if old.texts is None:
            self.undecided += 1
            return
        new = self._new.call(function.new, for_new[0], result, PATIENCE * (old.costs.steps + 100))
        yield from self._outcomes(when, old, new, found)
        yield from self._data(_Pair(f"the argument{when}", *for_old, *for_new, argument), [])

    def _outcomes(
        self, when: str, old: Outcome, new: Outcome, functions: list[_Pair]
    ) -> Iterator[Difference]:
        for what, text in (old.texts or {}).items():
            now = new.texts[what] if new.texts else "a run that does not end in time"
            if now != text:
                yield Difference(what + when, text, now)
        for pair in _pairs(when, old, new):
            yield from self._data(pair, functions)

    def _data(self, whole: _Pair, functions: list[_Pair]) -> Iterator[Difference]:
        """Compare all but the functions within two values, and add those to the list."""
        pending, met, inside = [whole], set[tuple[int, int]](), f"a part of {whole.what}"
        while pending:
            what, old, new, type_ = pair = pending.pop()
            (was, old_parts), (now, new_parts) = self._opened(0, old), self._opened(1, new)
            if was != now:
                yield Difference(what, was, now)
            if (id(old), id(new)) in met:
                continue
            met.add((id(old), id(new)))
            if type_.name == "->":
                functions.append(pair)
            elif old_parts:
                if isinstance(old, Built):
                    types = fields_at(old.constructor, type_)
                else:
                    types = [ground(type_.args[0])] * len(old_parts)
                parts = zip(old_parts, new_parts, types, strict=True)
                pending += reversed([_Pair(inside, *part) for part in parts])

    def _opened(self, side: int, value: object) -> tuple[str, list[object]]:
        """What a value is at its top, and its parts."""
        if isinstance(value, Built):
            return value.constructor.name, [*value.fields]
        if not isinstance(value, Ref | list) or value == []:
            return show_value(value), []
        cells = self._cells[side]
        number, _ = cells.setdefault(id(value), (len(cells) + 1, value))
        if isinstance(value, Ref):
            return f"ref #{number}", [value.contents]
        return f"array #{number}, of length {len(value)}", value


def _pairs(when: str, old: Outcome, new: Outcome) -> list[_Pair]:
    """An exception that a primitive raised has no value here, and its text says all."""
    both = zip(old.values, new.values, strict=False)
    return [_Pair(shorten(what + when, 300), a, b, type_) for (what, a, type_), (_, b, _) in both]
