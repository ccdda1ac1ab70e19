"""Sect. 3.2: typing environments. They are values: extending one leaves it as it was."""

from __future__ import annotations

from collections.abc import Iterator

from typed_zinc.core.scope import Scope
from typed_zinc.core.types import Type
from typed_zinc.core.unify import Scheme


class Env:
    """Γ. `Env()` is empty.

    The environments that grow from one share a table of names, which holds the bindings of
    whichever was used last. A checker moves from each to a near one, so lookups take constant
    time on average, however many names are in scope.
    """

    __slots__ = ("_depth", "_last", "_table")

    def __init__(self) -> None:
        self._depth = 0
        self._last: tuple[str, Scheme, Env] | None = None
        self._table = _Table(self)

    def extend(self, name: str, type_: Type | Scheme) -> Env:
        env = Env()
        env._depth, env._table = self._depth + 1, self._table
        env._last = name, type_ if isinstance(type_, Scheme) else Scheme((), type_), self
        return env

    def lookup(self, name: str) -> Scheme | None:
        table, target = self._table, self
        missing: list[tuple[str, Scheme]] = []
        while table.holder is not target:
            if table.holder._depth > target._depth and table.holder._last:
                undone, _, table.holder = table.holder._last
                table.scope.unbind(undone)
            elif target._last:
                bound, scheme, target = target._last
                missing.append((bound, scheme))
        for bound, scheme in reversed(missing):
            table.scope.bind(bound, scheme)
        table.holder = self
        return table.scope.get(name)

    def __iter__(self) -> Iterator[tuple[str, Scheme]]:
        """The bindings, innermost first."""
        env = self
        while env._last is not None:
            name, scheme, env = env._last
            yield name, scheme


class _Table:
    __slots__ = ("holder", "scope")

    def __init__(self, holder: Env) -> None:
        self.holder = holder
        self.scope: Scope[Scheme] = Scope()
