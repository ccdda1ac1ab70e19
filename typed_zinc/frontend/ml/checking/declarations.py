"""The meaning of annotations, type definitions and exceptions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking.environment import Environment
from typed_zinc.frontend.ml.checking.inclusion import require_definition
from typed_zinc.frontend.ml.checking.modules import parts_of
from typed_zinc.frontend.ml.checking.types import (
    ARROW,
    EXN,
    GENERIC,
    TUPLE,
    Declaration,
    Field,
    Place,
    Type,
    Variant,
    find,
    nodes,
    original,
    weak_variables,
)
from typed_zinc.frontend.ml.reading import syntax as s

_Variables: TypeAlias = Callable[[s.TypeVariable], Type]


def meaning(env: Environment, written: s.TypeExpr, variables: _Variables) -> Type:
    """A type of generic nodes, apart from what `variables` gives."""
    if isinstance(written, s.TypeVariable):
        return variables(written)
    args = [meaning(env, arg, variables) for arg in written.args]
    if written.path.name == "as":
        return _aliased(env, args[0], args[1], written.span)
    if written.label.startswith("?"):
        args[0] = Type(env.standard("option"), args[:1])
    if written.path.name in ("->", "*"):
        return Type(ARROW if written.path.name == "->" else TUPLE, args, label=written.label)
    declaration = env.find(Declaration, written.path)
    arity = len(declaration.params)
    if arity > 1 and [isinstance(a, s.TypeVariable) and not a.name for a in written.args] == [True]:
        args = [meaning(env, written.args[0], variables) for _ in range(arity)]
    if len(args) != arity:
        message = f"the type {written.path} requires {counted(arity)}, found {len(args)}"
        raise IllTypedError(message, written.span)
    return Type(declaration, args)


def _aliased(env: Environment, type_: Type, variable: Type, span: Span) -> Type:
    if find(variable).level == GENERIC:
        raise UnsupportedError("`as` in a definition or a signature is not supported", span)
    env.require(env.instance(type_), variable, span, "alias")
    return variable


def counted(arity: int) -> str:
    return f"{arity or 'no'} argument{'' if arity == 1 else 's'}"


def annotation(env: Environment, written: s.TypeExpr) -> Type:
    """A named variable is one unknown throughout the top-level definition that holds it."""

    def variable(written: s.TypeVariable) -> Type:
        if written.name is None:
            return env.fresh()
        if written.name not in env.type_variables:
            env.type_variables[written.name] = Type(None, (), env.outermost + 1)
            env.type_variables[written.name].name = written.name
        return env.type_variables[written.name]

    return meaning(env, written, variable)


def scheme(env: Environment, written: s.TypeExpr) -> Type:
    """The type of a `val` or an `external`, in which every variable is generic."""
    named: dict[str, Type] = {}

    def variable(written: s.TypeVariable) -> Type:
        found = named.setdefault(written.name, Type(None)) if written.name else Type(None)
        found.name = written.name
        return found

    return meaning(env, written, variable)


def _parameters(names: dict[str | None, Type]) -> _Variables:
    def parameter(written: s.TypeVariable) -> Type:
        if written.name is None or written.name not in names:
            name = f"'{written.name}" if written.name else "_"
            raise IllTypedError(f"unbound type variable {name} in a definition", written.span)
        return names[written.name]

    return parameter


def _distinct(kind: str, paths: Iterable[s.Path]) -> None:
    seen = set()
    for path in paths:
        if path.name in seen:
            raise IllTypedError(f"the {kind} {path} is defined twice", path.span)
        seen.add(path.name)


def _fields(
    env: Environment, owner: Declaration, fields: list[s.FieldDeclaration], variables: _Variables
) -> None:
    _distinct("field", [field.name for field in fields])
    for path, written, mutable in fields:
        owner.fields[path.name] = Field(path.name, owner, meaning(env, written, variables), mutable)


def _variant(
    env: Environment, owner: Declaration, written: s.ConstructorDeclaration, variables: _Variables
) -> Variant:
    args = [meaning(env, arg, variables) for arg in written.args]
    variant = Variant(written.name.name, owner, args, env.module)
    if written.fields:  # An inline record is a record type that has no name in scope.
        record = owner.blank(env.structure)
        record.name, record.module = f"{owner.name}.{variant.name}", env.module
        record.private, record.opaque, record.variant = owner.private, owner.opaque, variant
        _fields(env, record, written.fields, variables)
        args.append(record.type)
    return variant


def _extension(env: Environment, written: s.ConstructorDeclaration, owner: Declaration) -> Variant:
    """An exception, or a constructor of another extensible type."""
    if not written.original:
        return _variant(env, owner, written, _parameters({}))
    renamed = env.variant(written.original, owner.type)
    if original(renamed.owner) is not original(owner):
        message = f"the constructor {written.original} is not of the type {owner.name}"
        raise IllTypedError(message, written.original.span)
    variant = Variant(written.name.name, owner, renamed.args, renamed.module)
    variant.behind = renamed
    return variant


def constructors(
    env: Environment, item: s.Extension | s.ConstructorDeclaration
) -> Iterator[tuple[s.ConstructorDeclaration, Variant]]:
    if isinstance(item, s.ConstructorDeclaration):
        yield item, _extension(env, item, EXN)
        return
    if not (owner := env.find(Declaration, item.name)).extensible:
        raise IllTypedError(f"the type {item.name} is not extensible", item.name.span)
    for i, written in enumerate(item.constructors):
        variant = _extension(env, written, owner)
        variant.joined = i > 0
        yield written, variant


def blank(env: Environment, written: s.TypeDeclaration) -> Declaration:
    """The type with its name and parameters. Nothing can name one that `:=` defines."""
    home = Place(env.structure) if written.erased else env.structure
    declaration = Declaration(written.name.name, len(written.params), env.module, home)
    for param, variable in zip(declaration.params, written.params, strict=True):
        param.name = variable.name
    declaration.variances = written.variances
    declaration.private, declaration.opaque = written.private, written.private and bool(env.module)
    return declaration


def fill(env: Environment, declaration: Declaration, written: s.TypeDeclaration) -> None:
    """Give a blank declaration its right side."""
    named = [s.Path(None, f"'{v.name}", v.span) for v in written.params if v.name]
    _distinct("type parameter", named)
    _distinct("constructor", [constructor.name for constructor in written.constructors])
    variables = _parameters({param.name: param for param in declaration.params})
    if written.manifest and written.private and not (written.fields or written.constructors):
        declaration.bound = declaration.behind = meaning(env, written.manifest, variables)
        env.facts.hidden.append(declaration)
    elif written.manifest:
        declaration.manifest = meaning(env, written.manifest, variables)
    elif written.mark == "..":
        if env.units.externals and not env.module:
            message = "extensible types are not supported with --to library"
            raise UnsupportedError(message, written.span)
        declaration.behind = EXN.type
        env.facts.hidden.append(declaration)
    declaration.mark = written.mark
    _fields(env, declaration, written.fields, variables)
    for constructor in written.constructors:
        variant = _variant(env, declaration, constructor, variables)
        declaration.variants[variant.name] = variant


def define_types(env: Environment, group: s.Types) -> list[Declaration]:
    """Bring the types into scope, and into the structure."""
    _distinct("type", [written.name for written in group.declarations])
    defined = {blank(env, written): written for written in group.declarations}
    recursive = group.recursive and not group.declarations[0].erased
    for declaration in defined if recursive else ():
        env.add(declaration.name, declaration)
    for i, (declaration, written) in enumerate(defined.items()):
        declaration.keyword = "and" if i else "type" if recursive else "type nonrec"
        fill(env, declaration, written)
    _refuse_cycles(defined)
    find_weak_parameters(list(defined))
    for declaration, written in defined.items():
        if not written.erased:
            env.structure.define(declaration.name, declaration, written.span)
        if not env.module:
            require_definition(declaration, written.span, env.structure)
    for declaration in reversed(defined):  # Within a group, OCaml prefers the first.
        env.add(declaration.name, declaration)
        for part in parts_of(declaration):
            env.add(part.name, part)
    return list(defined)


def _refuse_cycles(group: dict[Declaration, s.TypeDeclaration]) -> None:
    finished: dict[Declaration, bool] = {}

    def visit(declaration: Declaration | None) -> None:
        if declaration not in group or finished.get(declaration):
            return
        if not (manifest := declaration.manifest or declaration.bound):
            return
        if declaration in finished:
            name = group[declaration].name
            raise IllTypedError(f"the type abbreviation {name} is cyclic", name.span)
        finished[declaration] = False
        for node in nodes(manifest):
            visit(node.declaration)
        finished[declaration] = True

    for declaration in group:
        visit(declaration)


def find_weak_parameters(group: list[Declaration]) -> None:
    inline = [v.inline for one in group for v in one.variants.values() if v.inline]
    changed = True
    while changed:
        changed = False
        for declaration in [one for one in group + inline if one.params]:
            weak = set(_weak_within(declaration))
            flags = [param in weak for param in declaration.params]
            changed |= flags != declaration.weak
            declaration.weak = flags


def _weak_within(declaration: Declaration) -> list[Type]:
    if manifest := declaration.manifest or declaration.bound:
        return weak_variables(manifest)
    promised = declaration.opaque and any(declaration.variances)
    if promised or not (declaration.variants or declaration.fields):
        signs = zip(declaration.params, declaration.variances, strict=True)
        return [param for param, sign in signs if "+" not in sign]
    weak = []
    for variant in declaration.variants.values():
        weak += weak_variables(Type(TUPLE, variant.args))
    for field in declaration.fields.values():
        weak += nodes(field.type) if field.mutable else weak_variables(field.type)
    return weak
