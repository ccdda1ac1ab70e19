"""Sect. 8: marks and copies where the caller's annotations ask for them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.machines.taxonomy.oracles import code, expected, finished, parse
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UsageError
from typed_zinc.machines.taxonomy import Binding, Mixture, MixtureRun, links, show, stages, vector
from typed_zinc.testing import terms


@settings(max_examples=20)
@given(terms(None))
def test_one_mode_throughout_is_va_or_vm(term):
    for mode, control in (("a", "Va"), ("m", "Vm")):
        mixed = stages(term, "MixV+plain", modes=dict.fromkeys(t.subterms(term), mode))
        assert show(mixed[0].code) == show(code(term, f"{control}+plain"))


def test_a_mode_spreads_as_far_as_the_types_require():
    assert show(code(r"(\f. f 1) (\x. x)", "MixV:f+plain")) == (
        "push_s ε ∘ grab_s (λs x. push_s x) ∘ push_s (λs f. push_s 1 ∘ grab_s f) ∘ app"
    )


def test_a_hybrid_lies_between_its_parents():
    text = r"let f = \x y. x + y in let g = \x y. x - y in f 1 2 * g 3 4"
    applies, marks = (finished(text, f"{control}+As+plain").counts for control in ("Va", "Vm"))
    term = parse(text)
    mixture = Mixture.parse("MixV+As+plain")
    run = MixtureRun(mixture, stages(term, mixture, modes={term.value.body: "m"}))
    assert run.finish() == "-3"
    assert marks.closures < run.counts.closures < applies.closures
    assert applies.mark_tests < run.counts.mark_tests < marks.mark_tests


@settings(max_examples=60)
@given(terms(None), st.randoms(use_true_random=False))
def test_any_annotation_keeps_the_value(term, random):
    def shuffled(free):
        names = random.sample(free, len(free))
        cut = random.randint(0, len(names))
        inner = random.choice([vector, links])(names[:cut])
        return random.choice([vector, links])([inner, *names[cut:]])

    modes = {x: "m" for x in t.subterms(term) if random.random() < 0.3}
    bindings = {
        x.param: Binding(random.choice([None, vector, shuffled]), random.random() < 0.5)
        for x in t.subterms(term)
        if isinstance(x, t.Lam)
    }
    mixture = Mixture.parse("MixV+MixA+merged+" + random.choice(["S", "Sl", "S+plain", "plain"]))
    run = MixtureRun(mixture, stages(term, mixture, modes=modes, bindings=bindings))
    assert run.finish(1_000_000) == expected(term)


NESTED = r"(\a b c d. a - c + d) 1 2 3 4"


def test_paths_follow_the_structure():
    run = finished(NESTED, "Va+MixA", bindings={"d": Binding(links([vector("ab"), "c"]))})
    assert run.result == "2"
    printed = show(run.stages[-1].code)
    assert "Mix([a : b], c)" in printed
    assert "access_2 ∘ stoe ∘ access_1" in printed


def test_a_switch_to_vectors_shortens_the_paths():
    assert finished(NESTED, "Va+MixA:d").fired["fst"] == 2  # Once, to copy a.
    assert finished(NESTED, "Va+As+plain").fired["fst"] == 4


@pytest.mark.parametrize(
    ("mixture", "annotations", "complaint"),
    [
        ("MixV+", {"modes": {"z": "m"}}, "the variable z, which is not in"),
        ("MixV+", {"modes": {"a": "q"}}, "must be 'a' or 'm'"),
        ("MixV+", {"modes": {t.Var("a"): "m"}}, "a subterm, which is not in"),
        ("Va+", {"modes": {"a": "m"}}, "annotations for MixV"),
        ("Va+As", {"bindings": {"a": Binding()}}, "annotations for MixA"),
        ("Va+MixA:z", {}, "the variable z, which is not in"),
        ("MixA+", {"bindings": {"d": Binding(vector("a"))}}, "must hold c"),
        ("MixA+", {"bindings": {"b": Binding(vector("ad"))}}, "holds d, which is not"),
    ],
)
def test_wrong_annotations_are_refused(mixture, annotations, complaint):
    with pytest.raises(UsageError, match=complaint):
        finished(NESTED, mixture, **annotations)


def test_modes_that_no_type_allows_are_refused():
    with pytest.raises(IllTypedError, match="another annotation requires m"):
        finished(r"(\x. (\y. y) x) 1", "MixV+", modes={"x": "m", "y": "a"})
