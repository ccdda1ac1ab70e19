"""From nested patterns to flat tests, in code that cannot grow exponentially.

The rows of a match are split on one column at a time. A row that says nothing of that column is
copied into every branch, which gives a decision tree: no value is tested twice. Copies are paid
for from a budget in proportion to the patterns. Once it is spent, the later rows are instead set
aside, to be tried if the earlier ones fail, which copies nothing. A match that took copies is also
planned with no budget at all, and that plan is kept if its code is much shorter.

Code that is reached from several places becomes a local function, a `Join`. To know which that is,
the whole match is planned before any term is built.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import compress
from typing import Final, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking.environment import Value
from typed_zinc.frontend.ml.lowering.build import call, function, match_failure, prim
from typed_zinc.frontend.ml.lowering.representation import Names
from typed_zinc.frontend.ml.lowering.rows import (
    Join,
    Row,
    alternatives,
    covered,
    heads_of,
    is_certain,
    is_complete,
    is_irregular,
    unbind,
    without,
)
from typed_zinc.frontend.ml.lowering.shapes import (
    Bind,
    Cell,
    Either,
    Length,
    Shape,
    Stamp,
    Test,
    Through,
    Within,
    choices,
    size,
    variables,
)

Plan: TypeAlias = Callable[[], t.Term]

_FREE_COPIES: Final = 32
_COPIES_PER_NODE: Final = 4
_MUCH_SHORTER: Final = 0.75


class Matcher:
    """The compiler of one match. Its subjects are variables."""

    def __init__(self, names: Names, span: Span) -> None:
        self._names = names
        self._span = span
        self._budget = 0
        self._size = 0
        """About how many instructions the present plan takes."""
        self._uses: Counter[Join] = Counter()
        self.unbuilt: dict[str, tuple[Constructor, list[str]]] = {}
        """The subjects that are tuples whose parts have names, and that exist only if bound."""
        self.reads: Counter[str] = Counter()

    def plan(self, subject: str, rows: list[Row], failure: Join) -> Plan:
        rows, before = [unbind([subject], row) for row in rows], self._uses

        def attempt(budget: int) -> tuple[Plan, Counter[Join], int]:
            self._budget, self._uses, self._size = budget, before.copy(), 0
            return self._plan([subject], rows, failure), self._uses, self._size

        budget = _FREE_COPIES + _COPIES_PER_NODE * sum(size(row.shapes[0]) for row in rows)
        best = attempt(budget)
        if self._budget < budget and (other := attempt(-1))[2] < _MUCH_SHORTER * best[2]:
            best = other
        plan, self._uses, _ = best
        return plan

    def share(self, joins: Sequence[Join], plan: Plan) -> t.Term:
        """Build the planned term, under the definitions of the joins that it needs."""
        shared = [join for join in joins if self._uses[join] > 1 and not join.small]
        for join in shared:
            join.name = self._names.fresh("(join)")
        term = plan()
        for join in shared:
            params = [self._names.fresh(variable.name) for variable in join.variables]
            value = function(params or [t.WILDCARD], join.body(params), self._span)
            term = t.Let(join.name or "", value, term, self._span)
        return term

    def _use(self, join: Join) -> None:
        self._uses[join] += 1
        self._size += 2 if join.small else 2 + 2 * max(len(join.variables), 1)

    def _read(self, name: str, span: Span | None = None) -> t.Term:
        self.reads[name] += 1
        return t.Var(name, span or self._span)

    def _enter(self, join: Join, args: list[str]) -> t.Term:
        self.reads.update(args)
        if join.name is None:
            return join.body(args)
        pairs = zip(args, join.variables, strict=True)
        operands: list[t.Term] = [t.Var(arg, self._span, written=v.name) for arg, v in pairs]
        return call(t.Var(join.name, self._span), operands or [t.Lit(None, self._span)], self._span)

    def _plan(self, subjects: list[str], rows: list[Row], failure: Join) -> Plan:
        if not rows:
            self._use(failure)
            return lambda: self._enter(failure, [])
        column = next((i for i, shape in enumerate(rows[0].shapes) if shape is not None), None)
        if column is None:
            return self._leaf(subjects, rows, failure)
        last = next((i for i, row in enumerate(rows) if is_certain(row)), len(rows))
        rows = rows[: last + 1]
        if (cut := self._cut(subjects[column], rows, column)) is None:
            return self._switch(subjects, rows, column, failure)
        postponed = rows[max(cut, 1) :]
        later = Join([], lambda _: rest()) if postponed else failure
        if cut:
            first = self._plan(subjects, rows[:cut], later)
        else:
            first = self._alone(subjects, rows[0], column, later)
        if not (postponed and self._uses[later]):
            return first
        rest = self._plan(subjects, postponed, failure)
        return lambda: self.share([later], first)

    def _leaf(self, subjects: list[str], rows: list[Row], failure: Join) -> Plan:
        _, target, guard, bound = rows[0]
        self._use(target)
        otherwise = None
        if guard:
            self._use(guard)
            otherwise = self._plan(subjects, rows[1:], failure)

        def build() -> t.Term:
            names: dict[Value, str] = {}
            made: list[tuple[str, t.Term]] = []
            link = bound
            while link:
                bind, name, link = link
                if bind.retyped or name in self.unbuilt:
                    value = self._rebuilt([bind.shape] if bind.retyped else [None], name)
                    made.append((name := self._names.fresh(bind.value.name), value))
                names[bind.value] = name
            args = [names[variable] for variable in target.variables]
            term = self._enter(target, args)
            if guard and otherwise:
                term = t.If(self._enter(guard, args), term, otherwise(), self._span)
            for name, value in made:
                term = t.Let(name, value, term, self._span)
            return term

        return build

    def _cut(self, subject: str, rows: list[Row], column: int) -> int | None:
        """How many rows to split now: None for all of them, and 0 if the first must go alone."""
        for i, row in enumerate(rows):
            shape = row.shapes[column]
            # A guard runs once, whichever alternatives match; so its row is never expanded.
            if isinstance(shape, Either) and row.guard:
                return i
            if self._budget >= 0 or is_certain(row):
                continue
            if isinstance(shape, Either) and any(without(row.shapes, column)):
                return i
            if i and (is_irregular(shape) or is_irregular(rows[0].shapes[column])):
                return i
        if self._budget < 0:
            return None
        expanded = [one for row in rows for one in alternatives(subject, row, column)]
        tests = [shape for row in expanded if isinstance(shape := row.shapes[column], Test)]
        heads = heads_of(tests)
        branches = len(heads) + (not is_complete(heads))
        placed = sum(len(covered(test, heads)) for test in tests)
        free = is_certain(rows[-1])
        copies = placed + (len(expanded) - len(tests) - free) * branches - (len(rows) - free)
        self._budget -= copies * len(rows[0].shapes)
        return None if self._budget >= 0 else self._cut(subject, rows, column)

    def _alone(self, subjects: list[str], row: Row, column: int, failure: Join) -> Plan:
        """Match an or-pattern by itself, then go on with the row's other columns just once."""
        either = row.shapes[column]
        assert isinstance(either, Either)
        values, bound = variables(either), row.bound
        params = [self._names.fresh(value.name) for value in values]
        for value, param in zip(values, params, strict=True):
            bound = (Bind(value, None), param, bound)
        others = row._replace(shapes=without(row.shapes, column), bound=bound)
        rest = self._plan(without(subjects, column), [others], failure)

        def go_on(args: list[str]) -> t.Term:
            term = rest()
            for param, arg in zip(params, args, strict=True):
                term = t.Let(param, t.Var(arg, self._span), term, self._span)
            return term

        success, subject = Join(values, go_on), [subjects[column]]
        rows = [unbind(subject, Row([shape], success)) for shape in either.alternatives]
        first = self._plan(subject, rows, failure)
        return lambda: self.share([success], first)

    def _switch(self, subjects: list[str], rows: list[Row], column: int, failure: Join) -> Plan:
        subject, others = subjects[column], without(subjects, column)
        rows = [one for row in rows for one in alternatives(subject, row, column)]
        tests = [shape for row in rows if isinstance(shape := row.shapes[column], Test)]
        if not tests:
            return self._plan(subjects, rows, failure)
        heads = heads_of(tests)
        branches: dict[Hashable, list[Row]] = {head: [] for head in heads}
        default = []
        for row in rows:
            shape = row.shapes[column]
            for head in covered(shape, heads) if isinstance(shape, Test) else heads:
                branches[head].append(row)
            if shape is None:
                default.append(row._replace(shapes=without(row.shapes, column)))
        arms = [self._arm(subjects, branch, column, failure) for branch in branches.values()]
        otherwise = None if is_complete(heads) else self._plan(others, default, failure)
        span = self._place(tests[0])
        return lambda: self._tests(subject, list(zip(heads, arms, strict=True)), otherwise, span)

    def _place(self, test: Test) -> Span:
        """A test is where its pattern is, unless the match was moved to the place of a call."""
        whole, part = self._span, test.span or self._span
        return (
            part if part.source is whole.source and whole.start <= part.start < whole.end else whole
        )

    def _arm(
        self, subjects: list[str], rows: list[Row], column: int, failure: Join
    ) -> tuple[dict[int, str], Plan]:
        """Names for the parts that matter of a subject that has passed a test, and what follows."""
        parts = [
            shape.parts if isinstance(shape := row.shapes[column], Test) else {} for row in rows
        ]
        hints: dict[int, str | None] = {}
        for i, shape in [item for part in parts for item in part.items()]:
            hints[i] = hints.get(i) or (shape.value.name if isinstance(shape, Bind) else None)
        if subjects[column] in self.unbuilt:
            names = {i: self.unbuilt[subjects[column]][1][i] for i in sorted(hints)}
        else:
            names = {i: self._names.fresh(hints[i] or "(part)") for i in sorted(hints)}
            self._size += 2 + len(names)
        inner = [*subjects[:column], *names.values(), *subjects[column + 1 :]]
        opened = []
        for row, part in zip(rows, parts, strict=True):
            own = unbind([*names.values()], row._replace(shapes=[*map(part.get, names)]))
            shapes = [*row.shapes[:column], *own.shapes, *row.shapes[column + 1 :]]
            opened.append(own._replace(shapes=shapes))
        live = [*map(any, zip(*[row.shapes for row in opened], strict=True))]
        opened = [row._replace(shapes=[*compress(row.shapes, live)]) for row in opened]
        return names, self._plan([*compress(inner, live)], opened, failure)

    def _tests(
        self,
        subject: str,
        arms: list[tuple[Hashable, tuple[dict[int, str], Plan]]],
        otherwise: Plan | None,
        span: Span,
    ) -> t.Term:
        built = [(head, names, plan()) for head, (names, plan) in arms]
        if subject in self.unbuilt:
            return built[0][2]
        term = otherwise() if otherwise else None
        data = [(h, names, body) for h, names, body in built if isinstance(h, Constructor)]
        if data and (term or len(data) > 1 or len(data[0][0].fields) <= 2 * len(data[0][1]) + 2):
            cases = [
                t.Arm(h, tuple([names.get(i, t.WILDCARD) for i in range(len(h.fields))]), body)
                for h, names, body in data
            ]
            return t.Match(self._read(subject, span), tuple(cases), term, span)
        for head, names, body in reversed(built):
            body = self._with_parts(subject, head, names, body)
            if term is None:
                term = body
            elif isinstance(head, bool):
                term = t.If(
                    self._read(subject), body if head else term, term if head else body, span
                )
            else:
                term = t.If(self._condition(head, subject), body, term, span)
        assert term is not None
        return term

    def _with_parts(
        self, subject: str, head: Hashable, names: dict[int, str], body: t.Term
    ) -> t.Term:
        """Read parts one at a time: of an array, a `ref`, or a record with many other fields."""
        span = self._span
        if isinstance(head, Through):
            given = t.App(t.Var(head.function, span), self._read(subject), span)
            return t.Let(names.get(0, t.WILDCARD), given, body, span)
        for i, name in reversed(names.items()):
            part: t.Term
            if isinstance(head, Constructor):
                part = t.Field(self._read(subject), head, i, span)
            elif isinstance(head, Cell):
                part = prim("deref", [self._read(subject)], span)
            else:
                part = prim("array_get", [self._read(subject), t.Lit(i, span)], span)
            body = t.Let(name, part, body, span)
        return body

    def _condition(self, head: Hashable, subject: str) -> t.Term:
        span = self._span

        def holds(relation: str, measure: str, bound: int) -> t.Term:
            measured = prim(measure, [self._read(subject)], span)
            return prim(relation, [measured, t.Lit(bound, span)], span)

        match head:
            case Length(length):
                return holds("eq", "array_length", length)
            case Stamp(name):
                return prim("same", [self._read(subject), t.Var(name, span)], span)
            case Within(low, high) if low == high:
                return prim("equal", [self._read(subject), t.Lit(chr(low), span)], span)
            case Within(low, high):
                below = holds("le", "char_code", high)
                return t.If(holds("ge", "char_code", low), below, t.Lit(False, span), span)
        assert isinstance(head, int | float | bytes)
        operands = [self._read(subject), t.Lit(head, span)]
        return prim("eq" if isinstance(head, int) else "equal", operands, span)

    def _rebuilt(self, shapes: list[Shape], name: str) -> t.Term:
        """A copy of a value that matches one of the shapes, at the widest type that they allow."""
        span = self._span
        groups: dict[Constructor, list[Mapping[int, Shape]]] = {}
        for shape in choices(shapes):
            if not (isinstance(shape, Test) and isinstance(shape.head, Constructor)):
                groups.clear()
                break
            groups.setdefault(shape.head, []).append(shape.parts)
        if name in self.unbuilt:
            constructor, names = self.unbuilt[name]
            return self._remade(constructor, names, groups.get(constructor, [{}]))
        if not groups:
            return self._read(name)
        arms = []
        for constructor, parts in groups.items():
            names = [self._names.fresh("(part)") for _ in constructor.fields]
            arms.append(t.Arm(constructor, tuple(names), self._remade(constructor, names, parts)))
        if len(arms) == 1 and not arms[0].names:
            return arms[0].body
        complete = is_complete(dict.fromkeys(groups))
        return t.Match(
            self._read(name), tuple(arms), None if complete else match_failure(span), span
        )

    def _remade(
        self, constructor: Constructor, names: list[str], parts: list[Mapping[int, Shape]]
    ) -> t.Term:
        fields = [self._rebuilt([p.get(i) for p in parts], name) for i, name in enumerate(names)]
        return t.Make(constructor, tuple(fields), self._span)
