r"""Sect. 3.1: the terms that are checked, and how `.lam` is written in them.

The paper has literals, variables, annotated abstractions and applications. With `let`, they
express the rest of `.lam`, since an operator, `if` and recursion are each a typed constant:

    a + b                 (+) a b                      (+) : int -> int -> int
    if c then a else b    if c a b                     if  : bool -> 'a -> 'a -> 'a
    let rec f = v in b    let f = fix (\f. v) in b     fix : ('a -> 'a) -> 'a
    cons a b              cons a b                     cons : 'a -> 'a list -> 'a list

The body of a recursive function is passed to `result`, the identity at the function's result type.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.pretty import operation_of
from typed_zinc.core.primitives import SYMBOLS, type_of
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, TVar, Type, arrow


@dataclass(frozen=True, slots=True, eq=False)
class Lit:
    """A constant of the given type. In each form, `source` is what to show and where it is."""

    type: Type
    source: t.Term


@dataclass(frozen=True, slots=True, eq=False)
class Ide:
    """name, under `level` definitions"""

    name: str
    level: int
    source: t.Term


@dataclass(frozen=True, slots=True, eq=False)
class Lam:
    r"""\name:type. body"""

    name: str
    type: Type
    body: Term
    source: t.Term


@dataclass(frozen=True, slots=True, eq=False)
class App:
    """function argument"""

    function: Term
    argument: Term
    source: t.Term


@dataclass(frozen=True, slots=True, eq=False)
class Let:
    """let name = value in body, under `level` definitions"""

    name: str
    value: Term
    body: Term
    level: int
    source: t.Let | t.LetRec


Term: TypeAlias = Lit | Ide | Lam | App | Let


@deep
def translate(term: t.Term) -> Term:
    """Checking solves the unknowns in the translation, so each check needs one of its own."""

    def visit(term: t.Term, level: int) -> Term:
        match term:
            case t.Lit(value):
                return Lit(type_of(value), term)
            case t.Var(name):
                return Ide(name, level, term)
            case t.Lam() if operation := operation_of(term):
                return _call(operation.name, *operation.instantiate(level), [], term)
            case t.Lam(name, body):
                return Lam(name, _declared(term), visit(body, level), term)
            case t.App(function, argument):
                return App(visit(function, level), visit(argument, level), term)
            case t.Let(name, value, body):
                return Let(name, visit(value, level + 1), visit(body, level), level, term)
            case t.Prim(primitive, args):
                operands, result = primitive.instantiate(level)
                given = [visit(arg, level) for arg in args]
                name = f"({SYMBOLS[primitive]})" if primitive in SYMBOLS else primitive.name
                return _call(name, operands, result, given, term)
            case t.If(condition, yes, no):
                a = TVar(level)
                given = [visit(part, level) for part in (condition, yes, no)]
                return _call("if", [BOOL, a, a], a, given, term)
            case t.LetRec(name, function, body):
                own, defined = recursive(function, level + 1)
                step = Lam(name, own, defined, t.Lam(name, function, None, function.span))
                knot = _call("fix", [arrow(own, own)], own, [step], None)
                return Let(name, knot, visit(body, level), level, term)
            case _:
                raise t.beyond_lam(term)

    def recursive(term: t.Term, level: int) -> tuple[Type, Term]:
        """A recursive function, and its type: that of its binders, to an unknown result."""
        if isinstance(term, t.Lam) and not operation_of(term):
            param = _declared(term)
            result, body = recursive(term.body, level)
            return arrow(param, result), Lam(term.param, param, body, term)
        result = TVar(level)
        return result, _call("result", [result], result, [visit(term, level)], None)

    return visit(term, 0)


def _declared(function: t.Lam) -> Type:
    if function.annotation is None:
        name = shorten(function.param, 60)
        message = f"sec requires a type on each binder, such as ({name}:int), and {name} has none"
        raise UnsupportedError(message, function.span)
    return function.annotation


def _call(
    name: str, operands: list[Type], result: Type, args: list[Term], source: t.Term | None
) -> Term:
    """A constant of type operands -> result, applied to all its arguments."""
    span = (source or args[0].source).span
    type_ = reduce(lambda rest, operand: arrow(operand, rest), reversed(operands), result)
    call: Term = Lit(type_, t.Var(name, span))
    for arg in args:
        applied = t.App(call.source, arg.source, span)
        call = App(call, arg, source if source is not None and arg is args[-1] else applied)
    return call
