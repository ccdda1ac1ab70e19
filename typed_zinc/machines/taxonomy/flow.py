"""Which terms may have the same values: the types by which annotations spread.

The types may be reflexive, as Sect. 2.3 allows, so that every term has one. That is why they are
merged here and not by `core.unify`, which has the occurs check.
"""

from __future__ import annotations

from typed_zinc.core import terms as t
from typed_zinc.core.predefined import LIST, Builder, Operation, Selector
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope


class Class:
    """Terms that must agree. `parts` are a function's argument and result, or a cell's fields."""

    def __init__(self, parts: tuple[Class, Class] | None = None) -> None:
        self.parts = parts
        self.parent = self

    def root(self) -> Class:
        while self.parent is not self:
            self.parent = self.parent.parent
            self = self.parent
        return self

    def merge(self, other: Class) -> Class:
        pending = [(self, other)]
        while pending:
            left, right = (side.root() for side in pending.pop())
            if left is not right:
                right.parent = left
                if left.parts and right.parts:
                    pending += zip(left.parts, right.parts, strict=True)
                left.parts = left.parts or right.parts
        return self


class Flow:
    """The class of each subterm and each binder of a closed term."""

    @deep
    def __init__(self, term: t.Term) -> None:
        self.classes: dict[t.Term, Class] = {}
        self.bound: dict[str, list[tuple[Class, t.Term]]] = {}
        """For each name, the terms that bind it and the class that each gives it."""
        self.binders: dict[t.Var, t.Term] = {}
        self._scope: Scope[tuple[Class, t.Term]] = Scope()
        self._infer(term)

    def _within(self, name: str, class_: Class, body: t.Term, binder: t.Term) -> Class:
        self.bound.setdefault(name, []).append((class_, binder))
        self._scope.bind(name, (class_, binder))
        found = self._infer(body)
        self._scope.unbind(name)
        return found

    def _infer(self, term: t.Term) -> Class:
        found = Class()
        match term:
            case t.Var(name):
                found, self.binders[term] = self._scope.find(name, term.span)
            case t.Lam(name, body):
                found.parts = (param := Class(), self._within(name, param, body, term))
            case t.App(function, argument):
                self._infer(function).merge(Class((self._infer(argument), found)))
            case t.If(test, yes, no):
                self._infer(test)
                found = self._infer(yes).merge(self._infer(no))
            case t.Let(name, value, body):
                found = self._within(name, self._infer(value), body, term)
            case t.LetRec(name, value, body):
                found.merge(self._within(name, found, value, term))
                found = self._within(name, found, body, term)
            case t.Prim(Builder() as builder, (first, second)):
                found = _cell(builder, self._infer(first), self._infer(second))
            case t.Prim(Selector() as selector, (subject,)):
                fields = Class(), Class()
                self._infer(subject).merge(_cell(selector, *fields))
                found = fields[selector.index]
            case _:
                for part in t.children(term):
                    self._infer(part)
        self.classes[term] = found
        return found


def _cell(operation: Operation, first: Class, second: Class) -> Class:
    cell = Class((first, second))
    return cell.merge(second) if operation.constructor.datatype is LIST else cell
