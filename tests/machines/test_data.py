"""Lists and pairs on every machine. The expected texts are what OCaml's toplevel prints."""

import random
import subprocess
import sys
from importlib.util import find_spec

import pytest
from hypothesis import given, settings

from tests.machines.taxonomy.test_mixtures import agrees, allowed
from tests.support import cli
from typed_zinc.certify import verify
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, StuckError, UncaughtError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.pretty import show_term
from typed_zinc.core.values import show_value
from typed_zinc.machines import MACHINES, certificate_for, code_for, result_of
from typed_zinc.machines.spine import derive
from typed_zinc.machines.swierstra import Head, Int, MkCons, MkNil, krivine
from typed_zinc.machines.taxonomy import show, show_control_type, stages, to_term, type_of
from typed_zinc.machines.taxonomy.control import CONTROLS
from typed_zinc.program import Program
from typed_zinc.testing import terms
from typed_zinc.testing.term_strategies import TermMaker

EVALUATORS = [x for x in MACHINES if x != "sec" and (x != "wasm" or find_spec("wasmtime"))]
STEPPING = [name for name in EVALUATORS if name not in ("fast", "wasm")]
DELAYING = [name for name in STEPPING if MACHINES[name].group.strategy != "by value"]

EVERYTHING = r"""
let rec map f l = if null l then nil else cons (f (head l)) (map f (tail l));
    none = nil;
    fs = cons (\a b. a - b) (cons (\a. \b. a) none)
in pair (pair (map fst (cons (pair (-1) true) none)) (map (cons true) (cons none none)))
        (pair (head fs 9 4) (snd (pair none (map (\f. f 1) fs))))
"""
PRINTED = "(([-1], [[true]]), (5, [<fun>; <fun>]))"
FROM = "let rec from n = cons n (from (n + 1)) in "


def results(text, names=EVALUATORS, **options):
    program = Program.parse(text, **options)
    return {MACHINES[name].load(program).finish(500_000) for name in names}


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (EVERYTHING, PRINTED),
        ("nil", "[]"),
        (r"let head = \x. x + 1; cons = 2 in (\nil. pair (head cons) nil) 7", "(3, 7)"),
        ("let rec tail n = if n = 0 then nil else cons n (tail (n - 1)) in tail 2", "[2; 1]"),
        ("let fst = snd in fst (pair 1 2)", "2"),
    ],
)
def test_every_machine_prints_the_same(text, printed):
    assert results(text) == {printed}


def test_types():
    assert Program.parse(EVERYTHING).check() == (
        "(int list * bool list list) * (int * (int -> int) list)"
    )
    assert Program.parse("pair cons fst").check() == (
        "('a -> 'a list -> 'a list) * ('b * 'c -> 'b)"
    )
    for text in ("cons 1 (cons true nil)", "head (pair 1 2)", "nil 1", "cons 1 2"):
        with pytest.raises(IllTypedError):
            Program.parse(text).check()


@settings(max_examples=12)
@given(terms(None, data=True, size=16))
def test_random_programs(term):
    assert results(show_term(term), ["fast", *STEPPING]) == {show_value(evaluate(term))}
    program = Program.parse(show_term(term))
    derive(program)
    for name in ("static-krivine", "spine-zinc"):
        MACHINES[name].load(program).typing.require()


@pytest.mark.parametrize("control", CONTROLS)
def test_a_sample_of_the_mixtures(control):
    maker = TermMaker((rng := random.Random(control)).randrange)
    maker.data = True
    mixtures = allowed(control)
    for mixture in rng.sample(mixtures, len(mixtures) // 16):
        term = maker.term(maker.type(), {}, 12)
        while not 12 <= len(list(t.subterms(term))) <= 40:
            term = maker.term(maker.type(), {}, 12)
        agrees(term, mixture)


@pytest.mark.parametrize("selector", ["head", "tail"])
def test_the_empty_list_has_no_fields(selector):
    for name in EVALUATORS:
        with pytest.raises(UncaughtError, match=rf'Failure\("{selector}"\)'):
            results(f"null ({selector} nil)", [name])


@pytest.mark.parametrize("text", ["head 1", "fst nil", "null (pair 1 2)", r"tail (\x. x) + 1"])
def test_with_no_types_a_wrong_subject_is_stuck(text):
    for name in STEPPING:
        with pytest.raises((StuckError, IllTypedError)):
            results(text, [name], typecheck=False)


def test_by_name_and_by_need_a_field_waits_until_it_is_selected():
    assert results("fst (pair (null (cons (1 / 0) (tail nil))) (1 / 0))", DELAYING) == {"false"}
    assert results(FROM + "head (tail (tail (from 5)))", DELAYING) == {"7"}
    with pytest.raises(UncaughtError):
        results("fst (pair 1 (1 / 0))", ["cbv"])


def test_an_endless_list_prints_as_far_as_a_long_one():
    long = "let rec ones n = if n = 0 then nil else cons (pair 1 2) (ones (n - 1)) in ones 70"
    expected = {f"[{'(1, 2); ' * 66}(...)]"}
    assert results(long, ["fast", "cbv", "secd"]) == expected
    endless = "let rec ones u = cons (pair 1 2) (ones 0) in ones 0"
    assert results(endless, DELAYING) == expected


def test_certificates_and_code_print_the_same(tmp_path):
    program = Program.parse(EVERYTHING)
    certificates = [certificate_for(program, name) for name in ("zinc", "static-krivine")]
    assert all(verify(certificates))
    for text in [certificate.text for certificate in certificates]:
        (script := tmp_path / "script.py").write_text(text, "utf-8")
        assert subprocess.check_output([sys.executable, script], text=True) == PRINTED + "\n"
    assert result_of(program, checked=True) == PRINTED
    assert result_of(Program.parse(code_for(program), "zinc")) == PRINTED


def test_a_term_with_data_is_built_by_hand():
    assert krivine.evaluate(Head(MkCons(Int(4), MkNil()))).integer() == 4


def test_sec_types_the_names_as_constants():
    text = r"\(l:int list) (g:int * bool -> int). pair (cons (g (pair (head l) true)) nil) null"
    assert cli("check", "--with", "sec", "-e", text).out == (
        "int list -> (int * bool -> int) -> int list * ('a list -> bool)\n"
    )
    assert cli("check", "--with", "sec", "-e", "cons true (cons 1 nil)").code == 1


def test_fig_23():
    term = Program.parse("head (cons 1 nil)").term
    code = stages(term, "Va+plain")[0].code
    assert show(code) == "push_s [] ∘ push_s 1 ∘ cons_s ∘ head_s"
    assert (show_control_type(type_of(code)), evaluate(to_term(code))) == ("R int", 1)
    assert "cons_s = λs h. λs t. push_s (cons, h, t)" in code_for(Program.of_term(term), "secd")
    delayed = stages(Program.parse("tail (cons (pair 1 true) nil)").term, "Na+plain")[0].code
    assert show_control_type(type_of(delayed, by_name=True)) == "R ((int * bool) list)"
    with pytest.raises(IllTypedError):
        type_of(delayed)
