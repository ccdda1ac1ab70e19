"""The compilation of control, Λ → Λs (Sects. 3, 6.1, 6.2 and 8.1).

Each class is a figure: a method for each of x, λx.E and E1 E2, where it differs from its base.
Compositions associate so that the left operand is a result, as Fig. 1 requires.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import ClassVar, Final

from typed_zinc.core import terms as t
from typed_zinc.core.predefined import Builder, Operation, Selector
from typed_zinc.core.primitives import SYMBOLS
from typed_zinc.core.recursion import deep
from typed_zinc.machines.taxonomy.combinators import APP, APP_L, PUSH_MARK, grab
from typed_zinc.machines.taxonomy.modes import Mode, infer_modes
from typed_zinc.machines.taxonomy.operators import UNMARK, operator
from typed_zinc.machines.taxonomy.strictness import Strictness, strictness_of
from typed_zinc.machines.taxonomy.syntax import (
    Comb,
    Cond,
    Const,
    Expr,
    Rec,
    Var,
    lam,
    push,
    seq,
    unused,
)

RETURN: Final = lam("v", grab(Var("v")))
"""Hands a primitive's result to a context that has pushed a mark."""


class Va:
    """Fig. 4: right to left, with explicit applies. Also Fig. 23, for the rest of `.lam`."""

    marks: ClassVar[bool] = False

    def __init__(self, term: t.Term) -> None:
        self.term = term

    @deep
    def compile(self) -> Expr:
        return self.code(self.term)

    def code(self, term: t.Term) -> Expr:
        match term:
            case t.Var():
                return self.variable(term)
            case t.Lam():
                return self.function(term)
            case t.App(function, argument):
                return self.application(function, argument)
            case t.Lit(value):
                return self.returned(Const(value), term)
            case t.Prim(primitive, (left, right)) if primitive in SYMBOLS:
                code = self.operation(operator(primitive, term.span), left, right)
                return seq(code, RETURN if self.marked(term) else None)
            case t.Prim(Builder() as builder, ()):
                return self.returned(Const(builder.apply(())), term)
            case t.Prim(Operation() as operation):
                return seq(self.data(operation, term), RETURN if self.marked(term) else None)
            case t.If(test, yes, no):
                branch = Cond(self.code(yes), self.code(no), span=test.span)
                return seq(self.result(test), branch)
            case t.Let(name, value, body):
                return seq(self.argument(value), lam(name, self.code(body), term.span))
            case t.LetRec(name, value, body):
                closure = push(Rec(name, self.recursive(value)), value.span)
                return seq(closure, lam(name, self.code(body), term.span))
            case _:
                raise t.beyond_lam(term)

    def variable(self, x: t.Var) -> Expr:
        return self.returned(Var(x.name, x.span), x)

    def function(self, function: t.Lam) -> Expr:
        return self.returned(self.entry(function), function)

    def application(self, function: t.Term, argument: t.Term) -> Expr:
        return seq(self.argument(argument), self.code(function), APP.at(function.span))

    def operation(self, comb: Comb, left: t.Term, right: t.Term) -> Expr:
        return seq(self.result(right), self.result(left), comb)

    def data(self, operation: Operation, term: t.Prim) -> Expr:
        """cons E1 E2 and head E, as operators."""
        comb = operator(operation, term.span)
        if isinstance(operation, Builder):
            return self.operation(comb, *term.args)
        return seq(self.result(term.args[0]), comb)

    def entry(self, function: t.Lam) -> Expr:
        return lam(function.param, self.code(function.body), function.span)

    def recursive(self, function: t.Lam) -> Expr:
        """What the name of a recursive function stands for."""
        return self.entry(function)

    def argument(self, term: t.Term) -> Expr:
        """Code that pushes what a parameter is bound to."""
        return self.result(term)

    def marked(self, term: t.Term) -> bool:
        """Whether the term runs with a mark or an argument on the stack."""
        return self.marks

    def returned(self, value: Expr, term: t.Term) -> Expr:
        return grab(value, term.span) if self.marked(term) else push(value, term.span)

    def result(self, term: t.Term) -> Expr:
        """Code that pushes the term's value."""
        return seq(PUSH_MARK if self.marked(term) else None, self.code(term))


class VaL(Va):
    """Sect. 3.1.1: left to right."""

    def application(self, function: t.Term, argument: t.Term) -> Expr:
        return seq(self.code(function), self.code(argument), APP_L.at(function.span))


class VaS(Va):
    """Sect. 3.1.2: right to left, with no stack. A result waits in a variable."""

    def __init__(self, term: t.Term) -> None:
        super().__init__(term)
        used = {x.name for x in t.subterms(term) if isinstance(x, t.Var)}
        self.m, self.n = unused("m", used), unused("n", used)

    def application(self, function: t.Term, argument: t.Term) -> Expr:
        call = lam(self.n, seq(push(Var(self.m)), Var(self.n, function.span)))
        return seq(self.code(argument), lam(self.m, seq(self.code(function), call)))

    def operation(self, comb: Comb, left: t.Term, right: t.Term) -> Expr:
        call = lam(self.n, seq(push(Var(self.m)), push(Var(self.n)), comb))
        return seq(self.code(right), lam(self.m, seq(self.code(left), call)))


