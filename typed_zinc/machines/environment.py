"""Environments that are searched by name: E{x : v} and Γ{x : τ}."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, Generic, TypeVar

A = TypeVar("A")

_SMALLEST_INDEX: Final = 16


class Env(Generic[A]):
    """rest{name : meaning}, which leaves `rest` as it was. None is the empty environment."""

    __slots__ = ("_index", "depth", "meaning", "name", "rest")

    def __init__(self, name: str, meaning: A, rest: Env[A] | None) -> None:
        self.name = name
        self.meaning = meaning
        self.rest = rest
        self.depth: int = 1 if rest is None else rest.depth + 1
        self._index: tuple[dict[str, A], Env[A] | None] | None = None

    def index(self, size: int) -> tuple[dict[str, A], Env[A] | None]:
        """A table of the newest `size` bindings, and the environment beneath them."""
        if self._index is None:
            table: dict[str, A] = {}
            env: Env[A] | None = self
            while env is not None and env.depth > self.depth - size:
                table.setdefault(env.name, env.meaning)
                env = env.rest
            self._index = table, env
        return self._index


def lookup(env: Env[A] | None, name: str) -> A | None:
    """The newest meaning of a name, if it has one.

    A long search crosses whole blocks of bindings, laid out as in a Fenwick tree. It indexes no
    block larger than what it has already passed, so a call's few bindings never pay for the many
    in its closure.
    """
    passed = 0
    while env is not None:
        size = env.depth & -env.depth
        if _SMALLEST_INDEX <= size <= passed:
            table, env = env.index(size)
            if name in table:
                return table[name]
            passed += size
        elif env.name == name:
            return env.meaning
        else:
            env, passed = env.rest, passed + 1
    return None


def bindings(env: Env[A] | None) -> Iterator[tuple[str, A]]:
    """Newest first, hidden ones included."""
    while env is not None:
        yield env.name, env.meaning
        env = env.rest
