"""The rules for calls whose arguments mypy does not check, or whose results it only believes."""

from __future__ import annotations

from typing import Final

from mypy import nodes as n
from mypy import types as t
from mypy.erasetype import erase_typevars
from mypy.subtypes import is_subtype

from typed_zinc.certify.audit.tree import Tree
from typed_zinc.certify.audit.types import (
    alternatives,
    as_instance_of,
    has_every_attribute,
    in_embedding,
    is_class,
    is_standard,
    owner_of,
    shaped,
    signatures,
    takes_anything,
)
from typed_zinc.certify.audit.value import Value, fullname_of, name_of, passed


def _unchecked_call(value: Value) -> str | None:
    """A library function with `Any` among its parameters can hand back anything as code."""
    for actual, formal in passed(value.node, value.tree):
        for wanted in alternatives(formal):
            if isinstance(wanted, t.CallableType) and wanted.is_ellipsis_args:
                given = signatures(value.tree.type_of(actual))
                loose = any(shaped(*signature.arg_types) for signature in given)
            else:
                parts = [wanted, *(wanted.args if isinstance(wanted, t.Instance) else ())]
                untyped = any(isinstance(t.get_proper_type(part), t.AnyType) for part in parts)
                loose = untyped and bool(shaped(value.type))
            if loose:
                name = name_of(value.node)
                return f"{name} has Any among its parameters, so mypy does not check this call"
    return None


def _loose_object(value: Value) -> str | None:
    node, parent, type_ = value.node, value.parent, value.type
    if isinstance(parent, n.MemberExpr) and parent.name != "__call__":
        return None
    if has_every_attribute(type_):
        return f"{name_of(node)} has any attribute, at type Any, so it may not be passed around"
    targets = parent.lvalues if isinstance(parent, n.AssignmentStmt) else [node]
    kept = all(isinstance(target, n.RefExpr) and target.is_inferred_def for target in targets)
    if isinstance(type_, t.Instance) and not (value.is_called or kept) and takes_anything(type_):
        return (
            f"the parameters of a {type_.type.name} are Any to mypy, so it may only be called; "
            "define a function with annotations instead"
        )
    return None


def _loose_call(value: Value) -> str | None:
    """mypy does not check the arguments of a cached function, or of a class that is a value."""
    if not isinstance(call := value.node, n.CallExpr):
        return None
    callee, name = value.tree.type_of(call.callee), name_of(call)
    for held in alternatives(value._replace(node=call.callee).declared):
        if isinstance(held, t.TypeType) and shaped(held.item) and name != "cls":
            return f"{name} may be a subclass with other parameters, which mypy does not check"
    is_loose = isinstance(callee, t.Instance) and takes_anything(callee)
    if not is_loose or as_instance_of(callee, "functools.partial"):  # mypy has a plugin for that.
        return None
    symbol = getattr(call.callee, "node", None)
    declared = signatures(symbol.func.type) if isinstance(symbol, n.Decorator) else []
    given = [(value.tree.type_of(actual), f) for actual, f in passed(call, value.tree, declared)]
    if declared and all(actual and is_subtype(actual, formal) for actual, formal in given):
        return None
    return f"the parameters of {name} are Any to mypy, and these arguments may not fit them"


def _spread(value: Value) -> str | None:
    """mypy knows the items of `*xs` only if `xs` is a tuple, or a generic collection."""
    call, kind = value.parent, n.ARG_STAR if isinstance(value.parent, n.StarExpr) else None
    if isinstance(call, n.CallExpr):
        kind = dict(zip(call.args, call.arg_kinds, strict=True)).get(value.node)
    elif isinstance(call, n.DictExpr) and (None, value.node) in call.items:
        kind = n.ARG_STAR2
    base = "typing.Iterable" if kind == n.ARG_STAR else "typing.Mapping"
    for each in alternatives(value.type) if kind and kind.is_star() else ():
        if isinstance(each, t.TypedDictType) and _takes_code(call, value.tree):
            return "a TypedDict may hold more keys than its type, so ** could bring any code here"
        if isinstance(each, t.TupleType | t.TypedDictType | t.ParamSpecType):
            continue
        formals = [f for actual, f in passed(call, value.tree) if actual is value.node]
        if seen := as_instance_of(each, base):
            fits = formals and all(is_subtype(seen.args[-1], erase_typevars(f)) for f in formals)
            if fits or (isinstance(each, t.Instance) and each.args):
                continue
        return "mypy takes the items for Any when this is unpacked; write list(…) or dict(…)"
    return None


def _takes_code(node: n.Node, tree: Tree) -> bool:
    callee = signatures(tree.type_of(node.callee)) if isinstance(node, n.CallExpr) else []
    return bool(shaped(tree.type_of(node), *callee))


def _unread_source(value: Value) -> str | None:
    """Only the embedding, the standard library and audited modules are known to keep their word."""
    if "." not in (name := _owner(value)) or in_embedding(name) or is_standard(name):
        return None
    read = any(name.startswith(f"{module}.") for module in value.audited)
    if read or (name.startswith("beartype.") and name.endswith(".beartype")):
        return None
    given: list[t.Type | None] = [s.ret_type for s in signatures(value.type)] or [value.type]
    if value.is_called and isinstance(value.parent, n.CallExpr):
        given = [value.tree.type_of(value.parent)]
    elif isinstance(value.parent, n.Decorator):
        given = [value.parent.var.type]
    elif is_class(value.type) or isinstance(value.parent, n.ClassDef):
        return None
    guards = [s.type_guard or s.type_is for s in signatures(value.type)]
    if shaped(*given, *guards):
        return f"{name} could give ill-typed code, and is a library's, which verify does not read"
    return None


def _owner(value: Value) -> str:
    """The full name of what the expression refers to."""
    node = value.node
    if isinstance(node, n.MemberExpr) and not node.fullname:
        owners = [owner_of(node.name, x) for x in alternatives(value.tree.type_of(node.expr))]
        names = [f"{owner.fullname}.{node.name}" for owner in owners if owner]
        return min(names, key=is_standard, default="")
    if value.is_called and isinstance(value.type, t.Instance):
        return f"{value.type.type.fullname}.__call__"
    return fullname_of(node) if isinstance(node, n.RefExpr) and node.kind != n.LDEF else ""


RULES: Final = (_unchecked_call, _loose_object, _loose_call, _spread, _unread_source)
