"""Hindley–Milner inference for terms, under the value restriction."""

from __future__ import annotations

from collections.abc import Sequence
from typing import assert_never

from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, LimitError
from typed_zinc.core.primitives import type_of
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.types import (
    BOOL,
    EXN,
    TCon,
    TVar,
    Type,
    arrow,
    ground,
    head,
    show_type,
)
from typed_zinc.core.unify import MismatchError, Scheme, field_of, generalise, unify


class Inferred:
    """A term's principal type, and what specialisation needs to know of its polymorphism."""

    def __init__(self, term: t.Term, *, polymorphic: bool) -> None:
        self.term = term
        self.types: dict[t.Term, Type] = {}
        self.params: dict[t.Term, tuple[TVar, ...]] = {}
        """The variables that each polymorphic `let` quantifies."""
        self.instances: dict[t.Var, list[TVar]] = {}
        """What each use of a polymorphic name puts for those variables."""
        self._polymorphic = polymorphic
        self._scope: Scope[Scheme] = Scope()
        self._values: dict[t.Term, bool] = {}
        self._level = 0
        self.type = self._infer(term)

    def ground_types(self) -> dict[t.Term, TCon]:
        """The type of each node, with `int` for what is unknown. Refuses one that is too large."""
        done: dict[Type, Type] = {}
        found = {}
        for node, type_ in self.types.items():
            try:
                found[node] = ground(type_, done)
            except LimitError as error:
                raise error.at(node.span) from None
        return found

    def _infer(self, term: t.Term) -> Type:
        try:
            self.types[term] = self._rule(term)
        except LimitError as error:
            raise error.at(term.span).with_traceback(None) from None
        return self.types[term]

    def _rule(self, term: t.Term) -> Type:
        match term:
            case t.Var(name):
                type_, instance = self._scope.find(name, term.span).instantiate(self._level)
                if instance:
                    self.instances[term] = instance
                return type_
            case t.Lit(value):
                return type_of(value)
            case t.Lam(param, body, annotation):
                argument = annotation or self._fresh()
                return arrow(head(argument), self._under([param], [argument], body))
            case t.App(function, operand):
                match head(found := self._infer(function)):
                    case TCon("->", (argument, result)):
                        pass
                    case TVar():
                        unify(found, arrow(argument := self._fresh(), result := self._fresh()))
                    case _:
                        message = f"a function is required here, found {show_type(found, {}, 200)}"
                        raise IllTypedError(message, function.span)
                self._check(operand, argument)
                return result
            case t.Prim(operation, args) | t.Make(operation, args):
                required, result = operation.instantiate(self._level)
                for arg, type_ in zip(args, required, strict=True):
                    self._check(arg, type_)
                return result
            case t.If(condition, yes, no):
                self._check(condition, BOOL)
                self._check(no, result := self._infer(yes))
                return result
            case t.Let(name, bound, body):
                self._level += 1
                type_ = self._infer(bound)
                self._level -= 1
                general = name != t.WILDCARD and t.is_value(bound, self._values)
                return self._under([name], [type_], body, self._quantify(term, [type_], general))
            case t.LetRec(name, bound, body):
                return self._recursive(term, [(name, bound)], body)
            case t.LetGroup(bindings, body):
                return self._recursive(term, bindings, body)
            case t.Match(subject, arms, default):
                found, result = self._infer(subject), self._fresh()
                for constructor, names, body in arms:
                    fields, data = constructor.instantiate(self._level)
                    _require(data, found, subject)
                    _require(result, self._under(names, fields, body), body)
                if default is not None:
                    self._check(default, result)
                return result
            case t.Field(subject, constructor, index):
                field, data = field_of(
                    constructor, index, found := self._infer(subject), self._level
                )
                _require(data, found, subject)
                return field
            case t.Raise(exception):
                self._check(exception, EXN)
                return self._fresh()
            case t.Try(attempt, name, body, caught, handler):
                result = self._under([name], [self._infer(attempt)], body)
                _require(result, self._under([caught], [EXN], handler), handler)
                return result
            case _:
                assert_never(term)

    def _recursive(self, term: t.Term, bindings: Sequence[tuple[str, t.Lam]], body: t.Term) -> Type:
        self._level += 1
        names = [name for name, _ in bindings]
        types = [self._fresh() for _ in bindings]
        for name, type_ in zip(names, types, strict=True):
            self._scope.bind(name, Scheme((), type_))
        for (_, function), type_ in zip(bindings, types, strict=True):
            self._check(function, type_)
        self._scope.unbind(*names)
        self._level -= 1
        return self._under(names, types, body, self._quantify(term, types, True))

    def _quantify(self, term: t.Term, types: Sequence[Type], general: bool) -> tuple[TVar, ...]:
        """The variables that a `let` quantifies. If it may not, they pass to the enclosing one."""
        own = {var: None for type_ in types for var in generalise(type_, self._level).params}
        if general and own and self._polymorphic:
            self.params[term] = tuple(own)
            return self.params[term]
        for var in own:
            var.level = self._level
        return ()

    def _under(
        self,
        names: Sequence[str],
        types: Sequence[Type],
        body: t.Term,
        params: tuple[TVar, ...] = (),
    ) -> Type:
        for name, type_ in zip(names, types, strict=True):
            self._scope.bind(name, Scheme(params, type_))
        result = self._infer(body)
        self._scope.unbind(*names)
        return result

    def _check(self, term: t.Term, required: Type) -> None:
        _require(required, self._infer(term), term)

    def _fresh(self) -> Type:
        return TVar(self._level)


def _require(required: Type, found: Type, term: t.Term) -> None:
    try:
        unify(required, found)
    except MismatchError as mismatch:
        names: dict[TVar, str] = {}
        wanted, got = show_type(required, names, 200), show_type(found, names, 200)
        note = "; a type cannot contain itself (the occurs check)" if mismatch.cyclic else ""
        message = f"type {wanted} is required here, found {got}{note}"
        raise IllTypedError(message, term.span) from None


@deep
def infer(term: t.Term) -> Inferred:
    inferred = Inferred(term, polymorphic=True)
    inferred.ground_types()
    return inferred


@deep
def simple_types(term: t.Term, result: Type) -> dict[t.Term, TCon]:
    """The ground type of each node of a simply typed term whose own type is `result`."""
    inferred = Inferred(term, polymorphic=False)
    _require(result, inferred.type, term)
    return inferred.ground_types()
