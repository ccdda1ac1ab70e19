"""The escapes that an expression can be. Each rule gives its complaint, or nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Final, NamedTuple

from mypy import nodes as n
from mypy import types as t
from mypy.argmap import map_actuals_to_formals
from mypy.erasetype import erase_typevars
from mypy.subtypes import find_member, is_proper_subtype, is_subtype
from mypy.typevars import fill_typevars

from typed_zinc.certify.audit.names import REFLECTION, banned
from typed_zinc.certify.audit.tree import Tree, spelt_type
from typed_zinc.certify.audit.types import (
    CONSTRUCTOR,
    alternatives,
    as_instance_of,
    has_every_attribute,
    in_embedding,
    inferred_any,
    is_class,
    is_standard,
    owner_of,
    shaped,
    signatures,
    takes_anything,
    variables_in,
    written_any,
)

CONSEQUENCE: Final = "this has a type with Any in it, so mypy checks nothing of it"
"""The complaint that is worth showing only where its cause was not found."""

_SOURCES: Final = (n.RefExpr, n.CallExpr, n.IndexExpr, n.OpExpr, n.UnaryExpr, n.SuperExpr)
_SUSPENSIONS: Final = (n.AwaitExpr, n.YieldExpr, n.YieldFromExpr)
_CONVERSIONS: Final = ("int", "float", "bool", "str", "bytes", "len", "repr", "print")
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

    def complaints(self) -> Iterator[str]:
        return (complaint for rule in _RULES if (complaint := rule(self)))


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


def any_message(subject: str, found: t.Type) -> str:
    origin = found.source_any or found if isinstance(found, t.AnyType) else None
    if origin and origin.type_of_any == t.TypeOfAny.from_error:
        return CONSEQUENCE
    if origin and origin.type_of_any == t.TypeOfAny.unannotated:
        return f"{subject} has type Any for want of an annotation, so mypy checks nothing of it"
    if origin and origin.type_of_any == t.TypeOfAny.from_omitted_generics:
        return f"{subject} has a bare generic in its type, whose arguments are Any"
    if origin and origin.type_of_any == t.TypeOfAny.from_unimported_type:
        return (
            f"{subject} has type Any, since mypy has no types for its module; "
            "only the body of a primitive may use such a library"
        )
    what = (
        "a bare `type`, which is type[Any]," if str(found) in ("builtins.type", "type") else "Any"
    )
    return f"{subject} has {what} in its type, which is an escape: mypy checks nothing of it"


def _banned_name(value: Value) -> str | None:
    node = value.node
    if isinstance(node, n.MemberExpr | n.SuperExpr) and node.name in REFLECTION:
        return f"{node.name} reaches behind an object's type, where mypy does not follow"
    if isinstance(node, n.RefExpr) and not isinstance(node.node, n.MypyFile):
        return banned(node.fullname)
    return None


def _any(value: Value) -> str | None:
    node, tree = value.node, value.tree
    if isinstance(spelt := spelt_type(node) or getattr(node, "as_type", None), t.Type):
        return any_message("this type", found) if (found := written_any(spelt)) else None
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
    parts = [node.callee] if isinstance(node, n.CallExpr) else tree.children[node]
    sources = [type_ for type_ in map(tree.type_of, parts) if not signatures(type_)]
    if own or inferred_any(*sources):
        return CONSEQUENCE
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
        return "this has type Never, which mypy lets stand for any type"
    return None


def _class_of(node: n.Node) -> n.TypeInfo | None:
    symbol = node.node if isinstance(node, n.RefExpr) else None
    if isinstance(symbol, n.TypeAlias) and symbol.no_args:
        target = t.get_proper_type(symbol.target)
        return target.type if isinstance(target, t.Instance) else None
    return symbol if isinstance(symbol, n.TypeInfo) else None


def _tested_by(value: Value) -> n.Node | None:
    """The `isinstance` or pattern in which the value is the class."""
    inner: n.Node = value.node
    while isinstance(outer := value.tree.parent[inner], n.TupleExpr | n.OpExpr):
        inner = outer
    tests = isinstance(outer, n.CallExpr) and fullname_of(outer.callee) in _CLASS_TESTS
    second = tests and isinstance(outer, n.CallExpr) and inner in outer.args[1:]
    return outer if second or value.tree.field[inner] in ("class_ref", "types") else None


def _bare_generic(value: Value) -> str | None:
    """As a function, a generic class keeps its variables. As a type it has `Any` for them."""
    node, info = value.node, _class_of(value.node)
    if info and info.is_protocol and _tested_by(value) and not is_standard(info.fullname):
        return f"a test for the protocol {info.name} sees no types, so it is a cast"
    symbol = node.node if isinstance(node, n.RefExpr) else None
    variables = info.defn.type_vars if info else getattr(symbol, "alias_tvars", [])
    if all(variable.has_default() for variable in variables):
        return None
    if not value.tree.is_passed(node) or _tested_by(value):
        return None
    formals = [f for actual, f in _passed(value.parent, value.tree) if actual is node]
    functions = [signatures(each) for formal in formals for each in alternatives(formal)]
    if functions and all(found and not any(map(_takes_never, found)) for found in functions):
        return None
    name = name_of(node)
    return f"{name} is a bare generic, so its arguments are Any; write {name}[…]"


def _takes_never(signature: t.CallableType) -> bool:
    """That is how `begin` and its like take a class for a type."""
    return any(
        isinstance(x, t.UninhabitedType) and not x.ambiguous
        for x in t.get_proper_types(signature.arg_types)
    )


def _passed(call: n.Node, tree: Tree) -> list[tuple[n.Expression, t.ProperType]]:
    """Each argument of a call, with the type of its parameter. mypy does not record which overload
    it chose, so that is taken to be the first that fits, and in doubt all of them."""
    if not isinstance(call, n.CallExpr):
        return []
    given = [tree.type_of(x) or t.AnyType(t.TypeOfAny.special_form) for x in call.args]
    overloads, every = signatures(tree.type_of(call.callee)), []
    for signature in overloads:
        kinds, names = signature.arg_kinds, signature.arg_names
        mapping = map_actuals_to_formals(
            call.arg_kinds, call.arg_names, kinds, names, given.__getitem__
        )
        formals = t.get_proper_types(signature.arg_types)
        pairs = [
            (i, formal) for formal, actuals in zip(formals, mapping, strict=True) for i in actuals
        ]
        passed = [(call.args[i], formal) for i, formal in pairs]
        filled = all(
            found or not kind.is_required() for found, kind in zip(mapping, kinds, strict=True)
        )
        fitting = (is_subtype(given[i], erase_typevars(formal)) for i, formal in pairs)
        if len(overloads) > 1 and filled and len(pairs) == len(given) and all(fitting):
            return passed
        every += passed
    return every


def _unchecked_call(value: Value) -> str | None:
    """A library function with `Any` among its parameters can hand back anything as code."""
    for actual, formal in _passed(value.node, value.tree):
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
                return (
                    f"{name} has Any among its parameters, so mypy does not check this use of code"
                )
    return None


def _loose_object(value: Value) -> str | None:
    node, parent, type_ = value.node, value.parent, value.type
    if isinstance(parent, n.MemberExpr) and parent.name != "__call__":
        return None
    if has_every_attribute(type_):
        return f"{name_of(node)} has any attribute, at type Any, so it may not be passed around"
    kept = isinstance(parent, n.AssignmentStmt) and parent.unanalyzed_type is None
    kept = kept and all(
        getattr(x, "is_inferred_def", False) for x in getattr(parent, "lvalues", ())
    )
    if isinstance(type_, t.Instance) and not (value.is_called or kept) and takes_anything(type_):
        return (
            f"the parameters of a {type_.type.name} are Any to mypy, so it may only be called; "
            "define a function with annotations instead"
        )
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


def _unread_source(value: Value) -> str | None:
    """Only the embedding, the standard library and audited modules are known to keep their word."""
    if "." not in (name := _owner(value)) or in_embedding(name) or is_standard(name):
        return None
    parts = name.split(".")
    module = max(
        (".".join(parts[:i]) for i in range(1, len(parts))), key=value.audited.__contains__
    )
    if module in value.audited or (parts[0] == "beartype" and parts[-1] == "beartype"):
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


def _declared(value: Value) -> t.Type | None:
    """The type that the expression has before any narrowing."""
    match value.node:
        case n.RefExpr(node=n.Var() as variable):
            return variable.type
        case n.MemberExpr() as member:
            holders = alternatives(value.tree.type_of(member.expr))
            found = [find_member(member.name, h, h) for h in holders if isinstance(h, t.Instance)]
            known = [each for each in found if each]
            return t.UnionType.make_union(known) if known else None
        case n.IndexExpr() as item:
            holder, index = value.tree.type_of(item.base), item.index
            if isinstance(holder, t.TupleType) and isinstance(index, n.IntExpr):
                return holder.items[index.value] if index.value < len(holder.items) else None
            if isinstance(holder, t.TypedDictType) and isinstance(index, n.StrExpr):
                return holder.items.get(index.value)
            return next((s.ret_type for s in signatures(item.method_type)), None)
    return None


def _narrowed(value: Value) -> str | None:
    """No test at run time sees an index, and what an assignment showed may have changed since."""
    if not isinstance(value.node, n.RefExpr | n.IndexExpr) or (type_ := value.type) is None:
        return None
    if not shaped(type_) or (declared := _declared(value)) is None or declared is type_:
        return None
    wide = alternatives(declared)
    for narrow in [x for x in alternatives(type_) if shaped(x) and x not in wide]:
        generic = any(variables_in(narrow)) or any(map(shaped, getattr(narrow, "args", ())))
        indexed = (
            isinstance(narrow, t.Instance) and narrow.args and in_embedding(narrow.type.fullname)
        )
        sources = [x for x in wide if is_proper_subtype(narrow, x)]
        if (generic or indexed) and sources and not any(map(_has_arguments, sources)):
            return _narrowing(value)
    rivals = [x for x in wide if shaped(x) and _has_arguments(x) and x not in alternatives(type_)]
    kept = {x.type for x in alternatives(type_) if isinstance(x, t.Instance)}
    if len(wide) > 1 and any(isinstance(x, t.Instance) and x.type in kept for x in rivals):
        return _narrowing(value)
    return None


def _has_arguments(type_: t.ProperType) -> bool:
    return not isinstance(type_, t.Instance) or bool(type_.args)


def _narrowing(value: Value) -> str:
    return (
        f"{name_of(value.node)} has a wider type or a union, and narrowing it is a cast: "
        "no test at run time sees the machine's indices"
    )


def _existential(value: Value) -> str | None:
    """`Open` takes the types of the fields from the data type, so that must determine them."""
    if (
        not isinstance(type_ := value.type, t.FunctionLike)
        or not type_.is_type_obj()
        or _tested_by(value)
    ):
        return None
    info = type_.type_object()
    constructor = as_instance_of(fill_typevars(info), CONSTRUCTOR)
    data, fields = (
        [{v.name for v in variables_in(x)} for x in constructor.args]
        if constructor
        else (set(), set())
    )
    if hidden := fields - data:
        return f"the fields of {info.name} use {min(hidden)}, which its data type must have too"
    return None


def _spread(value: Value) -> str | None:
    """mypy knows the items of `*xs` only if `xs` is a tuple, or a generic collection."""
    call, kind = value.parent, n.ARG_STAR if isinstance(value.parent, n.StarExpr) else None
    if isinstance(call, n.CallExpr) and fullname_of(call.callee) != "builtins.print":
        kind = dict(zip(call.args, call.arg_kinds, strict=True)).get(value.node)
    base = "typing.Iterable" if kind == n.ARG_STAR else "typing.Mapping"
    for each in alternatives(value.type) if kind and kind.is_star() else ():
        generic = isinstance(each, t.Instance) and each.args and each.type.has_base(base)
        if not generic and not isinstance(each, t.TupleType | t.TypedDictType | t.ParamSpecType):
            return (
                "mypy takes the items of this for Any when it is unpacked; write list(…) or dict(…)"
            )
    return None


_RULES: Final = (
    _banned_name,
    _bare_generic,
    _any,
    _never,
    _unchecked_call,
    _loose_object,
    _unread_source,
    _narrowed,
    _existential,
    _spread,
)
