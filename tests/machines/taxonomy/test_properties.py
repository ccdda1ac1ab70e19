"""The report's numbered properties, on random terms."""

import pytest
from hypothesis import given, settings

from tests.machines.taxonomy.oracles import (
    beta_eta,
    by_value,
    code,
    expected,
    normal_form,
    opaque,
    parse,
    rewritten,
)
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UncaughtError, UnsupportedError
from typed_zinc.core.pretty import show_term
from typed_zinc.core.types import TCon, ground, head
from typed_zinc.core.unify import unify
from typed_zinc.frontend.inference import infer
from typed_zinc.machines.taxonomy import (
    Var,
    lam,
    push,
    reductions,
    seq,
    show,
    show_control_type,
    to_cps,
    to_term,
    type_of,
)
from typed_zinc.machines.taxonomy.combinators import EMPTY
from typed_zinc.machines.taxonomy.syntax import Const, Push, Seq
from typed_zinc.machines.taxonomy.transfers import IDENTITY, continuations, general_returns, returns
from typed_zinc.testing import terms

few = settings(max_examples=25)
small_terms = terms(None, size=14, extended=False)
STRICT = ["Va", "Va_L", "Va_s", "Va_f"]


@few
@given(small_terms)
def test_property_2_reduction_keeps_the_type(term):
    first = expr = code(term, "Va+plain")
    type_ = ground(type_of(expr))
    while following := rewritten(expr):
        unify(type_of(expr := following), type_)
    assert show(expr) == show(normal_form(first))  # Right to left, it meets the reducer.


def bar(type_):
    match head(type_):
        case TCon("->", (argument, result)):
            return TCon("→s", (bar(argument), TCon("R", (bar(result),))))
    return type_


@few
@given(terms(None, annotated=True))
def test_property_8_va_gives_a_result_of_the_translated_type(term):
    translated = TCon("R", (bar(ground(infer(term).type)),))
    for control in STRICT:
        for laws in ("plain", "simplify"):
            unify(found := type_of(code(term, f"{control}+{laws}")), translated)
            assert ground(found) is translated


def test_principal_types_print_as_in_the_report():
    found = type_of(code(r"\f x. f x", "Va+plain"))
    assert show_control_type(found) == "R (('a →s 'b) →s R ('a →s 'b))"


@pytest.mark.parametrize(
    ("expr", "complaint"),
    [
        (seq(push(Const(1)), push(Const(2))), "push_s 2 must have type int →s 'a"),
        (seq(lam("x", Var("x")), lam("y", Var("y"))), "must have type R 'a"),
        (seq(Push("e", Const(1)), lam("x", Var("x"))), "must have type int →e 'a"),
        (push(Var("x")), "unbound variable x"),
        (code(r"\x. x x", "Va+"), "must have type"),
        (code("1 + true", "Va+"), "must have type"),
        (code("if true then 1 else false", "Va+"), "must have type R int"),
        (code(r"\x. x", "Vm+"), "Fig. 1 has no rule for grab_s"),
    ],
)
def test_figure_1_refuses(expr, complaint):
    with pytest.raises(IllTypedError, match=complaint):
        type_of(expr)


@few
@given(small_terms)
def test_properties_9_and_10_reduction_simulates_call_by_value(term):
    value = by_value(term)
    for control in (*STRICT, "Vm"):
        mixture = f"{control}+plain"
        assert show(normal_form(code(term, mixture))) == show(code(value, mixture))


@pytest.mark.parametrize("control", [*STRICT, "Vm", "Vm'"])
def test_properties_9_and_10_a_loop_has_no_normal_form(control):
    steps = reductions(code(r"(\y. \z. z) ((\x. x x) (\x. x x))", f"{control}+plain"))
    assert all(next(steps) for _ in range(200))


def test_reductions_report_a_division_by_zero():
    with pytest.raises(UncaughtError):
        normal_form(code("1 / 0", "Va+"))


@few
@given(small_terms)
def test_property_11_the_way_back_holds_up_to_beta(term):
    for control in (*STRICT, "Na", "Nm"):
        back = to_term(code(term, f"{control}+plain"))
        assert beta_eta(opaque(back)) == beta_eta(opaque(term))


def test_property_11_is_not_syntactic():
    assert show_term(to_term(code("f a", "Va+plain"))) == r"(\x. x) f a"
    with pytest.raises(UnsupportedError):
        to_term(code("f a", "Vm+plain"))


@few
@given(terms())
def test_the_way_back_covers_all_of_lam(term):
    assert expected(to_term(code(term, "Va+"))) == expected(term)


def fischer(term):
    c, m1, m2 = t.Var("c"), t.Var("m1"), t.Var("m2")
    match term:
        case t.Var():
            return t.Lam("c", t.App(c, term))
        case t.Lam(x, body):
            return t.Lam("c", t.App(c, t.Lam("c", t.Lam(x, t.App(fischer(body), c)))))
    call = t.App(fischer(term.argument), t.Lam("m2", t.App(t.App(m1, c), m2)))
    return t.Lam("c", t.App(fischer(term.function), t.Lam("m1", call)))


@few
@given(small_terms)
def test_va_f_is_fischers_cps(term):
    term = opaque(term)
    assert beta_eta(to_cps(code(term, "Va_f+plain"))) == beta_eta(fischer(term))


def test_right_to_left_is_not_fischers_cps():
    term = parse("f a (g b)")
    assert beta_eta(to_cps(code(term, "Va_f+plain"))) == beta_eta(fischer(term))
    assert beta_eta(to_cps(code(term, "Va_s+plain"))) != beta_eta(fischer(term))


@few
@given(terms(None, size=14))
def test_property_12_abstraction_keeps_the_meaning(term):
    """Both sides are given arguments until they are constants, and must be the same constant."""
    type_ = ground(infer(term).type)
    while type_.name == "->":
        term, type_ = t.App(term, inhabitant(type_.args[0])), type_.args[1]
    for control in ("Va", "Na", "Nm"):
        direct, abstracted = code(term, f"{control}+plain"), code(term, f"{control}+As+plain")
        assert show(normal_form(Seq(EMPTY, abstracted))) == show(normal_form(direct))


def inhabitant(type_):
    if type_.name == "->":
        return t.Lam("_", inhabitant(type_.args[1]))
    return t.Lit(3 if type_.name == "int" else True)


@few
@given(small_terms)
def test_property_14_s_commutes_with_reduction(term):
    plain, abstracted = code(term, "Va+plain"), seq(EMPTY, code(term, "Va+As+plain"))
    for s, expr in ((general_returns, plain), (returns, abstracted)):
        assert show(normal_form(s(expr))) == show(s(normal_form(expr)))


@few
@given(small_terms)
def test_property_15_sl_commutes_with_reduction(term):
    expr = code(term, "Va+plain")
    left, right = (seq(push(IDENTITY), continuations(x)) for x in (expr, normal_form(expr)))
    assert show(normal_form(left)) == show(normal_form(right))
