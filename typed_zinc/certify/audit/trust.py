"""What is taken on trust: the bodies of primitives, and what only they use.

A body must keep its annotations, and may do so with libraries that have no types. A function or
module of the user's that serves such bodies alone is as good as one of those libraries.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from mypy import nodes as n
from mypy import types as t
from mypy.subtypes import is_subtype

from typed_zinc.certify.audit.tree import Finding, Tree
from typed_zinc.certify.audit.types import (
    code_in,
    in_embedding,
    is_standard,
    signatures,
    variables_in,
)


def trusted_parts(
    trees: Mapping[str, Tree], imports: Mapping[str, Sequence[str]], root: str
) -> set[n.Node]:
    """The bodies, the whole functions and the whole modules that need no audit."""
    given = dict(pair for tree in trees.values() for pair in _primitives(tree))
    uses: dict[n.Node, list[set[n.Node]]] = defaultdict(list)
    libraries = {trees[name].file for name in _unaware(imports) - {root}}
    for tree in trees.values():
        for node in tree.walk():
            for part in _used(node, tree, trees):
                around = set(tree.around(node))
                if part not in around and given.get(node) is not part:
                    uses[part].append(around)
    functions = {f for f in given.values() if f.type and not code_in(f.type)}
    helpers = {f for f in uses if isinstance(f, n.FuncDef) and _stays_put(f, trees)}
    helpers -= set(given.values())
    # Another caller could use a polymorphic one on code.
    trusted: set[n.Node] = {f.body for f in functions if _is_monomorphic(f) or not uses[f]}
    reached: set[n.Node] = set()
    while more := {
        part
        for part in (helpers | libraries) - reached
        if any(around & (trusted | reached) for around in uses[part])
    }:
        reached |= more
    while doubtful := {
        part for part in reached if not all(around & (trusted | reached) for around in uses[part])
    }:
        reached -= doubtful
    return trusted | reached


def _stays_put(function: n.FuncDef, trees: Mapping[str, Tree]) -> bool:
    """Whether only its name leads to the function. A user's decorator might keep it, or call it."""
    parents = [tree.parent[function] for tree in trees.values() if function in tree.parent]
    decorators = [d for p in parents if isinstance(p, n.Decorator) for d in p.original_decorators]
    heads = [d.callee if isinstance(d, n.CallExpr) else d for d in decorators]
    return bool(parents) and all(
        isinstance(h, n.RefExpr) and is_standard(h.fullname) for h in heads
    )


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


def _is_primitive(node: n.Node, makers: Sequence[str] = ("primitive", "as_fn")) -> bool:
    name = node.fullname if isinstance(node, n.RefExpr) else ""
    return in_embedding(name) and name.rpartition(".")[2] in makers


def _primitives(tree: Tree) -> Iterator[tuple[n.Node, n.FuncDef]]:
    """Each function that becomes a primitive, after the node that hands it over."""
    values: dict[n.SymbolNode | None, n.Expression] = {}
    for node in tree.walk():
        match node:
            case n.AssignmentStmt(lvalues=[n.NameExpr() as name]):
                values[name.node] = node.rvalue
            case n.Decorator() if any(map(_is_primitive, node.original_decorators)):
                yield node, node.func
            case n.CallExpr(args=[argument, *_]) if _is_primitive(node.callee):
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


def doubtful_arities(nodes: Mapping[Tree, Sequence[n.Node]]) -> Iterator[Finding]:
    """A primitive pops its function's required parameters, which a `Callable` type may hide."""
    flexible: list[t.CallableType] = []
    hidden: list[tuple[Tree, n.Node, t.Type | None]] = []
    for tree, node in [(each, x) for each in nodes for x in nodes[each] if each.is_passed(x)]:
        call, type_ = tree.parent[node], tree.type_of(node)
        if _is_primitive(node, ["primitive"]):
            hidden.append((tree, node, None))
        elif isinstance(call, n.CallExpr) and _is_primitive(call.callee, ["primitive"]):
            direct = isinstance(getattr(node, "node", None), n.FuncDef | n.TypeInfo)
            if not direct and len(call.args) == 1 and isinstance(type_, t.CallableType):
                hidden.append((tree, node, type_))
        elif isinstance(node, n.RefExpr | n.LambdaExpr | n.CallExpr):
            flexible += [
                s for s in signatures(type_) if s.min_args < s.max_possible_positional_args()
            ]
    for tree, node, declared in hidden:
        if names := [f.name or "a function" for f in flexible if _may_hide(declared, f)]:
            message = (
                f"this may be {names[0]}, which has optional parameters, so the run could pop "
            )
            yield tree.finding(
                node, f"{message}fewer operands than mypy; write primitive(f, operands=N)"
            )


def _may_hide(declared: t.Type | None, function: t.CallableType) -> bool:
    if not isinstance(declared, t.CallableType):
        return not function.is_type_obj()
    generic = any(variables_in(declared)) and not function.is_type_obj()
    return function.min_args != declared.min_args and (generic or is_subtype(function, declared))
