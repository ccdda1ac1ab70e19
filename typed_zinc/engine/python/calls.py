"""Which tail calls must not be Python calls, and how deep Python's stack may need to go.

A Python call in tail position keeps one frame too many. That is constant space unless tail calls
form a cycle, so each cycle is cut at one call, which *bounces*: it returns the callee and the
arguments, and the nearest caller that needs the result makes the call.
"""

from __future__ import annotations

from collections import Counter
from typing import Final, TypeAlias

from typed_zinc.core.types import TCon
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.arity import Arities
from typed_zinc.engine.middle.ir import Function
from typed_zinc.engine.python.scopes import Scopes

_Target: TypeAlias = Function | TCon
"""A known function, or any of the values of a function type."""
_Graph: TypeAlias = dict[_Target, list[_Target]]


class Calls:
    def __init__(self, scopes: Scopes, arities: Arities) -> None:
        self._arities = arities
        self._types = {f: arities.ground(f.type) for f in scopes.nodes if scopes.is_value(f)}
        self._all: _Graph = {}
        self._tail: _Graph = {}
        for function, type_ in self._types.items():
            self._all.setdefault(type_, []).append(function)
        self._tail.update(self._all)
        for function, nodes in scopes.nodes.items():
            calls = [node for node in nodes if isinstance(node, ir.Call)]
            self._all[function] = [self._target(call) for call in calls]
            self._tail[function] = [self._target(c) for c in calls if c.label is function.exit]
        self._cycles = _cycles(self._all)
        self.recursive: Final = {f for f in self._cycles if isinstance(f, Function)}
        self._cuts: set[tuple[_Target, _Target]] = set()
        self._bouncy: set[_Target] = set()
        self._open: Counter[_Target] = Counter()
        self._chains: dict[_Target, int] = {}
        for target in (*scopes.nodes, *self._tail):
            self._visit(target)
        self.frames_per_call: Final = max(
            (self._chains[f] + (f in self._bouncy) for f in self.recursive), default=1
        )
        """The most Python frames that stand for one pending call in a recursion."""

    def bounces(self, caller: Function, call: ir.Call) -> bool:
        return call.label is caller.exit and (caller, self._target(call)) in self._cuts

    def may_return_bounce(self, call: ir.Call) -> bool:
        return self._target(call) in self._bouncy

    def _target(self, call: ir.Call) -> _Target:
        return call.callee if isinstance(call.callee, Function) else self._arities.ground(call.type)

    def _visit(self, caller: _Target) -> None:
        """Search the tail calls depth first, and cut each that may lead back into the path."""
        if caller in self._chains:
            return
        entered: list[_Target] = [caller]
        if isinstance(caller, Function) and caller in self._types:
            entered.append(self._types[caller])
        self._open.update(entered)
        chain = 0
        for callee in self._tail.get(caller, ()):
            if self._open[callee]:
                self._cuts.add((caller, callee))
                self._bouncy.add(caller)
                continue
            self._visit(callee)
            if callee in self._bouncy:
                self._bouncy.add(caller)
            if self._cycles.get(callee) == self._cycles.get(caller):
                chain = max(chain, self._chains[callee])
        self._open.subtract(entered)
        self._chains[caller] = chain + isinstance(caller, Function)


def _cycles(graph: _Graph) -> dict[_Target, int]:
    """The nodes that lie on a cycle, numbered by strongly connected component (Tarjan)."""
    cycles: dict[_Target, int] = {}
    low: dict[_Target, int] = {}
    stack: list[_Target] = []
    finished = len(graph) + sum(map(len, graph.values()))

    def visit(node: _Target) -> None:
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
