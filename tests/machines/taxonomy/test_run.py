"""The machines as a user meets them: the command, errors, and programs of any depth."""

import json

import pytest

from tests.machines.taxonomy.oracles import EXAMPLE, finished
from tests.support import cli
from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, LimitError, StuckError, UncaughtError
from typed_zinc.machines.taxonomy import CLASSICS, load, schemes
from typed_zinc.program import Program

every_machine = pytest.mark.parametrize("machine", [*CLASSICS, "Va+", "Vm'+Sl"])
LOOP = r"let rec loop n = loop n in (\x. 7) (loop 0)"


@every_machine
def test_run_and_trace(machine):
    text = "let rec f n = if n = 0 then 1 else n * f (n - 1) in f 3"
    assert cli("run", "-e", text, "--machine", machine)[:2] == (0, "6\n")
    assert json.loads(cli("trace", "-e", "1 + 2", "--machine", machine, "--json").out)


def test_compile_shows_each_stage_and_runs_nothing():
    outcome = cli("compile", "-e", "1 / 0", "--machine", "Va+As+S+e=k")
    assert outcome.code == 0
    assert [line for line in outcome.out.splitlines() if line.startswith("--")] == [
        "-- Va+As+S+e=k+simplify",
        "-- Λs: Va",
        "-- Λs: laws L1 to L7",
        "-- Λe: As",
        "-- Λk: S",
        "-- Λk: components s (e ≡ k)",
        "-- where",
    ]
    assert "div_s = λs x. λs y. push_s (x / y)" in outcome.out


def test_the_command_gives_the_reason_for_a_refusal():
    outcome = cli("run", "-e", "1", "--machine", "Vm+Ac3")
    assert outcome.code == 2
    assert "Sect. 4.3" in outcome.err


@every_machine
def test_only_call_by_name_skips_an_unused_loop(machine):
    run = load(Program.parse(LOOP), machine)
    if machine in ("tim", "tabac-cbn"):
        assert run.finish(1000) == "7"
    else:
        with pytest.raises(ExhaustedError, match="out of fuel"):
            run.finish(1000)


@every_machine
def test_a_division_by_zero_is_placed_and_leaves_the_state(machine):
    run = load(Program.parse("1 + 4 / (2 - 2)"), machine)
    with pytest.raises(UncaughtError, match="Division_by_zero") as caught:
        while True:
            before = run.show()
            run.step()
    assert caught.value.span.column == 5
    assert run.show() == before


@every_machine
@pytest.mark.parametrize("text", ["1 2", "if 1 then 2 else 3", "true + 1", r"1 + (\x. x) + 2"])
def test_an_ill_typed_program_is_stuck(machine, text):
    with pytest.raises(StuckError):
        load(Program.parse(text, typecheck=False), machine).finish(1000)


@every_machine
def test_an_untypable_program_runs(machine):
    fix = r"(\f. (\x. f (\v. x x v)) (\x. f (\v. x x v)))"
    text = rf"{fix} (\go n. if n = 0 then 1 else n * go (n - 1)) 4"
    assert load(Program.parse(text, typecheck=False), machine).finish(100_000) == "24"


@every_machine
def test_endless_recursion_overflows_a_stack_that_is_not_pythons(machine, monkeypatch):
    monkeypatch.setattr(limits, "STACK_FRAMES", 1500)
    run = load(Program.parse("let rec f n = 1 + f n in f 0"), machine)
    with pytest.raises(ExhaustedError, match="stack overflow"):
        run.finish(1_000_000)
    assert all(len(cell.value) < 80 for stack in run.show().stacks for cell in stack.cells)


@pytest.mark.parametrize("machine", ["sml-nj", "Va+Sl+As", "Vm+Sl+Ac2", "Va+Sl"])
def test_under_sl_only_the_pending_continuations_count(machine, monkeypatch):
    monkeypatch.setattr(limits, "STACK_FRAMES", 250)
    assert finished("let rec f n = if n = 0 then 7 else f (n - 1) in f 300", machine).result == "7"
    with pytest.raises(ExhaustedError, match="more than 250 heap objects"):
        finished("let rec f n = if n = 0 then 7 else 1 + f (n - 1) in f 300", machine)


@pytest.mark.parametrize(
    "machine", ["tim", "Nm+", "Nm+Sl+As", "Nm+Ac2_dsb+S+merged", "Nm+Ac1_b+S+merged"]
)
@pytest.mark.parametrize(
    "text",
    [
        r"(\x. 0 x) < 2",
        r"(if \x. true then 1 else 2) 3",
        r"1 + ((\x y z. 0) + 2)",
        r"2 + (\y x. 1)",
    ],
)
def test_nm_takes_no_operand_for_an_argument(machine, text):
    with pytest.raises(StuckError):
        load(Program.parse(text, typecheck=False), machine).finish(1000)


N = 1100  # Past Python's recursion limit.
DEEP = {
    "calls": (r"let f = \x. x in " + "f (" * N + "1" + ")" * N, "1"),
    "lambdas": ("".join(f"\\x{i}. " for i in range(N)) + "x0", "<fun>"),
    "lets": ("let a = 1 in " + "let a = a in " * N + "a", "1"),
}


@pytest.mark.parametrize("machine", ["skam", "sml-nj", "tabac", "tim", "MixV+S"])
@pytest.mark.parametrize("shape", DEEP)
def test_deep_programs(machine, shape):
    text, value = DEEP[shape]
    run = load(Program.parse(text, typecheck=False), machine)
    assert len(run.show().code) <= 120
    assert run.finish(100 * N) == value


def test_code_that_would_copy_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(schemes, "COPIED_VARIABLES", 100)
    names = [f"x{i}" for i in range(20)]
    text = rf"\{' '.join(names)}. {' + '.join(names)}"
    assert finished(text, "secd").result == "<fun>"
    with pytest.raises(LimitError, match="limit of 100 variables"):
        finished(text, "tabac")


def test_a_snapshot_shows_the_components_and_a_rule_its_definition():
    run = load(Program.parse(EXAMPLE), "secd")
    assert [run.step() for _ in range(2)] == ["push_e", "dupl_e"]
    state = run.show()
    assert state.code.startswith("push_k (")
    assert [(x.name, [cell.value for cell in x.cells]) for x in state.stacks] == [
        ("s", []),
        ("e ≡ k", ["e: ()", "e: ()"]),
    ]
    assert run.schema("dupl_e") == "dupl_e = λe e. push_e e ∘ push_e e"
