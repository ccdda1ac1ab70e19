"""The two ways from Λs back to λ-terms (Sect. 2.5): direct style, and continuations."""

from __future__ import annotations

from typed_zinc.core import terms as t
from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.predefined import OPERATIONS
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.recursion import deep
from typed_zinc.machines.taxonomy import syntax as s
from typed_zinc.machines.taxonomy.notation import show


@deep
def to_term(expr: s.Expr) -> t.Term:
    """Fig. 2. It undoes a transformation without marks, up to β: app comes back as λx. x."""
    test = s.unused("b", s.names(expr))

    def back(expr: s.Expr) -> t.Term:
        match expr:
            case s.Seq(first, second):
                return t.App(back(second), back(first))
            case s.Push("s", value):
                return back(value)
            case s.Lam("s", str(name), body, 1):
                return t.Lam(name, back(body))
            case s.Var(name):
                return t.Var(name)
            case s.Comb(primitive=Primitive() as primitive):
                if len(primitive.operands) == 1:
                    return t.Lam("x", t.Prim(primitive, (t.Var("x"),)))
                return t.Lam("x", t.Lam("y", t.Prim(primitive, (t.Var("x"), t.Var("y")))))
            case s.Comb(_, definition):
                return back(definition)
            case s.Const(int(value)):
                return t.Lit(value)
            case s.Const(Built()):
                return t.Prim(OPERATIONS["nil"], ())
            case s.Cond(yes, no, False):
                return t.Lam(test, t.If(t.Var(test), back(yes), back(no)))
            case s.Rec(name, body) if isinstance(function := back(body), t.Lam):
                return t.LetRec(name, function, t.Var(name))
            case _:
                raise UnsupportedError(f"Fig. 2 has no rule for {show(expr, 60)}")

    return back(expr)


@deep
def to_cps(expr: s.Expr) -> t.Term:
    """DEF1, for expressions without constants or marks. After Va_f, it is Fischer's CPS."""
    c = s.unused("c", s.names(expr))

    def define(expr: s.Expr) -> t.Term:
        match expr:
            case s.Seq(first, second):
                return t.Lam(c, t.App(define(first), t.App(define(second), t.Var(c))))
            case s.Push("s", value):
                return t.Lam(c, t.App(t.Var(c), define(value)))
            case s.Lam("s", str(name), body, 1):
                return t.Lam(c, t.Lam(name, t.App(define(body), t.Var(c))))
            case s.Var(name):
                return t.Var(name)
            case s.Comb(_, definition, None):
                return define(definition)
            case _:
                raise UnsupportedError(f"DEF1 has no rule for {show(expr, 60)}")

    return define(expr)
