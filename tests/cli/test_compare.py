import json

from tests.support import cli
from typed_zinc.machines import MACHINES, Machine

UNUSED_LOOP = r"let rec loop n = loop n in (\x. 7) (loop 0)"


def test_machines_lists_each_name_first():
    code, out, _ = cli("machines")
    assert (code, [line.split()[0] for line in out.splitlines()]) == (0, list(MACHINES))


def test_json_has_the_value_and_the_counts_of_each_machine():
    code, out, err = cli("compare", "--json", "-e", r"(\x. x < 7) (2 * 3)")
    rows = json.loads(out)
    assert (code, err, len(rows)) == (0, "", len(MACHINES) - 3)
    for row in rows:
        assert (row["result"], row["error"]) == ("true", None)
        assert row["steps"] > 0
        assert row.keys() >= {"machine", "closures", "mark_tests", "max_depth"}


def test_running_out_of_fuel_is_told_in_the_row():
    code, out, _ = cli(
        "compare", "--fuel", 50, "--machine", "zinc", "--machine", "krivine", "-e", UNUSED_LOOP
    )
    _, zinc, krivine = out.splitlines()
    assert code == 0
    assert zinc.endswith("out of fuel: the run did not finish in 50 steps")
    assert krivine.split()[:2] == ["krivine", "7"]


def test_two_values_stop_the_command_after_the_table(monkeypatch):
    monkeypatch.setitem(MACHINES, "wrong", Machine("wrong", "sec:load", "Gives a type"))
    code, out, err = cli("compare", "--machine", "zinc", "--machine", "wrong", "-e", "1")
    assert (code, len(out.splitlines())) == (3, 3)
    assert err.startswith("<text>:1:1: error: one value is required")
    assert "1 from zinc; int from wrong" in err


def test_what_a_program_prints_stays_inside_the_json():
    text = r'let () = print_string "a\n\255"'
    code, out, _ = cli("compare", "--json", "--lang", "ml", "-e", text)
    assert code == 0
    assert {row["result"] for row in json.loads(out)} == {"a\n\\xff"}


def test_an_ill_typed_program_is_refused():
    code, out, err = cli("compare", "-e", "1 + true")
    assert (code, out) == (1, "")
    assert err.startswith("<text>:1:5: error:")


def test_call_by_name_never_runs_an_unused_argument():
    assert cli("run", "--machine", "krivine", "-e", UNUSED_LOOP) == (0, "7\n", "")


def test_sec_checks_and_does_not_leak_a_scope():
    assert cli("check", "--with", "sec", "-e", r"\x:int. x") == (0, "int -> int\n", "")
    code, out, err = cli("check", "--with", "sec", "-e", r"(\x:int. x) x")
    assert (code, out) == (1, "")
    assert err.startswith("<text>:1:13: error: unbound variable x")
