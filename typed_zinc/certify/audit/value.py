"""An expression that Python evaluates, and where it stands. A rule takes one, and may complain."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Final, NamedTuple

from mypy import nodes as n
from mypy import types as t
from mypy.argmap import map_actuals_to_formals
from mypy.erasetype import erase_typevars
from mypy.subtypes import find_member, is_subtype

from typed_zinc.certify.audit.tree import Tree
from typed_zinc.certify.audit.types import (
    alternatives,
    signatures,
)

_CLASS_TESTS: Final = ("builtins.isinstance", "builtins.issubclass")


class Value(NamedTuple):
    """An expression that Python evaluates, where it stands."""

    node: n.Expression
    tree: Tree
    audited: Collection[str]
    """The modules that are held to these rules."""

    @property
    def type(self) -> t.ProperType | None:
        found = self.tree.type_of(self.node)
        symbol = self.node.node if isinstance(self.node, n.RefExpr) else None
        return found or (t.get_proper_type(symbol.type) if isinstance(symbol, n.Var) else None)

    @property
    def parent(self) -> n.Node:
        return self.tree.parent[self.node]

    @property
    def is_called(self) -> bool:
        return self.tree.is_called(self.node)

    @property
    def declared(self) -> t.Type | None:
        """The type that the expression has before any narrowing."""
        match self.node:
            case n.RefExpr(node=n.Var() as variable):
                return variable.type
            case n.MemberExpr() as member:
                holders = alternatives(self.tree.type_of(member.expr))
                found = [
                    find_member(member.name, h, h) for h in holders if isinstance(h, t.Instance)
                ]
                known = [each for each in found if each]
                return t.UnionType.make_union(known) if known else None
            case n.IndexExpr() as item:
                holder, index = self.tree.type_of(item.base), item.index
                if isinstance(holder, t.TupleType) and isinstance(index, n.IntExpr):
                    return holder.items[index.value] if index.value < len(holder.items) else None
                if isinstance(holder, t.TypedDictType) and isinstance(index, n.StrExpr):
                    return holder.items.get(index.value)
                return next((s.ret_type for s in signatures(item.method_type)), None)
        return None


def name_of(node: n.Node) -> str:
    match node:
        case n.NameExpr() | n.MemberExpr():
            return node.name
        case n.CallExpr():
            return name_of(node.callee)
        case n.IndexExpr():
            return name_of(node.base)
    return "this"


def fullname_of(node: n.Node) -> str:
    return node.fullname if isinstance(node, n.RefExpr) else ""


def class_of(node: n.Node) -> n.TypeInfo | None:
    symbol = node.node if isinstance(node, n.RefExpr) else None
    if isinstance(symbol, n.TypeAlias) and symbol.no_args:
        target = t.get_proper_type(symbol.target)
        return target.type if isinstance(target, t.Instance) else None
    return symbol if isinstance(symbol, n.TypeInfo) else None


def tested_by(value: Value) -> n.Node | None:
    """The `isinstance` or pattern in which the value is the class."""
    inner: n.Node = value.node
    while isinstance(outer := value.tree.parent[inner], n.TupleExpr | n.OpExpr):
        inner = outer
    tests = isinstance(outer, n.CallExpr) and fullname_of(outer.callee) in _CLASS_TESTS
    second = tests and isinstance(outer, n.CallExpr) and inner in outer.args[1:]
    return outer if second or value.tree.field[inner] in ("class_ref", "types") else None


def passed(
    call: n.Node, tree: Tree, overloads: Sequence[t.CallableType] = ()
) -> list[tuple[n.Expression, t.ProperType]]:
    """Each argument of a call, with the type of its parameter. mypy does not record which overload
    it chose, so that is taken to be the first that fits, and in doubt all of them."""
    if not isinstance(call, n.CallExpr):
        return []
    given = [tree.type_of(x) or t.AnyType(t.TypeOfAny.special_form) for x in call.args]
    overloads, every = overloads or signatures(tree.type_of(call.callee)), []
    for signature in overloads:
        kinds, formals = signature.arg_kinds, t.get_proper_types(signature.arg_types)
        shapes = call.arg_kinds, call.arg_names, kinds, signature.arg_names
        mapping = map_actuals_to_formals(*shapes, given.__getitem__)
        pairs = [(i, formals[at]) for at, actuals in enumerate(mapping) for i in actuals]
        found = [(call.args[i], formal) for i, formal in pairs]
        filled = all(mapping[at] for at, kind in enumerate(kinds) if kind.is_required())
        fitting = (is_subtype(given[i], erase_typevars(formal)) for i, formal in pairs)
        if len(overloads) > 1 and filled and len(pairs) == len(given) and all(fitting):
            return found
        every += found
    return every
