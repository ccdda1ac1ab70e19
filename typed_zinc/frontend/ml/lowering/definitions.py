"""The translation of `let`, `let rec` and sequences."""

from __future__ import annotations

from collections.abc import Sequence

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking.environment import Value
from typed_zinc.frontend.ml.checking.types import Variant, expand
from typed_zinc.frontend.ml.lowering.build import HOLE, Slot, Step, chain, function, prim, unchain
from typed_zinc.frontend.ml.lowering.cases import CaseTranslator
from typed_zinc.frontend.ml.lowering.recursion import Member, recursive
from typed_zinc.frontend.ml.lowering.rows import Row
from typed_zinc.frontend.ml.lowering.shapes import Bind, Shape, Test, is_inactive, variables
from typed_zinc.frontend.ml.reading import syntax as s


class DefinitionTranslator(CaseTranslator):
    def top_level(self, item: s.Item) -> list[Step]:
        """Every name gets a step of its own, so that each can have a global slot."""
        steps: list[Step] = []
        if isinstance(item, s.Effect):
            steps.append(t.Let(t.WILDCARD, self.term(item.expr), HOLE, item.expr.span))
        elif isinstance(item, s.ConstructorDeclaration) and self.facts.variants[item.name].local:
            steps += self._local_exception(self.facts.variants[item.name], item.name.span)
        elif isinstance(item, s.Values) and item.recursive:
            self._recursive(item.bindings, steps)
        elif isinstance(item, s.Values):
            for pattern, value, _ in item.bindings:
                self._define(self.shape(pattern), value, steps, pattern.span)
        return steps

    def block(self, expr: s.Block) -> t.Term:
        pending: list[tuple[s.Item, s.Binding | None]] = []
        for item in expr.items:
            if isinstance(item, s.Values) and not item.recursive:
                pending += [(item, binding) for binding in item.bindings]
            else:
                pending.append((item, None))
        pending.reverse()

        def rest() -> t.Term:
            steps: list[Step] = []
            while pending:
                item, binding = pending.pop()
                if not (binding and isinstance(item, s.Values)):
                    steps += self.top_level(item)
                    continue
                as_match = s.is_match(item)
                span = item.span if as_match else binding.pattern.span
                shape, value = self.shape(binding.pattern), self.bare(binding.value)
                values = variables(shape)
                stepwise = not values or _is_plain(shape) or any(v.polymorphic for v in values)
                if stepwise and not (as_match and isinstance(value, s.Tuple)):
                    self._define(shape, value, steps, span)
                    continue
                parts = value.items if isinstance(value, s.Tuple) else [value]
                terms, join = [self.term(part) for part in parts], self.join(values, rest)
                for one in values:
                    self.doubt(one, span)
                rows = [Row([shape], join)]
                return chain(
                    steps, self.match_parts(terms, rows, [join], span, left_to_right=as_match)
                )
            return chain(steps, self.term(expr.result))

        return rest()

    def _define(self, shape: Shape, expr: s.Expr, steps: list[Step], span: Span) -> None:
        expr = self.bare(expr)
        if isinstance(shape, Test) and isinstance(expr, s.Tuple) and is_inactive(shape):
            for i, item in reversed(list(enumerate(expr.items))):
                self._define(shape.parts.get(i), item, steps, span)
            return
        term = self.term(expr)
        if shape is not None and not _is_plain(shape):
            before, term = unchain(term)
            steps += before
            if not t.is_value(term):
                for value in variables(shape):
                    self.doubt(value, span)
        self._spread(shape, term, steps, span)

    def _spread(self, shape: Shape, term: t.Term, steps: list[Step], span: Span) -> None:
        """Match the term once, with a step for each variable of the shape."""
        if shape is None:
            steps.append(t.Let(t.WILDCARD, term, HOLE, span))
        elif isinstance(shape, Bind) and _is_plain(shape):
            self._bind(shape.value, term, steps, span)
        elif isinstance(shape, Test) and isinstance(shape.head, Constructor) and is_inactive(shape):
            steps.append(t.Let(whole := self.names.fresh("whole"), term, HOLE, span))
            for i, part in shape.parts.items():
                self._spread(part, t.Field(t.Var(whole, span), shape.head, i, span), steps, span)
        else:
            values = variables(shape)
            plain: dict[int, Shape] = {i: Bind(value, None) for i, value in enumerate(values)}
            several = self.data.tuple_of(len(values)) if len(values) > 1 else None

            def gathered() -> t.Term:
                found = tuple([t.Var(str(self.meanings[value]), span) for value in values])
                if several:
                    return t.Make(several, found, span)
                return found[0] if found else t.Lit(None, span)

            matched = self.destructure(term, shape, gathered, span)
            self._spread(Test(several, plain) if several else plain.get(0), matched, steps, span)

    def _bind(self, value: Value, term: t.Term, steps: list[Step], span: Span) -> None:
        """The core generalises only values, so a polymorphic name is given one if that is sound."""
        name = self._name(value)
        if value.polymorphic and not t.is_value(term):
            before, term = unchain(term)
            steps += before
            if _is_pure(term, self.lazy):
                steps.append(t.Let(name, t.Lam(t.WILDCARD, term, None, span), HOLE, span))
                self.suspended.add(value)
                return
            self.doubt(value, span)
        steps.append(t.Let(name, term, HOLE, span))

    def _name(self, value: Value) -> str:
        name = self.names.fresh(value.home.qualified(value.name) if value.home else value.name)
        self.meanings[value] = name
        return name

    def _local_exception(self, variant: Variant, span: Span) -> list[Step]:
        """Its stamp, and its one value or the functions that carry its arguments of `(type a)`.

        The core's exceptions have one type each. So such an argument travels as a function that
        writes it to a cell, from which the handler takes it.
        """
        stamp, number = self.data.stamps[variant], prim("serial", [t.Lit(None, span)], span)
        steps: list[Step] = [t.Let(stamp, prim("ref", [number], span), HOLE, span)]
        if not variant.args:
            made = t.Make(self.data.variant(variant), (t.Var(stamp, span),), span)
            steps.append(t.Let(f"{stamp}.value", made, HOLE, span))
        for i in variant.carried:
            slot, given, thunk = (
                Slot(f"{stamp}.cell{i}", span),
                *map(self.names.fresh, ["(argument)"] * 2),
            )
            put = function([given, t.WILDCARD], slot.write(t.Var(given, span)), span)
            written = t.App(t.Var(thunk, span), t.Lit(None, span), span)
            take = function([thunk], t.Let(t.WILDCARD, written, slot.read(), span), span)
            steps += [slot.step(), t.Let(f"{stamp}.put{i}", put, HOLE, span)]
            steps.append(t.Let(f"{stamp}.take{i}", take, HOLE, span))
        return steps

    def _recursive(self, bindings: Sequence[s.Binding], steps: list[Step]) -> None:
        """Within the group, a value that is not a function is read by calling one."""
        paths = [path for binding in bindings if (path := s.variable(binding.pattern))]
        values = [self.facts.values[path] for path in paths]
        names, readers, members = [self._name(value) for value in values], {}, []
        for value, binding in zip(values, bindings, strict=True):
            if self._is_function(binding.value):
                continue
            self.suspended.add(value)
            unobserved = expand(value.type).declaration not in self.addressed
            if not (
                value.polymorphic and unobserved and self._is_guarded(binding.value, {*values})
            ):
                readers[value] = self.meanings[value] = self.names.fresh(f"({value.name})")
        for name, value, path, binding in zip(names, values, paths, bindings, strict=True):
            term = self.term(binding.value)
            if value in self.suspended and value not in readers:  # Each use makes its own copy.
                term = t.Lam(t.WILDCARD, term, None, path.span)
            elif not isinstance(term, t.Lam):
                self.doubt(value, path.span)
            span = path.span if isinstance(term, t.Lam) else binding.value.span
            members.append(Member(name, readers.get(value), term, span))
        for name, value in zip(names, values, strict=True):
            self.meanings[value] = name
        self.suspended -= readers.keys()
        steps += recursive(members, self.lazy, self.names)

    def _is_function(self, expr: s.Expr) -> bool:
        while isinstance(expr := self.bare(expr), s.Block):
            expr = expr.result
        return isinstance(expr, s.Function)

    def _is_guarded(self, expr: s.Expr, group: set[Value]) -> bool:
        """Whether it is immutable data that mentions the group only inside functions."""
        match expr := self.bare(expr):
            case s.Function() | s.Constant() | s.Construct(_, None):
                return True
            case s.Path():
                return self.facts.values[expr] not in group
            case s.Construct(_, argument) if argument:
                parts = [argument]
            case s.Tuple(parts):
                pass
            case s.Record(None, fields) if not any(self.facts.fields[f].mutable for f, _ in fields):
                parts = [part for _, part in fields]
            case _:
                return False
        return False not in [self._is_guarded(part, group) for part in parts]


def _is_plain(shape: Shape) -> bool:
    return isinstance(shape, Bind) and shape.shape is None and not shape.retyped


def _is_pure(term: t.Term, lazy: set[t.Term]) -> bool:
    """Whether evaluating the term at each use, instead of once, goes unnoticed."""
    pending = [term]
    while pending:
        match term := pending.pop():
            case t.Lam():
                pass
            case t.App(_, t.Lam(t.WILDCARD, suspended) | suspended) if term in lazy:
                pending.append(suspended)
            case t.App() | t.Raise() | t.Try():
                return False
            case t.Prim(primitive) if primitive.name not in ("array_empty", "eq"):
                return False
            case _:
                pending += t.children(term)
    return True
