"""Questions about mypy's types: where `Any` hides in one, and whether it concerns the machine."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import Final

from mypy import nodes as n
from mypy import types as t
from mypy.maptype import map_instance_to_supertype
from mypy.subtypes import find_member

CODE: Final = "typed_zinc.embedding.gadts.Code"
STATIC_CODE: Final = "typed_zinc.machines.spine.embedding.Code"
CONSTRUCTOR: Final = "typed_zinc.embedding.constructors.Constructor"

_EMBEDDING: Final = (
    "typed_zinc.embedding.",
    "typed_zinc.forward.",
    "typed_zinc.fragments.",
    "typed_zinc.core.ops.",
    "typed_zinc.core.values.",
    "typed_zinc.machines.spine.embedding.",
    "typed_zinc_access.",
)
_STANDARD: Final = sys.stdlib_module_names | {"_typeshed", "typing_extensions"}


def in_embedding(fullname: str) -> bool:
    """Whether the name's type is one of the machine's rules, or of its primitives."""
    return fullname.startswith(_EMBEDDING)


def is_standard(fullname: str) -> bool:
    return fullname.partition(".")[0] in _STANDARD


def as_instance_of(type_: t.Type | None, fullname: str) -> t.Instance | None:
    """The type, seen as its base class of that name."""
    if isinstance(type_ := t.get_proper_type(type_), t.Instance):
        for base in type_.type.mro:
            if base.fullname == fullname:
                return map_instance_to_supertype(type_, base)
    return None


def alternatives(type_: t.Type | None) -> list[t.ProperType]:
    """The members of a union but `None`; or the type itself."""
    items = t.flatten_nested_unions([type_] if type_ else [])
    return [item for item in t.get_proper_types(items) if not isinstance(item, t.NoneType)]


def signatures(type_: t.Type | None) -> list[t.CallableType]:
    """The ways to call a value of the type."""
    if isinstance(type_ := t.get_proper_type(type_), t.Instance):
        type_ = t.get_proper_type(find_member("__call__", type_, type_, is_operator=True))
    return list(type_.items) if isinstance(type_, t.FunctionLike) else []


def owner_of(attribute: str, holder: t.Type | None) -> n.TypeInfo | None:
    """The class that declares an attribute of this object, or of this class."""
    match holder := t.get_proper_type(holder):
        case t.Instance():
            return holder.type.get_containing_type_info(attribute)
        case t.FunctionLike() if holder.is_type_obj():
            return holder.type_object().get_containing_type_info(attribute)
        case t.TypeType():
            return owner_of(attribute, holder.item)
        case t.TypeVarType():
            return owner_of(attribute, holder.upper_bound)
        case t.TupleType():
            return owner_of(attribute, holder.partial_fallback)
    return None


def is_class(type_: t.Type | None) -> bool:
    return isinstance(type_ := t.get_proper_type(type_), t.FunctionLike) and type_.is_type_obj()


def _inside(type_: t.Type) -> list[t.Type]:
    match type_:
        case t.TypeAliasType() if type_.alias is not None:
            return [type_.alias.target, *type_.args]
        case t.Instance():
            return list(type_.args)
        case t.CallableType() if not type_.is_type_obj():
            return [*type_.arg_types, type_.ret_type]
        case t.Overloaded() | t.TupleType() | t.UnionType():
            return list(type_.items)
        case t.TypedDictType():
            return list(type_.items.values())
        case t.Parameters():
            return list(type_.arg_types)
        case t.TypeType():
            return [type_.item]
        case t.UnpackType():
            return [type_.type]
    return []


class Search:
    """Finds a part of a type that passes a test. Shared parts that hold none are read once."""

    def __init__(
        self,
        test: Callable[[t.Type], bool],
        inside: Callable[[t.Type], list[t.Type]] = _inside,
    ) -> None:
        self._test, self._inside = test, inside
        self._clean: dict[int, t.Type] = {}

    def __call__(self, *types: t.Type | None) -> t.Type | None:
        pending, seen = [type_ for type_ in types if type_ is not None], {}
        while pending:
            if id(type_ := pending.pop()) not in self._clean and id(type_) not in seen:
                if self._test(type_):
                    return type_
                seen[id(type_)] = type_
                pending += self._inside(type_)
        self._clean |= seen
        return None


def _is_any(type_: t.Type) -> bool:
    """mypy lets a bare `type` stand for any class, and a subclass of `Any` for anything."""
    if isinstance(type_, t.Instance):
        return type_.type.fallback_to_any or type_.type.fullname == "builtins.type"
    return isinstance(type_, t.AnyType)


def _inside_inferred(type_: t.Type) -> list[t.Type]:
    """The standard library writes `str | Any` for a `str` that is seldom `None`. mypy checks it."""
    if isinstance(type_, t.UnionType):
        known = [item for item in alternatives(type_) if not isinstance(item, t.AnyType)]
        if known and not shaped(*known) and not any(map(_is_object, known)):
            return list(known)
    return _inside(type_)


def _is_object(type_: t.ProperType) -> bool:
    return isinstance(type_, t.Instance) and type_.type.fullname == "builtins.object"


def _is_shaped(type_: t.Type) -> bool:
    if isinstance(type_, t.Instance):
        return any(base.type_vars and in_embedding(base.fullname) for base in type_.type.mro)
    return isinstance(type_, t.TypeVarLikeType)


def _is_code(type_: t.Type) -> bool:
    names = (CODE, STATIC_CODE, "typed_zinc.forward.Block")
    return isinstance(type_, t.Instance) and any(map(type_.type.has_base, names))


def _inside_or_held(type_: t.Type) -> list[t.Type]:
    """The parts of a type, with the attributes of a user's class and the parameters of a class."""
    if isinstance(type_, t.TypeAliasType):
        return _inside(type_) if type_.is_recursive else [t.get_proper_type(type_)]
    if isinstance(type_, t.CallableType):
        return [*type_.arg_types, type_.ret_type]
    bases = type_.type.mro if isinstance(type_, t.Instance) else []
    own = [
        b for b in bases if not is_standard(b.fullname) and not b.fullname.startswith("typed_zinc")
    ]
    held = [symbol.node for base in own for symbol in base.names.values()]
    return [*_inside(type_), *[v.type for v in held if isinstance(v, n.Var) and v.type]]


