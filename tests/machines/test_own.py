"""A researcher's own machine, in their own module."""

import json
import sys

import pytest

from tests.machines.test_data import EVERYTHING, PRINTED
from tests.support import ROOT, cli
from typed_zinc.core.errors import UsageError
from typed_zinc.machines import machine, result_of
from typed_zinc.program import Program
from typed_zinc.report import compare

MODULE = """\
from __future__ import annotations
from dataclasses import dataclass
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.machine import Cell, Run, Snapshot, Stack
from typed_zinc.core.values import show_value
from beside_the_machine import RULE

STRATEGY = "by value"

@dataclass
class Note:
    text: str

class Oracle(Run):
    def __init__(self, program):
        super().__init__()
        self.term = program.lam_term()

    def transition(self):
        self.result = show_value(evaluate(self.term))
        return RULE

    def show(self):
        return Snapshot("all", (Stack.of("pile", [Cell("one")]),))

def load(program):
    return Oracle(program)
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "beside_the_machine.py").write_text("RULE = 'Guess'")
    yield lambda name, text=MODULE: (tmp_path / name).write_text(text)
    for name in ("beside_the_machine", "my_oracle"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("name", ["my_oracle.py", "./my_oracle.py:Oracle", "my_oracle:load"])
def test_run_trace_and_compare(write, name):
    write("my_oracle.py")
    given = "--machine", name, "-e", "cons (1 + 2) nil"
    assert cli("run", *given) == (0, "[3]\n", "")
    assert [state["rule"] for state in json.loads(cli("trace", "--json", *given).out)] == [
        None,
        "Guess",
    ]
    assert "pile" in cli("trace", "--html", "-", *given).out
    mine, _ = json.loads(cli("compare", "--json", *given, "--machine", "cbv").out)
    assert [mine[key] for key in ("machine", "result", "steps", "strategy", "family")] == [
        name,
        "[3]",
        1,
        "by value",
        "own",
    ]


def test_a_file_hides_no_module_and_is_read_again_when_it_changes(write):
    write("json.py")
    assert cli("run", "--machine", "json.py", "-e", "1").out == "1\n"
    assert sys.modules["json"] is json
    write("json.py", MODULE.replace("evaluate(self.term)", "2"))
    assert cli("run", "--machine", "json.py", "-e", "1").out == "2\n"
    code, _, err = cli("compare", "--machine", "zinc", "--machine", "json.py", "-e", "1")
    assert code == 3 and "1 from zinc; 2 from json.py" in err


def test_from_python_a_loader_stands_for_its_name():
    def mine(program):
        return machine("cbv").load(program)

    program = Program.parse("6 * 7")
    assert result_of(program, mine) == "42"
    assert [row[:2] for row in compare(program, [mine]).rows] == [("mine", "42")]
    with pytest.raises(UsageError, match="distinct names"):
        compare(program, [lambda p: mine(p), lambda p: mine(p)])


@pytest.mark.parametrize(
    ("old", "new", "code", "said"),
    [
        ("class Note:", "class Note", 2, "m.py:11:1: error: cannot import"),
        ("import RULE", "import WRONG", 2, "ImportError"),
        ('STRATEGY = "by value"', "raise SystemExit(0)", 2, "SystemExit"),
        ("def load", "def other", 2, "it defines Note, Oracle, other"),
        ("return Oracle(program)", "return None", 2, "must return a Run"),
        ("super().__init__()", "pass", 2, "must call super"),
        ("def show", "def other", 3, "abstract"),
        ("return RULE", "return 1 // 0", 3, "m.py:21:9: error: the machine m.py raised ZeroDiv"),
        ("return RULE", "return None", 2, "the name of its rule"),
        ("show_value(evaluate(self.term))", "1", 2, "result must be text"),
        ('Cell("one")', "Cell(1)", 2, "Cells whose values are text"),
    ],
)
def test_a_faulty_module_gets_an_error(write, old, new, code, said):
    write("m.py", MODULE.replace(old, new))
    outcome = cli("trace", "--machine", "m.py", "-e", "1")
    assert (outcome.code, said in outcome.err) == (code, True), outcome.err


@pytest.mark.parametrize("name", ["absent.py", "absent:load"])
def test_a_missing_module(write, name):
    assert cli("run", "--machine", name, "-e", "1").code == 2


def test_a_machine_that_crashes_does_not_stop_the_others(write):
    write("m.py", MODULE.replace("return RULE", "return [][0]"))
    mine, zinc = compare(Program.parse("1"), ["m.py", "zinc"]).rows
    assert (mine.result, zinc.result) == (None, "1")
    assert mine.error == "the machine m.py raised IndexError: list index out of range at line 21"


def test_the_example_has_lists_and_pairs_for_nothing(write):
    assert result_of(Program.parse(EVERYTHING), str(ROOT / "examples/09-cek.py")) == PRINTED
