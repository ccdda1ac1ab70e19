"""The laws L1 to L7, as a simplifier of Λs that makes one pass.

    L1  (λs x. E) ∘ F = λs x. E ∘ F                           L4  push_s E ∘ app = E
    L2  E1 ∘ (λs x. E2 ∘ E3) = E2 ∘ E1 ∘ (λs x. E3)           L5  push_s F ∘ E ∘ app_L = E ∘ F
    L3  E1 ∘ E2 ∘ (λs x. λs y. E) = E2 ∘ E1 ∘ (λs y. λs x. E)  L6  push_s ε ∘ grab_s E = push_s E
                                                              L7  E ∘ grab_s F = E ∘ F

L4 to L7 remove work. L1 to L3 bring their two sides together, as in the report's decurrying. On
their own L2 and L3 reorder results, which a division by zero would show, so they are used only in
pairs that restore the order. A well-typed expression stays well typed.
"""

from __future__ import annotations

from typed_zinc.core.recursion import deep
from typed_zinc.machines.taxonomy.combinators import APP, APP_L, GRAB_L
from typed_zinc.machines.taxonomy.control import RETURN
from typed_zinc.machines.taxonomy.syntax import (
    MARK,
    Comb,
    Cond,
    Const,
    Expr,
    Grab,
    Lam,
    Push,
    Seq,
    Var,
    lam,
    push,
    rebuild,
    seq,
)


@deep
def simplify(expr: Expr) -> Expr:
    """An equal expression, with every app, grab_s and mark gone that the laws can remove."""
    return _alone(expr)


def _alone(expr: Expr) -> Expr:
    return _between(expr, 0, 0)[0]


def _between(expr: Expr, results: int, apps: int) -> tuple[Expr, int]:
    """Simplify E in `E1 ∘ … ∘ En ∘ E ∘ app ∘ … ∘ app`, and say how many of the apps it absorbs."""
    match expr:
        case Seq(first, Comb(APP.name) as app):
            code, absorbed = _between(first, 0, apps + 1)
            return (code, absorbed - 1) if absorbed else (Seq(code, app), 0)
        case Seq(_, Seq(_, Comb(APP_L.name))):
            return _leftward(expr), 0
        case Seq(Push(_, Const(value)) as mark, second) if value is MARK:
            return _marked(mark, _alone(second)), 0
        case Seq(first, second):
            code, absorbed = _between(second, results + 1, apps)
            return Seq(_alone(first), code), absorbed
        case Lam(component, binder, body) if expr is not RETURN:  # L1 moves apps in, L2 results.
            code, absorbed = _between(body, max(results - 1, 0), apps)
            return Lam(component, binder, code, expr.count, expr.span), absorbed
        case Lam():
            return expr, 0
        case Push(_, body) if apps and not isinstance(body, Const):  # L4
            code, absorbed = _between(body, 0, apps - 1)
            return code, absorbed + 1
        case Grab(Push(_, body)) if results and not isinstance(body, Const):  # L7
            return _between(body, results, apps)
        case Cond(yes, no, False) if results:
            branches = _between(yes, results - 1, 0)[0], _between(no, results - 1, 0)[0]
            return Cond(*branches, span=expr.span), 0
        case _:
            return rebuild(expr, _alone), 0


def _marked(mark: Expr, code: Expr) -> Expr:
    """L6."""
    match code:
        case Grab(Push(_, body, _, span), test):
            return push(code if test is GRAB_L else body, span)
        case Seq(result, second) if second is RETURN:
            return result
        case _:
            return Seq(mark, code)


def _leftward(function: Expr) -> Expr:
    """L5 for each argument; L2 and L3 then make E1 ∘ λx. E2 ∘ λy. E into E1 ∘ E2 ∘ λy. λx. E."""
    waiting: list[tuple[Expr, Comb]] = []
    while True:
        match function:
            case Seq(function, Seq(argument, Comb(APP_L.name) as app)):
                waiting.append((_alone(argument), app))
            case _:
                break
    taken: list[Expr] = []
    binders: dict[str, Lam] = {}
    while waiting:
        match function:
            case Push(_, Lam(_, str(name), body) as binder) if name not in binders:
                function, binders[name] = body, binder
                taken.append(waiting.pop()[0])
            case _:
                break
    match code := _alone(function):
        case Push(_, Var() as variable) if not taken:
            code = Seq(waiting.pop()[0], variable)
    for name, binder in binders.items():
        code = lam(name, code, binder.span)
    code = seq(*taken, code)
    for argument, app in reversed(waiting):
        code = seq(code, argument, app)
    return code
