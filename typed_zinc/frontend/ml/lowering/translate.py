"""From checked syntax to core terms, in the order of evaluation of OCaml's bytecode."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import assert_never

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import EXCEPTIONS, Constructor
from typed_zinc.core.source import Span
from typed_zinc.core.values import Scalar
from typed_zinc.frontend.ml.checking.environment import Facts, Value
from typed_zinc.frontend.ml.checking.infer import arguments
from typed_zinc.frontend.ml.checking.types import FLOAT, REF, STRING, Field
from typed_zinc.frontend.ml.lowering import calls
from typed_zinc.frontend.ml.lowering.build import HOLE, Step, call, chain, function, position, prim
from typed_zinc.frontend.ml.lowering.definitions import DefinitionTranslator
from typed_zinc.frontend.ml.lowering.reports import Reporter
from typed_zinc.frontend.ml.reading import syntax as s


class Translator(DefinitionTranslator):
    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self._assert_failure = next(v for v in facts.exceptions if v.name == "Assert_failure")
        self._fresh = not self.addressed.isdisjoint((STRING, FLOAT))
        """Whether Python must be kept from sharing equal strings and floats."""
        self._steps: list[Step] = []
        self._constants: set[t.Term] = set()
        self._repeated = False
        """Whether the code being translated may run more than once."""
        self._site: Span | None = None
        """The place of the call being inlined."""
        for value, _ in facts.externals:
            self._name(value)

    def define(self, items: Sequence[s.Item]) -> None:
        for item in items:
            steps = self.top_level(item)  # This first adds what the item needs of the library.
            self._steps += steps

    def program(self, end: Span) -> t.Term:
        """All that has been defined."""
        return chain(self._steps, t.Lit(None, end))

    def hoist(self, step: Step) -> None:
        """Add a definition before the item that is being translated."""
        self._steps.append(step)

    def term(self, expr: s.Expr) -> t.Term:
        return self._static(self._form(expr))

    def _form(self, expr: s.Expr) -> t.Term:
        expr = self.facts.expansions.get(id(expr), expr)
        span = self._site or expr.span
        match expr:
            case s.Path():
                return self._application(expr, [], span)
            case s.Apply(callee, args):
                result = self._application(callee, args, span)
                self.lazy.update([result] if s.suspension(expr) else [])
                return result
            case s.Constant(value):
                return self._literal(value, span)
            case s.Construct(path):
                variant = self.facts.variants[path]
                fields = [self._form(arg) for arg in arguments(expr, variant)]
                if stamp := self.data.stamps.get(variant):
                    if not fields:
                        return t.Var(f"{stamp}.value", span, written=variant.name)
                    for i in variant.carried:
                        fields[i] = t.App(t.Var(f"{stamp}.put{i}", span), fields[i], span)
                    fields.insert(0, t.Var(stamp, span))
                return self._make(self.data.variant(variant), fields, span)
            case s.Tuple(items):
                fields = [self._form(item) for item in items]
                return self._make(self.data.tuple_of(len(items)), fields, span)
            case s.Function():
                outer, self._repeated = self._repeated, True
                result = self.function(expr, span)
                self._repeated = outer
                return result
            case s.Block():
                return self.block(expr)
            case s.If(condition, yes, no):
                test, then = self.term(condition), self.term(yes)
                return t.If(test, then, t.Lit(None, span) if no is None else self.term(no), span)
            case s.Match():
                return self.match(expr, span)
            case s.Array(items):
                return self._array([self.term(item) for item in items], span)
            case s.Record():
                return self._record(expr, span)
            case s.Select():
                return self._select(expr, span)
            case s.While() | s.For():
                outer, self._repeated = self._repeated, True
                result = (
                    self._while(expr, span) if isinstance(expr, s.While) else self._for(expr, span)
                )
                self._repeated = outer
                return result
            case s.Assert(condition):
                place = t.Make(self.data.tuple_of(3), tuple(position(span)), span)
                fail = t.Raise(
                    t.Make(self.data.variant(self._assert_failure), (place,), span), span
                )
                return (
                    fail
                    if s.is_false(condition)
                    else t.If(self.term(condition), t.Lit(None, span), fail, span)
                )
            case s.Typed(inner):
                return self._form(inner)
            case _:
                assert_never(expr)

    # Constants. As in OCaml, one that is written once is made once, and has one address.

    def _literal(self, value: Scalar, span: Span) -> t.Term:
        term: t.Term = t.Lit(value, span)
        if self._fresh and isinstance(value, bytes | float):
            copy = "fresh_string" if isinstance(value, bytes) else "fresh_float"
            term = self._global(prim(copy, [term], span))
        self._constants.add(term)
        return term

    def _make(self, constructor: Constructor, fields: list[t.Term], span: Span) -> t.Term:
        renewed = constructor.datatype is EXCEPTIONS and fields  # OCaml shares no such exception.
        if renewed or not self._constants.issuperset(fields):
            return t.Make(constructor, tuple([self._static(field) for field in fields]), span)
        self._constants.add(term := t.Make(constructor, tuple(fields), span))
        return term

    def _static(self, term: t.Term) -> t.Term:
        block = isinstance(term, t.Make) and term.args and term in self._constants
        return self._global(term) if block and self._repeated else term

    def _global(self, term: t.Term, hint: str = "constant") -> t.Var:
        self.hoist(t.Let(name := self.names.fresh(hint), term, HOLE, term.span))
        return t.Var(name, term.span)

    # Calls

    def _application(self, callee: s.Expr, args: list[s.Expr], span: Span) -> t.Term:
        callee = self.bare(callee)
        if not isinstance(callee, s.Path):
            return call(self.term(callee), [self.term(arg) for arg in args], span)
        if args and callee in self.facts.sealed:
            return call(self._application(callee, [], span), [self.term(arg) for arg in args], span)
        value = self.facts.values[callee]
        if value.primitive in ("%apply", "%pipe") and len(args) >= 2:
            piped, operand = args[:2] if value.primitive == "%apply" else (args[1], args[0])
            return self._application(piped, [operand, *args[2:]], span)
        if value.primitive == "%describe" and value not in self.meanings:
            reporter = Reporter(self.data, self.names, span).function(self.facts.exceptions)
            self.meanings[value] = self._global(reporter, "exception_text").name
        if value.primitive and value not in self.meanings:
            primitive = calls.at_type(value.primitive, self.facts.types[callee])
            return self._primitive(primitive, args, span)
        operands = [self.term(arg) for arg in args]
        inlined = self._inline(value, operands, span) if value.inline else None
        return inlined or call(self._variable(value, self._site or callee.span), operands, span)

    def _variable(self, value: Value, span: Span) -> t.Term:
        if value.definition and value not in self.meanings:
            outer = self._repeated, self._site
            self._repeated, self._site = False, None
            steps = self.top_level(value.definition)
            self._steps += steps
            self._repeated, self._site = outer
        meaning = self.meanings[value]
        if not isinstance(meaning, str):
            return replace(meaning)
        term = t.Var(meaning, span, written=value.name)
        return t.App(term, t.Lit(None, span), span) if value in self.suspended else term

    def _primitive(self, primitive: str, args: list[s.Expr], span: Span) -> t.Term:
        arity, operands = calls.arity(primitive), [self.term(arg) for arg in args]
        if primitive in calls.PHYSICAL and len(args) == 2:
            for literal, other in zip(args, reversed(operands), strict=True):
                if isinstance(literal, s.Constant) and isinstance(literal.value, bytes | float):
                    return t.Let(t.WILDCARD, other, t.Lit(primitive != "same", span), span)
        if len(args) >= arity:
            result = calls.saturated(primitive, operands[:arity], span, fresh=self._fresh)
            return call(result, operands[arity:], span)
        params = [self.names.fresh("(argument)") for _ in range(arity)]
        body = calls.saturated(primitive, [t.Var(p, span) for p in params], span, fresh=self._fresh)
        return call(function(params, body, span), operands, span)

    def _inline(self, value: Value, operands: list[t.Term], span: Span) -> t.Term | None:
        """The body of a function of the library in place of a call with all its arguments.

        Such a function has variables for parameters, and evaluates a lone one before any effect.
        """
        assert value.definition is not None
        params, body = [], value.definition.bindings[0].value
        while isinstance(body, s.Function):
            path = body.cases[0].pattern and s.variable(body.cases[0].pattern)
            assert isinstance(path, s.Path)
            params.append(self.facts.values[path])
            body = body.cases[0].body
        if len(operands) != len(params):
            return None
        steps: list[Step] = []
        for param, operand in zip(reversed(params), reversed(operands), strict=True):
            if isinstance(operand, t.Var | t.Lit) or len(params) == len(param.uses) == 1:
                self.meanings[param] = operand
            else:
                self.meanings[param] = name = self.names.fresh(param.name)
                steps.append(t.Let(name, operand, HOLE, span))
        outer, self._site = self._site, span
        result = self.term(body)
        self._site = outer
        return chain(steps, result)

    # Arrays and records

    def _array(self, items: list[t.Term], span: Span) -> t.Term:
        if not items:
            return prim("array_empty", [t.Lit(None, span)], span)
        name, filled = (
            self.names.fresh("(array)"),
            prim("array_make", [t.Lit(len(items), span), items.pop()], span),
        )
        steps: list[Step] = [t.Let(name, filled, HOLE, span)]
        for i, item in reversed(list(enumerate(items))):
            store = prim("array_set", [t.Var(name, span), t.Lit(i, span), item], span)
            steps.append(t.Let(t.WILDCARD, store, HOLE, span))
        return chain(steps, t.Var(name, span))

    def _record(self, expr: s.Record, span: Span) -> t.Term:
        record = self.facts.fields[expr.fields[0][0]].owner
        lets: list[tuple[str, t.Term]] = []
        base = self.named(self.term(expr.base), "(record)", lets) if expr.base else ""
        written = {path.name: value for path, value in expr.fields}
        fields = []
        for field in record.fields.values():
            if field.name in written:
                value = self._form(written[field.name])
            else:
                value = self._field(t.Var(base, span), field, span)
                value = prim("deref", [value], span) if field.mutable else value
            fields.append(prim("ref", [self._static(value)], span) if field.mutable else value)
        made = fields[0] if record is REF else self._make(self.data.record(record), fields, span)
        return chain([t.Let(name, value, HOLE, span) for name, value in lets], made)

    def _select(self, expr: s.Select, span: Span) -> t.Term:
        field = self.facts.fields[expr.field]
        held = self._field(self.term(expr.record), field, span)
        if expr.update:
            return prim("assign", [held, self.term(expr.update)], span)
        return prim("deref", [held], span) if field.mutable else held

    def _field(self, record: t.Term, field: Field, span: Span) -> t.Term:
        """What the record holds for the field: a `ref`, if that is mutable."""
        if field.owner is REF:
            return record
        constructor = self.data.record(field.owner)
        return t.Field(record, constructor, self.data.index(field), span, field.name)

    # Loops

    def _while(self, expr: s.While, span: Span) -> t.Term:
        loop = self.names.fresh("(loop)")

        def again() -> t.Term:
            return t.App(t.Var(loop, span), t.Lit(None, span), span)

        condition, body = self.term(expr.condition), self.term(expr.body)
        round_ = t.If(condition, t.Let(t.WILDCARD, body, again(), span), t.Lit(None, span), span)
        return t.LetRec(loop, t.Lam(t.WILDCARD, round_, None, span), again(), span)

    def _for(self, expr: s.For, span: Span) -> t.Term:
        """The counter is tested before it is stepped, so that it cannot overflow."""
        steps: list[Step] = []
        bounds: list[t.Term] = []
        for hint, bound in (("(first)", self.term(expr.first)), ("(last)", self.term(expr.last))):
            if not isinstance(bound, t.Var | t.Lit):
                steps.append(t.Let(name := self.names.fresh(hint), bound, HOLE, span))
                bound = t.Var(name, span)
            bounds.append(bound)
        first, last = bounds
        loop, counter = self.names.fresh("(loop)"), self.names.fresh(expr.counter.name)
        self.meanings[self.facts.values[expr.counter]] = counter
        within, before, advance = ("le", "lt", "add") if expr.step > 0 else ("ge", "gt", "sub")

        def enter(test: str, current: t.Term, following: t.Term) -> t.Term:
            again = t.App(t.Var(loop, span), following, span)
            return t.If(prim(test, [current, replace(last)], span), again, t.Lit(None, span), span)

        following = prim(advance, [t.Var(counter, span), t.Lit(1, span)], span)
        round_ = t.Let(
            t.WILDCARD, self.term(expr.body), enter(before, t.Var(counter, span), following), span
        )
        start = enter(within, first, replace(first))
        return chain(steps, t.LetRec(loop, t.Lam(counter, round_, None, span), start, span))
