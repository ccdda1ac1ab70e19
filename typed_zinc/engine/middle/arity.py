"""Give each function type one arity, so that an unknown function too takes one call.

The code is simply typed, so the functions that may reach a call are those of the callee's type
that are used as values. The type's arity is the fewest parameters that any of them has. No call
then needs to ask its callee how many arguments it takes, and no effect is delayed.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Final

from typed_zinc.core.source import Span
from typed_zinc.core.types import TCon, Type, ground
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Body, Function, Label, Var


class Arities:
    """How many arguments the function behind a value of each type takes.

    In a library, code for a type variable is given values of any type, so there all function
    values are `uniform`: they take one argument, and any of them may reach any unknown call.
    """

    def __init__(self, *, uniform: bool = False) -> None:
        self.uniform: Final = uniform
        self._grounded: dict[Type, Type] = {}
        self._offers: Final[defaultdict[TCon, set[int]]] = defaultdict(set)
        self._demands: Final[defaultdict[TCon, set[int]]] = defaultdict(set)

    def ground(self, type_: Type) -> TCon:
        return ground(type_, self._grounded)

    def of(self, type_: Type) -> int:
        return 1 if self.uniform else min(self._offers.get(self.ground(type_), ()), default=1)

    def solve(
        self, offers: Iterable[tuple[Type, int]], demands: Iterable[tuple[Type, int]]
    ) -> None:
        """Fit functions of so many parameters to calls with so many arguments.

        A misfit makes a closure or a call of a smaller type, so the largest types go first.
        """
        queue: list[tuple[int, int, TCon]] = []
        queued: set[TCon] = set()

        def note(table: defaultdict[TCon, set[int]], type_: Type, count: int) -> None:
            table[key := self.ground(type_)].add(count)
            if key not in queued:
                queued.add(key)
                heapq.heappush(queue, (-key.size, len(queued), key))

        for table, entries in ((self._offers, offers), (self._demands, demands)):
            for type_, count in entries:
                note(table, type_, count)
        while queue:
            _, _, type_ = heapq.heappop(queue)
            arity = self.of(type_)
            for count in self._offers[type_] - {arity}:
                note(self._offers, ir.applied(type_, arity), count - arity)
            for count in self._demands[type_] - {arity}:
                if count > arity:
                    note(self._demands, ir.applied(type_, arity), count - arity)
                else:
                    note(self._offers, ir.applied(type_, count), arity - count)


def _partial(
    callee: Function | Var, args: Sequence[Atom], arity: int, type_: Type, span: Span | None
) -> Function:
    """The function that waits for the rest of a callee's arguments."""
    var = Var(ir.applied(type_, len(args)))
    function = Function(var, params := ir.parameters(var.type, arity - len(args)))
    function.body.end = ir.Call(function.exit, callee, [*args, *params], type_, span)
    return function


def _fit_value(function: Function, group: list[Function], arities: Arities) -> None:
    """Have the function's variable hold a function of its type's arity."""
    arity = arities.of(function.type)
    if arity < len(function.params):
        stub = Function(function.var, ir.parameters(function.type, arity))
        function.var = Var(function.type)
        function.var.hint, function.var.function = stub.var.hint, function
        rest = _partial(function, stub.params, len(function.params), function.type, None)
        stub.body = Body([ir.Define(inner := [rest])], ir.Jump(stub.exit, [rest.var]))
        group.append(stub)
        _fit_value(rest, inner, arities)


def _fit_call(body: Body, call: ir.Call, arities: Arities) -> None:
    label, callee, args, type_, span = call
    done = 0
    while (arity := arities.of(type_)) < len(args) - done:
        result = Var(ir.applied(type_, arity))
        first = ir.Call(Label([result]), callee, args[done : done + arity], type_, span)
        body.steps.append(ir.Block(first.label, Body([], first)))
        callee, type_, done = result, result.type, done + arity
    if arity == len(args) - done:
        body.end = ir.Call(label, callee, args[done:], type_, span)
    else:
        rest = _partial(callee, args[done:], arity, type_, span)
        body.steps.append(ir.Define(group := [rest]))
        body.end = ir.Jump(label, [rest.var])
        _fit_value(rest, group, arities)


def _function_types(type_: TCon) -> set[TCon]:
    """The function types that occur in a type, other than along its spine of results."""
    found: set[TCon] = set()
    pending: list[Type] = []
    while type_.name == "->":
        argument, result = type_.args
        assert isinstance(result, TCon)
        pending.append(argument)
        type_ = result
    pending += type_.args
    while pending:
        if isinstance(part := pending.pop(), TCon) and part not in found:
            found.add(part)
            pending += part.args
    return {part for part in found if part.name == "->"}


def fix_arities(main: Function, *, uniform: bool = False) -> Arities:
    """Rewrite the program so that every call passes just what its callee takes."""
    functions = ir.nodes_by_function(main)
    nodes = [node for each in functions.values() for node in each]
    values = {var for node in nodes for var in ir.reads(node)}
    calls = [
        (body, body.end)
        for function in functions
        for body in ir.bodies(function.body)
        if isinstance(body.end, ir.Call) and isinstance(body.end.callee, Var)
    ]
    arities = Arities(uniform=uniform)
    offers = [(f.type, len(f.params)) for f in functions if f.var in values]
    # The caller of `execute` may pass in curried Python functions.
    offers += [(type_, 1) for type_ in _function_types(arities.ground(main.type))]
    arities.solve(offers, [(call.type, len(call.args)) for _, call in calls])
    for node in nodes:
        if isinstance(node, ir.Define):
            for function in [f for f in node.functions if f.var in values]:
                _fit_value(function, node.functions, arities)
    for body, call in calls:
        _fit_call(body, call, arities)
    return arities
