"""The compilation of control transfers (Sect. 5.1): S, with return addresses, and Sl, without."""

from __future__ import annotations

from typing import Final

from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Span
from typed_zinc.machines.taxonomy import combinators as c
from typed_zinc.machines.taxonomy.abstraction import RESULT
from typed_zinc.machines.taxonomy.notation import show
from typed_zinc.machines.taxonomy.syntax import (
    Block,
    Comb,
    Cond,
    Const,
    Data,
    Expr,
    Grab,
    Label,
    Lam,
    Push,
    Rec,
    Seq,
    Shape,
    Var,
    instructions,
    lam,
    names,
    push,
    rebuild,
    seq,
    unused,
)


@deep
def general_returns(expr: Expr, *, simplify: bool = False) -> Expr:
    """Fig. 20: S for any typed expression, such as one that still has its variables."""

    def s(expr: Expr) -> Expr:
        match expr:
            case Seq(Push() as first, second) if simplify:
                return seq(rebuild(first, s), s(second))
            case Seq(first, second):
                return seq(Push("k", s(second)), s(first))
            case Push(component):
                return seq(rebuild(expr, s), c.rts(((component, 1),)))
            case Grab(operand, test):
                return Grab(rebuild(operand, s), Comb("grab_k", s(test.definition)))
            case Comb(primitive=primitive) if primitive:
                return seq(expr, c.rts(RESULT))
            case _:
                return rebuild(expr, s)

    return s(expr)


@deep
def returns(expr: Expr, value: Shape = RESULT, *, simplify: bool = False) -> Expr:
    """Fig. 21: S for the code of an abstraction, whose results have the shape `value`.

    A return address lies beneath what the code takes. With `simplify`, code that transfers
    control nowhere is run in line: push_k E1 ∘ push_s E2 ∘ rts_s = push_s E2 ∘ E1.
    """
    straight: dict[Expr, bool] = {}

    def is_straight(expr: Expr) -> bool:
        if not isinstance(expr, Block):
            return not _transfers(expr)
        if expr not in straight:
            found = [is_straight(part) for part in instructions(expr.code)]
            straight[expr] = all(found)
        return straight[expr]

    def s(expr: Expr, gives: Shape) -> Expr:
        pending = instructions(expr)
        rest: Expr | None = None  # The code after the part in hand, built from the end.
        while pending:
            match part := pending.pop():
                case Block(code) if simplify and is_straight(part):
                    pending += instructions(code)
                case Block(code) if rest is None and part.gives == gives:
                    pending += instructions(code)
                case Block(code, takes):
                    back = Push("k", rest or c.rts(gives))
                    rest = seq(back, c.swap_k(takes), s(code, part.gives))
                case Cond(yes, no, on_mark, span):
                    rest = Cond(s(yes, gives), s(no, gives), on_mark, span)
                case Lam() | Rec():
                    rest = rebuild(part, lambda body: s(body, gives))
                case Grab(operand, test):
                    inside = seq(*[data(step) for step in instructions(operand)])
                    name = test.name.replace("_e", "_k")
                    rest = Grab(inside, Comb(name, s(test.definition, gives)))
                case _:
                    rest = seq(data(part), rest or (None if _transfers(part) else c.rts(gives)))
        assert rest is not None
        return rest

    def data(expr: Expr) -> Expr:
        """S on the code that an instruction holds."""
        return rebuild(expr, held) if isinstance(expr, Push) else expr

    def held(expr: Expr) -> Expr:
        return rebuild(expr, held) if isinstance(expr, Var | Const | Data) else s(expr, value)

    return s(expr, value)


def _transfers(instruction: Expr) -> bool:
    """Whether control goes anywhere but to the next instruction."""
    if isinstance(instruction, Comb) and isinstance(code := instruction.definition, Lam):
        while isinstance(code, Lam | Seq):
            code = code.body if isinstance(code, Lam) else code.second
        return isinstance(code, Var)
    return not isinstance(instruction, Push | Comb | Label)


IDENTITY: Final = lam("x", push(Var("x")))
"""Id_s, the continuation of a whole program."""


@deep
def continuations(expr: Expr, *, simplify: bool = False) -> Expr:
    """Fig. 22: Sl, which passes continuations within Λs.

    With `simplify`, push_s E1 ∘ (λs k. push_s E2 ∘ k) = push_s E2 ∘ E1, and
    push_s k ∘ (λs k. E) = E.
    """
    taken = names(expr)
    name, function = unused("k", taken), unused("f", taken)
    k, f = Var(name), Var(function)

    def given_k(expr: Expr) -> Expr:
        match code := sl(expr):
            case Lam(_, binder, body) if simplify and binder == name:
                return body
        return seq(push(k), code)

    def sl(expr: Expr) -> Expr:
        match expr:
            case Seq(Push(_, value, _, span), second) if simplify:
                return lam(name, seq(push(sl(value), span), given_k(second)))
            case Seq(first, second):
                return lam(name, seq(push(given_k(second)), sl(first)))
            case Push(_, value, _, span):
                return lam(name, seq(push(sl(value), span), k))
            case Lam("s", str(x), body, _, span):
                return lam(name, lam(x, given_k(body), span))
            case Var() | Const() | Rec():
                return rebuild(expr, sl)
            case Comb(primitive=primitive) if primitive:
                if len(primitive.operands) == 1:
                    return lam(name, lam("x", seq(seq(push(c.X), expr), k)))
                result = seq(push(c.Y), push(c.X), expr)
                return lam(name, lam("x", lam("y", seq(result, k))))
            case Comb(_, definition, _, span):
                return sl(_placed(definition, span))
            case Cond(yes, no, on_mark, span):
                return lam(name, Cond(given_k(yes), given_k(no), on_mark, span))
            case Grab(Push(_, value, _, span), test):
                answer = seq(push(Var("g") if test is c.GRAB_L else f), k)
                entry = lam(name, Cond(answer, given_k(f), on_mark=True))
                if test is c.GRAB_L:
                    entry = lam(name, seq(push(k), push(Rec("g", entry)), c.APP))
                return seq(push(sl(value), span), lam(function, entry))
            case _:
                raise UnsupportedError(f"an expression of Λs is required, found {show(expr, 60)}")

    return sl(expr)


def _placed(definition: Expr, span: Span | None) -> Expr:
    """A copy of app or app_L, whose call points at the source."""
    if isinstance(definition, Var):
        return Var(definition.name, span)
    return rebuild(definition, lambda part: _placed(part, span))
