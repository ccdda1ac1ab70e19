"""Every machine of the table against the reference evaluator."""

from importlib.util import find_spec

import pytest
from hypothesis import given, settings

from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, UncaughtError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.pretty import show_term
from typed_zinc.core.values import show_value
from typed_zinc.machines import MACHINES
from typed_zinc.program import Program
from typed_zinc.testing import terms

EVALUATORS = [x for x in MACHINES if x != "sec" and (x != "wasm" or find_spec("wasmtime"))]
each = pytest.mark.parametrize("name", EVALUATORS)

PAST_PYTHON = 1_200
"""Deeper than Python's stack is allowed to be."""


def finish(name, program):
    return MACHINES[name].load(program).finish(3_000_000)


def assert_all_agree(term):
    program, expected = Program.parse(show_term(term)), show_value(evaluate(term))
    found = {name: finish(name, program) for name in EVALUATORS}
    assert found == dict.fromkeys(EVALUATORS, expected)


@settings(max_examples=40)
@given(terms())
def test_random_programs_that_reuse_names(term):
    assert_all_agree(term)


@settings(max_examples=15)
@given(terms(None))
def test_random_programs_of_any_type(term):
    assert_all_agree(term)


@pytest.mark.parametrize(
    "text",
    [
        r"(\x. (\y. x) ((\x. x) 2)) 1",
        r"let id = \x. x in if id true then id 1 else 0",
        r"(\f. f) (\a b. a - b) 9 4",
        "(0 - 7) / 2 * 10 + (0 - 7) mod 2",
        "4611686018427387903 + 1",
        "let rec f f = f + 1 in f 1",
    ],
)
def test_chosen_programs(text):
    assert_all_agree(Program.parse(text).term)


@each
def test_a_long_program(name):
    text = "let first = 7; next = 7 in " + "let next = next in " * PAST_PYTHON + "next + first"
    assert finish(name, Program.parse(text)) == "14"


@each
def test_a_deep_program(name):
    text = r"(\x. x) (" * PAST_PYTHON + "7" + ")" * PAST_PYTHON
    assert finish(name, Program.parse(text)) == "7"


@pytest.mark.parametrize("name", [name for name in EVALUATORS if name != "head-reduction"])
def test_a_deep_run(name):
    """Head reduction would walk this context at every step. It shares its moves with `refocus`."""
    assert finish(name, Program.parse("0" + " + 1" * PAST_PYTHON)) == str(PAST_PYTHON)


@each
def test_an_exception(name):
    with pytest.raises(UncaughtError, match="Division_by_zero"):
        finish(name, Program.parse("1 + 1 / 0"))


@pytest.mark.parametrize("name", [name for name in EVALUATORS if name not in ("fast", "wasm")])
def test_fuel_and_stack_run_out(name, monkeypatch):
    program = Program.parse("let rec f x = f x + 1 in f 0")
    with pytest.raises(ExhaustedError, match="out of fuel"):
        MACHINES[name].load(program).finish(500)
    monkeypatch.setattr(limits, "STACK_FRAMES", 20)
    with pytest.raises(ExhaustedError, match="stack overflow"):
        MACHINES[name].load(program).finish(5_000)
