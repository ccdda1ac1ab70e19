"""Recording a run, and the table and JSON that show it."""

import json
import re
import sys
from dataclasses import dataclass

import pytest
from rich.cells import cell_len

from typed_zinc import Code, Fn, Nil, access, add, grab, int_, primitive, push, rec, ret
from typed_zinc.core import terms as t
from typed_zinc.core.errors import (
    ExhaustedError,
    IllTypedError,
    StuckError,
    UncaughtError,
    UsageError,
)
from typed_zinc.core.machine import Cell, Snapshot, Stack
from typed_zinc.embedding import At
from typed_zinc.machines import MACHINES, machine
from typed_zinc.machines.zinc import EmbeddedRun
from typed_zinc.program import Program
from typed_zinc.report import derive, trace
from typed_zinc.report.states import State, with_changes
from typed_zinc.zinc import code as z

EXAMPLE = Program.parse("Int(1); Push; Grab; Grab; Access(1); Return", "zinc")
ENDLESS = Program.parse("let rec f x = 1 + f x in f 0")


@pytest.fixture(autouse=True)
def short_sighted(monkeypatch):
    monkeypatch.setitem(trace.__globals__, "LOOK_AHEAD", 100)


def test_the_states_are_those_of_the_papers_example():
    """Choi and Park, Sect. 3.1: 1 goes to the local stack, the spine, and the environment."""
    states = json.loads(trace(EXAMPLE).json())
    assert [state["rule"] for state in states] == [None, "Int", "Push", "Grab", "Grab-halt"]
    one = [{"value": "1", "type": "int"}]
    held = [{s["name"]: s["cells"] for s in state["stacks"] if s["cells"]} for state in states]
    assert held == [{}, {"local stack": one}, {"spine": one}, {"environment": one}, {}]
    assert [state["result"] for state in states] == [None] * 4 + ["<fun>"]
    assert states[1]["place"] == {"file": "<text>", "line": 1, "column": 9}
    assert states[2]["type"] == "int -> int -> int"


@pytest.mark.parametrize("name", [*MACHINES, "Va+As+S"])
def test_every_machine_is_traced_in_every_form(name):
    program = Program.parse(r"(\x:int. \y:int. x - y) 9 4")
    run = trace(program, name)
    assert (run.result, run.error) == ("int" if name == "sec" else "5", None)
    alone = machine(run.machine).load(program)
    alone.finish()
    assert [state["step"] for state in json.loads(run.json())] == [*range(alone.counts.steps + 1)]
    for text in run.table(), run.html(), run._repr_html_():
        assert run.states[1].rule in text


def test_hand_written_code_is_traced_from_a_bare_run():
    run = trace(EmbeddedRun(int_(1, int_(2, add(ret())))))
    assert [state.rule for state in run.states[1:]] == ["Int", "Int", "Add", "Return-halt"]
    assert run.result == "3"
    assert "Int(2)" in run.html()


@pytest.mark.parametrize("name", ["zinc", "fast"])
def test_an_endless_run_stops_and_says_how_to_see_more(name):
    run = trace(ENDLESS, name)
    assert (len(run.states), run.result, run.out_of_fuel) == (1001, None, True)
    assert isinstance(run.error, ExhaustedError)
    assert "after 1,000 steps; to see more, use --fuel 10000" in str(run.advised("--fuel"))


@pytest.mark.parametrize(("fuel", "result"), [(0, None), (3, None), (4, "<fun>")])
def test_fuel_counts_steps(fuel, result):
    run = trace(EXAMPLE, fuel=fuel)
    assert (len(run.states), run.result, run.out_of_fuel) == (fuel + 1, result, result is None)


def test_with_no_fuel_the_end_is_found_past_the_states_that_are_kept():
    run = trace(EXAMPLE, keep=2)
    assert (len(run.states), run.end.step, run.result, run.error) == (3, 4, "<fun>", None)
    assert "ends after 4 steps" in run._repr_html_()
    assert trace(EXAMPLE, keep=4).end is None


def test_skipped_steps_are_run_and_not_kept():
    assert trace(ENDLESS, skip=30, fuel=40).states == trace(ENDLESS, fuel=40).states[30:]
    assert [state.result for state in trace(EXAMPLE, skip=99).states] == ["<fun>"]
    with pytest.raises(UsageError):
        trace(EXAMPLE, skip=5, fuel=4)


@pytest.mark.parametrize("name", ["zinc", "zinc-rules"])
@pytest.mark.parametrize("skip", [0, 99])
def test_a_stuck_run_ends_in_the_state_that_is_stuck(name, skip):
    program = Program.parse("Int(1); Push; Int(2); Return", "zinc", typecheck=False)
    run = trace(program, name, skip=skip)
    assert [state.step for state in run.states] == ([3] if skip else [0, 1, 2, 3])
    assert run.states[-1].snapshot.code == "Return"
    assert isinstance(run.error, StuckError)
    assert run.advised("--fuel") is run.error


