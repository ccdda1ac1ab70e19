"""What is taken on trust: the bodies of primitives, and what only they use.

A body must keep its annotations, and may do so with libraries that have no types. A function or
module of the user's that serves such bodies alone is as good as one of those libraries.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from mypy import nodes as n
from mypy import types as t

from typed_zinc.certify.audit.tree import Tree
from typed_zinc.certify.audit.types import (
    code_in,
    in_embedding,
    is_standard,
    variables_in,
)


class Trust:
    def __init__(
        self, trees: Mapping[str, Tree], imports: Mapping[str, Sequence[str]], root: str
    ) -> None:
        given = dict(pair for tree in trees.values() for pair in _primitives(tree))
        self._uses: dict[n.Node, list[set[n.Node]]] = defaultdict(list)
        """For each function and module, all that lies around each place that uses it."""
        guards: set[n.Node] = set()
        for tree, node in [(each, node) for each in trees.values() for node in each.walk()]:
            for part in _used(node, tree, trees):
                around = set(tree.around(node))
                if part not in around and given.get(node) is not part:
                    self._uses[part].append(around)
            if isinstance(node, n.IfStmt) and _is_main(node.expr[0]):
                guards.add(node.body[0])
        functions = [f for f in self._uses if isinstance(f, n.FuncDef) and _stays_put(f, trees)]
        helpers: set[n.Node] = {f for f in functions if f not in given.values()}
        libraries = {trees[name].file for name in _unaware(imports) - {root}}
        # Another caller could use a polymorphic primitive on code.
        bodies: set[n.Node] = {
            f.body
            for f in given.values()
            if f.type and not code_in(f.type) and (_is_monomorphic(f) or not self._uses[f])
        }
        self.parts = self._with_servants(bodies, helpers | libraries)
        """The bodies, the whole functions and the whole modules that need no audit."""
        self.script = self._with_servants(guards, helpers)
        """What runs only under `if __name__ == "__main__":`."""

    def _with_servants(self, parts: set[n.Node], candidates: set[n.Node]) -> set[n.Node]:
        """The parts, and the candidates that they reach and that nothing else does."""
        found = set(parts)
        while more := {c for c in candidates - found if any(u & found for u in self._uses[c])}:
            found |= more
        while others := {c for c in found - parts if not all(u & found for u in self._uses[c])}:
            found -= others
        return found


def _is_main(condition: n.Expression) -> bool:
    match condition:
        case n.ComparisonExpr(
            operators=["=="], operands=[n.NameExpr() as name, n.StrExpr() as text]
        ):
            return (name.name, text.value) == ("__name__", "__main__")
    return False


def _stays_put(function: n.FuncDef, trees: Mapping[str, Tree]) -> bool:
    """Whether defining the function runs nothing, and only its name leads to it. A user's
    decorator might keep it, or call it."""
    if (tree := next((each for each in trees.values() if function in each.parent), None)) is None:
        return False
    defaults = [part for argument in function.arguments for part in tree.walk(argument)]
    if any(isinstance(part, n.CallExpr | n.AssignmentExpr) for part in defaults):
        return False
    parent = tree.parent[function]
    decorators = parent.original_decorators if isinstance(parent, n.Decorator) else []
    heads = [d.callee if isinstance(d, n.CallExpr) else d for d in decorators]
    return all(isinstance(head, n.RefExpr) and is_standard(head.fullname) for head in heads)


def _unaware(imports: Mapping[str, Sequence[str]]) -> set[str]:
    """The modules that do not import typed_zinc, by any route."""
    aware = {"typed_zinc"}
    while more := {name for name, names in imports.items() if aware & set(names)} - aware:
        aware |= more
    return set(imports) - aware


def _used(node: n.Node, tree: Tree, trees: Mapping[str, Tree]) -> Iterator[n.Node]:
    """The function that a node names, and the user's modules that it reaches into."""
    name = ""
    if isinstance(node, n.RefExpr):
        name = node.fullname
        function = _function(node.node)
        if function and not function.info:  # The uses of a method cannot be counted.
            yield function
    elif isinstance(node, n.Import | n.ImportFrom) and not node.is_top_level:
        name = node.ids[0][0] if isinstance(node, n.Import) else node.id
    while name:
        if name in trees and trees[name] is not tree:
            yield trees[name].file
        name = name.rpartition(".")[0]


def _function(symbol: object) -> n.FuncDef | None:
    if isinstance(symbol, n.Decorator):
        return symbol.func
    return symbol if isinstance(symbol, n.FuncDef) else None


def is_primitive(node: n.Node, makers: Sequence[str] = ("primitive", "as_fn")) -> bool:
    name = node.fullname if isinstance(node, n.RefExpr) else ""
    return in_embedding(name) and name.rpartition(".")[2] in makers


def _primitives(tree: Tree) -> Iterator[tuple[n.Node, n.FuncDef]]:
    """Each function that becomes a primitive, after the node that hands it over."""
    values: dict[n.SymbolNode | None, n.Expression] = {}
    for node in tree.walk():
        match node:
            case n.AssignmentStmt(lvalues=[n.NameExpr() as name]):
                values[name.node] = node.rvalue
            case n.Decorator() if any(map(is_primitive, node.original_decorators)):
                yield node, node.func
            case n.CallExpr(args=[argument, *_]) if is_primitive(node.callee):
                if isinstance(argument, n.NameExpr):  # As in `f: Callable[[int], int] = generic`.
                    argument = values.get(argument.node, argument)
                if function := _called(argument, tree):
                    yield argument, function


def _called(value: n.Expression, tree: Tree) -> n.FuncDef | None:
    """The function, bound method or `__call__` that a call of the value would run."""
    if isinstance(value, n.RefExpr) and (function := _function(value.node)):
        return function if not function.info or _is_monomorphic(function) else None
    name = "__call__"
    if isinstance(value, n.MemberExpr) and not isinstance(tree.type_of(value), t.Instance):
        name, value = value.name, value.expr
    owner = tree.type_of(value)
    method = _function(owner.type.get_method(name)) if isinstance(owner, t.Instance) else None
    return method if method and _is_monomorphic(method) else None


def _is_monomorphic(function: n.FuncDef) -> bool:
    return function.type is not None and not any(variables_in(function.type))
