"""Applications, labels and optional arguments. Translation sees only plain calls in order."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.environment import Environment, Value
from typed_zinc.frontend.ml.checking.scopes import suggestion
from typed_zinc.frontend.ml.checking.types import Type
from typed_zinc.frontend.ml.reading import syntax as s


class _Slot(NamedTuple):
    """A parameter, and what a call gives for it: nothing, or an argument with its own label."""

    arrow: Type
    given: tuple[str, s.Expr] | None


def is_optional(label: str) -> bool:
    return label.startswith("?")


def _labels(type_: Type) -> list[str] | None:
    """The labels of all of a function's parameters, unless it may have more."""
    found = []
    while (type_ := ty.expand(type_)).declaration is ty.ARROW:
        found.append(type_.label)
        type_ = type_.args[1]
    return found if type_.declaration else None


def _has_no_labels(type_: Type) -> bool:
    return (labels := _labels(type_)) is not None and not any(labels)


def is_inferred(expr: s.Expr) -> bool:
    """Whether OCaml finds the type of an argument before it looks at the parameter's."""
    match expr:
        case s.Block(items, result):
            return all(isinstance(x, s.Effect | s.Open) for x in items) and is_inferred(result)
        case s.If(_, yes, no):
            return no is not None and is_inferred(yes) and is_inferred(no)
        case s.Typed(_, written):
            return not isinstance(written, s.Path)
        case _:
            return isinstance(expr, s.Path | s.Apply | s.Select)


