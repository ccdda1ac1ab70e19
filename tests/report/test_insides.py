"""A trace hides nothing: closures, frames, names, and values as the source writes them."""

import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from typed_zinc.machines import machine
from typed_zinc.program import Program
from typed_zinc.report import trace

CAPTURE = Program.parse(r"(\f. f 2) ((\x y. x) 1)")
BOTH = pytest.mark.parametrize("name", ["zinc", "zinc-rules"])


def cells(holder, name):
    return next(stack["cells"] for stack in holder["stacks"] if stack["name"] == name)


@BOTH
def test_the_captured_value_is_in_sight_at_every_step(name):
    run = trace(CAPTURE, name)
    rows = run.table().split(" Grab-closure ")[1].split("Return-apply")[0]
    assert rows.count("cls(x = 1, Grab · Access(1) · Return)") == 7
    [f] = cells(json.loads(run.json())[7], "environment")
    assert (f["name"], f["value"], f["inside"]["code"]) == (
        "f",
        "<fun>",
        "Grab · Access(1) · Return",
    )
    assert cells(f["inside"], "environment") == [{"value": "1", "type": "int", "name": "x"}]
    assert "cls(x = 1, " in run._repr_html_()


@BOTH
def test_a_frame_has_all_four_parts(name):
    text = "Int(1); Let; Int(2); Push; Const(true); Reduce(Int(4); Return); Drop; Drop; Grab; "
    run = trace(Program.parse(text + "Access(0); Return", "zinc"), name)
    assert "(1, true, Drop · Drop · Grab · Access(0) · Return, 2) : int ⇒ int -> int" in run.table()
    [frame] = cells(json.loads(run.json())[6], "dump")
    assert frame["value"] == frame["inside"]["code"] == "Drop · Drop · Grab · Access(0) · Return"
    assert {stack["name"]: stack["cells"] for stack in frame["inside"]["stacks"]} == {
        "environment": [{"value": "1", "type": "int"}],
        "local stack": [{"value": "true", "type": "bool"}],
        "spine": [{"value": "2", "type": "int"}],
    }


@BOTH
def test_a_trap_shows_its_handler(name):
    run = trace(Program.parse("Try(Int(1); Return, Drop; Int(2); Return); Return", "zinc"), name)
    [frame] = cells(json.loads(run.json())[1], "dump")
    assert cells(frame["inside"], "handler")[0]["value"] == "Drop · Int(2) · Return"


def last_globals(text, name="zinc"):
    states = json.loads(trace(Program.parse(text, "ml"), name).json())
    return {cell["name"]: cell for state in states for cell in state["globals"]}


DECLARED = """
type 'a t = A | B of 'a | C of 'a * string
type r = {x : float; mutable y : int list}
exception E of int
"""


@BOTH
@pytest.mark.parametrize(
    ("value", "type_"),
    [
        ("(2, 4)", "int * int"),
        ("[1; 2]", "int list"),
        ("[[]; [('a', ())]]", "(char * unit) list list"),
        ("Some (B (-1))", "int t option"),
        ('[|A; B (1, 2); C ((3, 4), "s")|]', "(int * int) t array"),
        ("Some {x = 1.; y = [3]}", "r option"),
        ("E 3", "exn"),
    ],
)
def test_values_and_types_are_as_the_source_writes_them(name, value, type_):
    cell = last_globals(f"{DECLARED}let v = {value}", name)["v"]
    assert (cell["value"], cell["type"]) == (value, type_)


@BOTH
def test_a_change_in_place_shows_wherever_the_value_is_held(name):
    text = "let f = let r = ref 1 in fun () -> r := 2; r let a = [|0|] let () = a.(0) <- !(f ())"
    found = last_globals(text, name)
    assert found["a"]["value"] == "[|2|]"
    assert cells(found["f"]["inside"], "environment")[0]["value"] == "{contents = 2}"


def test_a_closure_within_data_can_be_opened():
    [function] = cells(
        last_globals("let v = let n = 7 in [fun x -> x + n]")["v"]["inside"], "functions"
    )
    assert cells(function["inside"], "environment")[0]["value"] == "7"


@BOTH
def test_cycles_and_long_chains_are_shown_in_bounded_space(name):
    chain = r"let rec go n k = if n = 0 then k 0 else go (n - 1) (\v. k v) in go 3000 (\v. v)"
    run = trace(Program.parse(f"1 + ({chain})"), name, skip=30_000, steps=5)
    assert ("go = <itself>" in run.table(400), len(run.json()) < 200_000) == (True, True)
    knot = "type t = {mutable next : t option} let v = {next = None} let () = v.next <- Some v"
    assert last_globals(knot, name)["v"]["value"].startswith("{next = Some {next = Some")


def test_an_inside_that_is_not_repeated_was_given_whole_before():
    text = "let rec f l n = n > 0 && not (f (String.make 500 'x' :: l) (n - 1)) let _ = f [] 6"
    whole, references = set(), []

    def note(found):
        if "kind" in found and "stacks" in found:
            whole.add(found["id"])
        elif "kind" in found:
            references.append(found["id"] in whole)
        return found

    json.loads(trace(Program.parse(text, "ml")).json(), object_hook=note)
    assert references
    assert all(references)


def test_states_and_cells_still_unpack_as_they_did():
    step, rule, (_, stacks, *_), output, result = trace(CAPTURE).states[7]
    assert (step, rule, output, result) == (7, "Grab", "", None)
    assert stacks[0].cells == (("<fun>", "int -> int"),)


def test_runs_in_several_threads_keep_their_own_output(capsys):
    together = Barrier(3)

    def printed(letter):
        run = machine("zinc").load(
            Program.parse(f'let () = for _ = 1 to 3 do print_string "{letter}" done', "ml")
        )
        step = run.step
        run.step = lambda: (together.wait(60), letter == "a" and print(end="."), step())[2]
        return "".join(state.output for state in trace(run).states)

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(printed, "abc")) == ["aaa", "bbb", "ccc"]
    assert set(capsys.readouterr().out) == {"."}
