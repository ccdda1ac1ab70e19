"""Every allowed mixture against the reference evaluator, and the refusal of the others."""

import random
from itertools import product

import pytest
from hypothesis import given, settings

from tests.machines.taxonomy.oracles import expected, finished
from typed_zinc.core.errors import UsageError
from typed_zinc.core.pretty import show_term
from typed_zinc.core.terms import subterms
from typed_zinc.machines.taxonomy import CLASSICS, Mixture, MixtureRun, stages
from typed_zinc.machines.taxonomy.chain import stacks_of
from typed_zinc.machines.taxonomy.components import COMPONENTS
from typed_zinc.machines.taxonomy.control import CONTROLS
from typed_zinc.machines.taxonomy.schemes import SCHEMES
from typed_zinc.machines.taxonomy.variants import VARIANTS
from typed_zinc.testing import terms
from typed_zinc.testing.term_strategies import TermMaker


def allowed(control):
    """One of each: to merge a component that the code never uses makes no new machine."""
    found = {}
    choices = [None, *SCHEMES], [None, *VARIANTS], [None, "S", "Sl"], COMPONENTS
    for *steps, components, laws in product(*choices, ["simplify", "plain"]):
        try:
            mixture = Mixture(control, *steps, components, laws)
        except UsageError:
            continue
        found[*steps, *sorted(stacks_of(mixture)), laws] = mixture
    return list(found.values())


def agrees(term, mixture):
    result = MixtureRun(mixture, stages(term, mixture)).finish(1_000_000)
    assert result == expected(term), (str(mixture), show_term(term))


@pytest.mark.parametrize("control", CONTROLS)
def test_every_mixture_agrees_with_the_evaluator(control):
    maker = TermMaker(random.Random(control).randrange, extended=True)
    for mixture in allowed(control):
        term = maker.term(maker.type(), {}, 12)
        while not 12 <= len(list(subterms(term))) <= 30:
            term = maker.term(maker.type(), {}, 12)
        agrees(term, mixture)
        assert Mixture.parse(str(mixture)) == mixture


def test_the_number_of_machines():
    """An abstraction has 9 choices of transfers and stacks, none has 4, and laws double each."""
    for control in CONTROLS:
        abstractions = 3 if control.startswith("Vm") else 29
        assert len(allowed(control)) == (abstractions * 9 + 4) * 2


@settings(max_examples=40)
@given(terms(None, size=30))
def test_the_classical_machines_agree_with_the_evaluator(term):
    for name in CLASSICS:
        agrees(term, Mixture.parse(name))


EVERYTHING = r"""
let k = 2 in let m = \c. c * k in
let rec f n = if n < 1 then \a b. a - m b else let x = n in f (x - 1) in
let rec g x = if x = 0 then k else (let k = g (x - 1) in k + k) in
1 + (if f 1 7 1 = 5 then g 2 else 0) * (\n x. x) 9 3
"""


@pytest.mark.parametrize("control", ["Va", "Va_L", "Nm", "Va_s+Sl"])
def test_every_abstraction_on_one_stack_runs_every_construct(control):
    transfers = "" if "Sl" in control else "S"
    for name in {mixture.abstraction for mixture in allowed("Va")} - {None}:
        assert finished(EVERYTHING, f"{control}+{name}+{transfers}+merged").result == "25", name


@pytest.mark.parametrize("variant", ["", "_s", "_d", "_ds", "_m"])
def test_links_spill_into_a_vector(variant):
    text = "let a = 5 in 1 + (" + "let b = a in " * 100 + "a + b)"
    run = finished(text, f"Va+Ac3+As{variant}+S+merged+plain")
    assert run.result == "11"
    assert run.fired["fst"] < finished(text, f"Va+As{variant}+plain").fired["fst"] / 2


def test_by_name_a_function_that_is_the_result_is_not_entered():
    for name in {mixture.abstraction or "" for mixture in allowed("Nm")}:
        for others in ("separate", "S+merged", "Sl"):
            for text in (r"\x. 1 / 0", r"(\f. f) (\x y. 1 / 0) 1"):
                assert finished(text, f"Nm+{name}+{others}").result == "<fun>", (name, others)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Vm+Ac3", "two versions of the code"),
        ("Vm'+Ac3+As", "two versions of the code"),
        ("MixV+Ac3", "two versions of the code"),
        ("Va+Sl+As+S", "two ways to save a return address"),
        ("Vm+As_d", "no rules for grab"),
        ("tabac+Vm", "no rules for grab"),
        ("Va+As_b", "for Ac1 and Ac2"),
        ("Va+Ac3_dsb", "for Ac1 and Ac2"),
        ("Va+MixA_s", "needs one of them"),
        ("Va+Vm", "one choice of control, found Va and Vm"),
        ("Ac1+Ac2", "one choice of environments"),
        ("Ac1_s+Ac1_d", "one choice of the variant"),
        ("Va+plain+simplify", "one choice of laws"),
        ("secd+cam", "starts from one machine"),
        ("Va+Ac4", "Ac4 is not a word"),
        ("Va+As_x", "As_x is not a word"),
        ("Va:x+As", "Va:x is not a word"),
        ("+", "at least one word"),
    ],
)
def test_a_mixture_is_refused_with_the_reason(text, reason):
    with pytest.raises(UsageError, match=reason):
        Mixture.parse(text)


def test_a_mixture_made_in_python_is_checked_too():
    with pytest.raises(UsageError, match="the control must be one of"):
        Mixture("Vx")
    with pytest.raises(UsageError, match="ruled out"):
        Mixture("Vm", "Ac3")


@pytest.mark.parametrize(
    ("text", "full"),
    [
        ("Va+", "Va+separate+simplify"),
        ("s+as+vmp", "Vm'+As+S+separate+simplify"),
        ("Na + Ac2_dsb + s≡e", "Na+Ac2_dsb+s=e+simplify"),
        ("tabac+As", "Va+As+S+s=e+plain"),
        ("MixV:f,g+MixA:x", "MixV:f,g+MixA:x+separate+simplify"),
    ],
)
def test_spellings(text, full):
    assert str(Mixture.parse(text)) == full
