"""Which of a function's pointers are still needed at each point where the collector may move them.

One walk from the end finds them all. A jump back to a loop's head needs what the head needs, which
is not yet known; so the loop's label stands in the set for that, until the set is asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Final, TypeAlias

from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Body, Function, Label, Var
from typed_zinc.engine.wasm.behaviour import Behaviour

_MOST_LIVE: Final = 40
"""With more pointers than this at once, they stay on the shadow stack. So no point costs much."""

_Live: TypeAlias = dict[Var | Label, None]
"""A set, in an order that is the same in every run."""


class Liveness:
    def __init__(
        self, function: Function, behaviour: Behaviour, reads: Callable[[ir.Node], Iterable[Var]]
    ) -> None:
        """`reads` gives the local pointers that a node needs."""
        self.resident: Final[dict[Var, None]] = {}
        """The pointers that are never in a local."""
        self.calling: Final[set[Label]] = set()
        """The blocks and loops in which a call that may collect comes back."""
        self._exit = function.exit
        self._behaviour = behaviour
        self._reads = reads
        self._labels: dict[Label, _Live] = {function.exit: {}}
        self._points: dict[int, _Live] = {}
        self._loops: dict[Label, list[Var]] = {}
        self._calls = 0
        self._body(function.body, {})

    def at(self, node: ir.Node | Body) -> list[Var]:
        """Those needed after a call or a block, throughout a loop, from an allocation on, or on
        entry to the body of a block or a loop that is `calling`."""
        return self._resolved(self._points[id(node)])

    def _resolved(self, live: _Live) -> list[Var]:
        found: dict[Var, None] = {}
        for entry in live:
            if isinstance(entry, Label):
                if entry not in self._loops:
                    self._loops[entry] = self._resolved(self._labels[entry])
                found.update(dict.fromkeys(self._loops[entry]))
            elif entry not in self.resident:
                found[entry] = None
        return list(found)

    def _body(self, body: Body, handler: _Live) -> _Live:
        live = self._end(body.end, handler) | handler
        self._read(body.end, live)
        for step in reversed(body.steps):
            for var in ir.binds(step):
                live.pop(var, None)
            if isinstance(step, ir.Block | ir.Attempt):
                self._labels[step.label] = self._points[id(step)] = live
                live = self._region(step, live if isinstance(step, ir.Attempt) else handler)
                continue
            if self._behaviour.collects(step):
                self._calls += 1
                self._points[id(step)] = live.copy()
            self._read(step, live)
            if self._behaviour.allocates(step):
                self._points[id(step)] = live.copy()
        return live

    def _end(self, end: ir.End, handler: _Live) -> _Live:
        match end:
            case ir.If():
                return self._body(end.yes, handler) | self._body(end.no, handler)
            case ir.Loop(label):
                self._labels[label] = {label: None}
                live = self._region(end, handler)
                live = {one: None for one in live if one is not label and one not in label.params}
                self._labels[label] = self._points[id(end)] = live
                return live
            case ir.Raise():
                return {}
            case ir.Call(label) if label is not self._exit and self._behaviour.collects(end):
                self._calls += 1
                self._points[id(end)] = self._labels[label] | handler
        return self._labels[end.label]

    def _region(self, node: ir.Block | ir.Attempt | ir.Loop, handler: _Live) -> _Live:
        before = self._calls
        live = self._body(node.body, handler)
        if self._calls > before:
            self.calling.add(node.label)
            self._points[id(node.body)] = live.copy()
        return live

    def _read(self, node: ir.Node, live: _Live) -> None:
        live.update({var: None for var in self._reads(node) if var not in self.resident})
        if len(live) > _MOST_LIVE:
            for var in [entry for entry in live if isinstance(entry, Var)]:
                self.resident[var] = live.pop(var)
