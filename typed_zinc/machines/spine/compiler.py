"""Compilation for the static machine (Fig. 7) and for the dynamic one (Fig. 11)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from typed_zinc.core import terms as t
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.derivation import Derivation
from typed_zinc.machines.spine.types import Arrow, SpineType, closure_type, data_of


@deep
def compile_static(derivation: Derivation) -> c.Code:
    """Fig. 7, for a valid derivation of a closed term.

    Nothing undoes a `Grab(x)` that runs inline, so as printed it would hide an outer `x` from the
    code after it. Here binders are renamed apart: the second `x` is `x~2`.
    """
    names: Scope[str] = Scope()
    uses: Counter[str] = Counter()

    def bind(x: str) -> str:
        name = x
        while uses[name]:
            uses[x] += 1
            name = f"{x}~{uses[x]}"
        uses[name] = 1
        names.bind(x, name)
        return name

    def grab(x: str, binder: t.Term, body: Derivation, k: c.Code) -> c.Code:
        code = c.Grab(bind(x), before(body, k), binder.span)
        names.unbind(x)
        return code

    def block(d: Derivation) -> c.Code:
        return before(d, c.Return(d.conclusion.term.span))

    def before(d: Derivation, k: c.Code) -> c.Code:
        """C·k, where Γ | Δ ▷ M ⇝ C."""
        _, spine, term, type_ = d.conclusion
        span = term.span
        match d.rule, term, d.premises:
            case "var", t.Var(x), []:
                return c.Acc(names.find(x, span), k, span)
            case "abs", t.Lam(x), [body]:
                return grab(x, term, body, k)
            case "app", t.App(), [argument, function]:
                return before(argument, c.Push(before(function, k), term.argument.span))
            case "install", _, [value]:
                return before(value, c.Install(k, span))
            case "closure", _, [function] if isinstance(type_, Arrow):
                return c.MkCls(block(function), type_, k, span)
            case "const", t.Lit(constant), []:
                return c.Const(constant, k, span)
            case "prim", t.Prim(primitive), operands:
                first = operands[-1].conclusion.type if operands else None
                k = c.Prim(primitive, k, span, data_of(primitive, type_, first))
                for operand in reversed(operands):
                    k = before(operand, k)
                return k
            case "if", _, [test, yes, no]:
                return before(test, c.If(block(yes), block(no), tuple(spine or ()), type_, k, span))
            case "let", t.Let(x), [value, body]:
                return before(value, c.Push(grab(x, term, body, k), term.value.span))
            case "rec", t.LetRec(f), [function, body]:
                own = closure_type(function.conclusion.spine, function.conclusion.type)
                code = c.Rec(bind(f), block(function), own, before(body, k), span)
                names.unbind(f)
                return code
            case _:
                raise ValueError(f"({d.rule}) cannot conclude {d.conclusion}")

    return block(derivation)


def compile_dynamic(derivation: Derivation) -> c.Code:
    """Fig. 11, with the types that Fig. 10 needs to check the code."""
    types: dict[t.Term, SpineType] = {}
    for node in derivation:
        _, spine, term, type_ = node.conclusion
        if spine is None:
            types[term] = type_
        if node.rule == "rec":
            _, spine, term, type_ = node.premises[0].conclusion
            types[term] = closure_type(spine, type_)
    return compile_term(derivation.conclusion.term, types)


@deep
def compile_term(term: t.Term, types: Mapping[t.Term, SpineType]) -> c.Code:
    """Fig. 11. Its (code) and (val) emit nothing, so the term alone decides the instructions."""

    def value(term: t.Term, k: c.Code) -> c.Code:
        if isinstance(term, t.Lit):  # As in Fig. 12.
            return c.Const(term.value, k, term.span)
        return c.Reduce(code(term), types.get(term), k, term.span)

    def code(term: t.Term) -> c.Code:
        span = term.span
        match term:
            case t.Var(x):
                return c.Acc(x, c.Return(span), span)
            case t.Lam(x, body):
                return c.Grab(x, code(body), span)
            case t.App(function, argument):
                return value(argument, c.Push(code(function), argument.span))
            case t.Lit():
                return value(term, c.Return(span))
            case t.Prim(primitive, args):
                first = types.get(args[0]) if args else None
                data = data_of(primitive, types[term], first) if types else None
                k: c.Code = c.Prim(primitive, c.Return(span), span, data)
                for arg in args:
                    k = value(arg, k)
                return k
            case t.If(condition, yes, no):
                return value(condition, c.Branch(code(yes), code(no), condition.span))
            case t.Let(x, bound, body):
                return value(bound, c.Push(c.Grab(x, code(body), span), bound.span))
            case t.LetRec(f, function, body):
                return c.Rec(f, code(function), types.get(function), code(body), span)
            case _:
                raise t.beyond_lam(term)

    return code(term)
