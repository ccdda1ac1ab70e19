"""The optimiser: each rewrite where it applies and where it must not, and the whole at random."""

import pytest

from tests.support import ROOT, cli
from typed_zinc.machines import result_of
from typed_zinc.passes import Variables, each_block, optimise, remove_mark_tests, validate
from typed_zinc.program import Program
from typed_zinc.zinc import code as z


def code(text):
    return Program.parse(text, "zinc", typecheck=False).code


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Int(1); Push; Grab; Access(0); Return", "Int(1); Let; Access(0); Return"),
        (  # The arguments are bound as they are computed, which is the other order.
            "Int(2); Push; Int(1); Push; Grab; Grab; Access(1); Return",
            "Int(2); Let; Int(1); Let; Access(0); Return",
        ),
        (  # Fig. 8: the second Grab has no argument.
            "Int(1); Push; Grab; Grab; Access(1); Return",
            "Int(1); Let; Grab; Access(1); Return",
        ),
        (
            "Int(1); Push; Const(true); Branch(Grab; Access(0); Return); Grab; Int(0); Return",
            "Int(1); Let; Const(true); Branch(Access(0); Return); Int(0); Return",
        ),
        (
            "Int(1); Push; Try(Int(2); Return, Raise); Let; Grab; Access(1); Return",
            "Int(1); Let; Try(Int(2); Return, Raise); Let; Access(0); Return",
        ),
    ],
)
def test_a_grab_that_has_its_argument_goes(before, after):
    assert remove_mark_tests(code(before)).same_code(code(after))


@pytest.mark.parametrize(
    "text",
    [
        "Grab; Int(1); Push; Const(true); Branch(Access(0); Return); Grab; Int(0); Return",
        "Int(1); Push; Reduce(Grab; Access(0); Return); Return",
        "Int(1); Push; Rec(Grab; Access(0); Return); Access(0); Return",
    ],
)
def test_an_argument_that_may_reach_a_closure_stays_on_the_spine(text):
    assert remove_mark_tests(code(text)).same_code(code(text))


TEMPTING = [
    # A slot that is set twice, one that may not be set, and one that is read too early.
    "Reduce(Grab; Int(1); Return); SetGlobal(f); Reduce(Grab; Int(0); Push; GetGlobal(f); "
    "Return); Let; Reduce(Grab; Int(2); Return); SetGlobal(f); Int(0); Push; Access(0); Return",
    "Reduce(Const(true); Branch(Int(0); Return); Reduce(Grab; Int(1); Return); SetGlobal(f); "
    "Int(0); Return); Push; GetGlobal(f); Return",
    "Reduce(Int(0); Push; GetGlobal(f); Return); Reduce(Grab; Int(1); Return); SetGlobal(f); "
    "Return",
    # Make takes the whole stack, and Return only its top.
    "type t = T of int\nInt(5); Reduce(Int(1); Make(T); Return); Drop; Return",
    "Int(5); Reduce(Int(1); Int(2); Return); Add; Return",
    "Int(5); Reduce(Grab; Access(0); Return); Return",
]


def test_no_tempting_rewrite_is_made_wrongly():
    validation = validate(optimise, *[Program.parse(text, "zinc") for text in TEMPTING])
    assert validation, validation


def test_random_programs_keep_their_meaning_and_lose_mark_tests():
    validation = validate(optimise, examples=45)
    assert validation, validation
    assert validation.after.mark_tests < validation.before.mark_tests
    assert validation.after.steps < validation.before.steps


def test_a_real_program_prints_the_same():
    path = ROOT / "examples/14-zinc.ml"
    assert cli("run", "--optimise", path) == cli("run", path)
    assert cli("compile", "--optimise", path).out != cli("compile", path).out


def test_ill_typed_code_is_left_for_the_judges():
    unit = code("Int(1); Push; Grab; Add; Return")
    assert optimise(unit).same_code(unit)


def test_shared_instructions_are_told_apart():
    bind, read = (z.Push(), z.Grab()), z.Access(0)
    unit = z.Unit((z.Const(1), *bind, read, z.Const(2), z.Add(), *bind, read, z.Return()))
    assert result_of(Program.of_code(optimise(unit))) == "3"


def test_deep_code_needs_no_recursion():
    block = (z.Access(0), z.Return())
    for _ in range(1_500):
        block = (z.Reduce(block), z.Const(1), z.Add(), z.Return())
    unit = z.Unit((z.Const(0), z.Let(), *block))
    assert each_block(unit, list).same_code(unit)
    assert Variables(unit).each_block(list).same_code(unit)
    assert result_of(Program.of_code(optimise(unit)), "zinc") == "1500"
