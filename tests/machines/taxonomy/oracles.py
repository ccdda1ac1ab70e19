"""Evaluators that share nothing with the reducer, and short ways to reach one stage."""

from typed_zinc.core import terms as t
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.values import show_value
from typed_zinc.machines.taxonomy import load, reductions, stages
from typed_zinc.machines.taxonomy import syntax as s
from typed_zinc.program import Program

EXAMPLE = r"(\x. x) ((\y. y) (\z. z))"


def parse(text):
    return Program.parse(text, typecheck=False).term if isinstance(text, str) else text


def code(term, mixture):
    """The code after the last transformation, before the components are chosen."""
    return stages(parse(term), mixture)[-2].code


def finished(text, mixture, **annotations):
    run = load(Program.parse(text), mixture, **annotations)
    run.finish(1_000_000)
    return run


def expected(term):
    return show_value(evaluate(term))


def normal_form(expr):
    return [expr, *reductions(expr)][-1]


def substituted(term, name, value):
    match term:
        case t.Var(x) if x == name:
            return value
        case t.Lam(x, body) if x != name:
            return t.Lam(x, substituted(body, name, value))
        case t.App(function, argument):
            return t.App(substituted(function, name, value), substituted(argument, name, value))
        case t.Prim(primitive, args):
            return t.Prim(primitive, tuple(substituted(x, name, value) for x in args))
    return term


def by_value(term):
    """The natural semantics of Annex F, with `+`."""
    match term:
        case t.App(function, argument):
            value, function = by_value(argument), by_value(function)
            return by_value(substituted(function.body, function.param, value))
        case t.Prim(primitive, args):
            return t.Lit(primitive.function(*[by_value(x).value for x in args]))
    return term


def opaque(term):
    """The pure, open term that has a free variable for each constant and operator."""
    match term:
        case t.Lit(value):
            return t.Var(f"#{value}")
        case t.Prim(primitive, (left, right)):
            return t.App(t.App(t.Var(f"#{primitive.name}"), opaque(left)), opaque(right))
        case t.Lam(x, body):
            return t.Lam(x, opaque(body))
        case t.App(function, argument):
            return t.App(opaque(function), opaque(argument))
    return term


def beta_eta(term):
    """The βη-normal form of a pure term, as nested tuples with a level for each bound name."""

    def meaning(term, env):
        match term:
            case t.Var(x):
                return env.get(x, x)
            case t.Lam(x, body):
                return lambda value: meaning(body, {**env, x: value})
        function, argument = meaning(term.function, env), meaning(term.argument, env)
        return function(argument) if callable(function) else ("app", function, argument)

    def occurs(name, form):
        return form == name or (isinstance(form, tuple) and any(occurs(name, x) for x in form))

    def quote(value):
        if isinstance(value, tuple):
            return ("app", quote(value[1]), quote(value[2]))
        if not callable(value):
            return value
        fresh = object()
        body = quote(value(fresh))
        if isinstance(body, tuple) and body[::2] == ("app", fresh) and not occurs(fresh, body[1]):
            return body[1]
        return ("lam", fresh, body)

    def levels(form, bound):
        if not isinstance(form, tuple):
            return bound.index(form) if form in bound else form
        if form[0] == "lam":
            return ("lam", levels(form[2], [*bound, form[1]]))
        return ("app", levels(form[1], bound), levels(form[2], bound))

    return levels(quote(meaning(term, {})), [])


def rewritten(expr):
    """One step of Sect. 2.2 on the tree itself, with no use of (assoc); None in normal form."""

    def put(expr, name, value):
        if isinstance(expr, s.Var) and expr.name == name:
            return value
        if isinstance(expr, s.Lam) and expr.binder == name:
            return expr
        return s.rebuild(expr, lambda part: put(part, name, value))

    match expr:
        case s.Seq(s.Push(_, value), s.Lam(_, x, body) | s.Comb(_, s.Lam(_, x, body), None)):
            return put(body, x, value)
        case s.Seq(s.Push(_, s.Const(b)), s.Seq(s.Push(_, s.Const(a)), s.Comb() as comb)):
            if comb.primitive:
                return s.push(s.Const(comb.primitive.function(a, b)))
    if isinstance(expr, s.Seq):
        if second := rewritten(expr.second):
            return s.Seq(expr.first, second)
        if first := rewritten(expr.first):
            return s.Seq(first, expr.second)
    return None
