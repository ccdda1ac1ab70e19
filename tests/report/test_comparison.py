import io
import json

import pytest

from tests.machines.spine.samples import FIG2
from typed_zinc.core.errors import IllTypedError, MalformedError, UsageError
from typed_zinc.machines import MACHINES, machine
from typed_zinc.program import Program
from typed_zinc.report import compare
from typed_zinc.report.comparison import Comparison, Row

UNUSED_LOOP = r"let rec loop n = loop n in (\x. 7) (loop 0)"
BY_NAME = {"head-reduction", "refocus", "krivine", "tabac-cbn", "tim", "lazy-krivine"}
ZINC = ["zinc", "zinc-rules"]


def rows(text, language="lam", machines=None, *, fuel=None, typecheck=True):
    found = compare(Program.parse(text, language, typecheck=typecheck), machines, fuel=fuel)
    assert found.disagreement is None
    return {row.machine: row for row in found.rows}


def row(machine, result, error=None):
    return Row(machine, result, 10, 2, 0, 3, error)


def test_the_counts_of_choi_and_ohori_sect_4_5():
    found = rows(FIG2)
    assert list(found) == [name for name in MACHINES if name not in ("fast", "wasm", "sec")]
    assert {(row.result, row.error) for row in found.values()} == {("14", None)}
    assert (found["static-krivine"].closures, found["static-krivine"].mark_tests) == (3, 0)
    assert found["spine-zinc"].closures == 2
    assert found["spine-zinc"].mark_tests > 0


def test_a_machine_out_of_fuel_says_so_and_the_rest_still_run():
    for name, row in rows(UNUSED_LOOP, fuel=300).items():
        if name in BY_NAME:
            assert (row.result, row.error) == ("7", None)
        else:
            assert (row.result, row.steps) == (None, 300)
            assert row.error == "out of fuel: the run did not finish in 300 steps"


def test_fuel_that_one_machine_leaves_goes_to_the_others(monkeypatch):
    monkeypatch.setitem(compare.__globals__, "SHARED_FUEL", 900)
    found = rows(UNUSED_LOOP, machines=["cbv", "krivine", "zinc"])
    assert found["krivine"].steps == 4  # Let, App, Beta, Done
    assert (found["cbv"].steps, found["zinc"].steps) == (450, 446)  # The first may take half.


def test_a_program_that_is_seen_to_end_is_given_more_fuel(monkeypatch):
    monkeypatch.setitem(compare.__globals__, "SHARED_FUEL", 100)
    monkeypatch.setitem(compare.__globals__, "PATIENT_FUEL", 1000)
    found = rows(FIG2, machines=["zinc", "secd", "head-reduction"])
    assert [(row.result, row.steps > 100) for row in found.values()] == [
        ("14", False),
        ("14", True),
        ("14", True),
    ]
    found = rows(UNUSED_LOOP, machines=["krivine", "cbv", "zinc"])
    assert found["cbv"].steps == found["zinc"].steps == (1000 - 4) // 2


def test_an_exception_by_value_is_no_disagreement_with_a_value_by_name():
    for name, row in rows(r"(\x. 7) (1 / 0)").items():
        failed = None, "uncaught exception Division_by_zero"
        assert (row.result, row.error) == (("7", None) if name in BY_NAME else failed)


def test_two_values_are_an_error():
    found = Comparison((row("a", "1"), row("b", None, "stuck"), row("c", "2"), row("d", "1")))
    assert found.disagreement.exit_code == 3
    assert found.disagreement.message.endswith("found 1 from a, d; 2 from c")
    assert found.disagreement.message in repr(found)
    assert found.disagreement.message in found._repr_html_()


@pytest.mark.parametrize(("language", "text"), [("zinc", "Int(3); Return"), ("ml", "let x = 3")])
def test_machines_that_cannot_take_the_language_are_left_out_and_that_is_said_once(language, text):
    found = compare(Program.parse(text, language))
    assert [row.machine for row in found.rows] == ZINC
    assert found.table().splitlines()[3:] == [
        f"left out 15 machines: a .lam program is required, and this is .{language}"
    ]
    assert "a .lam program is required" in rows(text, language, ["krivine"])["krivine"].error


