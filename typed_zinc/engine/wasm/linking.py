"""How functions are named and called, and where exceptions are raised.

A closure's shape tells its function, and a type has few. So a call of an unknown function is a
binary search that ends in direct calls, which took half the time of `call_indirect`. Where that
would make too much code, the calls of the type share one search.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

from typed_zinc.core.source import Span
from typed_zinc.core.types import TCon
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.graph import CallGraph
from typed_zinc.engine.middle.ir import Function
from typed_zinc.engine.wasm.behaviour import Behaviour
from typed_zinc.engine.wasm.places import Places
from typed_zinc.engine.wasm.text import i32

_FEW: Final = 3
_MOST_COPIES: Final = 100
"""How many direct calls may stand for all the unknown calls of a type that has more than a few."""


class Operands(NamedTuple):
    """A function takes the first only if it collects, and the second only if it is a closure."""

    top: str
    closure: str
    args: Sequence[str]


class Linking:
    def __init__(self, places: Places, behaviour: Behaviour, graph: CallGraph) -> None:
        self.graph: Final = graph
        self.named: Final = [places.scopes.main]
        """The functions that the code so far calls. No other need be written."""
        self.sites: Final[list[Span | None]] = []
        self._places = places
        self._collecting = behaviour.collecting
        self._names = {places.scopes.main: "$main"}
        self._calls = Counter(target for f in graph.calls for target in graph.edges[f])
        self._searches: dict[TCon, tuple[str, str]] = {}

    def name(self, function: Function) -> str:
        if function not in self._names:
            stem = re.sub(r"[^A-Za-z0-9_']", "", function.var.hint)[:40] or "fun"
            self._names[function] = f"${stem}.{len(self.named)}"
            self.named.append(function)
        return self._names[function]

    def site(self, span: Span | None) -> int:
        self.sites.append(span)
        return len(self.sites) - 1

    def call(self, node: ir.Call, operands: Operands, *, tail: bool) -> str:
        keyword, target = "return_call" if tail else "call", self.graph.target(node)
        if isinstance(target, Function):
            return self._direct(keyword, target, operands)
        values = [f for f in self.graph.edges.get(target, ()) if isinstance(f, Function)]
        result = self._places.kind(node.label.params[0]).type
        if len(values) <= _FEW or len(values) * self._calls[target] <= _MOST_COPIES:
            text = self._search(keyword, values, operands, result)
            return f"(return {text})" if tail and len(values) > 1 else text
        if target not in self._searches:
            types = ["i32", "i32", *[self._places.kind(arg).type for arg in node.args]]
            top, closure, *args = [f"(local.get {i})" for i in range(len(types))]
            body = self._search("return_call", values, Operands(top, closure, args), result)
            name = f"$apply.{len(self._searches)}"
            head = f"(func {name} (param {' '.join(types)}) (result {result})"
            self._searches[target] = name, f"{head}\n  {body})"
        top, closure, rest = operands
        return f"({' '.join([keyword, self._searches[target][0], top, closure, *rest])})"

    def searches(self) -> Iterator[str]:
        for _, text in self._searches.values():
            yield f"\n{text}"

    def recursion(self, name: str) -> Span | None:
        """A place where the function of this name calls what may call it again."""
        graph = self.graph
        for function, known in self._names.items():
            if known == f"${name}" and function in graph.cycles:
                for call in graph.calls[function]:
                    if graph.cycles.get(graph.target(call)) == graph.cycles[function]:
                        return call.span
        return None

    def _direct(self, keyword: str, function: Function, operands: Operands) -> str:
        first = [operands.top] * (function in self._collecting)
        first += [operands.closure] * self._places.scopes.groups[function].closed
        return f"({' '.join([keyword, self.name(function), *first, *operands.args])})"

    def _search(self, keyword: str, values: list[Function], operands: Operands, result: str) -> str:
        closures = self._places.closures

        def among(part: Sequence[Function]) -> str:
            if len(part) <= 1:
                return self._direct(keyword, part[0], operands) if part else "(unreachable)"
            low, high = part[: len(part) // 2], part[len(part) // 2 :]
            test = f"(i32.lt_u (i32.load {operands.closure}) {i32(closures[high[0]].number)})"
            return f"(if (result {result}) {test} (then {among(low)}) (else {among(high)}))"

        return among(sorted(values, key=lambda function: closures[function].number))
