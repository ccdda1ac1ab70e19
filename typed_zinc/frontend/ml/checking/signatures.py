"""The meaning of module types: each is a module with no implementation."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias, assert_never

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import declarations
from typed_zinc.frontend.ml.checking.environment import Environment, Facts
from typed_zinc.frontend.ml.checking.inclusion import Inclusion, difference
from typed_zinc.frontend.ml.checking.modules import (
    NOUNS,
    Entry,
    Functor,
    Member,
    Module,
    ModuleType,
    Structure,
    View,
    kind_of,
)
from typed_zinc.frontend.ml.checking.substitution import Substitution, renamed
from typed_zinc.frontend.ml.checking.types import Declaration, Place, Type, Variant, original
from typed_zinc.frontend.ml.reading import syntax as s

Evaluate: TypeAlias = Callable[[Environment, s.ModuleExpr], Module]


def inner_structure(env: Environment) -> Structure:
    return Structure(env.structure, env.level, env.module)


def define(env: Environment, name: str, member: Member, span: Span) -> None:
    """Bring a member into scope, and into the structure."""
    if isinstance(member, Place):
        member.name = name
    env.add(name, member)
    env.structure.define(name, member, span)


def require_structure(module: Module, span: Span) -> Structure:
    if not isinstance(module, Structure):
        raise IllTypedError("a structure is required here, found a functor", span)
    return module


def include(env: Environment, module: Module, span: Span) -> None:
    """Take over the members of a module that has no name yet."""
    included = require_structure(module, span)
    included.name = ""
    env.open(included)
    for (kind, name), member, place in included.public():
        env.structure.define(name, member, place, kind)
    env.structure.inherit_missing(included)


def alias(env: Environment, module: Module, span: Span) -> Module:
    return renamed(module, env.structure, env.level, env.units.room, span)


def dormant(env: Environment, structure: Structure) -> Environment:
    """A scope for code that is checked and not run."""
    inner = env.within(structure)
    inner.facts, inner.live, inner.site, inner.cost = Facts(), False, None, []
    return inner


def functor_scope(env: Environment, parameter: Module | None, name: str) -> Functor:
    """A functor around this scope, with the parameter in it."""
    functor = Functor(env.structure.parent, env.level)
    functor.parameter, env.structure.parent, env.structure.name = parameter, functor, ""
    if parameter:
        parameter.name, parameter.parent, parameter.is_parameter = name, functor, True
        env.add(name, parameter)
    return functor


class SignatureChecker:
    """`evaluate` gives the meaning of the module after `module type of`."""

    def __init__(self, env: Environment, evaluate: Evaluate) -> None:
        self._env = env
        self._evaluate = evaluate

    def _inner(self) -> SignatureChecker:
        return SignatureChecker(dormant(self._env, inner_structure(self._env)), self._evaluate)

    def module(self, written: s.ModuleType) -> Module:
        """A new module of this type, with no name yet."""
        env = self._env
        match written:
            case s.Path():
                named = env.find(ModuleType, written)
                module = self._fresh(named.template, written.span)
                module.written = named
                return module
            case s.Signature(items):
                inner = self._inner()
                for item in items:
                    inner._specification(item)
                return inner._env.structure
            case s.FunctorType((name, type_), result):
                inner = self._inner()
                functor = functor_scope(inner._env, self.parameter(type_), name)
                functor.result = inner.module(result)
                functor.result.name, functor.result.parent = "", functor
                return functor
            case s.Refined(base, equations, span):
                structure = require_structure(self.module(base), span)
                for equation in equations:
                    self._refine(structure, equation, span)
                return structure
            case s.TypeOf(expr, span):
                if not isinstance(expr, s.Path):
                    return self._evaluate(self._inner()._env, expr)
                module = self._fresh(env.module_at(expr), span)
                module.same, module.is_parameter = None, False
                return module
            case _:
                assert_never(written)

    def parameter(self, written: s.ModuleType | None) -> Module | None:
        return None if written is None else self.module(written)

    def _fresh(self, module: Module, span: Span) -> Module:
        env = self._env
        return Substitution(env.units.room, env.level, span).fresh(module, env.structure)

    def module_type(self, item: s.SignatureDefinition) -> ModuleType:
        named = ModuleType(self._env.structure, self._env.level)
        inner = self._inner()
        inner._env.structure.parent, inner._env.structure.name = named, ""
        named.template = inner.module(item.type)
        named.template.name = ""
        return named

    def _specification(self, item: s.Specification) -> None:
        env = self._env
        match item:
            case s.External(name, written, primitive, span):
                type_ = declarations.scheme(env, written)
                define(env, name.name, View(lambda _: type_, primitive), span)
            case s.Types():
                for declaration in item.declarations:
                    self._require_new(Declaration, declaration.name.name, declaration.span)
                declarations.define_types(env, item)
            case s.ConstructorDeclaration() | s.Extension():
                for one, variant in declarations.constructors(env, item):
                    if one.original:
                        raise IllTypedError("a signature cannot rename a constructor", one.span)
                    self._define(one.name, variant, one.span)
            case s.Open(expr, span):
                env.open(require_structure(self._evaluate(env, expr), span))
            case s.SignatureDefinition(name, _, span):
                self._define(name, self.module_type(item), span)
            case s.ModuleSpecification(name, written, span) if name:
                self._define(name, self.module(written), span)
            case s.ModuleSpecification(_, written, span):
                included = require_structure(self.module(written), span)
                for kind, own in included.members:
                    self._require_new(kind, own, span)
                include(env, included, span)
            case s.ModuleEquation(name, path, erased, span):
                module = env.module_at(path)
                if erased:
                    env.add(name.name, module)
                else:
                    self._define(name, alias(env, module, span), span)
            case _:
                assert_never(item)

    def _define(self, name: s.Path, member: Member, span: Span) -> None:
        self._require_new(kind_of(member), name.name, span)
        define(self._env, name.name, member, span)

    def _require_new(self, kind: type, name: str, span: Span) -> None:
        if kind not in (Entry, Variant) and (kind, name) in self._env.structure.members:
            raise IllTypedError(f"the {NOUNS[kind]} {name} is specified twice", span)

    # Constraints

    def _refine(
        self, home: Structure, equation: s.TypeDeclaration | s.ModuleEquation, span: Span
    ) -> None:
        path = equation.name
        kind = Module if isinstance(equation, s.ModuleEquation) else Declaration
        missing = IllTypedError(f"the signature has no {NOUNS[kind]} {path}", span)
        home.written = None
        for name in path.module.split(".") if path.module else ():
            if not isinstance(inner := home.get(Module, name, span), Structure):
                raise missing
            home, inner.written = inner, None
        if isinstance(equation, s.ModuleEquation):
            if not (module := home.get(Module, path.name, span)):
                raise missing
            self._equate_modules(module, equation, span)
        else:
            if not (declaration := home.get(Declaration, path.name, span)):
                raise missing
            self._equate_types(declaration, equation, span)
        if equation.erased:
            home.remove((kind, path.name))

    def _equate_types(self, old: Declaration, written: s.TypeDeclaration, span: Span) -> None:
        env, lead = self._env, f"the constraint does not fit the signature: the type {written.name}"
        declarations.fill(env, new := declarations.blank(env, written), written)
        if len(new.params) != len(old.params):
            reason = f"has arity {len(new.params)}, but {len(old.params)} is required"
            raise IllTypedError(f"{lead} {reason}", span)
        substitution = Substitution(env.units.room, env.level, span)
        substitution.replace(old, new)
        found = new
        if (
            (old.variants or old.fields or old.extensible)
            and (root := original(new))
            and root is not new
        ):
            found = root if len(root.params) == len(new.params) else new
        declarations.find_weak_parameters([new])
        if reason := difference(found, old, substitution.type, env.structure) or "":
            raise IllTypedError(f"{lead} {reason}", span)
        old.manifest = new.manifest and new.with_args(new.manifest, old.params)
        old.bound = new.bound and new.with_args(new.bound, old.params)
        old.weak, old.private = new.weak, new.private or (old.private and not old.is_abbreviation)
        if written.erased:
            old.home = Place(old.home)

    def _equate_modules(self, old: Module, equation: s.ModuleEquation, span: Span) -> None:
        env, new = self._env, self._env.module_at(equation.module)
        lead = "the constraint does not fit the signature"
        Inclusion(env.units.room, env.level, span, lead).require(new, old)
        _become(old, alias(env, new, span), span)
        old.name = None if equation.erased else old.name


def _become(old: Module, new: Module, span: Span) -> None:
    """Give a module of a signature the members of another, which has all of its own."""
    if not (isinstance(old, Structure) and isinstance(new, Structure)):
        return
    for (kind, name), member in old.members.items():
        other = new.members[kind, name]
        if isinstance(member, Declaration) and isinstance(other, Declaration):
            member.manifest = Type(other, member.params)
            member.home, member.variants, member.fields = Place(old), {}, {}
        elif isinstance(member, Module) and isinstance(other, Module):
            _become(member, other, span)
    old.members, old.spans, old.meanings = new.members, new.spans, new.meanings
    old.written, new.name, new.parent = None, "", old
