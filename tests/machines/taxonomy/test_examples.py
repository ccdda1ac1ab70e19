"""The report's worked examples and equations, as it prints them."""

import pytest
from hypothesis import given, settings

from tests.machines.taxonomy.oracles import EXAMPLE, code, parse
from typed_zinc.core import terms as t
from typed_zinc.machines.taxonomy import Var, lam, load, push, reductions, seq, show, simplify
from typed_zinc.machines.taxonomy.abstraction import Generic
from typed_zinc.machines.taxonomy.combinators import EMPTY
from typed_zinc.machines.taxonomy.schemes import SCHEMES
from typed_zinc.program import Program
from typed_zinc.testing import terms


def chain(expr):
    return [show(step) for step in (expr, *reductions(expr))]


def test_section_3_1():
    assert chain(code(EXAMPLE, "Va+")) == [
        "push_s (λs z. push_s z) ∘ (λs y. push_s y) ∘ (λs x. push_s x)",
        "push_s (λs z. push_s z) ∘ (λs x. push_s x)",
        "push_s (λs z. push_s z)",
    ]


def test_section_3_2():
    assert chain(code(EXAMPLE, "Vm+")) == [
        "push_s ε ∘ push_s (λs z. grab_s z) ∘ (λs y. grab_s y) ∘ (λs x. grab_s x)",
        "push_s ε ∘ grab_s (λs z. grab_s z) ∘ (λs x. grab_s x)",
        "push_s (λs z. grab_s z) ∘ (λs x. grab_s x)",
        "grab_s (λs z. grab_s z)",
    ]


def test_section_3_2_2():
    term = r"(\x. x x) (\y. y)"
    assert show(code(term, "Vm+")) == "push_s (λs y. grab_s y) ∘ (λs x. push_s x ∘ x)"
    assert show(code(term, "Vm'+")) == "push_s (grab_sL (λs y. y)) ∘ (λs x. push_s ε ∘ x ∘ x)"


@pytest.mark.parametrize(
    ("mixture", "printed"),
    [
        ("Va+plain", "push_s a ∘ push_s f ∘ app"),
        ("Va_L+plain", "push_s f ∘ push_s a ∘ app_L"),
        ("Va_s+plain", "push_s a ∘ (λs m. push_s f ∘ (λs n. push_s m ∘ n))"),
        ("Va_f+plain", "push_s f ∘ (λs m. push_s a ∘ m)"),
        ("Vm+plain", "push_s ε ∘ grab_s a ∘ grab_s f"),
        ("Vm'+plain", "push_s ε ∘ a ∘ f"),
        ("Na+plain", "push_s a ∘ f ∘ app"),
        ("Nm+plain", "push_s a ∘ f"),
        ("Va+simplify", "push_s a ∘ f"),  # L4
        ("Va_L+simplify", "push_s a ∘ f"),  # L5
        ("Vm+simplify", "push_s a ∘ f"),  # L6 and L7
    ],
)
def test_the_rule_for_an_application(mixture, printed):
    assert show(code("f a", mixture)) == printed


@pytest.mark.parametrize(
    ("mixture", "printed"),
    [
        ("Va+", "push_s c ∘ push_s b ∘ push_s a ∘ (λs x. λs y. λs z. push_s y)"),
        ("Vm+", "push_s c ∘ push_s b ∘ push_s a ∘ (λs x. λs y. λs z. grab_s y)"),
        ("Va_L+", "push_s a ∘ push_s b ∘ push_s c ∘ (λs z. λs y. λs x. push_s y)"),
    ],
)
def test_decurrying(mixture, printed):
    assert show(code(r"(\x y z. y) a b c", mixture)) == printed


def test_the_laws_leave_what_they_cannot_remove():
    assert show(simplify(code("f a b", "Va+plain"))) == "push_s b ∘ push_s a ∘ f ∘ app"
    assert show(code(r"(\x x. x) a b", "Va_L+")).endswith("push_s b ∘ app_L")


def test_section_4_2():
    abstracted = code(EXAMPLE, "Va+As")
    rest = (
        "dupl_e ∘ push_s (mkbind ∘ access_0) ∘ mkclos ∘ swap_se"
        " ∘ mkbind ∘ access_0 ∘ swap_se ∘ mkbind ∘ access_0"
    )
    steps = chain(seq(EMPTY, abstracted))
    assert steps[:2] == [f"push_e () ∘ dupl_e ∘ {rest}", f"push_e () ∘ push_e () ∘ {rest}"]
    assert steps[-1] == "push_s (push_e () ∘ mkbind ∘ access_0)"


