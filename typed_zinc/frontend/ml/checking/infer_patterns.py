"""The types of patterns, and of the names they bind."""

from __future__ import annotations

from typing import TypeAlias, assert_never

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking.declarations import annotation, counted
from typed_zinc.frontend.ml.checking.environment import Environment, Value
from typed_zinc.frontend.ml.checking.signatures import require_structure
from typed_zinc.frontend.ml.checking.types import (
    ARRAY,
    CHAR,
    SCALARS,
    TUPLE,
    Type,
    Variant,
    expand,
    generalise,
    unify,
)
from typed_zinc.frontend.ml.reading import syntax as s

Bound: TypeAlias = dict[str, Value]


def require_arity(variant: Variant, found: int, span: Span) -> None:
    if variant.module and variant.name == "Match_failure" and found == 1:
        message = "naming the argument of Match_failure is not supported; write its three parts"
        raise UnsupportedError(message, span)
    if found != len(variant.args):
        required = counted(len(variant.args))
        raise IllTypedError(
            f"the constructor {variant.name} requires {required}, found {found}", span
        )


def subpatterns(pattern: s.ConstructorPattern, variant: Variant) -> list[s.Pattern]:
    """One pattern for each argument of the constructor."""
    argument, arity = pattern.argument, len(variant.args)
    if isinstance(argument, s.Wildcard):
        return [argument] * arity
    if isinstance(argument, s.TuplePattern) and arity > 1:
        return argument.items
    return [] if argument is None else [argument]


class PatternChecker:
    """Checks patterns that bind their names together, and collects those in `bound`."""

    def __init__(self, env: Environment) -> None:
        self.env = env
        self.bound: Bound = {}
        self._binders: list[s.Path] = []

    def check(self, pattern: s.Pattern, expected: Type) -> None:
        env, span = self.env, pattern.span
        match pattern:
            case s.Wildcard():
                pass
            case s.Alias(inner, name):
                self.check(inner, expected)
                self._bind(name, self._alias_type(inner, expected), expected)
            case s.Constant(value):
                env.parameters(SCALARS[type(value)], expected, span, "pattern")
            case s.Range():
                env.parameters(CHAR, expected, span, "pattern")
            case s.TuplePattern(items):
                types = env.components(len(items), expected, span, "pattern")
                for item, type_ in zip(items, types, strict=True):
                    self.check(item, type_)
            case s.ConstructorPattern(path):
                variant = env.variant(path, expected)
                env.facts.matched.append(path)
                args = subpatterns(pattern, variant)
                require_arity(variant, len(args), span)
                copies = env.parameters(variant.owner, expected, span, "pattern")
                for arg, type_ in zip(args, variant.args, strict=True):
                    self.check(arg, env.instance(type_, copies))
            case s.RecordPattern(fields):
                record = env.record([path for path, _ in fields], expected, whole=False)
                copies = env.parameters(record, expected, span, "pattern")
                written = {path.name: inner for path, inner in fields}
                for field in record.fields.values():
                    if field.name in written:
                        self.check(written[field.name], env.instance(field.type, copies))
            case s.ArrayPattern(items):
                [element] = env.parameters(ARRAY, expected, span, "pattern").values()
                for item in items:
                    self.check(item, element)
            case s.LazyPattern(inner, force):
                delayed, result = expand(env.use(force)).args
                env.require(delayed, expected, span, "pattern")
                self.check(inner, result)
            case s.OrPattern(alternatives):
                self.either([(alternative, expected) for alternative in alternatives])
            case s.TypedPattern(inner, s.Open(s.Path() as module)):
                mark = env.mark()
                env.open(require_structure(env.module_at(module), module.span))
                self.check(inner, expected)
                env.restore(mark)
            case s.TypedPattern(inner, written_type):
                assert not isinstance(written_type, s.Open)
                scheme = annotation(env, written_type)
                env.require(env.instance(scheme), expected, span, "pattern")
                self.check(inner, env.instance(scheme))
            case _:
                assert_never(pattern)

    def _bind(self, name: s.Path, type_: Type, matched: Type) -> None:
        if name.name in self.bound:
            raise IllTypedError(f"the variable {name} is bound twice here", name.span)
        value = self.bound[name.name] = self.env.facts.values[name] = Value(name.name, type_)
        value.span = name.span
        self.env.facts.types[name] = matched
        self._binders.append(name)

    def either(self, alternatives: list[tuple[s.Pattern, Type]]) -> None:
        """Check patterns that must all bind the same names, at the same types."""
        env, known = self.env, len(self._binders)
        self.check(alternatives[0][0], alternatives[0][1])
        first = {binder.name: self.bound[binder.name] for binder in self._binders[known:]}
        for alternative, expected in alternatives[1:]:
            other = PatternChecker(env)
            other.check(alternative, expected)
            for name in sorted(first.keys() ^ other.bound.keys()):
                message = f"the variable {name} must occur on both sides of this | pattern"
                raise IllTypedError(message, alternative.span)
            for binder in other._binders:
                value = first[binder.name]
                found = env.instance(env.facts.values[binder].type)
                value.type = env.instance(value.type)
                env.require(found, value.type, binder.span, "variable")
                env.facts.values[binder] = value
            self._binders += other._binders

    def _alias_type(self, pattern: s.Pattern, matched: Type) -> Type:
        """In `Error _ as e`, the name has any type that the pattern allows, not only `matched`."""
        if isinstance(pattern, s.Wildcard):
            return matched
        self.env.level += 1
        general = self._rebuilt(pattern, matched)
        self.env.level -= 1
        generalise(general, self.env.level)
        return general

    def _rebuilt(self, pattern: s.Pattern, matched: Type) -> Type:
        env = self.env
        fields: list[tuple[Type, s.Pattern | None]]
        match pattern:
            case s.Alias(_, name):
                return env.instance(env.facts.values[name].type)
            case s.TypedPattern(annotated, written_type):
                general = self._rebuilt(annotated, matched)
                if not isinstance(written_type, s.Open):
                    unify(general, env.instance(annotation(env, written_type)))
                return general
            case s.OrPattern(alternatives):
                general = env.fresh()
                for alternative in alternatives:
                    unify(self._rebuilt(alternative, matched), general)
                return general
            case s.TuplePattern(items):
                types = [Type(None) for _ in items]
                scheme, fields = Type(TUPLE, types), list(zip(types, items, strict=True))
            case s.ConstructorPattern(path):
                variant = env.facts.variants[path]
                if variant.owner.private:
                    return matched
                scheme = variant.owner.type
                fields = list(zip(variant.args, subpatterns(pattern, variant), strict=True))
            case s.RecordPattern(given):
                record = env.facts.fields[given[0][0]].owner
                if record.private:
                    return matched
                written = {path.name: inner for path, inner in given}
                scheme = record.type
                fields = [
                    (field.type, None if field.mutable else written.get(field.name))
                    for field in record.fields.values()
                ]
            case _:
                return matched
        old = dict(zip(scheme.args, expand(matched).args, strict=True))
        new: dict[Type, Type] = {}
        for type_, inner in fields:
            part = env.instance(type_, old)
            unify(part if inner is None else self._rebuilt(inner, part), env.instance(type_, new))
        return env.instance(scheme, new)
