"""Sect. 4.2, `check2`: continuation-passing style. What followed a call is now a function."""

from collections.abc import Callable
from typing import TypeAlias, assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import Type, arrow
from typed_zinc.machines.sec.rules import Env, as_arrow, define, extend, lookup, require
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term

Cont: TypeAlias = Callable[[Chain[Type]], Chain[Type]]


def check(term: Term, s: Chain[Type] | None, e: Env, k: Cont) -> Chain[Type]:
    match term:
        case Lit(t):
            return k(Chain(t, s))
        case Ide():
            return k(Chain(lookup(term, e), s))
        case Lam(x, t1, body):
            return check(body, None, extend(e, x, t1), lambda s0: k(Chain(arrow(t1, s0.top), s)))
        case App(e1, e2):

            def after_function(s0: Chain[Type]) -> Chain[Type]:
                t1, t2 = as_arrow(s0.top, term)

                def after_argument(s1: Chain[Type]) -> Chain[Type]:
                    require(t1, s1.top, term)
                    return k(Chain(t2, s))

                return check(e2, s0, e, after_argument)

            return check(e1, s, e, after_function)
        case Let(_, value, body):
            return check(value, s, e, lambda s0: check(body, s, define(term, s0.top, e), k))
        case _:
            assert_never(term)


@deep
def type_check(term: Term) -> Type:
    return check(term, None, None, lambda s: s).top
