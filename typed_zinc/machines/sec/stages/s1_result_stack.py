"""Sect. 4.1, `check1`: results go on a stack, S. A λ's body gets a fresh one."""

from typing import assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import Type, arrow
from typed_zinc.machines.sec.rules import Env, as_arrow, define, extend, lookup, require
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term


def check(term: Term, s: Chain[Type] | None, e: Env) -> Chain[Type]:
    match term:
        case Lit(t):
            return Chain(t, s)
        case Ide():
            return Chain(lookup(term, e), s)
        case Lam(x, t1, body):
            s0 = check(body, None, extend(e, x, t1))
            return Chain(arrow(t1, s0.top), s)
        case App(e1, e2):
            s0 = check(e1, s, e)
            t1, t2 = as_arrow(s0.top, term)
            s1 = check(e2, s0, e)
            require(t1, s1.top, term)
            return Chain(t2, s)
        case Let(_, value, body):
            s0 = check(value, s, e)
            return check(body, s, define(term, s0.top, e))
        case _:
            assert_never(term)


@deep
def type_check(term: Term) -> Type:
    return check(term, None, None).top
