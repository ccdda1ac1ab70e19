"""What the names in scope stand for, during one walk over a term."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Generic, TypeVar

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import Span, shorten

A = TypeVar("A")


class Scope(Generic[A]):
    """Bind on the way down, unbind on the way up. Each operation takes constant time."""

    def __init__(self) -> None:
        self._meanings: dict[str, list[A]] = {}

    def bind(self, name: str, meaning: A) -> None:
        self._meanings.setdefault(name, []).append(meaning)

    def unbind(self, *names: str) -> None:
        for name in names:
            self._meanings[name].pop()

    @contextmanager
    def binding(self, meanings: Mapping[str, A]) -> Iterator[None]:
        for name, meaning in meanings.items():
            self.bind(name, meaning)
        yield
        self.unbind(*meanings)

    def get(self, name: str) -> A | None:
        meanings = self._meanings.get(name)
        return meanings[-1] if meanings else None

    def find(self, name: str, span: Span | None) -> A:
        if meanings := self._meanings.get(name):
            return meanings[-1]
        raise IllTypedError(f"unbound variable {shorten(name, 60)}", span)
