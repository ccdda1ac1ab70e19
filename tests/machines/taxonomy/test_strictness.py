"""The annotations of Sect. 6.2."""

import random
from dataclasses import replace

import pytest

from tests.machines.taxonomy.test_mixtures import agrees, allowed
from typed_zinc.core import terms as t
from typed_zinc.core.errors import UncaughtError, UsageError
from typed_zinc.frontend.lam.scopes import rebuilt
from typed_zinc.machines import MACHINES, machine
from typed_zinc.machines.taxonomy import Mixture, load, show, stages
from typed_zinc.program import Program
from typed_zinc.testing.term_strategies import TermMaker


def code(text, mixture="Na+"):
    return show(stages(Program.parse(text).term, mixture)[1].code)


def test_the_example_of_the_report():
    """It prints the operands of 1 + x, by Fig. 23."""
    assert code(r"(\x. 1 + x) 2") == "push_s (push_s 2) ∘ (λs x. x ∘ push_s 1 ∘ plus_s)"
    unboxed = "push_s 2 ∘ (λs x. push_s x ∘ push_s 1 ∘ plus_s)"
    assert code(r"(\!x. 1 + x) 2") == code(r"(\x. 1 + x) 2", "Na:x") == unboxed
    assert code("let !x = 2 in 1 + x") == unboxed


def test_a_strict_argument_builds_no_closure_and_runs_once():
    text = "let rec sum n = if n = 0 then 0 else n + sum (n - 1) in sum 20"
    lazy, strict, by_value = [
        load(Program.parse(text), name) for name in ("tabac-cbn", "tabac-cbn+Na:n", "tabac")
    ]
    assert lazy.finish() == strict.finish() == by_value.finish() == "210"
    assert strict.counts.closures == by_value.counts.closures + 21  # Each use of `sum` is a thunk.
    assert strict.counts.steps * 4 < lazy.counts.steps


def test_a_strict_function_may_stand_where_a_lazy_one_does():
    text = r"let call = \f. f (1 / 0) in if call (\y. true) then call (\!x. false) else true"
    assert "(λs x. x ∘ (λs x. push_s false))" in code(text)
    with pytest.raises(UncaughtError):
        load(Program.parse(text), "Na+As").finish()
    assert load(Program.parse(text.replace("!", "")), "Na+As").finish() == "false"


def test_annotations_keep_the_value_of_a_program_that_ends_by_value():
    maker = TermMaker((rng := random.Random(62)).randrange)
    maker.data = True

    def annotated(term):
        term = rebuilt(term, annotated)
        return replace(term, strict=rng.random() < 0.6) if isinstance(term, t.Lam | t.Let) else term

    for mixture in rng.sample(allowed("Na"), 50):
        agrees(annotated(maker.term(maker.type(), {}, 12)), mixture)


def test_the_other_machines_pass_over_them():
    plain, marked = [Program.parse(rf"(\{mark}x. x + x) (2 * 3)") for mark in ("", "!")]
    for name in set(MACHINES) - {"sec", "wasm", "tabac-cbn"}:
        runs = [machine(name).load(program) for program in (plain, marked)]
        assert [run.finish() for run in runs] == ["12", "12"]
        assert runs[0].counts == runs[1].counts


def test_refusals():
    with pytest.raises(UsageError, match="y is made strict, and no λ or let binds it"):
        load(Program.parse(r"\x. x"), "Na:y")
    with pytest.raises(UsageError, match="only Na"):
        Mixture("Nm", strict=("x",))
    assert Mixture.parse(str(mixture := Mixture.parse("na:x,y+As"))) == mixture
