"""How functions are named and called, and where exceptions are raised.

A closure's shape tells its function. So a call of an unknown function tests for each that it may
be, if they are few, and otherwise looks the shape up in a table.
"""

from __future__ import annotations

import re
from typing import Final

from typed_zinc.core.source import Span
from typed_zinc.core.types import TCon
from typed_zinc.engine.middle.graph import CallGraph
from typed_zinc.engine.middle.ir import Function
from typed_zinc.engine.wasm.behaviour import Behaviour
from typed_zinc.engine.wasm.places import Places

_MOST_TESTED: Final = 4


class Linking:
    def __init__(self, places: Places, behaviour: Behaviour, graph: CallGraph) -> None:
        self.graph: Final = graph
        self.named: Final = [places.scopes.main]
        """The functions that the code so far calls. No other need be written."""
        self.table: Final[dict[int, str]] = {}
        self.sites: Final[list[Span | None]] = []
        self._places = places
        self._behaviour = behaviour
        self._names = {places.scopes.main: "$main"}
        self._tabled: set[TCon] = set()

    def name(self, function: Function) -> str:
        if function not in self._names:
            stem = re.sub(r"[^A-Za-z0-9_']", "", function.var.hint)[:40] or "fun"
            self._names[function] = f"${stem}.{len(self.named)}"
            self.named.append(function)
        return self._names[function]

    def site(self, span: Span | None) -> int:
        self.sites.append(span)
        return len(self.sites) - 1

    def candidates(self, type_: TCon) -> list[Function] | None:
        """The functions that a value of the type may be, or None if the table must tell."""
        values = self.graph.edges.get(type_, [])
        if len(values) <= _MOST_TESTED:
            return [f for f in values if isinstance(f, Function)]
        if type_ not in self._tabled:
            self._tabled.add(type_)
            for function in values:
                assert isinstance(function, Function)
                self.table[self._places.closures[function].number] = self.name(function)
        return None

    def takes_top(self, function: Function) -> bool:
        """Whether its first parameter is the top of the shadow stack."""
        return (self._table_type(function) or function) in self._behaviour.collecting

    def takes_closure(self, function: Function) -> bool:
        closed = self._places.scopes.groups[function].closed
        return closed or self._table_type(function) is not None

    def _table_type(self, function: Function) -> TCon | None:
        type_ = self.graph.types.get(function)
        return type_ if type_ and len(self.graph.edges[type_]) > _MOST_TESTED else None