def test_for_zinc_code_the_output_is_compared_too():
    text = 'Const("hi"); Prim(print_string); Return'
    assert [(row.result, row.output) for row in rows(text, "zinc").values()] == [("()", "hi")] * 2

    def quiet(program):
        return machine("zinc").load(Program.parse("Const(()); Return", "zinc"))

    found = compare(Program.parse(text, "zinc"), ["zinc", quiet])
    assert found.disagreement.message == (
        "one output is required of all the machines, found hi from zinc; nothing from quiet"
    )
    assert found.table().splitlines()[1].endswith("hi")


def test_the_table_groups_by_strategy_and_family():
    names = ["tim", "cbv", "lazy-krivine", "Na+As", "Va+As", "krivine", "spine-zinc"]
    lines = compare(Program.parse("1"), names).table().splitlines()[1:]
    assert [(words[0], words[-2], words[-1]) for words in map(str.split, lines)] == [
        ("tim", "name", "taxonomy"),
        ("Na+As", "name", "taxonomy"),
        ("krivine", "name", "Krivine"),
        ("cbv", "value", "spine"),
        ("spine-zinc", "value", "spine"),
        ("Va+As", "value", "taxonomy"),
        ("lazy-krivine", "need", "Krivine"),
    ]


def test_each_machine_has_a_console_of_its_own(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("20\n22\n"))
    text = 'let () = prerr_string "!"; print_int (read_int () + read_int ()); print_newline ()'
    assert [row.result for row in rows(text, "ml", ZINC).values()] == ["42\n", "42\n"]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("status", "result", "error"), [(0, "a", None), (4, None, "the program exited with status 4")]
)
def test_a_program_that_exits_ends_only_its_own_run(status, result, error):
    found = rows(f'let () = print_string "a"; exit {status}', "ml", ZINC)
    assert [(row.result, row.error) for row in found.values()] == [(result, error)] * 2


def test_an_untypable_program_is_refused_unless_the_check_is_off():
    text = r"(\x. x x) (\y. y) 1"
    with pytest.raises(IllTypedError):
        rows(text)
    found = rows(text, typecheck=False)
    assert found["zinc"].result == found["krivine"].result == "1"
    assert "occurs check" in found["static-krivine"].error


@pytest.mark.parametrize("language", ["lam", "zinc"])
def test_a_syntax_error_is_raised_even_with_no_check(language):
    with pytest.raises(MalformedError):
        rows("(", language, typecheck=False)


def test_named_machines_and_mixtures_come_in_order_and_once():
    names = ["tim", "Va+As+S", "zinc"]
    assert list(rows("1", machines=[*names, "tim"])) == names


@pytest.mark.parametrize("name", ["sec", "fast", "wasm", "nonesuch", "Va+nonesuch"])
def test_what_cannot_be_compared_is_wrong_usage(name):
    with pytest.raises(UsageError, match=name.removeprefix("Va+")):
        rows("1", machines=[name])


def test_the_three_forms_keep_text_as_text():
    found = Comparison((row("a", "<fun>"), row("longer", None, "no\n\x1b[1m<b>")))
    assert repr(found).split("\n") == [
        "machine  result  steps  closures  mark tests  max depth",
        "a        <fun>      10         2           0          3",
        r"longer   -          10         2           0          3  no\n\x1b[1m<b>",
    ]
    assert "&lt;fun&gt;" in found._repr_html_()
    assert "<b>" not in found._repr_html_()
    assert json.loads(found.json())[1] == {
        "machine": "longer",
        "result": None,
        "steps": 10,
        "closures": 2,
        "mark_tests": 0,
        "max_depth": 3,
        "error": "no\n\x1b[1m<b>",
        "strategy": None,
        "family": None,
        "output": "",
    }
