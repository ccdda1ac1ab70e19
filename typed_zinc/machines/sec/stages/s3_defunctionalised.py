"""Sect. 4.3, `check3`: each continuation is a record of its free variables. None is CONT_MT."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias, assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import Type, arrow
from typed_zinc.machines.sec.frames import pop_two
from typed_zinc.machines.sec.rules import Env, as_arrow, define, extend, lookup, require
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term


class ContLam(NamedTuple):
    t1: Type
    s: Chain[Type] | None
    k: Cont


class ContFun(NamedTuple):
    app: App
    e: Env
    k: Cont


class ContArg(NamedTuple):
    app: App
    t1: Type
    t2: Type
    k: Cont


class ContLet(NamedTuple):
    let: Let
    e: Env
    k: Cont


Cont: TypeAlias = ContLam | ContFun | ContArg | ContLet | None


def check(term: Term, s: Chain[Type] | None, e: Env, k: Cont) -> Chain[Type]:
    match term:
        case Lit(t):
            return resume(k, Chain(t, s))
        case Ide():
            return resume(k, Chain(lookup(term, e), s))
        case Lam(x, t1, body):
            return check(body, None, extend(e, x, t1), ContLam(t1, s, k))
        case App(e1, _):
            return check(e1, s, e, ContFun(term, e, k))
        case Let(_, value, _):
            return check(value, s, e, ContLet(term, e, k))
        case _:
            assert_never(term)


def resume(cont: Cont, s0: Chain[Type]) -> Chain[Type]:
    match cont:
        case None:
            return s0
        case ContLam(t1, s, k):
            return resume(k, Chain(arrow(t1, s0.top), s))
        case ContFun(app, e, k):
            t1, t2 = as_arrow(s0.top, app)
            return check(app.argument, s0, e, ContArg(app, t1, t2, k))
        case ContArg(app, t1, t2, k):
            require(t1, s0.top, app)
            return resume(k, Chain(t2, pop_two(s0)))
        case ContLet(let, e, k):
            return check(let.body, s0.rest, define(let, s0.top, e), k)
        case _:
            assert_never(cont)


@deep
def type_check(term: Term) -> Type:
    return check(term, None, None, None).top
