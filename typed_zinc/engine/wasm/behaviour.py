"""What a call may do besides giving its result, so that callers pay only for what can happen.

A function that *collects* may run the collector, so it is told the top of the shadow stack, and its
callers keep their pointers there. One that *unwinds* may return with `$raised` set, so its callers
test that. Where no handler can be waiting, an exception ends the run instead.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Final

from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.graph import CallGraph, Graph, Target
from typed_zinc.engine.middle.ir import Function
from typed_zinc.engine.wasm.places import Places
from typed_zinc.engine.wasm.primitives import Operation, Primitives


class Behaviour:
    def __init__(self, places: Places, primitives: Primitives, graph: CallGraph) -> None:
        self._places = places
        self._primitives = primitives
        self._graph = graph
        allocating = [
            function
            for function, nodes in places.scopes.nodes.items()
            if any(self.allocates(node) or self._computes_and_collects(node) for node in nodes)
        ]
        self.collecting: Final = _reached(allocating, _reversed(graph.edges))
        attempted: list[Target] = []
        raising: list[Target] = []
        bare: Graph = {type_: graph.edges[type_] for type_ in graph.types.values()}
        for function in places.scopes.nodes:
            bare[function] = []
            for node, handled in _nodes(function):
                if isinstance(node, ir.Call):
                    (attempted if handled else bare[function]).append(graph.target(node))
                elif not handled and self._raises(node):
                    raising.append(function)
        self.awaited: Final = _reached(attempted, graph.edges)
        """What may run beneath a handler."""
        self.unwinding: Final = _reached(self.awaited.intersection(raising), _reversed(bare))

    def operation(self, node: ir.Node) -> Operation | None:
        """That of a primitive, unless it is on a `ref` that has become a variable."""
        if not isinstance(node, ir.Compute):
            return None
        cell = node.var if node.primitive == "ref" else node.args[0]
        return None if cell in self._places.scopes.unboxed else self._primitives.of(node)

    def allocates(self, node: ir.Node) -> int:
        """How many bytes the node itself takes from the nursery."""
        if isinstance(node, ir.Build | ir.Define):
            return sum(shape.size for shape in self._places.objects(node))
        return operation.allocates if (operation := self.operation(node)) else 0

    def collects(self, node: ir.Node) -> bool:
        """Whether the node calls what may collect."""
        if isinstance(node, ir.Call):
            return self._graph.target(node) in self.collecting
        return self._computes_and_collects(node)

    def _computes_and_collects(self, node: ir.Node) -> bool:
        return (operation := self.operation(node)) is not None and operation.collects

    def _raises(self, node: ir.Node) -> bool:
        if operation := self.operation(node):
            return operation.raises or operation.guard is not None
        return isinstance(node, ir.Raise | ir.Load)


def _nodes(function: Function) -> Iterable[tuple[ir.Node, bool]]:
    """Each node, and whether a handler in the function encloses it."""
    pending = [(function.body, False)]
    while pending:
        body, handled = pending.pop()
        for node in (*body.steps, body.end):
            yield node, handled
            if isinstance(node, ir.Block | ir.Attempt | ir.Loop):
                pending.append((node.body, handled or isinstance(node, ir.Attempt)))
            elif isinstance(node, ir.If):
                pending += [(node.yes, handled), (node.no, handled)]


def _reversed(graph: Graph) -> Graph:
    sources: Graph = defaultdict(list)
    for source, targets in graph.items():
        for target in targets:
            sources[target].append(source)
    return sources


def _reached(starts: Iterable[Target], graph: Graph) -> set[Target]:
    pending = list(found := set(starts))
    while pending:
        pending += (new := set(graph.get(pending.pop(), ())) - found)
        found |= new
    return found
