"""A persistent stack that grows in constant time and is indexed in logarithmic time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar

A = TypeVar("A")


class Chain(Generic[A]):
    """top·rest, where None is the empty chain.

    Each link also leaps to one further down, as in Myers's random-access stack, so a variable
    that was bound 100,000 definitions ago is found in a few dozen moves.

    >>> Chain("a", Chain("b", Chain("c", None)))[2]
    'c'
    """

    __slots__ = ("_leap", "depth", "rest", "top")
    __match_args__ = ("top", "rest")

    def __init__(self, top: A, rest: Chain[A] | None) -> None:
        self.top = top
        self.rest = rest
        self.depth: int = 1
        self._leap = rest
        if rest is not None:
            self.depth += rest.depth
            near = rest._leap
            far = None if near is None else near._leap
            if near is not None and far is not None and rest.depth + far.depth == 2 * near.depth:
                self._leap = far

    @classmethod
    def of(cls, items: Sequence[A], rest: Chain[A] | None = None) -> Chain[A] | None:
        """The items, the first on top, over `rest`."""
        for item in reversed(items):
            rest = Chain(item, rest)
        return rest

    def drop(self, count: int) -> Chain[A] | None:
        """What is left without the first `count` items."""
        link: Chain[A] | None = self
        depth = self.depth - count
        while link is not None and link.depth != depth:
            leap = link._leap
            link = leap if leap is not None and leap.depth >= depth else link.rest
        return link

    def __getitem__(self, index: int) -> A:
        if (link := self.drop(index)) is None:
            raise IndexError(index)
        return link.top

    def __iter__(self) -> Iterator[A]:
        link: Chain[A] | None = self
        while link is not None:
            yield link.top
            link = link.rest
