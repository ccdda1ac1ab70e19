"""The translation of everything that has patterns: `match`, `try`, `function` and `let`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from typed_zinc.core import terms as t
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.source import Span, shorten
from typed_zinc.frontend.ml.checking.environment import Facts, Value
from typed_zinc.frontend.ml.lowering.build import function, match_failure
from typed_zinc.frontend.ml.lowering.matching import Matcher, Plan
from typed_zinc.frontend.ml.lowering.observations import compared_by_address
from typed_zinc.frontend.ml.lowering.representation import Names, Representation
from typed_zinc.frontend.ml.lowering.rows import Join, Row
from typed_zinc.frontend.ml.lowering.shapes import Bind, Shape, is_inactive, shape_of, variables
from typed_zinc.frontend.ml.reading import syntax as s


class CaseTranslator(ABC):
    """No two binders of the result have one name, so terms move without capturing anything."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.data = Representation(facts.exceptions)
        self.names = Names("#", [t.WILDCARD])
        self.meanings: dict[Value, str | t.Term] = {}
        """The core variable for each value in scope, or the argument of a call being inlined."""
        self.addressed = compared_by_address(facts)
        self.suspended: set[Value] = set()
        """The values that became functions of (), so that they can be specialised or recursive."""
        self.lazy: set[t.Term] = set()
        """The calls that stand for `lazy e`."""

    @abstractmethod
    def term(self, expr: s.Expr) -> t.Term: ...

    def shape(self, pattern: s.Pattern) -> Shape:
        return shape_of(
            pattern, self.facts, self.data, lambda path: self.named(self.term(path), "", [])
        )

    def bare(self, expr: s.Expr) -> s.Expr:
        """What stands for the expression, inside any annotations."""
        while isinstance(expr := self.facts.expansions.get(id(expr), expr), s.Typed):
            expr = expr.expr
        return expr

    def named(self, term: t.Term, hint: str, lets: list[tuple[str, t.Term]]) -> str:
        """A variable that holds the term, with its definition added to `lets` if it needs one."""
        if isinstance(term, t.Var):
            return term.name
        lets.append((name := self.names.fresh(hint), term))
        return name

    def function(self, expr: s.Function, span: Span) -> t.Term:
        """Parameters are matched after the last of them has come, where no program can tell."""
        params: list[str] = []
        waiting: list[tuple[str, Shape]] = []
        body: s.Expr = expr
        while isinstance(body, s.Function) and len(body.cases) == 1:
            pattern, inner, guard, _ = body.cases[0]
            if guard or not pattern or not is_inactive(shape := self.shape(pattern)):
                break
            params.append(self._parameter(shape))
            if isinstance(shape, Bind) and shape.shape is None:
                self.meanings[shape.value] = params[-1]
            elif shape is not None:
                waiting.append((params[-1], shape))
            body = self.bare(inner)

        def after(matched: int) -> t.Term:
            if matched < len(waiting):
                name, shape = waiting[matched]
                return self.destructure(t.Var(name, span), shape, lambda: after(matched + 1), span)
            if not isinstance(body, s.Function):
                return self.term(body)
            rows, _, joins = self._rows(body.cases)
            params.append(self.names.fresh("(argument)"))
            return self.match_parts([t.Var(params[-1], span)], rows, joins, body.span)

        result = after(0)
        return function(params, result, span)

    def _parameter(self, shape: Shape) -> str:
        if shape is None:
            return t.WILDCARD
        return self.names.fresh(shape.value.name if isinstance(shape, Bind) else "(argument)")

    def match(self, expr: s.Match, span: Span) -> t.Term:
        rows, handlers, joins = self._rows(expr.cases)
        if not handlers:
            subject = self.bare(expr.subject)
            if isinstance(subject, s.Tuple):
                parts = [self.term(item) for item in subject.items]
                return self.match_parts(parts, rows, joins, span, left_to_right=True)
            return self.match_parts([self.term(subject)], rows, joins, span)
        matcher, attempt = Matcher(self.names, span), self.term(expr.subject)
        result, caught = self.names.fresh("(result)"), self.names.fresh("(exception)")
        again = Join([], lambda _: t.Raise(t.Var(caught, span), span), small=True)
        handler = matcher.plan(caught, handlers, again)
        body = matcher.plan(result, rows, _failure(span)) if rows else lambda: t.Var(result, span)
        return matcher.share(joins, lambda: t.Try(attempt, result, body(), caught, handler(), span))

    def destructure(self, subject: t.Term, shape: Shape, body: Plan, span: Span) -> t.Term:
        """let shape = subject in body"""
        join = self.join(variables(shape), body)
        return self.match_parts([subject], [Row([shape], join)], [join], span)

    def match_parts(
        self,
        parts: list[t.Term],
        rows: list[Row],
        joins: list[Join],
        span: Span,
        *,
        left_to_right: bool = False,
    ) -> t.Term:
        """Match one term, or the tuple of several without building it."""
        matcher = Matcher(self.names, span)
        lets: list[tuple[str, t.Term]] = []
        names = [self.named(part, "(subject)", lets) for part in parts]
        subject = names[0]
        if len(names) > 1:
            subject = self.names.fresh("(tuple)")
            matcher.unbuilt[subject] = self.data.tuple_of(len(names)), names
        term = matcher.share(joins, matcher.plan(subject, rows, _failure(span)))
        once = lets[0][0] if len(lets) == 1 and matcher.reads[lets[0][0]] == 1 else None
        match term:
            case t.Match(t.Var(name)) if name == once:
                return replace(term, subject=lets[0][1])
        for name, value in reversed(lets) if left_to_right else lets:
            term = t.Let(name, value, term, span)
        return term

    def join(self, values: Sequence[Value], body: Plan, *, small: bool = False) -> Join:
        def enter(names: list[str]) -> t.Term:
            self.meanings.update(zip(values, names, strict=True))
            return body()

        return Join(values, enter, small=small)

    def doubt(self, value: Value, span: Span) -> None:
        """Note a name that OCaml generalises and the core may not."""
        if value.uses and value.polymorphic:
            message = (
                f"using {shorten(value.name, 60)} at several types is not supported: only a value "
                "that `let` names can be specialised, and this is computed; make it a function"
            )
            self.facts.doubts.append(UnsupportedError(message, span))

    def _later(self, expr: s.Expr) -> Plan:
        return lambda: self.term(expr)

    def _rows(self, cases: list[s.Case]) -> tuple[list[Row], list[Row], list[Join]]:
        """The rows for a value, the rows for an exception, and the code that they lead to."""
        rows: list[Row] = []
        handlers: list[Row] = []
        joins = []
        for pattern, body, guard, raised in cases:
            sides = [(rows, pattern), (handlers, raised)]
            shapes = [(side, self.shape(written)) for side, written in sides if written]
            values = [value for value in variables(shapes[0][1]) if value.uses]
            for value in values:
                self.doubt(value, (pattern or raised or body).span)
            small = isinstance(body, s.Path | s.Constant) and id(body) not in self.facts.expansions
            small |= isinstance(body, s.Construct) and body.argument is None
            target = self.join(values, self._later(body), small=small)
            test = self.join(values, self._later(guard)) if guard else None
            joins += [target, test] if test else [target]
            for side, shape in shapes:
                side.append(Row([shape], target, test))
        return rows, handlers, joins


def _failure(span: Span) -> Join:
    return Join([], lambda _: match_failure(span), small=True)
