"""The escapes that a statement can be: a type that is declared, or a change that mypy misjudges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Final

from mypy import nodes as n
from mypy import types as t
from mypy.expandtype import expand_type
from mypy.subtypes import find_member, is_same_type, is_subtype
from mypy.typevars import fill_typevars

from typed_zinc.certify.audit.names import UNSEEN, banned
from typed_zinc.certify.audit.tree import Tree
from typed_zinc.certify.audit.types import (
    alternatives,
    as_instance_of,
    in_embedding,
    inferred_any,
    is_standard,
    owner_of,
    shaped,
    signatures,
    takes_anything,
    variables_in,
    written_any,
)
from typed_zinc.certify.audit.untyped import any_message
from typed_zinc.certify.audit.value import fullname_of, name_of

_LABELS: Final = ("__doc__", "__name__", "__qualname__")
_CELLS: Final = ("contents", "content", "origin")
"""The attributes of the embedding that are there to be set."""
_MAKERS: Final = ("__init", "__post_init", "__new", "__replace", "__mypy", "_replace", "_make")
"""The methods that make a new object, and so may take anything of its type."""


def complaints(node: n.Node, tree: Tree) -> Iterator[str]:
    match node:
        case n.FuncDef():
            yield from _function(node)
        case n.Decorator():
            yield from _decorated(node)
        case n.ClassDef():
            yield from _class(node, tree)
        case n.AssignmentStmt():
            yield from _assignment(node, tree)
        case n.TypeAliasStmt(name=n.NameExpr(name=name)):
            alias = node.alias_node
            yield from _written(
                name, *([alias.target, *_bounds(*alias.alias_tvars)] if alias else ())
            )
        case n.ForStmt():
            yield from _written("the loop's variable", node.index_type)
            if not inferred_any(tree.type_of(node.expr)) and (
                found := inferred_any(node.inferred_item_type)
            ):
                yield any_message("the loop's variable", found)
        case n.WithStmt():
            yield from _written("the variable", *node.analyzed_types)
        case n.MemberExpr() if tree.is_target(node):
            yield from _attribute(node, tree)
        case n.NameExpr() if node.name in UNSEEN and tree.is_target(node):
            yield _unseen(node.name)
        case n.NameExpr(name="__all__"):
            yield from _exports(node, tree)


def _unseen(name: str) -> str:
    return f"{name} changes what Python does in a way that mypy does not follow"


def _written(subject: str, *types: t.Type | None) -> Iterator[str]:
    if found := written_any(*types):
        yield any_message(subject, found)


def _bounds(*variables: t.TypeVarLikeType | n.TypeVarLikeExpr) -> list[t.Type]:
    absent = t.TypeOfAny.from_omitted_generics
    defaults = [v.default for v in variables if getattr(v.default, "type_of_any", 0) != absent]
    values = [value for v in variables for value in getattr(v, "values", ())]
    return [*[v.upper_bound for v in variables], *defaults, *values]


def _function(node: n.FuncDef) -> Iterator[str]:
    if node.name in UNSEEN:
        yield _unseen(node.name)
    if not isinstance(signature := node.type, t.CallableType):
        yield f"{node.name} has no annotations, so its type is Any"
        return
    if node.name == "__getattr__" and node.info and shaped(signature.ret_type):
        yield "__getattr__ gives its type to every attribute that a subclass adds, so it is a cast"
    if signature.type_guard or signature.type_is:
        yield f"{node.name} returns a TypeGuard or TypeIs, which mypy believes as it does a cast"
    if any(getattr(variable, "values", ()) for variable in signature.variables):
        yield f"mypy reads only copies of {node.name}; use a bound, not constraints"
    yield from _written(node.name, signature, *_bounds(*signature.variables))
    if node.info and not node.is_static and signature.arg_types and node.name != "__init__":
        counts = Counter(variable.id for variable in variables_in(signature.arg_types[0]))
        if max(counts.values(), default=0) > 1:
            yield "mypy ignores a repeated type variable in the annotation of self"
    for argument, type_ in zip(node.arguments, signature.arg_types, strict=True):
        if _is_shared(argument.initializer, type_):
            yield f"one default of {argument.variable.name} would serve every instance of its type"


def _is_shared(value: n.Expression | None, type_: t.Type | None) -> bool:
    """Whether one mutable object would be given several types: ML's value restriction."""
    if isinstance(value, n.CallExpr) and fullname_of(value.callee) == "dataclasses.field":
        value = dict(zip(value.arg_names, value.args, strict=True)).get("default")
    if isinstance(value, n.TupleExpr):
        return any(_is_shared(item, type_) for item in value.items)
    fresh = not isinstance(value, n.RefExpr | n.TempNode | n.LambdaExpr | n.EllipsisExpr | None)
    return fresh and type_ is not None and any(variables_in(type_)) and not _is_literal(value)


def _is_literal(value: n.Expression | None) -> bool:
    return isinstance(value, n.IntExpr | n.StrExpr | n.BytesExpr | n.FloatExpr)


def _decorated(node: n.Decorator) -> Iterator[str]:
    if found := inferred_any(node.var.type):
        yield any_message(f"{node.name}, once decorated,", found)
    declared = signatures(node.func.type) if takes_anything(node.var.type) else []
    if any(shaped(*signature.arg_types) or any(variables_in(signature)) for signature in declared):
        yield f"the decorator makes the parameters of {node.name} Any to mypy"


