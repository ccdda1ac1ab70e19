"""The meaning of annotations, type definitions and exceptions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.frontend.ml.checking.environment import Environment
from typed_zinc.frontend.ml.checking.types import (
    ARROW,
    EXN,
    TUPLE,
    Declaration,
    Field,
    Type,
    Variant,
    nodes,
    weak_variables,
)
from typed_zinc.frontend.ml.reading import syntax as s

_Variables: TypeAlias = Callable[[s.TypeVariable], Type]


def meaning(env: Environment, written: s.TypeExpr, variables: _Variables) -> Type:
    """A type of generic nodes, apart from what `variables` gives."""
    if isinstance(written, s.TypeVariable):
        return variables(written)
    args = [meaning(env, arg, variables) for arg in written.args]
    if written.path.name in ("->", "*"):
        return Type(ARROW if written.path.name == "->" else TUPLE, args)
    declaration = env.declaration(written.path)
    arity = len(declaration.params)
    if arity > 1 and [isinstance(a, s.TypeVariable) and not a.name for a in written.args] == [True]:
        args = [meaning(env, written.args[0], variables) for _ in range(arity)]
    if len(args) != arity:
        message = f"the type {written.path} requires {counted(arity)}, found {len(args)}"
        raise IllTypedError(message, written.span)
    return Type(declaration, args)


def counted(arity: int) -> str:
    return f"{arity or 'no'} argument{'' if arity == 1 else 's'}"


def annotation(env: Environment, written: s.TypeExpr) -> Type:
    """A named variable is one unknown throughout the top-level definition that holds it."""

    def variable(written: s.TypeVariable) -> Type:
        if written.name is None:
            return env.fresh()
        if written.name not in env.type_variables:
            env.type_variables[written.name] = Type(None, (), 1)
            env.type_variables[written.name].name = written.name
        return env.type_variables[written.name]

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
    if written.fields:  # An inline record is a record type that has no name in scope.
        record = Declaration(f"{owner.name}.{written.name.name}", 0, env.module)
        record.params, record.weak = owner.params, owner.weak.copy()
        record.type, record.private = Type(record, owner.params), owner.private
        _fields(env, record, written.fields, variables)
        args = [record.type]
    return Variant(written.name.name, owner, args, env.module)


def define_exception(env: Environment, written: s.ConstructorDeclaration, *, local: bool) -> None:
    variant = _variant(env, EXN, written, _parameters({}))
    variant.local = local
    env.add_exception(variant)
    env.facts.variants[written.name] = variant


def define_types(env: Environment, group: s.Types) -> None:
    _distinct("type", [written.name for written in group.declarations])
    defined = {
        Declaration(written.name.name, len(written.params), env.module): written
        for written in group.declarations
    }
    if group.recursive:
        for declaration in defined:
            env.local.types.add(declaration.name, declaration)
    for declaration, written in defined.items():
        if written.private and not env.module:
            raise UnsupportedError("private types are not supported", written.name.span)
        declaration.private = written.private
        _distinct(
            "type parameter", [s.Path(None, f"'{v.name}", v.span) for v in written.params if v.name]
        )
        _distinct("constructor", [constructor.name for constructor in written.constructors])
        names = [param.name for param in written.params]
        variables = _parameters(dict(zip(names, declaration.params, strict=True)))
        if written.manifest:
            declaration.manifest = meaning(env, written.manifest, variables)
        _fields(env, declaration, written.fields, variables)
        for constructor in written.constructors:
            variant = _variant(env, declaration, constructor, variables)
            declaration.variants[variant.name] = variant
    _refuse_cycles(defined)
    _find_weak_parameters(list(defined))
    for declaration in reversed(defined):  # Within a group, OCaml prefers the first.
        env.local.declare(declaration)
        if not group.recursive:
            env.local.types.add(declaration.name, declaration)


def _refuse_cycles(group: dict[Declaration, s.TypeDeclaration]) -> None:
    finished: dict[Declaration, bool] = {}

    def visit(declaration: Declaration | None) -> None:
        if declaration not in group or not declaration.manifest or finished.get(declaration):
            return
        if declaration in finished:
            name = group[declaration].name
            raise IllTypedError(f"the type abbreviation {name} is cyclic", name.span)
        finished[declaration] = False
        for node in nodes(declaration.manifest):
            visit(node.declaration)
        finished[declaration] = True

    for declaration in group:
        visit(declaration)


def _find_weak_parameters(group: list[Declaration]) -> None:
    arguments = [arg for one in group for variant in one.variants.values() for arg in variant.args]
    inline = [
        arg.declaration for arg in arguments if arg.declaration and "." in arg.declaration.name
    ]
    changed = True
    while changed:
        changed = False
        for declaration in [one for one in group + inline if one.params]:
            weak = set(_weak_within(declaration))
            flags = [param in weak for param in declaration.params]
            changed |= flags != declaration.weak
            declaration.weak = flags


def _weak_within(declaration: Declaration) -> list[Type]:
    if declaration.manifest:
        return weak_variables(declaration.manifest)
    if not declaration.variants and not declaration.fields:
        return declaration.params
    weak = []
    for variant in declaration.variants.values():
        weak += weak_variables(Type(TUPLE, variant.args))
    for field in declaration.fields.values():
        weak += nodes(field.type) if field.mutable else weak_variables(field.type)
    return weak
