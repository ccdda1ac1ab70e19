"""Sect. 3.2, `check0`: recursive descent, which is Fig. 1 read upwards."""

from typing import assert_never

from typed_zinc.core.recursion import deep
from typed_zinc.core.types import Type, arrow
from typed_zinc.machines.sec.rules import Env, as_arrow, define, extend, lookup, require
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term


def check(term: Term, e: Env) -> Type:
    match term:
        case Lit(t):
            return t
        case Ide():
            return lookup(term, e)
        case Lam(x, t1, body):
            return arrow(t1, check(body, extend(e, x, t1)))
        case App(e1, e2):
            t1, t2 = as_arrow(check(e1, e), term)
            require(t1, check(e2, e), term)
            return t2
        case Let(_, value, body):
            return check(body, define(term, check(value, e), e))
        case _:
            assert_never(term)


@deep
def type_check(term: Term) -> Type:
    return check(term, None)
