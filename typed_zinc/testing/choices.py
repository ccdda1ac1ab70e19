"""The source of a generator's choices: any function, or Hypothesis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Self, TypeVar

from hypothesis import strategies as st

A = TypeVar("A")


@st.composite
def _part(draw: st.DrawFn, make: Callable[[], A]) -> A:
    draw(st.none())
    return make()


class Maker:
    """Builds from a stream of choices, of which 0 is always the simplest."""

    def __init__(self, choose: Callable[[int], int], *, extended: bool = True) -> None:
        self.choose = choose
        self.extended = extended
        self._draw: st.DrawFn | None = None

    @classmethod
    def drawing(cls, draw: st.DrawFn, *, extended: bool) -> Self:
        maker = cls(lambda n: draw(st.integers(0, n - 1)), extended=extended)
        maker._draw = draw
        return maker

    def pick(self, options: Sequence[A]) -> A:
        return options[self.choose(len(options))]

    def part(self, make: Callable[[], A]) -> A:
        """Group the choices of a subtree, so that shrinking can put it in its parent's place."""
        return make() if self._draw is None else self._draw(_part(make))