written_any: Final = Search(_is_any)
inferred_any: Final = Search(_is_any, _inside_inferred)
shaped: Final = Search(_is_shaped, _inside_or_held)
"""Finds an index of the machine, or a variable that could stand for one. Python checks neither."""
code_in: Final = Search(_is_code, _inside_or_held)


def variables_in(*types: t.Type) -> Iterator[t.TypeVarLikeType]:
    pending = list(types)
    while pending:
        if isinstance(type_ := pending.pop(), t.TypeVarLikeType):
            yield type_
        elif isinstance(type_, t.TypeAliasType):
            pending += type_.args
        else:
            pending += _inside(type_)


def takes_anything(type_: t.Type | None) -> bool:
    """Whether it is a function whose arguments go unchecked, as `partial` and `cache` give."""
    return any(
        kind.is_star() and (_is_any(formal) or as_instance_of(formal, "typing.Hashable") == formal)
        for signature in signatures(type_)
        for kind, formal in zip(
            signature.arg_kinds, t.get_proper_types(signature.arg_types), strict=True
        )
    )


def has_every_attribute(type_: t.Type | None) -> bool:
    """Whether it fits every protocol, as a module or a `SimpleNamespace` does."""
    if not isinstance(type_ := t.get_proper_type(type_), t.Instance):
        return False
    methods = [type_.type.get_method(name) for name in ("__getattr__", "__getattribute__")]
    return any(
        inferred_any(signature.ret_type)
        for method in methods
        if method and method.info.fullname != "builtins.object"
        for signature in signatures(method.type)
    )
