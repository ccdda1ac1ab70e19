"""The types of expressions and definitions.

As in OCaml, each expression is checked against what its context expects. That is how a string
becomes a format, and how a constructor or a field that several types have is told apart.
"""

from __future__ import annotations

from typing import assert_never

from typed_zinc.core.errors import IllTypedError, LimitError, UnsupportedError
from typed_zinc.frontend.ml.checking import formats
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.declarations import (
    annotation,
    define_exception,
    define_types,
    meaning,
)
from typed_zinc.frontend.ml.checking.environment import Environment
from typed_zinc.frontend.ml.checking.infer_patterns import Bound, PatternChecker, require_arity
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.checking.types import Type
from typed_zinc.frontend.ml.reading import syntax as s


def arguments(construct: s.Construct, variant: ty.Variant) -> list[s.Expr]:
    """One expression for each argument of the constructor."""
    if isinstance(construct.argument, s.Tuple) and len(variant.args) > 1:
        return construct.argument.items
    return [] if construct.argument is None else [construct.argument]


class Checker:
    def __init__(self, env: Environment) -> None:
        self.env = env
        self.facts = env.facts
        self._inert: dict[int, bool] = {}

    # Definitions

    def top_level(self, item: s.Item) -> Bound:
        """Check a definition, and return the values that it binds."""
        self.env.type_variables = {}
        return self._item(item, local=False)

    def _item(self, item: s.Item, *, local: bool) -> Bound:
        match item:
            case s.Values():
                try:
                    return self._values(item)
                except LimitError as error:
                    raise error.at(item.bindings[0].pattern.span) from None
            case s.Effect(expr):
                self._infer(expr)
            case s.Open(module, span):
                self.env.open(module, span)
            case s.Types():
                define_types(self.env, item)
            case s.ConstructorDeclaration():
                define_exception(self.env, item, local=local)
            case _:
                assert_never(item)
        return {}

    def _values(self, item: s.Values) -> Bound:
        env, patterns = self.env, PatternChecker(self.env)
        env.level += 1
        types = [env.fresh() for _ in item.bindings]
        rigid = []
        for binding, type_ in zip(item.bindings, types, strict=True):
            if item.recursive and not s.variable(binding.pattern):
                raise IllTypedError("`let rec` requires a variable here", binding.pattern.span)
            rigid.append(self._defined(binding, type_, patterns, recursive=item.recursive))
        if item.recursive:
            env.bind(patterns.bound)
        for binding, type_ in zip(item.bindings, types, strict=True):
            self._check(binding.value, type_)
        env.level -= 1
        for binding, type_ in zip(item.bindings, types, strict=True):
            self._restrict(binding.value, type_)
        for type_ in types:
            ty.generalise(type_, env.level)
        env.generalise(patterns.bound.values())
        for binding, variables in zip(item.bindings, rigid, strict=True):
            found = {ty.find(variable) for variable in variables}
            if sum(not v.declaration and v.level == ty.GENERIC for v in found) < len(variables):
                message = "this definition is less general than its annotation requires"
                raise IllTypedError(message, binding.value.span)
        if not item.recursive:
            env.bind(patterns.bound)
        return patterns.bound

    def _defined(
        self, binding: s.Binding, type_: Type, patterns: PatternChecker, *, recursive: bool
    ) -> list[Type]:
        """Check the left of a definition. Returns the variables that it promises to generalise."""
        env, pattern, name = self.env, binding.pattern, s.variable(binding.pattern)
        if not (binding.quantified and name and isinstance(pattern, s.TypedPattern)):
            patterns.check(pattern, type_)
            return []

        def scheme(level: int) -> tuple[Type, list[Type]]:
            own = {variable: Type(None, (), level) for variable in binding.quantified}
            for variable, node in own.items():
                node.name = variable
            found = meaning(
                env, pattern.type, lambda v: own.get(v.name or "") or annotation(env, v)
            )
            return found, list(own.values())

        patterns.check(pattern.pattern, type_)
        patterns.bound[name.name].type, _ = scheme(ty.GENERIC)
        required, variables = scheme(env.level)
        ty.unify(type_, ty.instantiate(required, env.level, {}))
        if recursive:
            message = "polymorphic recursion is not supported: it cannot be specialised"
            self.facts.doubts.append(UnsupportedError(message, name.span))
        return variables

    def _restrict(self, expr: s.Expr, type_: Type) -> None:
        """Keep from generalisation the variables that mutable state may depend on."""
        if not self._is_inert(expr):
            for variable in ty.weak_variables(type_, self.env.level):
                ty.lower(variable, self.env.level)

    def _is_inert(self, expr: s.Expr) -> bool:
        """OCaml's value restriction: whether the result can hold nothing newly made and mutable."""
        if id(expr) not in self._inert:
            parts = self._result_parts(expr)
            inert = parts is not None
            for part in parts or []:
                inert = inert and (part is None or self._is_inert(part))
            self._inert[id(expr)] = inert
        return self._inert[id(expr)]

    def _result_parts(self, expr: s.Expr) -> list[s.Expr | None] | None:
        """The parts that must be inert for the expression to be so, or None if it never is."""
        match expr:
            case s.Path() | s.Constant() | s.Function() | s.Array([]):
                return []
            case s.Construct(_, part) | s.Typed(part) | s.Assert(part) | s.Select(part, _, None):
                return [part]
            case s.Tuple(items):
                return [*items]
            case s.If(_, yes, no):
                return [yes, no]
            case s.Block(items, result):
                if any(isinstance(item, s.ConstructorDeclaration) for item in items):
                    return None
                lets = [item for item in items if isinstance(item, s.Values)]
                return [*[binding.value for let in lets for binding in let.bindings], result]
            case s.Match(subject, cases) if not any(case.raised for case in cases):
                return [subject, *[part for case in cases for part in (case.guard, case.body)]]
            case s.Record(base, fields) if not any(self.facts.fields[f].mutable for f, _ in fields):
                return [base, *[value for _, value in fields]]
            case s.Apply(s.Path() as name, [part]) if self.facts.values[name].primitive == "%raise":
                return [part]
            case _:
                return None

    # Expressions

    def _infer(self, expr: s.Expr) -> Type:
        self._check(expr, type_ := self.env.fresh())
        return type_

    def _check(self, expr: s.Expr, expected: Type) -> None:
        try:
            if (found := self._rule(expr, expected)) is not None:
                self.env.require(found, expected, expr.span)
        except LimitError as error:
            raise error.at(expr.span).with_traceback(None) from None

    def _rule(self, expr: s.Expr, expected: Type) -> Type | None:
        """The expression's type, or None if that is already unified with the expected one."""
        env = self.env
        match expr:
            case s.Path():
                return env.use(expr)
            case s.Apply():
                return self._application(expr, expected)
            case s.Constant(constant, span):
                wanted = ty.expand(expected).declaration if isinstance(constant, bytes) else None
                if (
                    isinstance(constant, bytes)
                    and wanted
                    and wanted.module
                    and wanted.name == "format4"
                ):
                    return self._expanded(expr, formats.format_value(constant, span), expected)
                return env.fresh(ty.SCALARS[type(constant)])
            case s.Construct(path, _, span):
                variant = env.variant(path, expected)
                self.facts.built.add(variant)
                args = arguments(expr, variant)
                require_arity(variant, len(args), span)
                copies = env.parameters(variant.owner, expected, span)
                for arg, type_ in zip(args, variant.args, strict=True):
                    self._check(arg, env.instance(type_, copies))
            case s.Function(cases, span):
                argument, outcome = env.parameters(ty.ARROW, expected, span).values()
                self._bodies(cases, self._patterns(cases, argument), outcome)
            case s.Block(items, result):
                mark = env.mark()
                for item in items:
                    self._item(item, local=True)
                self._check(result, expected)
                env.restore(mark)
            case s.If(condition, yes, no):
                self._check(condition, env.fresh(ty.BOOL))
                if no is None:
                    self._check(yes, found := env.fresh(ty.UNIT))
                    return found
                self._check(yes, expected)
                self._check(no, expected)
            case s.Match(subject, cases):
                self._match(subject, cases, expected)
            case s.Tuple(items, span):
                types = env.components(len(items), expected, span)
                for part, type_ in zip(items, types, strict=True):
                    self._check(part, type_)
            case s.Array(items, span):
                [element] = env.parameters(ty.ARRAY, expected, span).values()
                for part in items:
                    self._check(part, element)
            case s.Record():
                self._record(expr, expected)
            case s.Select(record, path, update, span):
                owner = env.record([path], found := self._infer(record), whole=False)
                copies = {}
                env.require(found, env.instance(owner.type, copies), record.span)
                found = env.instance(owner.fields[path.name].type, copies)
                if update is None:
                    return found
                if not owner.fields[path.name].mutable:
                    raise IllTypedError(f"the field {path} is not mutable", span)
                self._check(update, found)
                return env.fresh(ty.UNIT)
            case s.While(condition, body):
                self._check(condition, env.fresh(ty.BOOL))
                self._infer(body)
                return env.fresh(ty.UNIT)
            case s.For(counter, first, last, _, body, span):
                self._check(first, env.fresh(ty.INT))
                self._check(last, env.fresh(ty.INT))
                case = s.Case(s.Alias(s.Wildcard(span), counter, span), body)
                self._bodies([case], self._patterns([case], env.fresh(ty.INT)), env.fresh())
                return env.fresh(ty.UNIT)
            case s.Assert(condition):
                self._check(condition, env.fresh(ty.BOOL))
                return None if s.is_false(condition) else env.fresh(ty.UNIT)
            case s.Typed(inner, written):
                scheme = annotation(env, written)
                self._check(inner, env.instance(scheme))
                return env.instance(scheme)
            case _:
                assert_never(expr)
        return None

    def _expanded(self, expr: s.Expr, expansion: s.Expr, expected: Type) -> Type | None:
        self.facts.expansions[id(expr)] = expansion
        return self._rule(expansion, expected)

    def _application(self, call: s.Apply, expected: Type) -> Type | None:
        env = self.env
        if isinstance(call.function, s.Path):
            value = self.facts.values[call.function] = env.value(call.function)
            if value.module == "Printf" and (direct := formats.direct_call(value.name, call)):
                return self._expanded(call, direct, expected)
        result = whole = self._infer(call.function)
        params: list[Type] = []
        for arg in call.args:
            function = ty.expand(result)
            if function.declaration is None:
                ty.unify(function, env.fresh(ty.ARROW, env.fresh(), env.fresh()))
                function = ty.find(function)
            if function.declaration is not ty.ARROW:
                [shown] = Printer().lines(whole)
                if params:
                    message = f"a function of type {shown} is applied to too many arguments"
                    raise IllTypedError(f"{message}; a `;` may be missing", arg.span)
                message = f"this expression has type {shown}, but a function is required here"
                raise IllTypedError(message, call.function.span)
            params.append(function.args[0])
            result = function.args[1]
        for arg, param in zip(call.args, params, strict=True):
            self._check(arg, param)
        return result

    def _match(self, subject: s.Expr, cases: list[s.Case], expected: Type) -> None:
        """A `match` generalises the variables of its patterns, as a `let` does."""
        env = self.env
        if not any(case.pattern for case in cases):
            self._check(subject, expected)
            self._bodies(cases, self._patterns(cases, expected), expected)
            return
        env.level += 1
        scopes = self._patterns(cases, type_ := self._infer(subject))
        env.level -= 1
        self._restrict(subject, type_)
        for bound in scopes:
            env.generalise(bound.values())
        self._bodies(cases, scopes, expected)

    def _patterns(self, cases: list[s.Case], subject: Type) -> list[Bound]:
        env, scopes = self.env, []
        for case in cases:
            patterns = PatternChecker(env)
            sides = [(case.pattern, subject), (case.raised, env.fresh(ty.EXN))]
            patterns.either([(pattern, type_) for pattern, type_ in sides if pattern])
            scopes.append(patterns.bound)
        return scopes

    def _bodies(self, cases: list[s.Case], scopes: list[Bound], result: Type) -> None:
        env = self.env
        for case, bound in zip(cases, scopes, strict=True):
            mark = env.mark()
            env.bind(bound)
            if case.guard:
                self._check(case.guard, env.fresh(ty.BOOL))
            self._check(case.body, result)
            env.restore(mark)

    def _record(self, expr: s.Record, expected: Type) -> None:
        env = self.env
        base = self._infer(expr.base) if expr.base else None
        known = base if base and not ty.expand(expected).declaration else expected
        record = env.record([path for path, _ in expr.fields], known, whole=base is None)
        old: dict[Type, Type] = {}
        new = env.parameters(record, expected, expr.span)
        written = {path.name: value for path, value in expr.fields}
        for field in record.fields.values():
            if field.name in written:
                self._check(written[field.name], env.instance(field.type, new))
        kept = [field for field in record.fields.values() if field.name not in written]
        if base and expr.base:
            for field in kept:
                env.require(env.instance(field.type, old), env.instance(field.type, new), expr.span)
            env.require(base, env.instance(record.type, old), expr.base.span)
        elif kept:
            names = ", ".join(field.name for field in kept[:10])
            raise IllTypedError(f"the record lacks a value for {names}", expr.span)
