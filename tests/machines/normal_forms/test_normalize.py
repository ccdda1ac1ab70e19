import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.errors import ExhaustedError, LimitError, MalformedError, UnsupportedError
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import Source
from typed_zinc.machines.normal_forms import normalize, normalize_lines
from typed_zinc.machines.normal_forms.parser import parse_pure

OMEGA = r"((\x. x x) (\x. x x))"

names = st.sampled_from(["x", "y", "x1", "if"])
pure_terms = st.recursive(
    names.map(t.Var),
    lambda inner: (
        st.builds(t.Lam, names, inner)
        | st.builds(t.App, inner, inner)
        | st.builds(t.App, st.builds(t.Lam, names, st.builds(t.Lam, names, inner)), inner)
    ),
    max_leaves=12,
)


def nameless(term, bound=()):
    """An index or a free name, (body,) or (function, argument)."""
    match term:
        case t.Var(name):
            return bound.index(name) if name in bound else name
        case t.Lam(param, body):
            return (nameless(body, (param, *bound)),)
        case t.App(function, argument):
            return nameless(function, bound), nameless(argument, bound)


def read(text):
    return nameless(parse_pure(Source("test", text), text))


def rewrite(term, variable, depth=0):
    match term:
        case int():
            return variable(term, depth) if term >= depth else term
        case (body,):
            return (rewrite(body, variable, depth + 1),)
        case (function, argument):
            return rewrite(function, variable, depth), rewrite(argument, variable, depth)
    return term


def reduced(term):
    """One leftmost-outermost step by substitution, or None."""
    match term:
        case ((body,), argument):
            return rewrite(
                body, lambda i, d: rewrite(argument, lambda j, _: j + d) if i == d else i - 1
            )
        case (function, argument):
            if (inner := reduced(function)) is not None:
                return inner, argument
            return None if (inner := reduced(argument)) is None else (function, inner)
        case (body,):
            return None if (inner := reduced(body)) is None else (inner,)
    return None


@settings(max_examples=300)
@given(pure_terms)
def test_it_agrees_with_substitution_and_reads_back(term):
    expected = nameless(term)
    for _ in range(30):
        if (following := reduced(expected)) is None:
            printed = normalize(show_term(term))
            assert read(printed) == expected
            assert normalize(printed) == printed
            break
        expected = following


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\x. (\y. f y) x", r"\x. f x"),
        (r"(\x y. x) y", r"\y1. y"),
        (r"(\x y. x y1) y", r"\y2. y y1"),
        (r"\x. (\y x. y x) x", r"\x. \x1. x x1"),
        (r"\x. \x. x", r"\x. \x. x"),
        (r"f ((\x y. x) z) (\y. y) y", r"f (\y. z) (\y. y) y"),
        (rf"(\x y. y) {OMEGA}", r"\y. y"),
        (r"let if = λc a b. c a b; true = λa b. a in if true then else", "then"),
        (r"let rec = mod; letter = inner in rec letter", "mod inner"),
        (r"let x = x x; x = x x in x", "x x (x x)"),
        (r"let twice f x' = f (f x') in twice twice g", r"\x'. g (g (g (g x')))"),
        ("f -- one\n (* two (* three *) *) \\_. _", r"f (\_. _)"),
    ],
)
def test_normal_forms(text, expected):
    assert normalize(text) == expected


def test_a_factorial_of_church_numerals():
    program = r"""
        let one = \f x. f x; succ = \n f x. f (n f x); mul = \m n f. m (n f);
            five = succ (succ (succ (succ one)));
            step = \p k. p (\i product. k (succ i) (mul i product))
        in five step (\k. k one one) (\i product. product)"""
    expected = 0
    for _ in range(120):
        expected = 1, expected
    assert read(normalize(program)) == ((expected,),)


@pytest.mark.parametrize("text", [OMEGA, rf"\y. y {OMEGA}", r"(\x. f (x x)) (\x. f (x x))"])
def test_fuel_ends_a_term_with_no_normal_form(text):
    with pytest.raises(ExhaustedError, match="1,000 steps"):
        normalize(text, fuel=1000)


def test_fuel_counts_transitions():
    assert normalize(r"(\x. x) y", fuel=3) == "y"  # App, Beta, Head
    with pytest.raises(ExhaustedError):
        normalize(r"(\x. x) y", fuel=2)


@pytest.mark.parametrize("text", ["", "-- nothing", "1", "a + b", r"\x:int. x", r"\in. x", "(a"])
def test_what_is_not_a_pure_term_is_refused(text):
    with pytest.raises(MalformedError):
        normalize(text)
    with pytest.raises(MalformedError):
        list(normalize_lines(text))


def test_let_rec_is_not_taken_for_a_definition_of_rec():
    with pytest.raises(UnsupportedError, match="fixed-point"):
        normalize("let rec f x = f x in f")


def test_each_line_is_a_term_and_errors_keep_their_place():
    forms = normalize_lines("-- first\n(\\x. x) a\n\n(* b\n c *) d\n  e )\n")
    assert [next(forms), next(forms)] == ["a", "d"]
    with pytest.raises(MalformedError, match="<text>:6:5: error"):
        next(forms)


def test_deep_and_long_terms():
    deep = "f (" * (limits.NESTING - 1) + "f x" + ")" * (limits.NESTING - 1)
    assert normalize(rf"(\x. {deep[3:-1]}) x") == deep[3:-1]
    assert normalize("let a = b in " + "let c = a in " * 12_000 + "c" + " a" * 12_000) == (
        "b" + " b" * 12_000
    )
    with pytest.raises(LimitError, match="nesting"):
        normalize(r"\x. " * (limits.NESTING + 2) + "x")
