"""Sect. 4.5, `check5`: terms join the frames on a control stack, C, and the two functions merge."""

from typing import assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import Type, arrow
from typed_zinc.machines.sec.frames import CArg, CFun, CIn, CLam, CLet, Control, filled, pop_two
from typed_zinc.machines.sec.rules import Env, as_arrow, define, extend, lookup, require
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term


def check(s: Chain[Type] | None, e: Env, control: Control | None) -> Chain[Type]:
    if control is None:
        return filled(s)
    token, c = control.top, control.rest
    match token:
        case Lit(t):
            return check(Chain(t, s), e, c)
        case Ide():
            return check(Chain(lookup(token, e), s), e, c)
        case Lam(x, t1, body):
            return check(None, extend(e, x, t1), Chain(body, Chain(CLam(t1, s, e), c)))
        case App(e1, _):
            return check(s, e, Chain(e1, Chain(CFun(token), c)))
        case Let(_, value, _):
            return check(s, e, Chain(value, Chain(CLet(token), c)))
        case CLam(t1, below, saved):
            return check(Chain(arrow(t1, filled(s).top), below), saved, c)
        case CFun(app):
            t1, t2 = as_arrow(filled(s).top, app)
            return check(s, e, Chain(app.argument, Chain(CArg(app, t1, t2), c)))
        case CArg(app, t1, t2):
            require(t1, filled(s).top, app)
            return check(Chain(t2, pop_two(filled(s))), e, c)
        case CLet(let):
            inner = define(let, filled(s).top, e)
            return check(filled(s).rest, inner, Chain(let.body, Chain(CIn(e), c)))
        case CIn(saved):
            return check(s, saved, c)
        case _:
            assert_never(token)


@deep
def type_check(term: Term) -> Type:
    return check(None, None, Chain(term, None)).top
