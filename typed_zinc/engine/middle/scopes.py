"""Decide where each variable lives, so that every function can be written at the top of a module.

What the main program binds outside its loops is bound once, and is a global. A function
that is only ever called takes its other free variables as extra arguments. A function that is a
value, and has free variables, is made by a factory, so each closure keeps its own bindings.
A `ref` that never leaves its function is a plain variable.
"""

from __future__ import annotations

from collections import Counter
from typing import Final

from typed_zinc.core.types import TCon, head
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.datatypes import Datatypes
from typed_zinc.engine.middle.ir import Function, Var

_MOST_LIFTED: Final = 8
"""With more free variables than this, one closure is cheaper than the extra arguments."""


class Group:
    """Functions that are defined together, and share their free variables."""

    def __init__(self, functions: list[Function], definer: Group | None) -> None:
        self.functions = functions
        self.definer = definer
        self.free: dict[Var, None] = {}
        self.callers: dict[Group, None] = {}
        self.closed = False
        """Whether the functions are closures, made by a factory where they are defined."""


class Scopes:
    def __init__(self, main: Function, data: Datatypes) -> None:
        self.main = main
        self._data = data
        self.nodes: Final = ir.nodes_by_function(main)
        self.uses: Final[Counter[Var]] = Counter()
        self.groups: Final = {main: Group([main], None)}
        self.shared: Final[set[Var]] = set()
        """The variables that are read outside the function that binds them."""
        self.globals: Final[set[Var]] = set()
        self.unboxed: Final[set[Var]] = set()
        self.identified: Final[set[str]] = set()
        """The outermost constructors of the types whose addresses a primitive may compare."""
        self._owners: dict[Var, Group] = {}
        self._needs: list[tuple[Group, Var]] = []
        self._once = _bound_once(main)
        self._count()
        self._close()

    def is_value(self, function: Function) -> bool:
        return self.uses[function.var] > 0

    def lifted(self, function: Function) -> list[Var]:
        """The arguments that a call passes before the function's own."""
        group = self.groups[function]
        return [] if group.closed else list(group.free)

    def _count(self) -> None:
        accesses: Counter[ir.Atom] = Counter()
        cells: list[Var] = []
        for function, nodes in self.nodes.items():
            group = self.groups[function]
            self._owners.update(dict.fromkeys(function.params, group))
            for node in nodes:
                for var in ir.binds(node):
                    self._owners[var] = group
                for var in ir.reads(node):
                    self.uses[var] += 1
                    self._needs.append((group, var))
                match node:
                    case ir.Define(functions):
                        self.groups.update(dict.fromkeys(functions, Group(functions, group)))
                    case ir.Compute(var, "ref"):
                        cells.append(var)
                    case ir.Compute(_, "deref" | "assign", [cell, *_]):
                        accesses[cell] += 1
                    case ir.Compute(_, "same", _, type_):
                        if isinstance(type_ := head(type_), TCon):
                            self.identified.add(type_.name)
                    case ir.Compute(_, "compare", _, type_) if self._data.holds_function(type_):
                        self.identified.add("->")
        self.shared.update(var for group, var in self._needs if self._owners[var] is not group)
        self.unboxed.update(
            cell
            for cell in cells
            if accesses[cell] == self.uses[cell] and (cell not in self.shared or cell in self._once)
        )

    def _close(self) -> None:
        """Pass each need for a variable outward, until it meets the variable's binder."""
        needs = self._needs
        for function, nodes in self.nodes.items():
            for node in nodes:
                if isinstance(node, ir.Call) and isinstance(node.callee, Function):
                    self.groups[node.callee].callers[self.groups[function]] = None
        readers: dict[Group, list[Group]] = {}
        for reader, var in needs:
            if var.function is not None:
                readers.setdefault(self.groups[var.function], []).append(reader)

        def close(group: Group) -> None:
            group.closed = True
            assert group.definer is not None
            needs.extend((group.definer, var) for var in group.free)
            variables = [function.var for function in group.functions]
            users = [*group.callers, *readers.get(group, ())]
            needs.extend((user, var) for user in users for var in variables)

        if "->" in self.identified:  # Then even a closure of nothing is a new one each time.
            for group in readers:
                if group.functions[0].var not in self._once:
                    close(group)
        while needs:
            group, var = needs.pop()
            if self._owners[var] is group or var in group.free:
                continue
            if var.function is not None:
                home = self.groups[var.function]
                if home is group or not home.closed:
                    continue
            self.shared.add(var)
            if var in self._once:
                self.globals.add(var)
                continue
            group.free[var] = None
            if group.closed:
                assert group.definer is not None
                needs.append((group.definer, var))
            elif group in readers or len(group.free) > _MOST_LIFTED:
                close(group)
            else:
                needs.extend((caller, var) for caller in group.callers)


def _bound_once(main: Function) -> set[Var]:
    found: set[Var] = set()
    pending = [main.body]
    while pending:
        body = pending.pop()
        for step in body.steps:
            found.update(ir.binds(step))
            if isinstance(step, (ir.Block, ir.Attempt)):
                pending.append(step.body)
        if isinstance(body.end, ir.If):
            pending += (body.end.yes, body.end.no)
    return found
