"""The rules for values that mypy checks nothing of: `Any`, `Never` and bare generics."""

from __future__ import annotations

from typing import Final

from mypy import nodes as n
from mypy import types as t

from typed_zinc.certify.audit.tree import spelt_type
from typed_zinc.certify.audit.types import (
    alternatives,
    inferred_any,
    is_class,
    is_standard,
    signatures,
    written_any,
)
from typed_zinc.certify.audit.value import Value, class_of, fullname_of, name_of, passed, tested_by

HOLDS_ANY: Final = "this has a type with Any in it, so mypy checks nothing of it"
_IS_NEVER: Final = "this has type Never, which mypy lets stand for any type"
CONSEQUENCES: Final = (HOLDS_ANY, _IS_NEVER)
"""The complaints that are worth showing only where no cause was found."""

_SOURCES: Final = (n.RefExpr, n.CallExpr, n.IndexExpr, n.OpExpr, n.UnaryExpr, n.SuperExpr)
_SUSPENSIONS: Final = (n.AwaitExpr, n.YieldExpr, n.YieldFromExpr)
_CONVERSIONS: Final = ("int", "float", "bool", "str", "bytes", "len", "repr", "print")


def any_message(subject: str, found: t.Type) -> str:
    origin = found.source_any or found if isinstance(found, t.AnyType) else None
    if origin and origin.type_of_any == t.TypeOfAny.from_error:
        return HOLDS_ANY
    if origin and origin.type_of_any == t.TypeOfAny.unannotated:
        return f"{subject} has type Any for want of an annotation, so mypy checks nothing of it"
    if origin and origin.type_of_any == t.TypeOfAny.from_omitted_generics:
        return f"{subject} has a bare generic in its type, whose arguments are Any"
    if origin and origin.type_of_any == t.TypeOfAny.from_unimported_type:
        return (
            f"{subject} has type Any, since mypy has no types for its module; "
            "only the body of a primitive may use such a library"
        )
    if isinstance(found, t.Instance) and not found.type.fallback_to_any:
        return f"{subject} has a bare `type` in its type, which stands for type[Any]"
    return f"{subject} has Any in its type, which is an escape: mypy checks nothing of it"


def _any(value: Value) -> str | None:
    node, tree = value.node, value.tree
    if isinstance(spelt := spelt_type(node) or getattr(node, "as_type", None), t.Type):
        return any_message("this type", found) if (found := written_any(spelt)) else None
    if isinstance(node, n.CallExpr) and not tree.was_checked(node):
        return "mypy gave this call no type, so it has not checked it"
    if not isinstance(node, _SOURCES + _SUSPENSIONS) or is_class(type_ := value.type):
        return None
    if value.is_called and signatures(type_):  # What it gives is judged in its turn.
        return None
    if (found := inferred_any(type_)) is None or _is_contained(value):
        return None
    symbol = node.node if isinstance(node, n.NameExpr) else None
    functions = [f for f in tree.around(node) if isinstance(f, n.FuncItem)]
    is_parameter = any(symbol is a.variable for f in functions for a in f.arguments)
    own = isinstance(symbol, n.Var) and not symbol.is_suppressed_import and not is_parameter
    own |= symbol in tree.parent
    parts = [node.callee] if isinstance(node, n.CallExpr) else tree.children[node]
    sources = [type_ for type_ in map(tree.type_of, parts) if not signatures(type_)]
    if own or inferred_any(*sources):
        return HOLDS_ANY
    subject = f"the result of {name_of(node)}" if isinstance(node, n.CallExpr) else name_of(node)
    return any_message(subject, found)


def _is_contained(value: Value) -> bool:
    """Whether the `Any` goes no further, as in `int(2 ** n)` or `return NotImplemented`."""
    node, tree = value.node, value.tree
    if isinstance(value.parent, n.ExpressionStmt) and isinstance(node, (n.CallExpr, *_SUSPENSIONS)):
        return True
    if isinstance(node, n.CallExpr) and fullname_of(node.callee) == "dataclasses.field":
        return not {"default", "default_factory"} & set(node.arg_names)
    if fullname_of(node) == "builtins.NotImplemented":
        functions = [f.name for f in tree.around(node) if isinstance(f, n.FuncDef)]
        special = bool(functions) and functions[0].startswith("__") and functions[0] != "__call__"
        return special and isinstance(value.parent, n.ReturnStmt)
    if isinstance(node, n.NameExpr):
        return False
    inner: n.Node = node
    while isinstance(outer := tree.parent[inner], n.IndexExpr | n.OpExpr | n.UnaryExpr):
        inner = outer
    converts = isinstance(outer, n.CallExpr) and inner is not outer.callee
    name = fullname_of(outer.callee) if converts and isinstance(outer, n.CallExpr) else ""
    return name.startswith("builtins.") and name.removeprefix("builtins.") in _CONVERSIONS


def _never(value: Value) -> str | None:
    ends = (n.ExpressionStmt, n.ReturnStmt, n.OpExpr, n.ConditionalExpr)
    if isinstance(value.type, t.UninhabitedType) and not isinstance(value.parent, ends):
        return _IS_NEVER
    return None


def _bare_generic(value: Value) -> str | None:
    """As a function, a generic class keeps its variables. As a type it has `Any` for them."""
    node, info = value.node, class_of(value.node)
    if info and info.is_protocol and tested_by(value) and not is_standard(info.fullname):
        return f"a test for the protocol {info.name} sees no types, so it is a cast"
    symbol = node.node if isinstance(node, n.RefExpr) else None
    variables = info.defn.type_vars if info else getattr(symbol, "alias_tvars", [])
    if all(variable.has_default() for variable in variables):
        return None
    if not value.tree.is_passed(node) or tested_by(value):
        return None
    formals = [f for actual, f in passed(value.parent, value.tree) if actual is node]
    functions = [signatures(each) for formal in formals for each in alternatives(formal)]
    if functions and all(found and not any(map(_takes_never, found)) for found in functions):
        return None
    name = name_of(node)
    return f"{name} is a bare generic, so its arguments are Any; write {name}[…]"


def _takes_never(signature: t.CallableType) -> bool:
    """That is how `begin` and its like take a class for a type."""
    formals = t.get_proper_types(signature.arg_types)
    return any(isinstance(formal, t.UninhabitedType) and not formal.ambiguous for formal in formals)


RULES: Final = (_bare_generic, _any, _never)
