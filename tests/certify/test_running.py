"""`run FILE.py`, the main job, and the other ways to ask for a verdict on a module."""

import os
import py_compile
import shutil
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, cli
from typed_zinc.certify import load_ipython_extension, verify, verify_module
from typed_zinc.core.errors import UsageError

HEAD = "from typed_zinc import *\nfrom typed_zinc.forward import *\n"
GOOD = HEAD + "code = begin(int) >> Int(1) >> Return\n"
BAD = HEAD + "code = begin(int) >> Int(1) >> Add >> Return\n"
RAISING = HEAD + "@primitive\ndef f(n: int) -> int:\n    return n // 0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_main_job_runs_only_what_was_accepted():
    effect = "open('ran', 'w').close()\n"
    Path("good.py").write_text(GOOD + effect)
    Path("bad.py").write_text(BAD + effect)
    code, out, err = cli("run", "--verify", "--checked", "bad.py")
    assert (code, out) == (1, "")
    assert err.splitlines()[:3] == [
        "bad.py:3:32: error: Add requires int·int on the local stack, which holds int",
        "  code = begin(int) >> Int(1) >> Add >> Return",
        "                                 ^^^",
    ]
    assert err.splitlines()[3].startswith("  mypy: Unsupported operand types for >>")
    assert verify_module("good.py")
    assert sorted(os.listdir()) == ["bad.py", "good.py"]
    assert cli("run", "--verify", "--checked", "good.py")[:2] == (0, "1\n")
    assert sorted(os.listdir()) == ["bad.py", "good.py", "ran"]


@pytest.mark.parametrize(
    ("text", "options", "status", "said"),
    [
        (BAD, ["--checked"], 3, "m.py:3:1: error: Add requires int·int"),
        (BAD, [], 3, "m.py:1:1: error: the machine is stuck"),
        (GOOD, ["--fuel", "1"], 3, "m.py:3:1: error: out of fuel"),
        (GOOD, ["--machine", "fast"], 2, "m.py:1:1: error: a Python module runs on its own"),
        (GOOD, ["--optimise"], 2, "m.py:1:1: error: --optimise requires"),
        ("x = 1", [], 1, "m.py:1:1: error: the module must define `code`"),
        ("code = 1", [], 1, "m.py:1:1: error: `code` must be ZINC code, found a value of type int"),
        ("\ncode = (", [], 1, "m.py:2:8: error: Python 3."),
        ("\ncode = \0", [], 1, "m.py:"),
        ("\nimport nothing_", [], 2, "m.py:2:1: error: uncaught exception ModuleNotFoundError"),
        ("\nraise SystemExit", [], 2, "m.py:2:1: error: uncaught exception SystemExit"),
        (
            RAISING + "code = begin(int) >> Int(1) >> word(f) >> Return",
            ["--checked"],
            2,
            "m.py:5:5: error: uncaught exception ZeroDivisionError",
        ),
    ],
)
def test_a_run_that_fails(text, options, status, said):
    Path("m.py").write_text(text)
    code, out, err = cli("run", *options, "m.py")
    assert (code, out, err[: len(said)]) == (status, "", said)


def test_a_run_reads_sources_afresh_and_leaves_python_as_it_was():
    Path("m.py").write_text("import sys\nsys.path.append('x')\nfrom m_helper import code")
    Path("m_helper.py").write_text(GOOD)
    py_compile.compile(
        "m_helper.py", invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH
    )
    before = list(sys.path), list(sys.meta_path), list(sys.argv)
    assert cli("run", "m.py").out == "1\n"
    Path("m_helper.py").write_text(GOOD.replace("1", "2"))
    assert cli("run", "m.py").out == "2\n"
    assert (sys.path, sys.meta_path, sys.argv) == before
    assert not {"m", "m_helper"} & set(sys.modules)


def test_emitted_modules_are_accepted_and_run():
    for name in ("zinc", "static"):
        shutil.copy(ROOT / f"tests/released/0.1/{name}-typed.py.txt", f"old_{name}.py")
    for name in ("04-polymorphism.lam", "06-lists.zinc"):
        assert cli("compile", "--to", "python", "-o", ".", ROOT / "examples" / name).code == 0
    assert cli("compile", "--to", "python", "-o", "any.py", "-e", r"\x y. x").code == 0
    record = "type t = { x : int } let () = print_int { x = 1 }.x"
    assert cli("compile", "--to", "python", "-o", "ml.py", "--lang", "ml", "-e", record).code == 0
    code, out, err = cli("verify", *os.listdir())
    assert (code, out.count("accepted"), err) == (0, 6, "")
    assert cli("run", "--checked", "04-polymorphism.py").out == "16\n"
    assert cli("run", "old_static.py").code == 0
    assert cli("run", "--checked", "old_static.py").code == 2


def test_one_path_is_no_list():
    with pytest.raises(UsageError, match="verify_module"):
        verify("m.py")
    with pytest.raises(UsageError, match="cannot read the file"):
        verify_module("m.py")


def test_a_second_opinion_is_no_proof():
    pytest.importorskip("ty")
    Path("good.py").write_text(GOOD)
    Path("silenced.py").write_text(GOOD + "x = 1  # ty: ignore\n")
    Path("bad.py").write_text(BAD)
    good, silenced, bad = verify(["good.py", "silenced.py", "bad.py"], "ty")
    assert "no proof" in str(good)
    assert (bool(good), bool(silenced), bool(bad)) == (True, False, False)


class Shell:
    """As much of IPython as the extension uses."""

    def __init__(self, *cells):
        self.user_ns, self.ran = {"In": list(cells)}, []
        self.run_cell = self.ran.append
        load_ipython_extension(self)

    def register_magic_function(self, function, magic_kind, magic_name):
        def magic(line, cell):
            self.user_ns["In"].append(f"get_ipython().run_cell_magic({magic_name!r}, ...)")
            return function(line, cell)

        setattr(self, f"{magic_kind}_{magic_name}", magic)


def test_a_cell_is_judged_with_what_it_uses_of_earlier_cells():
    shell = Shell(
        HEAD, "n = eval('1')\nm = eval('2')", "%time 1", "n = 3\nunused = eval('4')", "n += 1"
    )
    right = "code = begin(int) >> Int(n) >> Return"
    assert "accepted" in shell.cell_verify("--run", right)._repr_html_()
    [error] = shell.cell_verify("--run", "\ncode = begin(int) >> Int(n) >> Add >> Return").errors
    assert str(error).startswith("<cell>:2:32: error: Add requires")
    assert (
        "eval" in shell.cell_verify("", "code = begin(int) >> Int(m) >> Return").errors[0].message
    )
    assert shell.ran == [right]
