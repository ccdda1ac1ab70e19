"""Which tail calls must not be Python calls, and how deep Python's stack may need to go.

A Python call in tail position keeps one frame too many. That is constant space unless tail calls
form a cycle, so each cycle is cut at one call, which *bounces*: it returns the callee and the
arguments, and the nearest caller that needs the result makes the call.
"""

from __future__ import annotations

from collections import Counter
from typing import Final

from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.graph import CallGraph, Graph, Target
from typed_zinc.engine.middle.ir import Function
from typed_zinc.engine.middle.scopes import Scopes


class Calls:
    def __init__(self, scopes: Scopes, graph: CallGraph) -> None:
        self._target = graph.target
        self._types = graph.types
        self._cycles = graph.cycles
        self._tail: Graph = {type_: graph.edges[type_] for type_ in graph.types.values()}
        for function, calls in graph.calls.items():
            self._tail[function] = [self._target(c) for c in calls if c.label is function.exit]
        self.recursive: Final = {f for f in self._cycles if isinstance(f, Function)}
        self._cuts: set[tuple[Target, Target]] = set()
        self._bouncy: set[Target] = set()
        self._open: Counter[Target] = Counter()
        self._chains: dict[Target, int] = {}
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

    def _visit(self, caller: Target) -> None:
        """Search the tail calls depth first, and cut each that may lead back into the path."""
        if caller in self._chains:
            return
        entered: list[Target] = [caller]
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
