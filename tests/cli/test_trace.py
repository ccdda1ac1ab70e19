"""`trace` and `derive`, through the command."""

import json

import pytest

from tests.support import cli, process

ENDLESS = "let rec f x = f x in f 0 + 1"
STUCK = ("--no-typecheck", "--lang", "zinc", "-e", "Int(1); Push; Int(2); Return")


@pytest.mark.parametrize("columns", [40, 80])
def test_a_pipe_gets_plain_text_as_wide_as_columns_says(monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    code, out, err = cli("trace", "-e", r"(\f. f (f 1)) (\x. x + 20)")
    assert (code, err) == (0, "")
    assert out.endswith("41 : int\n")
    assert "\x1b" not in out
    assert columns - 5 < max(map(len, out.splitlines())) <= columns


def test_an_endless_run_stops_and_says_how_to_see_more():
    code, out, err = cli("trace", "-e", ENDLESS)
    assert code == 3
    assert "\n1000  " in out
    assert "1,000 steps" in err
    assert "--fuel 10000" in err


def test_json_is_whole_when_the_run_is_not():
    code, out, _ = cli("trace", "-e", ENDLESS, "--json", "--skip", 5, "--fuel", 7)
    assert (code, [state["step"] for state in json.loads(out)]) == (3, [5, 6, 7])


@pytest.mark.parametrize(
    ("args", "status", "last", "message"),
    [(STUCK, 3, "Int", "requires a closure"), (("-e", "1 / 0"), 2, "Int", "Division_by_zero")],
)
def test_the_steps_that_led_to_an_error_are_shown(args, status, last, message):
    code, out, err = cli("trace", *args, "--json")
    assert (code, json.loads(out)[-1]["rule"]) == (status, last)
    assert err.startswith("<text>:1:")
    assert message in err


def test_what_a_program_prints_does_not_corrupt_the_json():
    text = r'let () = print_endline (read_line () ^ "\255]")'
    code, out, _ = process("trace", "--json", "--lang", "ml", "-e", text, input=b"in\n")
    assert (code, "".join(state["output"] for state in json.loads(out))) == (0, "in\\xff]\n")


def test_a_page_is_written_even_for_a_stuck_run(tmp_path):
    code, out, _ = cli("trace", *STUCK, "--html", page := tmp_path / "steps.html")
    assert (code, out) == (3, "")
    assert "requires a closure" in page.read_text(encoding="utf-8")


def test_a_refusal_harms_no_file(tmp_path):
    (source := tmp_path / "one.lam").write_text("1")
    assert cli("trace", source, "--html", source).code == 2
    assert cli("trace", "-e", "1 1", "--html", source).code == 1
    assert cli("trace", source, "--html", tmp_path / "absent" / "steps.html").code == 2
    assert cli("trace", source, "--machine", "none").code == 2
    assert source.read_text() == "1"


@pytest.mark.parametrize(("calculus", "rule"), [("zinc", "(Grab)"), ("spine", "(abs)")])
def test_derive(calculus, rule):
    tree = cli("derive", "--calculus", calculus, "-e", r"(\x. x) 1")
    latex = cli("derive", "--calculus", calculus, "-e", r"(\x. x) 1", "--latex")
    assert f"└ {rule} " in tree.out
    assert rf"\RightLabel{{\scriptsize {rule}}}" in latex.out
    code, out, err = cli("derive", "--calculus", calculus, "-e", "1 1")
    assert (code, out.count("✗"), "a function is required" in err) == (1, 1, True)


COUNT = "let rec f n = if n = 0 then {} else f (n - 1) in f 200"


def test_a_long_run_that_ends_shows_its_value_and_how_to_see_the_middle():
    code, out, err = cli("trace", "-e", COUNT.format(7))
    steps, *_, value, _, _ = out.splitlines()[-1].split()
    assert (code, value, out.splitlines()[-2].strip()) == (0, "7", "⋮")
    assert (
        err
        == f"the trace stops after 1,000 of {int(steps):,} steps; to see all, use --fuel {steps}\n"
    )
    code, out, err = cli("trace", "-e", COUNT.format(7), "--fuel", steps)
    assert (code, err, "⋮" in out) == (0, "", False)
    assert cli("trace", "-e", COUNT.format(7), "--fuel", 1000).code == 3


def test_a_long_run_that_fails_shows_where():
    code, out, err = cli("trace", "-e", COUNT.format("1 / 0"))
    assert (code, "Division_by_zero" in err) == (2, True)
    assert "Prim(div)" in out.partition("⋮")[2]
    advised = err.splitlines()[0].split()[-1]
    assert cli("trace", "-e", COUNT.format("1 / 0"), "--fuel", advised).code == 2


def test_a_page_that_is_cut_short_says_so_and_json_fails(monkeypatch, tmp_path):
    monkeypatch.setattr("typed_zinc.cli.trace._JSON_STEPS", 10)
    monkeypatch.setattr("typed_zinc.cli.trace._PAGE_STEPS", 10)
    assert cli("trace", "-e", COUNT.format(7), "--html", page := tmp_path / "a.html").code == 0
    assert "stops after 10 of" in (text := page.read_text(encoding="utf-8"))
    assert "the result is 7" in text
    code, out, _ = cli("trace", "-e", COUNT.format(7), "--json")
    assert (code, len(json.loads(out))) == (3, 11)


def test_a_trace_starts_late_and_stops_where_it_is_asked_to():
    args = "trace", "-e", COUNT.format(7), "--start", "f", "--visit", 150, "--steps", 2
    code, out, err = cli(*args, "--json")
    first, _, _ = json.loads(out)
    assert (code, err, first["function"]) == (0, "", "f")
    assert first["stacks"][0]["cells"] == [{"value": "51", "type": "int", "name": "n"}]
    assert cli("trace", "-e", COUNT.format(7), "--start", "g")[:2] == (2, "")


def test_the_optimised_code_and_the_programs_arguments():
    plain, optimised = (
        [state["rule"] for state in json.loads(cli("trace", "--json", *more).out)]
        for more in (["-e", r"(\x. x + x) 1"], ["--optimise", "-e", r"(\x. x + x) 1"])
    )
    assert ("Grab" in plain, "Grab" in optimised) == (True, False)
    text = "let () = print_string Sys.argv.(1)"
    assert "prints --x" in cli("trace", "--lang", "ml", "-e", text, "--", "--x").out


MODULE = """
from typed_zinc import Code, Nil, add, int_, primitive, ret

print("imported")

@primitive
def share(n: int) -> int:
    print("sharing")
    return {}

code: Code[Nil, Nil, int] = int_(
    {},
    share(ret()),
)
"""


def module(tmp_path, body="10 // n", operand=5):
    (path := tmp_path / "generated.py").write_text(MODULE.format(body, operand))
    return path


def test_a_python_module_is_traced_with_what_it_prints_kept_apart(tmp_path):
    code, out, err = cli("trace", path := module(tmp_path), "--json", "--checked")
    states = json.loads(out)
    assert (code, err, states[-1]["result"]) == (0, "imported\n", "2")
    assert [state["output"] for state in states] == ["", "", "sharing\n", ""]
    assert (states[1]["place"]["file"], states[1]["place"]["line"]) == (str(path), 13)
    assert json.loads(cli("trace", path, "--json", "--start", 13).out)[0]["step"] == 1
    assert cli("trace", path, "--fuel", 1).code == 3
    assert cli("trace", path, "--machine", "secd").code == 2


def test_a_modules_steps_are_shown_before_what_stops_it(tmp_path):
    code, out, err = cli("trace", module(tmp_path, operand=0))
    assert (code, "Prim(share)" in out, "generated.py:9:" in err) == (2, True, True)
    assert cli("trace", module(tmp_path, '"ten"')).code == 0
    assert cli("trace", module(tmp_path, '"ten"'), "--checked").code == 3


def test_a_module_that_mypy_refuses_is_not_imported(tmp_path):
    code, out, err = cli("trace", module(tmp_path, operand='"five"'), "--verify")
    assert (code, out, "imported" in err, "mypy rejects" in err) == (1, "", False, True)
    code, out, err = cli("trace", module(tmp_path), "--verify")
    assert (code, out.endswith(" 2\n"), "mypy accepts" in err) == (0, True, True)
