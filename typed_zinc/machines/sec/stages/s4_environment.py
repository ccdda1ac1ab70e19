"""Sect. 4.4, `check4`: the environment, E, is a parameter, and a continuation is a list of frames.

`CFun` and `CLet` lose their environments. That is sound only if checking a term leaves E as it
found it, so each binder's frame must put E back: the step that the paper misses.
"""

from typing import assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import Type, arrow
from typed_zinc.machines.sec.frames import CArg, CFun, CIn, CLam, CLet, Frame, pop_two
from typed_zinc.machines.sec.rules import Env, as_arrow, define, extend, lookup, require
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term


def check(term: Term, s: Chain[Type] | None, e: Env, k: Chain[Frame] | None) -> Chain[Type]:
    match term:
        case Lit(t):
            return resume(k, Chain(t, s), e)
        case Ide():
            return resume(k, Chain(lookup(term, e), s), e)
        case Lam(x, t1, body):
            return check(body, None, extend(e, x, t1), Chain(CLam(t1, s, e), k))
        case App(e1, _):
            return check(e1, s, e, Chain(CFun(term), k))
        case Let(_, value, _):
            return check(value, s, e, Chain(CLet(term), k))
        case _:
            assert_never(term)


def resume(cont: Chain[Frame] | None, s0: Chain[Type], e: Env) -> Chain[Type]:
    if cont is None:
        return s0
    frame, k = cont.top, cont.rest
    match frame:
        case CLam(t1, s, saved):
            return resume(k, Chain(arrow(t1, s0.top), s), saved)
        case CFun(app):
            t1, t2 = as_arrow(s0.top, app)
            return check(app.argument, s0, e, Chain(CArg(app, t1, t2), k))
        case CArg(app, t1, t2):
            require(t1, s0.top, app)
            return resume(k, Chain(t2, pop_two(s0)), e)
        case CLet(let):
            return check(let.body, s0.rest, define(let, s0.top, e), Chain(CIn(e), k))
        case CIn(saved):
            return resume(k, s0, saved)
        case _:
            assert_never(frame)


@deep
def type_check(term: Term) -> Type:
    return check(term, None, None, None).top
