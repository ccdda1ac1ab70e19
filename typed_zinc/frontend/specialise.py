"""Specialisation: one copy of a polymorphic definition for each type at which it is used.

The result is simply typed, as the papers' machines are, and keeps the program's principal type: a
variable of that type counts as a type of its own. A definition that is never used keeps one copy,
so that every judge still sees it. Copies after the first are called `name#n`, which no source can
write.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple, assert_never

from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.errors import LimitError
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.types import INT, Type, replace, rigid
from typed_zinc.frontend.inference import Inferred


class _Copies(NamedTuple):
    """The instances of a definition that its scope has asked for, each with its name's suffix."""

    suffixes: dict[tuple[Type, ...], str]


class _Specialiser:
    def __init__(self, inferred: Inferred) -> None:
        self.inferred = inferred
        self.scope: Scope[_Copies | str] = Scope()
        self.assignment = rigid(inferred.type)
        self.numbers = count(2)
        self.room = len(inferred.types) + limits.SPECIALISED_NODES

    def copy(self, term: t.Term) -> t.Term:
        self.room -= 1
        span = term.span
        if self.room < 0:
            raise LimitError(
                "specialising the polymorphic definitions adds more than the size limit of "
                f"{limits.SPECIALISED_NODES:,} nodes",
                span,
            )
        match term:
            case t.Var(name):
                return t.Var(name + self.suffix(term), span, written=term.written)
            case t.Lit(value):
                return t.Lit(value, span)
            case t.Lam():
                return self.function(term)
            case t.App(function, argument):
                return t.App(self.copy(function), self.copy(argument), span)
            case t.Prim(primitive, args):
                return t.Prim(primitive, tuple([self.copy(arg) for arg in args]), span)
            case t.Make(constructor, args):
                return t.Make(constructor, tuple([self.copy(arg) for arg in args]), span)
            case t.If(condition, yes, no):
                return t.If(self.copy(condition), self.copy(yes), self.copy(no), span)
            case t.Let(name, _, _) | t.LetRec(name, _, _):
                return self.definition(term, [name])
            case t.LetGroup(bindings, _):
                return self.definition(term, [name for name, _ in bindings])
            case t.Match(subject, arms, default):
                copies = [arm._replace(body=self.under(arm.names, "", arm.body)) for arm in arms]
                return t.Match(
                    self.copy(subject), tuple(copies), default and self.copy(default), span
                )
            case t.Field(subject, constructor, index):
                return t.Field(self.copy(subject), constructor, index, span, term.name)
            case t.Raise(exception):
                return t.Raise(self.copy(exception), span)
            case t.Try(attempt, name, body, caught, handler):
                body, handler = self.under([name], "", body), self.under([caught], "", handler)
                return t.Try(self.copy(attempt), name, body, caught, handler, span)
            case _:
                assert_never(term)

    def function(self, term: t.Lam) -> t.Lam:
        body = self.under([term.param], "", term.body)
        return t.Lam(term.param, body, term.annotation, term.span, strict=term.strict)

    def under(self, names: Sequence[str], meaning: _Copies | str, body: t.Term) -> t.Term:
        for name in names:
            self.scope.bind(name, meaning)
        body = self.copy(body)
        self.scope.unbind(*names)
        return body

    def suffix(self, use: t.Var) -> str:
        meaning = self.scope.find(use.name, use.span)
        if isinstance(meaning, str):
            return meaning
        try:
            instance = tuple([self.ground(arg) for arg in self.inferred.instances.get(use, ())])
        except LimitError as error:
            raise error.at(use.span) from None
        if instance not in meaning.suffixes:
            meaning.suffixes[instance] = f"#{next(self.numbers)}" if meaning.suffixes else ""
        return meaning.suffixes[instance]

    def ground(self, type_: Type) -> Type:
        return replace(type_, lambda var: self.assignment.get(var, INT), {})

    def definition(self, term: t.Let | t.LetRec | t.LetGroup, names: list[str]) -> t.Term:
        """The copy that keeps the plain name is innermost, so that it captures nothing."""
        params = self.inferred.params.get(term, ())
        body = self.under(names, copies := _Copies({}), term.body)
        for instance, suffix in (copies.suffixes or {(INT,) * len(params): ""}).items():
            self.assignment.update(zip(params, instance, strict=True))
            if isinstance(term, t.Let):
                value = self.copy(term.value)
                body = t.Let(term.name + suffix, value, body, term.span, strict=term.strict)
                continue
            for name in names:
                self.scope.bind(name, suffix)
            if isinstance(term, t.LetRec):
                body = t.LetRec(term.name + suffix, self.function(term.value), body, term.span)
            else:
                bindings = [(name + suffix, self.function(value)) for name, value in term.bindings]
                body = t.LetGroup(tuple(bindings), body, term.span)
            self.scope.unbind(*names)
        return body


@deep
def specialise(inferred: Inferred) -> t.Term:
    return _Specialiser(inferred).copy(inferred.term) if inferred.params else inferred.term
