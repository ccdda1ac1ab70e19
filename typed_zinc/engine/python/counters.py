"""Find the integers that only count, and so need no check for overflow.

A *counter* starts from a small constant or a length, and is passed on through variables, known
calls and local `ref`s, changed only by steps of at most 4. To leave the range ±2⁶⁰ it would take
2⁵⁷ steps, which is 45 years at 10 ns each. One that never steps down is never negative either.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Final

from typed_zinc.core.values import MAX_INT, MIN_INT
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Function, Lit, Var
from typed_zinc.engine.middle.scopes import Scopes

_SEED: Final = 2**54
_STRIDE: Final = 4
_REACH: Final = 2**60


class Counters:
    def __init__(self, scopes: Scopes) -> None:
        self._scopes = scopes
        self._flows: defaultdict[Var, list[Var]] = defaultdict(list)
        self._wild: set[Var] = set()
        self._signed: set[Var] = set()
        for function, nodes in scopes.nodes.items():
            if scopes.is_value(function):
                self._wild.update(function.params)
            for node in nodes:
                self._node(node)
        for marked in (self._wild, self._signed):
            pending = list(marked)
            while pending:
                for var in self._flows.get(pending.pop(), ()):
                    if var not in marked:
                        marked.add(var)
                        pending.append(var)

    def bounds(self, var: Var) -> tuple[int, int]:
        """The least and the greatest that an integer variable, or an unboxed `ref`, can hold."""
        if var in self._wild:
            return MIN_INT, MAX_INT
        return -_REACH if var in self._signed else 0, _REACH

    def _node(self, node: ir.Node) -> None:
        match node:
            case ir.Compute():
                self._compute(node)
            case ir.Copy(var, [atom]):
                self._flow(atom, var)
            case ir.Jump() | ir.Loop():
                for atom, param in zip(node.args, node.label.params, strict=True):
                    self._flow(atom, param)
            case ir.Call(label, Function() as callee, args):
                for atom, param in zip(args, callee.params, strict=True):
                    self._flow(atom, param)
                self._flow(callee.exit.params[0], label.params[0])
            case ir.Call(label):
                self._wild.update(label.params)
            case ir.Block() | ir.Attempt():
                pass
            case _:
                self._wild.update(ir.binds(node))

    def _compute(self, step: ir.Compute) -> None:
        var, unboxed = step.var, self._scopes.unboxed
        match step.primitive, step.args:
            case ("add", [a, Lit(int(n))] | [Lit(int(n)), a]) if abs(n) <= _STRIDE:
                self._flow(a, var, down=n < 0)
            case "sub", [a, Lit(int(n))] if abs(n) <= _STRIDE:
                self._flow(a, var, down=n > 0)
            case "div", [a, Lit(int(n))] if n > 0:
                self._flow(a, var)
            case "mod", [_, Lit(int(n))] if abs(n) <= _SEED:
                self._signed.add(var)
            case "land", [_, Lit(int(n))] if 0 <= n <= _SEED:
                pass
            case "array_length" | "string_length" | "char_code", _:
                pass
            case "ref", [contents] if var in unboxed:
                self._flow(contents, var)
            case "deref", [cell] if cell in unboxed:
                self._flow(cell, var)
            case "assign", [Var() as cell, contents] if cell in unboxed:
                self._flow(contents, cell)
            case _:
                self._wild.add(var)

    def _flow(self, source: Atom, target: Var, *, down: bool = False) -> None:
        if isinstance(source, Var):
            self._flows[source].append(target)
        elif not isinstance(source.value, int) or abs(source.value) > _SEED:
            self._wild.add(target)
        elif source.value < 0:
            down = True
        if down:
            self._signed.add(target)
