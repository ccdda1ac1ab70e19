import pytest

from typed_zinc import Nil
from typed_zinc.core.errors import ExhaustedError, StuckError, UncaughtError
from typed_zinc.core.machine import Cell, Counts
from typed_zinc.machines.swierstra import (
    App,
    Arith,
    Compare,
    Fix,
    If,
    Int,
    Lam,
    Pop,
    Top,
    Var,
    head_reduction,
    krivine,
    refocus,
)
from typed_zinc.program import Program

each = pytest.mark.parametrize("evaluator", [head_reduction, refocus, krivine])


def finish(evaluator, text, **options):
    return evaluator.load(Program.parse(text, **options)).finish(100_000)


@each
@pytest.mark.parametrize(
    "text",
    [
        r"let rec loop n = loop n in (\x. 7) (loop 0)",
        "let unused = 1 / 0 in 7",
        "if 1 < 2 then 7 else 1 / 0",
    ],
)
def test_what_is_not_needed_is_not_run(evaluator, text):
    assert finish(evaluator, text) == "7"


@each
def test_an_untypable_term_runs_with_no_type_check(evaluator):
    y = r"(\f. (\x. f (x x)) (\x. f (x x)))"
    text = rf"{y} (\go n. if n = 0 then 1 else n * go (n - 1)) 5"
    assert finish(evaluator, text, typecheck=False) == "120"


@each
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2", "1:1: error: a function is required here, found 1"),
        ("1 + true", "1:5: error: an int is required here, found true"),
        (r"(\x. x) + 1", "1:2: error: an int is required here, found <fun>"),
        ("if 1 + 1 then 2 else 3", "1:4: error: a bool is required here, found 2"),
        (r"(\x. y) 1", "1:6: error: unbound variable y"),
    ],
)
def test_an_untyped_program_gets_stuck_at_its_place(evaluator, text, message):
    with pytest.raises(StuckError, match=message):
        finish(evaluator, text, typecheck=False)


@each
def test_the_right_operand_raises_first(evaluator):
    with pytest.raises(UncaughtError, match="1:9: error: uncaught exception Division_by_zero"):
        finish(evaluator, "1 / 0 + 2 mod 0")


@pytest.mark.parametrize(
    ("evaluator", "rules", "closures"),
    [
        (head_reduction, ["App", "Load", "Beta", "Lookup", "Done"], 3),
        (refocus, ["App", "Beta", "Lookup", "Done"], 3),
        (krivine, ["App", "Beta", "Lookup", "Done"], 1),
    ],
)
def test_counts(evaluator, rules, closures):
    """APP builds two closures and BETA one; the machine builds only the argument's."""
    run = evaluator.load(Program.parse(r"(\x. x) (\y. y)"))
    assert [run.step() for _ in rules] == rules
    assert run.result == "<fun>"
    assert run.counts == Counts(steps=len(rules), closures=closures, mark_tests=2, max_depth=1)


@pytest.mark.parametrize("evaluator", [head_reduction, krivine])
def test_a_state_shows_names_types_and_its_place(evaluator):
    run = evaluator.load(Program.parse(r"(\b n. if b then n else 0) (1 < 2) 3"))
    while (state := run.show()).code != "b" and run.result is None:
        run.step()
    environment, context = state.stacks
    assert (state.type, state.span.column) == ("bool", 11)
    assert environment.cells == (Cell("n = ⟨3⟩", "int"), Cell("b = ⟨1 < 2⟩", "bool"))
    assert [cell.value for cell in context.cells] == ["if □ then ⟨n⟩ else ⟨0⟩"]


def test_refocusing_shows_the_closed_terms_that_the_machine_never_builds():
    run = refocus.load(Program.parse(r"(\x. x) (1 + 2)"))
    run.step()
    assert run.show().code == r"⟨\x. x⟩ ⟨1 + 2⟩"


@pytest.mark.parametrize("value", [True, 2**62])
def test_int_takes_only_an_integer_of_the_language(value):
    with pytest.raises(ValueError, match="63 bits"):
        Int(value)


@each
def test_a_term_built_by_hand(evaluator):
    n, again = Var(Top()), Var(Pop(Top()))
    product = Arith("*", n, App(again, Arith("-", n, Int(1))))
    factorial = Fix(Lam(If(Compare("=", n, Int[Nil](0)), Int(1), product)))
    assert evaluator.evaluate(App(factorial, Int(5))).integer() == 120
    with pytest.raises(ExhaustedError):
        evaluator.evaluate(App(factorial, Int(-1)), fuel=500)
    with pytest.raises(StuckError):
        evaluator.evaluate(n)
