"""Sect. 4.6 and Fig. 2, `step6`: the SEC machine. A tail call returns its arguments to a loop."""

from typing import NamedTuple, assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.types import Type, arrow
from typed_zinc.machines.sec.frames import CArg, CFun, CIn, CLam, CLet, Control, filled, pop_two
from typed_zinc.machines.sec.rules import Env, as_arrow, define, extend, lookup, require
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term


class State(NamedTuple):
    """⟨S, E, C⟩"""

    s: Chain[Type] | None
    e: Env
    c: Control | None


def step(s: Chain[Type] | None, e: Env, control: Control) -> State:
    token, c = control.top, control.rest
    match token:
        case Lit(t):
            return State(Chain(t, s), e, c)
        case Ide():
            return State(Chain(lookup(token, e), s), e, c)
        case Lam(x, t1, body):
            return State(None, extend(e, x, t1), Chain(body, Chain(CLam(t1, s, e), c)))
        case App(e1, _):
            return State(s, e, Chain(e1, Chain(CFun(token), c)))
        case Let(_, value, _):
            return State(s, e, Chain(value, Chain(CLet(token), c)))
        case CLam(t1, below, saved):
            return State(Chain(arrow(t1, filled(s).top), below), saved, c)
        case CFun(app):
            t1, t2 = as_arrow(filled(s).top, app)
            return State(s, e, Chain(app.argument, Chain(CArg(app, t1, t2), c)))
        case CArg(app, t1, t2):
            require(t1, filled(s).top, app)
            return State(Chain(t2, pop_two(filled(s))), e, c)
        case CLet(let):
            inner = define(let, filled(s).top, e)
            return State(filled(s).rest, inner, Chain(let.body, Chain(CIn(e), c)))
        case CIn(saved):
            return State(s, saved, c)
        case _:
            assert_never(token)


def type_check(term: Term) -> Type:
    s, e, c = State(None, None, Chain(term, None))
    while c is not None:
        s, e, c = step(s, e, c)
    return filled(s).top