class CallChecker:
    """`check` checks an expression against a type."""

    def __init__(self, env: Environment, check: Callable[[s.Expr, Type], None]) -> None:
        self._env = env
        self._check = check

    # Syntax that is already checked

    def _variable(self, hint: str, type_: Type, span: Span) -> tuple[s.Pattern, s.Path]:
        """A new variable's pattern, and one use of it."""
        facts, pattern, use = self._env.facts, s.named(hint, span), s.Path(None, hint, span)
        value = facts.values[pattern.name] = Value(hint, type_)
        facts.types[pattern.name] = type_
        self._env.use(use, value)
        return pattern, use

    def _option(self, name: str, span: Span) -> s.Path:
        path = s.Path(s.INTERNAL, name, span)
        self._env.facts.variants[path] = self._env.standard("option").variants[name]
        return path

    def _saved(self, expr: s.Expr, type_: Type, lets: list[s.Item]) -> s.Expr:
        """An expression for the value that this one has now."""
        if isinstance(expr, s.Path | s.Constant) and id(expr) not in self._env.facts.expansions:
            return expr
        pattern, use = self._variable("given", type_, expr.span)
        lets.append(s.Values(False, [s.Binding(pattern, expr)], expr.span))
        return use

    # Calls

    def application(self, call: s.Apply, function: Type) -> Type:
        slots, result = self._assign(call, function)
        args = [self._given(slot) for slot in slots]
        for slot, arg in reversed(list(zip(slots, args, strict=True))):
            if arg is None:
                result = self._env.fresh(
                    ty.ARROW, slot.arrow.args[0], result, label=slot.arrow.label
                )
        if args[0] is None:
            self._env.facts.waiting.add(id(call))
        if call.labels or len(args) != len(call.args):
            plain = self._plain(call.function, function, list(zip(slots, args, strict=True)), [])
            self._env.facts.expansions[id(call)] = plain._replace(span=call.span)
        return result

    def _assign(self, call: s.Apply, function: Type) -> tuple[list[_Slot], Type]:
        """The parameters up to the last that is given, and the type after them."""
        env, slots, result = self._env, list[_Slot](), function
        pending = list(zip(call.labels or [""] * len(call.args), call.args, strict=True))[::-1]
        required = [label for label in _labels(function) or () if not is_optional(label)]
        in_order = not call.labels and len(required) == len(pending)
        while pending:
            arrow = ty.expand(result)
            if arrow.declaration is None:
                ty.unify(arrow, env.arrow(pending[-1][0], env.fresh()))
                arrow = ty.find(arrow)
            if arrow.declaration is not ty.ARROW:
                raise self._surplus(call, function, *pending[-1])
            name = "" if in_order and not is_optional(arrow.label) else arrow.label.lstrip("?")
            places = (i for i in reversed(range(len(pending))) if pending[i][0].lstrip("?") == name)
            given = None if (place := next(places, None)) is None else pending.pop(place)
            if not given and is_optional(arrow.label) and any(not label for label, _ in pending):
                given = (
                    arrow.label,
                    s.Construct(s.Path(s.INTERNAL, "None", call.span), None, call.span),
                )
            slots.append(_Slot(arrow, given))
            result = arrow.args[1]
        return slots, result

    def _surplus(self, call: s.Apply, function: Type, label: str, arg: s.Expr) -> IllTypedError:
        [shown] = self._env.shown(function)
        if ty.expand(function).declaration is not ty.ARROW:
            message = f"this expression has type {shown}, but a function is required here"
            return IllTypedError(message, call.function.span)
        labels = [one.lstrip("?") for one in _labels(function) or () if one]
        if label:
            name = label.lstrip("?")
            message = (
                f"a function of type {shown} cannot take this argument, with the label ~{name}"
            )
            return IllTypedError(message + suggestion(name, set(labels) - {name}), arg.span)
        if len(call.args) <= len(_labels(function) or ()) and labels:
            message = f"a function of type {shown} cannot take this argument without a label"
            return IllTypedError(message, arg.span)
        message = f"a function of type {shown} is applied to too many arguments"
        return IllTypedError(f"{message}; a `;` may be missing", arg.span)

    def _given(self, slot: _Slot) -> s.Expr | None:
        if slot.given is None:
            return None
        (label, arg), param = slot.given, slot.arrow.args[0]
        if is_optional(label) or not is_optional(slot.arrow.label):
            self.argument(arg, param)
            return arg
        self.argument(arg, ty.expand(param).args[0])
        return s.Construct(self._option("Some", arg.span), arg, arg.span)

    def _plain(
        self,
        function: s.Expr,
        type_: Type,
        rest: list[tuple[_Slot, s.Expr | None]],
        ready: list[tuple[_Slot, s.Expr]],
    ) -> s.Apply | s.Block:
        """A call without labels. A parameter that is skipped makes a function that waits for it.

        What comes before that one is applied at once, unless all of it is optional, and what comes
        after it is evaluated at once, left to right.
        """
        span = function.span
        for i, (slot, arg) in enumerate(rest):
            if arg is not None:
                ready.append((slot, arg))
                continue
            lets: list[s.Item] = []
            if not all(is_optional(one.arrow.label) for one, _ in ready):
                function = s.Apply(function, [given for _, given in ready], span)
                type_, ready = slot.arrow, []
            function = self._saved(function, type_, lets)
            later = [
                (one, x and self._saved(x, one.arrow.args[0], lets)) for one, x in rest[i + 1 :]
            ]
            pattern, use = self._variable(
                slot.arrow.label.lstrip("?") or "arg", slot.arrow.args[0], span
            )
            body = self._plain(function, type_, later, [*ready, (slot, use)])
            return s.Block(lets, s.Function([s.Case(pattern, body)], span), span)
        return s.Apply(function, [given for _, given in ready], span)

    def argument(self, expr: s.Expr, expected: Type) -> None:
        """Where a plain function is expected, one with optional parameters first gets no values."""
        env, wanted = self._env, ty.expand(expected)
        if wanted.declaration is not ty.ARROW or wanted.label or not is_inferred(expr):
            return self._check(expr, expected)
        self._check(expr, found := env.fresh())
        rest, skipped = ty.expand(found), 0
        while rest.declaration is ty.ARROW and is_optional(rest.label):
            rest, skipped = ty.expand(rest.args[1]), skipped + 1
        plain = rest.declaration is ty.ARROW and not rest.label
        results = [wanted.args[1], *rest.args[1:]] if plain or not rest.declaration else []
        if not (skipped and any(map(_has_no_labels, results))):
            return env.require(found, expected, expr.span)
        env.require(rest, expected, span := expr.span)
        lets: list[s.Item] = []
        function = self._saved(self._moved(expr), found, lets)
        pattern, use = self._variable("arg", wanted.args[0], span)
        nones = [s.Construct(self._option("None", span), None, span) for _ in range(skipped)]
        body = s.Apply(function, [*nones, use], span)
        env.facts.expansions[id(expr)] = s.Block(
            lets, s.Function([s.Case(pattern, body)], span), span
        )
        return None

    def _moved(self, expr: s.Expr) -> s.Expr:
        """Another node for the expression, so that its own can stand for something around it."""
        facts = self._env.facts
        if id(expr) in facts.expansions:
            return facts.expansions[id(expr)]
        if not isinstance(expr, s.Path):
            return expr._replace()
        path = s.Path(expr.module, expr.name, expr.span)
        facts.values[path], facts.types[path] = facts.values[expr], facts.types[expr]
        return path

    # Functions

    def defaulted(self, function: s.Function, default: s.Expr, option: Type) -> None:
        """Make `fun ?x:(p = d) y -> e` into `fun x y -> let p = … in e`, once that is checked."""
        span, (pattern, body, _, _) = function.span, function.cases[0]
        assert pattern is not None
        given, use = self._variable(function.label[1:], option, span)
        inside, value = self._variable("given", ty.expand(option).args[0], span)
        some = s.Case(s.ConstructorPattern(self._option("Some", span), inside, span), value)
        chosen = s.Match(use, [some, s.Case(s.Wildcard(span), default)], span)
        let = s.Values(False, [s.Binding(pattern, chosen)], span)
        function.cases[0] = s.Case(given, body)
        while len(function.cases) == 1 and self._cannot_fail(case := function.cases[0]):
            if not isinstance(inner := s.bare(case.body), s.Function):
                function.cases[0] = case._replace(body=s.Block([let], case.body, inner.span))
                return
            function = inner
        last, use = self._variable("arg", self._env.fresh(), span)
        rest = s.Match(use, function.cases[:], function.span)
        function.cases[:] = [s.Case(last, s.Block([let], rest, function.span))]

    def _cannot_fail(self, case: s.Case) -> bool:
        """Whether OCaml moves a default past this parameter."""
        pending = [case.pattern]
        while pending:
            match pending.pop():
                case s.Alias(inner) | s.TypedPattern(inner):
                    pending.append(inner)
                case s.TuplePattern(items):
                    pending += items
                case s.ConstructorPattern(path, None):
                    if len(self._env.facts.variants[path].owner.variants) != 1:
                        return False
                case s.Wildcard() | s.Constant(None):
                    pass
                case _:
                    return False
        return not case.guard
