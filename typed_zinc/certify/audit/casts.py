"""The rules for `cast`, for reflection, and for what does their work under another name."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from mypy import nodes as n
from mypy import types as t
from mypy.subtypes import is_proper_subtype
from mypy.typevars import fill_typevars

from typed_zinc.certify.audit.names import REFLECTION, banned
from typed_zinc.certify.audit.types import (
    CONSTRUCTOR,
    alternatives,
    as_instance_of,
    in_embedding,
    is_class,
    is_standard,
    shaped,
    signatures,
    variables_in,
)
from typed_zinc.certify.audit.value import Value, name_of, passed, tested_by


def _banned_name(value: Value) -> str | None:
    node = value.node
    if isinstance(node, n.MemberExpr | n.SuperExpr) and node.name in REFLECTION:
        return f"{node.name} reaches behind an object's type, where mypy does not follow"
    if isinstance(node, n.RefExpr) and not isinstance(node.node, n.MypyFile):
        return banned(node.fullname)
    return None


def _narrowed(value: Value) -> str | None:
    """No test at run time sees an index, and what an assignment showed may have changed since."""
    if not isinstance(value.node, n.RefExpr | n.IndexExpr) or not shaped(value.type):
        return None
    wide, narrow = alternatives(value.declared), alternatives(value.type)
    gained = any(_gains_an_index(each, wide) for each in narrow if each not in wide)
    classes = {each.type for each in narrow if isinstance(each, t.Instance)}
    rivals = [
        x for x in wide if isinstance(x, t.Instance) and x.type in classes and x not in narrow
    ]
    if gained or (len(wide) > 1 and shaped(*rivals)):
        return (
            f"{name_of(value.node)} has a wider type or a union, and narrowing it is a cast: "
            "no test at run time sees the machine's indices"
        )
    return None


def _gains_an_index(narrow: t.ProperType, wide: Sequence[t.ProperType]) -> bool:
    """Whether the narrow type has arguments that none of the wide types could have given it."""
    if isinstance(narrow, t.TypeVarType) and any(getattr(x, "id", None) == narrow.id for x in wide):
        narrow = t.get_proper_type(narrow.upper_bound)
    arguments = narrow.args if isinstance(narrow, t.Instance) else ()
    indexed = isinstance(narrow, t.Instance) and arguments and in_embedding(narrow.type.fullname)
    if not (indexed or shaped(*arguments) or any(variables_in(narrow))):
        return False
    bounds = t.get_proper_types(
        [x.upper_bound if isinstance(x, t.TypeVarType) else x for x in wide]
    )
    sources = [bound for bound in bounds if is_proper_subtype(narrow, bound)]
    return bool(sources) and all(isinstance(x, t.Instance) and not x.args for x in sources)


def _existential(value: Value) -> str | None:
    """`Open` takes the types of the fields from the data type, so that must determine them."""
    if not isinstance(value.type, t.FunctionLike) or not is_class(value.type) or tested_by(value):
        return None
    info = value.type.type_object()
    if (constructor := as_instance_of(fill_typevars(info), CONSTRUCTOR)) is None:
        return None
    data, fields = [{v.name for v in variables_in(index)} for index in constructor.args]
    if hidden := fields - data:
        return f"the fields of {info.name} use {min(hidden)}, which its data type must have too"
    return None


def _truth_as_a_number(value: Value) -> str | None:
    """To Python `True` is an `int`. Once it has that type, `Int` would push it."""
    type_ = value.type.fallback if isinstance(value.type, t.LiteralType) else value.type
    if not as_instance_of(type_, "builtins.bool"):
        return None
    wanted = {x.type.fullname for x in alternatives(_wanted(value)) if isinstance(x, t.Instance)}
    if "builtins.int" in wanted and "builtins.bool" not in wanted:
        return "this bool passes for an int, and to the machine it is none; write int(…)"
    return None


def _wanted(value: Value) -> t.Type | None:
    """The type that the place of an expression gives it."""
    tree = value.tree
    match parent := value.parent:
        case n.ReturnStmt():
            function = next(f for f in tree.around(parent) if isinstance(f, n.FuncItem))
            return next((signature.ret_type for signature in signatures(function.type)), None)
        case n.AssignmentStmt(lvalues=[target, *_]):
            return value._replace(node=target).declared
        case n.Argument():
            return parent.variable.type
        case n.CallExpr(callee=n.RefExpr() as callee) if not is_standard(callee.fullname):
            return next((f for actual, f in passed(parent, tree) if actual is value.node), None)
        case n.ListExpr() | n.SetExpr():
            return next(iter(getattr(tree.type_of(parent), "args", ())), None)
        case n.ConditionalExpr() if value.node is not parent.cond:
            return tree.type_of(parent)
    return None


RULES: Final = (_banned_name, _narrowed, _existential, _truth_as_a_number)
