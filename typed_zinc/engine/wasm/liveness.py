"""Which of a function's pointers are still needed at each point where the collector may move them.

One walk from the end finds them all. Each set also holds the labels that can be reached from its
point. A jump back to a loop's head needs what the head needs, which is not yet known; so a loop's
label stands for that too, until the set is asked for.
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
        """The labels that may be reached through a call that collects."""
        self._exit = function.exit
        self._behaviour = behaviour
        self._reads = reads
        self._labels: dict[Label, _Live] = {function.exit: {}}
        self._points: dict[int, _Live] = {}
        self._loops: set[Label] = set()
        self._throughout: dict[Label, list[Var]] = {}
        if function in behaviour.collecting:
            self._body(function.body, {})

    def at(self, node: ir.Node | Body) -> list[Var]:
        """Those needed after a call or a block, throughout a loop, from an allocation on, or on
        entry to the body of a block or a loop that is `calling`."""
        return self._resolved(self._points.get(id(node), {}))

    def _resolved(self, live: _Live) -> list[Var]:
        found: dict[Var, None] = {}
        for entry in live:
            if isinstance(entry, Var):
                if entry not in self.resident:
                    found[entry] = None
            elif entry in self._loops:
                if entry not in self._throughout:
                    self._throughout[entry] = self._resolved(self._labels[entry])
                found.update(dict.fromkeys(self._throughout[entry]))
        return list(found)

    def _body(self, body: Body, handler: _Live) -> _Live:
        live = self._end(body.end, handler) | handler
        self._read(body.end, live)
        for step in reversed(body.steps):
            for var in ir.binds(step):
                live.pop(var, None)
            if isinstance(step, (ir.Block, ir.Attempt)):
                self._points[id(step)] = live
                self._labels[step.label] = live = live | {step.label: None}
                live = self._region(step, live if isinstance(step, ir.Attempt) else handler)
                continue
            if id(step) in self._behaviour.collections:
                self._call(step, live.copy())
            self._read(step, live)
            if id(step) in self._behaviour.allocations:
                self._points[id(step)] = live.copy()
        return live

    def _end(self, end: ir.End, handler: _Live) -> _Live:
        match end:
            case ir.If():
                return self._body(end.yes, handler) | self._body(end.no, handler)
            case ir.Loop(label):
                self._loops.add(label)
                self._labels[label] = {label: None}
                live = self._region(end, handler)
                live = {one: None for one in live if one not in label.params}
                self._labels[label] = self._points[id(end)] = live
                if label in self.calling:
                    self._call(end, live)
                return live
            case ir.Raise():
                return {}
            case ir.Call(label) if (
                label is not self._exit and id(end) in self._behaviour.collections
            ):
                self._call(end, self._labels[label] | handler)
        return self._labels[end.label]

    def _region(self, node: ir.Block | ir.Attempt | ir.Loop, handler: _Live) -> _Live:
        live = self._body(node.body, handler)
        live.pop(node.label, None)
        if node.label in self.calling:
            self._points[id(node.body)] = live.copy()
        return live

    def _call(self, node: ir.Node, live: _Live) -> None:
        self._points[id(node)] = live
        self.calling.update([entry for entry in live if isinstance(entry, Label)])

    def _read(self, node: ir.Node, live: _Live) -> None:
        live.update({var: None for var in self._reads(node) if var not in self.resident})
        if len(live) > _MOST_LIVE:
            for entry in [entry for entry in live if entry not in self._loops]:
                del live[entry]
                if isinstance(entry, Var):
                    self.resident[entry] = None
                else:
                    self.calling.add(entry)
