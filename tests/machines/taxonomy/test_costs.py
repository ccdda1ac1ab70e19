"""The sizes and costs of Sects. 3.3 and 4.4, and what the counts of a run show."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.machines.taxonomy.oracles import code, finished, parse
from typed_zinc.core import terms as t
from typed_zinc.machines.taxonomy import MixtureRun, census, show, stages
from typed_zinc.machines.taxonomy.mixture import Mixture
from typed_zinc.testing import terms


@st.composite
def pure_terms(draw, depth=0, size=30):
    kind = draw(st.integers(0, 3)) if size else 0
    if not depth or kind == 1:
        return t.Lam(f"x{depth}", draw(pure_terms(depth + 1, max(size - 1, 0))))
    if kind == 0:
        return t.Var(f"x{draw(st.integers(0, depth - 1))}")
    return t.App(draw(pure_terms(depth, size // 2)), draw(pure_terms(depth, size // 2)))


def count(term):
    kinds = [type(x) for x in t.subterms(term)]
    return kinds.count(t.Lam), kinds.count(t.Var)


def size(term, mixture):
    return census(code(term, f"{mixture}+plain")).total()


def deepest(n):
    names = " ".join(f"x{i}" for i in range(n))
    return parse(f"\\{names}. {names}")


def within_the_bounds(term):
    lambdas, variables = count(term)
    n = lambdas + variables
    assert size(term, "Va") < 3 * n
    assert size(term, "Vm") < 3 * n
    assert size(term, "Va+As") <= lambdas * variables - variables + 6 * n + 6
    assert size(term, "Va+Ac1") <= 6 * lambdas**2 - 6 * lambdas + 7 * n + 6


@settings(max_examples=60)
@given(pure_terms())
def test_size_bounds_and_cost_formulas(term):
    within_the_bounds(term)
    lambdas, variables = count(term)
    va, vm = census(code(term, "Va+plain")), census(code(term, "Vm+plain"))
    assert (va["clos"], va["push"], va["app"]) == (lambdas, variables, variables - 1)
    assert (vm["grab_s"], vm["push"], vm["clos"]) == (lambdas + variables, variables - 1, 0)


@pytest.mark.parametrize("n", [1, 2, 10, 60])
def test_the_bounds_hold_on_the_reports_worst_cases(n):
    repeated = parse(r"\x. " + "x " * n)
    within_the_bounds(repeated)
    within_the_bounds(deepest(n))
    assert size(repeated, "Va") == size(repeated, "Vm") == 3 * (n + 1) - 2


def test_code_for_shared_and_copied_environments_grows_quadratically():
    for mixture in ("Va+As", "Va+Ac1"):
        assert size(deepest(200), mixture) > 3.5 * size(deepest(100), mixture)


def test_where_the_linear_bound_fails():
    term = parse(r"\x. x x x")
    assert size(term, "Vm") + show(code(term, "Vm+plain")).count("ε") == 12  # If ε has a size.
    assert size(term, "Va_f") == 12 == 3 * sum(count(term))
    assert size(term, "Va_s") == 18


@settings(max_examples=40)
@given(terms(None))
def test_marks_never_build_more_closures(term):
    runs = [MixtureRun(m, stages(term, m)) for m in map(Mixture.parse, ("secd", "skam"))]
    for run in runs:
        run.finish()
    applies, marks = (run.counts for run in runs)
    assert marks.closures <= applies.closures
    assert applies.mark_tests == 0 < marks.mark_tests


@pytest.mark.parametrize("environments", ["", "As", "Ac1", "Ac2", "As+S"])
def test_marks_trade_closures_for_tests(environments):
    text = r"(\f. f 1 2 3) (\x y z. x)"
    applies = finished(text, f"Va+{environments}+plain").counts
    marks = finished(text, f"Vm+{environments}+plain").counts
    assert (applies.closures, applies.mark_tests) == (4, 0)
    # One test for each λ, variable and constant that is run.
    assert (marks.closures, marks.mark_tests) == (1, 9)


def test_vm_prime_tests_a_function_each_time_it_is_entered():
    text = r"let i = \x. x in i (i (i (\y. y)))"
    once, again = (finished(text, f"{control}+").counts for control in ("Vm", "Vm'"))
    assert once.mark_tests < again.mark_tests


LETS = "".join(f"let x{i} = {i} in " for i in range(20))
TOTAL = " + ".join(f"x{i}" for i in range(20))
READING = LETS + "let rec f n = if n = 0 then 0 else x0 + x0 + x0 + f (n - 1) in f 30"
BUILDING = LETS + rf"let rec f n = if n = 0 then 0 else (\g. f (n - 1)) (\u. {TOTAL}) in f 30"


@pytest.mark.parametrize("copied", ["Ac1", "Ac2", "Ac3"])
def test_shared_environments_trade_access_for_building(copied):
    shared, copying = finished(READING, "Va+As+plain"), finished(READING, f"Va+{copied}+plain")
    assert shared.fired["fst"] > 30 * 3 * 20
    assert copying.fired["fst"] == 0
    assert shared.counts.steps > copying.counts.steps
    shared, copying = finished(BUILDING, "Va+As"), finished(BUILDING, f"Va+{copied}")
    assert copying.fired["mkbind"] > 30 * 20 > shared.fired["mkbind"]
    assert shared.counts.steps < copying.counts.steps


def test_separate_components_need_no_swaps():
    merged, apart = (finished(READING, f"Va+As+S+plain+{x}") for x in ("merged", "separate"))
    swaps = sum(merged.fired[name] for name in ("swap_se", "swap_ke", "store_1"))
    assert swaps > 0
    assert apart.counts.steps == merged.counts.steps - swaps


def test_dupl_less_code_keeps_one_environment_where_ag_keeps_many():
    text = "let x = 1 in " + "x + (" * 30 + "x" + ")" * 30
    assert finished(text, "Va+As").counts.max_depth > 30
    assert finished(text, "Va+As_d").counts.max_depth < 6


@pytest.mark.parametrize("machine", ["secd", "cam", "skam", "sml-nj"])
def test_a_tail_call_takes_no_stack(machine):
    loop = "let rec f n = if n = 0 then 0 else f (n - 1) in f {}"
    short, long = (finished(loop.format(n), machine).counts.max_depth for n in (20, 40))
    assert short == long


@pytest.mark.parametrize("mixture", ["Va+As+S", "Va+Ac2_dsb+S", "Va+Ac1_d+S", "Nm+As_m+S", "Vm+S"])
def test_after_s_no_call_returns_by_composition(mixture):
    text = "let rec f n = 1 + (if n = 0 then 0 else let m = n - 1 in f m) in f 3"
    run = MixtureRun(Mixture.parse(mixture), stages(parse(text), mixture))
    while run.result is None:
        run.step()
        assert run._reducer.calls == 0
    assert run.result == "4"