class VaF(VaS):
    """Sect. 3.1.2: left to right, with no stack."""

    def application(self, function: t.Term, argument: t.Term) -> Expr:
        call = seq(self.code(argument), Var(self.m, function.span))
        return seq(self.code(function), lam(self.m, call))


class Vm(Va):
    """Fig. 5: right to left, with marks. Values are `returned` by grab_s."""

    marks = True

    def application(self, function: t.Term, argument: t.Term) -> Expr:
        return seq(seq(PUSH_MARK, self.code(argument)), self.code(function))


class VmPrime(Vm):
    """Sect. 3.2.2: a function's value tests for the mark itself, so a variable need not.

    A constant cannot, so a variable that may hold one keeps its grab_s.
    """

    def __init__(self, term: t.Term) -> None:
        super().__init__(term)
        terms = list(t.subterms(term))
        self.pure = not any(map(_is_constant, terms))
        self.applied = {x.function for x in terms if isinstance(x, t.App)}

    def variable(self, x: t.Var) -> Expr:
        return Var(x.name, x.span) if self.pure or x in self.applied else super().variable(x)

    def function(self, function: t.Lam) -> Expr:
        return grab(self.entry(function), function.span, again=True)

    def recursive(self, function: t.Lam) -> Expr:
        return self.function(function)


def _is_constant(term: t.Term) -> bool:
    return isinstance(term, t.Lit) or (
        isinstance(term, t.Prim) and isinstance(term.primitive, Builder)
    )


class Na(Va):
    """Fig. 24: by name, with explicit applies; and Sect. 6.2's rules for what is underlined.

    The report has no lists by name. Here a cell holds two thunks, and `head` enters the first.
    """

    strictness = Strictness()

    def underline(self, names: Collection[str]) -> None:
        """Heed the term's annotations, and take the variables of these names as strict too."""
        self.strictness = strictness_of(self.term, names)

    def variable(self, x: t.Var) -> Expr:
        return super().variable(x) if x in self.strictness.unboxed else Var(x.name, x.span)

    def argument(self, term: t.Term) -> Expr:
        code = self.code(term)
        return code if term in self.strictness.eager else push(code, term.span)

    def entry(self, function: t.Lam) -> Expr:
        x, code = function.param, super().entry(function)
        if function in self.strictness.entering:
            return lam(x, seq(Var(x, function.span), code), function.span)
        return code

    def data(self, operation: Operation, term: t.Prim) -> Expr:
        if isinstance(operation, Builder):
            fields = [self.argument(field) for field in reversed(term.args)]
            return seq(*fields, operator(operation, term.span))
        enter = APP.at(term.span) if isinstance(operation, Selector) else None
        return seq(super().data(operation, term), enter)

    def recursive(self, function: t.Lam) -> Expr:
        return self.function(function)


class Nm(Na):
    """Fig. 24: by name, where a function takes its argument at once and is never a result."""

    def function(self, function: t.Lam) -> Expr:
        return self.entry(function)

    def application(self, function: t.Term, argument: t.Term) -> Expr:
        return seq(self.argument(argument), self.code(function))


class GuardedNm(Nm):
    """Nm for a term with no type, where a λ could take a waiting operand for its argument."""

    def result(self, term: t.Term) -> Expr:
        return seq(PUSH_MARK, self.code(term), operator(UNMARK, term.span))

    def argument(self, term: t.Term) -> Expr:
        """A variable is delayed too, so that a mark which a λ took is never pushed again."""
        if not isinstance(term, t.Var):
            return super().argument(term)
        return push(
            seq(push(Const(None)), lam(unused("()", {term.name}), self.code(term))), term.span
        )


class MixV(Va):
    """Fig. 26: each subterm is compiled in its own mode, by Va's rule or by Vm's."""

    def __init__(self, term: t.Term, modes: Mapping[t.Term | str, Mode]) -> None:
        super().__init__(term)
        self.modes = infer_modes(term, modes)

    def marked(self, term: t.Term) -> bool:
        return self.modes[term] == "m"

    def application(self, function: t.Term, argument: t.Term) -> Expr:
        apply = None if self.marked(function) else APP.at(function.span)
        return seq(self.result(argument), self.code(function), apply)


CONTROLS: Final[dict[str, type[Va]]] = {
    "Va": Va,
    "Va_L": VaL,
    "Va_s": VaS,
    "Va_f": VaF,
    "Vm": Vm,
    "Vm'": VmPrime,
    "Na": Na,
    "Nm": Nm,
}
