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
from typed_zinc.engine.middle.ir import Function, Var
from typed_zinc.engine.wasm.places import Places
from typed_zinc.engine.wasm.primitives import Operation, Primitives


class Behaviour:
    """A node is known by its `id`, since nodes are tuples that compare by value."""

    def __init__(self, places: Places, primitives: Primitives, graph: CallGraph) -> None:
        self.operations: Final[dict[Var, Operation]] = {}
        """That of each primitive, unless it is on a `ref` that has become a variable."""
        self.allocations: Final[dict[int, int]] = {}
        """How many bytes a node itself takes from the nursery."""
        self.collections: Final[set[int]] = set()
        """The nodes that call what may collect."""
        allocating: set[Target] = set()
        raising: set[Target] = set()
        attempted: list[Target] = []
        bare: Graph = {type_: graph.edges[type_] for type_ in graph.types.values()}
        for function in places.scopes.nodes:
            bare[function] = []
            for node, handled in _nodes(function):
                size, raises = 0, isinstance(node, (ir.Raise, ir.Load))
                if isinstance(node, ir.Call):
                    (attempted if handled else bare[function]).append(graph.target(node))
                elif isinstance(node, (ir.Build, ir.Define)):
                    size = sum([shape.size for shape in places.objects(node)])
                elif isinstance(node, ir.Compute) and not _is_on_variable(node, places):
                    operation = self.operations[node.var] = primitives.of(node)
                    size, raises = operation.allocates, operation.raises or bool(operation.guard)
                    if operation.collects:
                        self.collections.add(id(node))
                        allocating.add(function)
                if size:
                    self.allocations[id(node)] = size
                    allocating.add(function)
                if raises and not handled:
                    raising.add(function)
        self.collecting: Final = _reached(allocating, _reversed(graph.edges))
        self.awaited: Final = _reached(attempted, graph.edges)
        """What may run beneath a handler."""
        self.unwinding: Final = _reached(self.awaited & raising, _reversed(bare))
        for calls in graph.calls.values():
            self.collections.update([id(c) for c in calls if graph.target(c) in self.collecting])


def _is_on_variable(step: ir.Compute, places: Places) -> bool:
    return (step.var if step.primitive == "ref" else step.args[0]) in places.scopes.unboxed


def _nodes(function: Function) -> Iterable[tuple[ir.Node, bool]]:
    """Each node, and whether a handler in the function encloses it."""
    pending = [(function.body, False)]
    while pending:
        body, handled = pending.pop()
        for node in (*body.steps, body.end):
            yield node, handled
            if isinstance(node, (ir.Block, ir.Attempt, ir.Loop)):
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
