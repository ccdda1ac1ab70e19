"""Which functions may call which.

The code is simply typed, so a call of an unknown function may reach just those functions of the
callee's type that are used as values.
"""

from __future__ import annotations

from typing import Final, TypeAlias

from typed_zinc.core.types import UNIT, TCon, Type, arrow
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.arity import Arities
from typed_zinc.engine.middle.ir import Function
from typed_zinc.engine.middle.scopes import Scopes

Target: TypeAlias = Function | TCon
"""A known function, or any of the values of a function type."""
Graph: TypeAlias = dict[Target, list[Target]]


class CallGraph:
    def __init__(self, scopes: Scopes, arities: Arities) -> None:
        self._arities = arities
        self.types: Final = {f: self._kind(f.type) for f in scopes.nodes if scopes.is_value(f)}
        """The functions that are used as values."""
        self.calls: Final = {
            function: [node for node in nodes if isinstance(node, ir.Call)]
            for function, nodes in scopes.nodes.items()
        }
        self.edges: Final[Graph] = {}
        """From a function to what it calls, and from a type to its values."""
        for function, type_ in self.types.items():
            self.edges.setdefault(type_, []).append(function)
        for function, calls in self.calls.items():
            self.edges[function] = [self.target(call) for call in calls]
        self.cycles: Final = _cycles(self.edges)

    def target(self, call: ir.Call) -> Target:
        return call.callee if isinstance(call.callee, Function) else self._kind(call.type)

    def _kind(self, type_: Type) -> TCon:
        return arrow(UNIT, UNIT) if self._arities.uniform else self._arities.ground(type_)


def _cycles(graph: Graph) -> dict[Target, int]:
    """The nodes that lie on a cycle, numbered by strongly connected component (Tarjan)."""
    cycles: dict[Target, int] = {}
    low: dict[Target, int] = {}
    stack: list[Target] = []
    finished = len(graph) + sum(map(len, graph.values()))

    def visit(node: Target) -> None:
        low[node] = height = len(stack)
        stack.append(node)
        for successor in graph.get(node, ()):
            if successor not in low:
                visit(successor)
            low[node] = min(low[node], low[successor])
        if low[node] == height:
            component = stack[height:]
            del stack[height:]
            low.update(dict.fromkeys(component, finished))
            if len(component) > 1 or node in graph.get(node, ()):
                cycles.update(dict.fromkeys(component, len(cycles)))

    for node in graph:
        if node not in low:
            visit(node)
    return cycles
