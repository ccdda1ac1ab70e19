"""The types of expressions and definitions.

As in OCaml, each expression is checked against what its context expects. That is how a string
becomes a format, and how a constructor or a field that several types have is told apart.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import assert_never

from typed_zinc.core.errors import IllTypedError, LimitError, UnsupportedError
from typed_zinc.core.unify import MismatchError
from typed_zinc.frontend.ml.checking import formats, locations
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.declarations import annotation, meaning
from typed_zinc.frontend.ml.checking.environment import Environment
from typed_zinc.frontend.ml.checking.inclusion import coerce
from typed_zinc.frontend.ml.checking.infer_calls import CallChecker, is_inferred
from typed_zinc.frontend.ml.checking.infer_patterns import Bound, PatternChecker, require_arity
from typed_zinc.frontend.ml.checking.modules import Site, Value
from typed_zinc.frontend.ml.checking.restriction import Restriction
from typed_zinc.frontend.ml.checking.types import Type
from typed_zinc.frontend.ml.reading import syntax as s


def arguments(construct: s.Construct, variant: ty.Variant) -> list[s.Expr]:
    """One expression for each argument of the constructor."""
    if isinstance(construct.argument, s.Tuple) and len(variant.args) > 1:
        return construct.argument.items
    return [] if construct.argument is None else [construct.argument]


def _piped(operator: Value, call: s.Apply) -> s.Apply | None:
    """`x |> f` and `f @@ x` are checked as `f x`, if `f` is a name or a call."""
    if operator.primitive not in ("%pipe", "%apply") or len(call.args) != 2:
        return None
    function, operand = call.args if operator.primitive == "%apply" else reversed(call.args)
    return s.Apply(function, [operand], call.span) if is_inferred(function) else None


class Checker:
    """`local` checks the modules and exceptions inside an expression, and fills a site for them."""

    def __init__(
        self, env: Environment, local: Callable[[Environment, s.Item, Site], None]
    ) -> None:
        self.env = env
        self.facts = env.facts
        self._local = local
        self._calls = CallChecker(env, self._check)
        self._restrict = Restriction(env).restrict

    # Definitions

    def values(self, item: s.Values, *, as_match: bool = False) -> Bound:
        """Check a definition, and return the values that it binds."""
        try:
            return self._values(item, as_match=as_match)
        except LimitError as error:
            raise error.at(item.bindings[0].pattern.span) from None

    def _values(self, item: s.Values, *, as_match: bool) -> Bound:
        env, patterns = self.env, PatternChecker(self.env)
        env.level += 1
        types = [env.fresh() for _ in item.bindings]
        rigid = []
        if as_match:  # Then the value tells the pattern's constructors apart.
            self._check(item.bindings[0].value, types[0])
        for binding, type_ in zip(item.bindings, types, strict=True):
            if item.recursive and not s.variable(binding.pattern):
                raise IllTypedError("`let rec` requires a variable here", binding.pattern.span)
            rigid.append(self._defined(binding, type_, patterns, recursive=item.recursive))
        if item.recursive:
            env.bind(patterns.bound)
            for binding, type_ in zip(item.bindings, types, strict=True):
                env.require(type_, self._outline(binding.value), binding.pattern.span, "pattern")
        env.defining.append(item)
        for binding, type_ in () if as_match else zip(item.bindings, types, strict=True):
            self._check(binding.value, type_)
        env.defining.pop()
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
            assert not isinstance(pattern.type, s.Open)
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

    def _outline(self, expr: s.Expr | s.TypeExpr) -> Type:
        """What `let rec` can tell of a type before it checks the definitions."""
        env = self.env
        match expr:
            case s.Function(cases, _, label):
                return env.arrow(label, self._outline(cases[0].body))
            case s.TypeApplication(s.Path(name="->"), (_, result), _, label):
                return env.arrow(label, self._outline(result))
            case s.Tuple(items) | s.TypeApplication(s.Path(name="*"), items):
                return env.fresh(ty.TUPLE, *[self._outline(item) for item in items])
            case s.TypeApplication(path, args) if path.name != "as":
                head = env.find(ty.Declaration, path)
                if len(args) == len(head.params):
                    return env.fresh(head, *[self._outline(arg) for arg in args])
            case s.Typed(_, s.Coercion(target)):
                return self._outline(target)
            case s.Typed(inner, s.TypeApplication() | s.TypeVariable() as written, span):
                env.require(self._outline(inner), found := self._outline(written), span)
                return found
            case s.Block(items, inner) if all(isinstance(x, s.Values | s.Effect) for x in items):
                return self._outline(inner)
            case s.Match(subject, cases):
                return self._outline(cases[0].body if any(x.pattern for x in cases) else subject)
            case s.If(_, inner):
                return self._outline(inner)
        return env.fresh()

    # Expressions

    def infer(self, expr: s.Expr) -> Type:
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
            case s.Path() | s.Apply() if located := locations.expansion(env, expr):
                return self._expanded(expr, located, expected)
            case s.Path():
                return env.use(expr)
            case s.Apply():
                return self._application(expr, expected)
            case s.Constant(constant, span):
                wanted = ty.expand(expected).declaration if isinstance(constant, bytes) else None
                is_format = wanted and wanted.module and wanted.name == "format6"
                if is_format and isinstance(constant, bytes):
                    return self._expanded(expr, formats.format_value(constant, span), expected)
                return env.fresh(ty.SCALARS[type(constant)])
            case s.Construct(path, _, span):
                variant = env.variant(path, expected)
                self.facts.built.add(variant)
                env.require_public(variant.owner, span)
                args = arguments(expr, variant)
                require_arity(variant, len(args), span)
                copies = env.parameters(variant.owner, expected, span)
                for arg, type_ in zip(args, variant.args, strict=True):
                    self._calls.argument(arg, env.instance(type_, copies))
            case s.Function():
                self._function(expr, expected)
            case s.Block():
                self._block(expr, expected)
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
                owner = env.record([path], found := self.infer(record), whole=False)
                copies = {}
                env.require(found, env.instance(owner.type, copies), record.span)
                found = env.instance(owner.fields[path.name].type, copies)
                if update is None:
                    return found
                if not owner.fields[path.name].mutable:
                    raise IllTypedError(f"the field {path} is not mutable", span)
                env.require_public(owner, span)
                self._calls.argument(update, found)
                return env.fresh(ty.UNIT)
            case s.While(condition, body):
                self._check(condition, env.fresh(ty.BOOL))
                self.infer(body)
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
            case s.Typed():
                return self._typed(expr)
            case _:
                assert_never(expr)
        return None

    def _expanded(self, expr: s.Expr, expansion: s.Expr, expected: Type) -> Type | None:
        found = self._rule(expansion, expected)
        self.facts.expansions[id(expr)] = self.facts.expansions.pop(id(expansion), expansion)
        self.facts.waiting.discard(id(expansion))
        return found

    def _application(self, call: s.Apply, expected: Type) -> Type | None:
        if s.suspension(call):
            [held] = self.env.parameters(self.env.standard("lazy_t"), expected, call.span).values()
            function = self.infer(call.function)
            ty.unify(ty.expand(ty.expand(function).args[1]).args[0], held)
            self._calls.application(call, function)
            return None
        callee = None if call.labels else self.env.known(call.function)
        if callee and callee.module:
            direct = formats.direct_call(f"{callee.module}.{callee.name}", call)
            if direct := direct or _piped(callee, call):
                return self._expanded(call, direct, expected)
        return self._calls.application(call, self.infer(call.function))

    def _function(self, function: s.Function, expected: Type) -> None:
        env, (cases, span, label, default) = self.env, function
        if (known := ty.expand(expected)).declaration is not ty.ARROW or known.label != label:
            env.require(known := env.arrow(label, env.fresh()), expected, span)
        argument, outcome = known.args
        if default is None:
            return self._bodies(cases, self._patterns(cases, argument), outcome)
        scopes = self._patterns(cases, inner := ty.expand(argument).args[0])
        self._check(default, inner)
        self._bodies(cases, scopes, outcome)
        return self._calls.defaulted(function, default, argument)

    def _block(self, block: s.Block, expected: Type) -> None:
        env, site = self.env, Site(repeated=True)
        mark, level = env.mark(), env.level
        for item in block.items:
            if isinstance(item, s.Values):
                self.values(item, as_match=s.is_match(item))
            elif isinstance(item, s.Effect):
                self.infer(item.expr)
            else:
                opened = isinstance(item, s.Open) and isinstance(item.module, s.Path)
                env.level += not (opened or isinstance(item, s.ConstructorDeclaration))
                self._local(env, item, site)
                continue
            site.items.append(item)
        if env.level > level:  # So that the types of the modules cannot escape.
            self.facts.blocks.append((block, site))
        self._check(block.result, expected)
        env.restore(mark)
        env.level = level

    def _typed(self, expr: s.Typed) -> Type:
        env, (inner, written, span) = self.env, expr
        if isinstance(written, s.Path):
            return self._abstracted(written.name, inner)
        if not isinstance(written, s.Coercion):
            scheme = annotation(env, written)
            self._calls.argument(inner, env.instance(scheme))
            return env.instance(scheme)
        found, target = self.infer(inner), env.instance(annotation(env, written.target))
        try:
            coerce(found, target)
        except MismatchError:
            has, wanted = env.shown(found, target)
            raise IllTypedError(f"the type {has} cannot be coerced to {wanted}", span) from None
        return target

    def _abstracted(self, name: str, body: s.Expr) -> Type:
        """fun (type name) -> body. Outside it, the type is a variable."""
        env, mark = self.env, self.env.mark()
        variable = env.fresh()
        variable.name = name
        env.level += 1
        (home := ty.Place(env.structure, env.level)).name = ""
        env.add(name, declaration := ty.Declaration(name, 0, env.module, home))
        found = self.infer(body)
        env.restore(mark)
        env.level -= 1
        for node in ty.nodes(found, env.level):
            if node.declaration is declaration:
                node.link = variable
        declaration.behind, declaration.captured = variable, [declaration]
        self.facts.hidden.append(declaration)
        return found

    def _match(self, subject: s.Expr, cases: list[s.Case], expected: Type) -> None:
        """A `match` generalises the variables of its patterns, as a `let` does."""
        env = self.env
        if not any(case.pattern for case in cases):
            self._check(subject, expected)
            self._bodies(cases, self._patterns(cases, expected), expected)
            return
        env.level += 1
        scopes = self._patterns(cases, type_ := self.infer(subject))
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
        base = self.infer(expr.base) if expr.base else None
        known = base if base and not ty.expand(expected).declaration else expected
        record = env.record([path for path, _ in expr.fields], known, whole=base is None)
        env.require_public(record, expr.span)
        old: dict[Type, Type] = {}
        new = env.parameters(record, expected, expr.span)
        written = {path.name: value for path, value in expr.fields}
        for field in record.fields.values():
            if field.name in written:
                self._calls.argument(written[field.name], env.instance(field.type, new))
        kept = [field for field in record.fields.values() if field.name not in written]
        if base and expr.base:
            for field in kept:
                env.require(env.instance(field.type, old), env.instance(field.type, new), expr.span)
            env.require(base, env.instance(record.type, old), expr.base.span)
        elif kept:
            names = ", ".join(field.name for field in kept[:10])
            raise IllTypedError(f"the record lacks a value for {names}", expr.span)