def _class(node: n.ClassDef, tree: Tree) -> Iterator[str]:
    info = node.info
    if info.fallback_to_any:
        yield f"{node.name} has a base of type Any, so mypy lets it stand for anything"
    yield from _written(
        node.name, *[x for base in info.bases for x in base.args], *_bounds(*node.type_vars)
    )
    meta = info.metaclass_type
    if info.is_metaclass() or (
        meta and not is_standard(meta.type.fullname) and shaped(fill_typevars(info))
    ):
        yield _unseen("a metaclass")
    for decorator in node.decorators:
        head = decorator.callee if isinstance(decorator, n.CallExpr) else decorator
        returned = [s.ret_type for s in signatures(tree.type_of(decorator)) if s.arg_types]
        kept = [r.item if isinstance(r, t.TypeType) else r for r in t.get_proper_types(returned)]
        if not is_standard(fullname_of(head)) and not any(
            isinstance(r, t.TypeVarType) for r in kept
        ):
            yield f"mypy ignores what {name_of(decorator)} returns; its type must be T -> T"
    for first, second in combinations(info.bases, 2):
        for shared in set(first.type.mro) & set(second.type.mro):
            one, other = [as_instance_of(base, shared.fullname) for base in (first, second)]
            if one and other and shaped(one, other) and not is_same_type(one, other):
                yield f"{node.name} inherits {shared.name} at two types, and mypy checks only one"
    yield from _variance(info)


def _variance(info: n.TypeInfo) -> Iterator[str]:
    """mypy checks a declared variance only at the surface of a signature."""
    this, anything = fill_typevars(info), t.Instance(info.mro[-1], [])
    for variable in _varying(info):
        members = [name for name in info.names if not name.startswith(_MAKERS)]
        types = [find_member(name, this, this) for name in members if isinstance(this, t.Instance)]
        for type_ in [*info.bases, *[each for each in types if each]]:
            if variable in variables_in(type_):
                wider = expand_type(type_, {variable.id: anything})
                pair = (type_, wider) if variable.variance == n.COVARIANT else (wider, type_)
                if not is_subtype(*pair):
                    yield f"{info.name} may not vary in {variable.name}, given what it holds"


def _varying(info: n.TypeInfo) -> list[t.TypeVarType]:
    variables = [v for v in info.defn.type_vars if isinstance(v, t.TypeVarType)]
    return [v for v in variables if v.variance in (n.COVARIANT, n.CONTRAVARIANT)]


def _assignment(node: n.AssignmentStmt, tree: Tree) -> Iterator[str]:
    target = node.lvalues[0]
    name, form = name_of(target), getattr(node.rvalue, "analyzed", None)
    if isinstance(form, n.TypeAliasExpr):
        yield from _written(name, form.node.target)
    elif node.is_alias_def:  # A second name for a class or a special form, judged where it is used.
        yield from filter(None, [banned(fullname_of(node.rvalue))])
    elif isinstance(form, n.TypeVarLikeExpr):
        yield from _written(name, *_bounds(form))
    elif isinstance(form, n.NamedTupleExpr | n.TypedDictExpr):
        yield from _written(name, form.info.tuple_type, form.info.typeddict_type)
    elif isinstance(form, n.NewTypeExpr):
        yield from _written(name, form.old_type)
    elif node.unanalyzed_type is not None:
        yield from _written(name, node.type)
    in_class = isinstance(tree.parent.get(tree.parent[node]), n.ClassDef)
    if in_class and not node.is_alias_def and _is_shared(node.rvalue, node.type):
        yield f"one value of {name} would serve every instance of its type"


def _attribute(node: n.MemberExpr, tree: Tree) -> Iterator[str]:
    """An assignment to an attribute."""
    symbol = getattr(node.expr, "node", None)
    functions = [f.name for f in tree.around(node) if isinstance(f, n.FuncDef)]
    is_self = isinstance(symbol, n.Var) and symbol.is_self
    if node.name.startswith("__") and node.name.endswith("__") and node.name not in _LABELS:
        yield _unseen(f"assigning to {node.name}")
    if isinstance(symbol, n.MypyFile):
        yield f"this replaces {node.name} in the module {symbol.name}, behind mypy's back"
    for holder in alternatives(tree.type_of(node.expr)):
        if (info := owner_of(node.name, holder)) is None:
            continue
        if in_embedding(info.fullname) and not is_self and node.name not in _CELLS:
            yield f"this changes {node.name} in a part of the machine, behind its typing rule"
        declared = info.names[node.name].type
        varies = declared and set(variables_in(declared)) & set(_varying(info))
        if varies and not (is_self and functions[:1] in (["__init__"], ["__post_init__"])):
            yield f"{info.name} varies in the type of {node.name}, so that may not be assigned to"


def _exports(node: n.NameExpr, tree: Tree) -> Iterator[str]:
    value = getattr(tree.parent[node], "rvalue", None)
    items = value.items if isinstance(value, n.ListExpr | n.TupleExpr) else [node]
    if not all(isinstance(item, n.StrExpr) for item in items):
        yield "__all__ must be a plain list of strings, or mypy cannot tell what `import *` binds"