def test_a_refusal_is_raised_and_an_exception_is_kept():
    with pytest.raises(IllTypedError):
        trace(Program.parse("1 2"))
    assert isinstance(trace(Program.parse("1 / 0")).error, UncaughtError)


def test_what_a_program_prints_goes_into_its_states(capfd):
    text = r"""let () = print_char '\195'; print_char '\169'; print_string "\027[2J"; exit 4"""
    streams = sys.stdin, sys.stdout
    run = trace(Program.parse(text, "ml"))
    assert [state.output for state in run.states if state.output] == ["é", "\x1b[2J"]
    assert (run.result, run.error) == ("exit 4", None)
    assert "\x1b" not in run.table()
    assert capfd.readouterr().out == ""
    assert (sys.stdin, sys.stdout) == streams


@pytest.mark.parametrize("name", ["zinc", "cbv"])
@pytest.mark.parametrize("width", [1, 20, 50, 80, 200])
def test_the_table_fits_its_width(name, width):
    program = Program.parse(
        r"let rec 和 名前 = if 名前 = 0 then 0 else 名前 + 和 (名前 - 1) in 和 15"
    )
    run = trace(program, name)
    plain = run.table(width)
    assert max(map(cell_len, plain.splitlines())) <= width
    assert "\x1b" not in plain
    bare = re.sub(r"\x1b\[\d+m", "", run.table(width, colour=True))
    assert [line.rstrip() for line in bare.splitlines()] == plain.splitlines()


@pytest.mark.parametrize("width", [50, 100])
def test_types_stand_beside_values_in_both_layouts(width):
    assert trace(EXAMPLE).table(width).count("1 : int") == 3


def stack(cells):
    return Stack("s", tuple(map(Cell, cells.rstrip("."))), cells.endswith("."))


@pytest.mark.parametrize(
    ("before", "after", "popped", "pushed"),
    [
        ("ab", "ab", 0, 0),
        ("", "a", 0, 1),
        ("a", "", 1, 0),
        ("aa", "aaa", 0, 1),
        ("abc", "dc", 2, 1),
        ("ab", "ba", 2, 2),
        ("abc", "dab.", 0, 1),
        ("abc.", "bcd.", 1, 0),
        ("abc.", "bcd", 1, 0),
    ],
)
def test_a_change_is_the_fewest_pops_and_pushes(before, after, popped, pushed):
    states = [State(0, None, Snapshot("", (stack(cells),))) for cells in (before, after)]
    _, (_, [(_, change)]) = with_changes(states)
    assert change == (popped, pushed)


def test_a_notebook_gets_a_short_table_in_which_text_stays_text():
    assert "801 more states" in trace(ENDLESS)._repr_html_()
    page = trace(Program.parse('let () = print_string "<b>"', "ml"))._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


def test_programs_built_as_data_are_traced_and_derived():
    increment = (z.Const(1), z.Add())
    code = Program.of_code(z.Unit((z.Const(10), *increment, *increment, z.Return())))
    step = t.Lam("x", t.App(t.Var("f"), t.Var("x")))
    term = Program.of_term(t.Let("f", t.Lam("y", t.Var("y")), t.App(step, t.Lit(12))))
    for program, start in (code, 4), (term, "f"):
        run = trace(program, start=start)
        assert (run.result, run.states[0].step > 2) == ("12", True)
        assert program.source.name[1:-1] in run.html()
        assert derive(program).conclusion.endswith(": int")


def test_an_error_in_a_notebook_is_a_few_lines():
    with pytest.raises(IllTypedError) as caught:
        trace(Program.parse("1 2"))
    assert "\n".join(caught.value._render_traceback_()).splitlines() == [
        "IllTypedError: <text>:1:1: error: a function is required here, found int",
        "  1 2",
        "  ^",
    ]


def test_fuel_reaches_a_closure_that_a_primitive_calls():
    @primitive
    def call(function: Fn[int, int]) -> int:
        return function(0)

    spin = grab(access(0, push(access(1, ret()))))
    run = trace(EmbeddedRun(rec(spin, access(0, call(ret())))), fuel=50)
    assert (len(run.states), type(run.error)) == (3, ExhaustedError)


def test_an_instruction_of_ones_own_may_compare_by_value():
    @dataclass
    class Skip(Code[Nil, Nil, int]):
        k: Code[Nil, Nil, int]

        def step(self, env, local, spine, dump):
            return At(self.k, env, local, spine, dump)

    run = trace(EmbeddedRun(Skip(int_(1, ret())), checked=False))
    assert run.listing == ("Skip", "Int(1)", "Return")
    assert (run.states[0].snapshot.code, run.result) == ("Skip · Int(1) · Return", "1")