@pytest.mark.parametrize(("scheme", "copy"), [("As", ""), ("Ac1", "Copy[b] ∘ ")])
def test_the_examples_of_figures_8_and_10(scheme, copy):
    expr = lam("x1", lam("x0", seq(push(seq(push(Var("x0")), Var("b"))), Var("x1"))))
    inner = "dupl_e ∘ access_0 ∘ swap_se ∘ access_2 ∘ appclos"
    assert show(Generic(SCHEMES[scheme]).compile(expr, ["a", "b"])) == (
        f"{copy}mkbind ∘ mkbind ∘ dupl_e ∘ push_s ({inner}) ∘ mkclos ∘ swap_se ∘ access_1 ∘ appclos"
    )


def test_figure_11_copies_at_building_and_at_opening():
    expr = push(lam("x", Var("b")))
    assert show(Generic(SCHEMES["Ac2"]).compile(expr, ["a", "b"])) == (
        "Copy[b] ∘ push_s (Copy[b] ∘ mkbind ∘ access_1 ∘ appclos) ∘ mkclos"
    )


def test_local_environments_copy_at_building_alone():
    expr = push(lam("x", seq(push(Var("x")), Var("b"))))
    assert show(Generic(SCHEMES["Ac3"]).compile(expr, ["a", "b"])) == (
        "Copy[b] ∘ push_s (mkbind_local ∘ dupl_e ∘ access_0 ∘ swap_se"
        " ∘ getglobal ∘ access_0 ∘ appclos) ∘ mkclos"
    )


def equations(rule):
    """Compile a term by `rule`, which is given de Bruijn indices and compiled parts."""

    def compiled(term, rho=()):
        match term:
            case t.Var(x):
                return rule(f"access_{rho.index(x)}")
            case t.Lam(x, body):
                return rule(None, compiled(body, (x, *rho)))
            case t.App(function, argument):
                return rule(None, compiled(function, rho), compiled(argument, rho))

    return compiled


def closed(term):
    """A pure term of the same shape, under a binder for its constants."""
    match term:
        case t.Lit():
            return t.Var("c")
        case t.Lam(x, body):
            return t.Lam(x, closed(body))
        case t.App(left, right) | t.Prim(_, (left, right)):
            return t.App(closed(left), closed(right))
    return term


@equations
def cam(access, first=None, second=None):
    if second:
        return f"dupl_e ∘ {first} ∘ swap_se ∘ {second} ∘ appclos_L"
    return access or f"push_s (mkbind ∘ {first}) ∘ mkclos"


@equations
def skam(access, first=None, second=None):
    if second:
        return f"dupl_e ∘ push_k (swap_se ∘ {first}) ∘ swap_ke ∘ push_s ε ∘ swap_se ∘ {second}"
    return f"grab_k' {access}" if access else f"grab_k (mkbind ∘ {first})"


@settings(max_examples=40)
@given(terms(None, extended=False))
def test_the_equations_of_section_7(term):
    term = t.Lam("c", closed(term))
    assert show(code(term, "cam")) == cam(term)
    assert show(code(term, "skam")) == skam(term)


def test_shared_access_is_fst_i_then_snd():
    run = load(Program.parse(r"(\x y z. x) 1 2 3"), "cam")
    fired = []
    while run.result is None:
        fired.append(run.step())
    assert fired[-3:] == ["fst", "fst", "snd"]


@pytest.mark.parametrize(
    ("variant", "gone"),
    [
        ("s", ["swap_se"]),
        ("d", ["dupl"]),
        ("b", ["mkbind"]),
        ("ds", ["dupl_e", "swap"]),
        ("dsb", ["dupl", "swap", "mkbind"]),
        ("m", ["mkclos"]),
    ],
)
def test_each_variant_lacks_what_its_name_says(variant, gone):
    term = parse(r"(\f x. f (f x)) (\y. y)")
    generic, varied = show(code(term, "Va+Ac2+plain")), show(code(term, f"Va+Ac2_{variant}+plain"))
    assert all(name in generic and name not in varied for name in gone)
