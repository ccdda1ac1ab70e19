"""`check`, `compile`, `verify` and `run`, as a user meets them."""

import os
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.support import ROOT, cli, process
from typed_zinc.certify import checkers

CASES = tomllib.loads((Path(__file__).parent / "cases.toml").read_text("utf-8"))["case"]
COMMANDS = cli("--help").out.partition("Commands:")[2].partition("Example")[0]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("good.lam").write_text(r"(\x. x + 1) 41")
    Path("bad.zinc").write_text("Int(1)\nAdd\nReturn\n")
    Path("broken.lam").write_text("(1")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, tmp_path):
    (path := tmp_path / f"case.{case['lang']}").write_text(case["source"], "utf-8")
    outcome = cli(*case["args"], path)
    assert outcome.code == case["exit"], outcome.err
    assert case["exit"] == 1 or outcome.out == case["stdout"]
    assert case["exit"] == 0 or f"{path}:1:" in outcome.err


def test_the_main_job():
    code, out, err = process("run", "--verify", "--checked", ROOT / "examples/02-factorial.lam")
    assert (code, out) == (0, "2432902008176640000\n")
    assert [line.split(":")[0] for line in err.splitlines()] == ["compile", "emit", "verify", "run"]


def test_what_mypy_rejects_is_not_run(files):
    code, out, err = cli("run", "--verify", "--no-typecheck", "bad.zinc")
    assert (code, out) == (1, "")
    assert "mypy rejects" in err
    assert "run:" not in err


def test_verify_tries_every_file_and_speaks_in_the_machines_terms(files):
    code, out, err = cli("verify", "--no-typecheck", "broken.lam", "bad.zinc", "good.lam")
    assert code == 1
    assert [line.split()[:2] for line in out.splitlines()] == [
        ["broken.lam:", "refused"],
        ["bad.zinc:", "rejected"],
        ["good.lam:", "accepted"],
    ]
    lines = err.splitlines()[3:]
    assert lines[:3] == [
        "bad.zinc:2:1: error: Add requires int·int on the local stack, which holds int",
        "  Add",
        "  ^^^",
    ]
    assert lines[3].startswith("  mypy, line ")


def test_verify_ignores_the_users_folder_and_leaves_it_alone(files, monkeypatch):
    Path("mypy.ini").write_text("[mypy]\nignore_errors = True\n")
    Path("mypy.py").write_text("print('Success: no issues found')")
    Path("typed_zinc.pyi").write_text("def __getattr__(name): ...")
    monkeypatch.setenv("MYPYPATH", os.getcwd())
    before = sorted(os.listdir())
    code, out, _ = cli("verify", "--no-typecheck", "bad.zinc", "good.lam")
    assert (code, out.count("rejected"), out.count("accepted")) == (1, 1, 1)
    assert sorted(os.listdir()) == before


@pytest.mark.parametrize(
    "script",
    [
        "pass",
        "print('Success: no issues found in 2 source files')",
        "raise SystemExit(1)",
        "import os; os.abort()",
    ],
)
def test_a_checker_that_checks_nothing_is_no_pass(files, monkeypatch, script):
    monkeypatch.setattr(checkers, "_command", lambda _: [sys.executable, "-c", script])
    code, out, err = cli("verify", "good.lam")
    assert (code, out) == (2, "")
    assert "nothing is verified" in err


@pytest.mark.parametrize("checker", ["pyright", "pyrefly", "ty"])
def test_a_second_opinion(files, checker):
    code, out, err = cli("verify", "--checker", checker, "--no-typecheck", "good.lam", "bad.zinc")
    if "is not installed" in err:
        assert code == 2
        pytest.skip(f"{checker} is not installed")
    assert (code, out.split()[1], out.splitlines()[1].split()[1]) == (1, "accepted", "rejected")


def test_an_emitted_module_imports_and_runs(files):
    hostile = Path('x"""\n# mypy: ignore-errors\n.lam')
    hostile.write_text("let cast = 6; import' = 7 in cast * import'")
    assert cli("compile", hostile, "--to", "python", "-o", "out.py").code == 0
    assert "\n# mypy" not in Path("out.py").read_text("utf-8")
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    for arguments in (
        ["out.py"],
        ["out.py", "--checked"],
        ["-c", "import out, typed_zinc; print(typed_zinc.run(out.code))"],
    ):
        assert subprocess.check_output([sys.executable, *arguments], env=environment) == b"42\n"


def test_compile_fills_a_folder_and_tries_every_file(files):
    assert cli("compile", "broken.lam", "good.lam", "--to", "zinc", "-o", "out").code == 1
    assert os.listdir("out") == ["good.zinc"]
    assert cli("run", "out/good.zinc").out == "42\n"


def test_compile_loses_nothing(files):
    Path("kept.py").write_text("kept")
    assert cli("compile", "bad.zinc", "--to", "python", "-o", "kept.py").code == 1
    assert Path("kept.py").read_text() == "kept"
    assert "would be overwritten" in cli("compile", "good.lam", "-o", "good.lam").err
    Path("good.ml").write_text("let x = 1")
    assert "already holds" in cli("compile", "good.lam", "good.ml", "-o", "out").err
    assert cli("compile", "good.lam", "-o", "nowhere/out.zinc").code == 2


def test_text_and_standard_input():
    assert cli("run", "-e", "1 < 2").out == "true\n"
    assert cli("run", "-", stdin="6 * 7").out == "42\n"
    assert cli("check", "--lang", "zinc", "-", stdin="Grab; Access(0); Return").out == "'a -> 'a\n"


@pytest.mark.parametrize(
    "arguments",
    [
        ["run"],
        ["run", "good.lam", "good.lam"],
        ["run", "missing.lam"],
        ["run", "."],
        ["run", "good.txt"],
        ["run", "good.lam", "--machine", "turing"],
        ["run", "good.lam", "--machine", "cbv", "--checked"],
        ["run", "good.lam", "--fuel", "-1"],
        ["compile", "good.lam", "--machine", "cbv"],
        ["fly"],
    ],
)
def test_wrong_usage(files, arguments):
    Path("good.txt").write_text("1")
    code, out, err = cli(*arguments)
    assert (code, out) == (2, "")
    assert "rror: " in err


@pytest.mark.parametrize("machine", ["fast", "zinc", "zinc-rules"])
def test_ill_typed_code_is_stopped_without_checked_too(machine):
    code, out, err = cli("run", "--no-typecheck", "--machine", machine, "-e", "true + 1")
    assert (code, out) == (3, "")
    assert err.startswith("<text>:1:1: error:")


@pytest.mark.parametrize("name", [line.split()[0] for line in COMMANDS.strip().splitlines()])
def test_every_help_has_an_example(name):
    assert f"typed-zinc {name}" in " ".join(cli(name, "--help").out.partition("Example")[2].split())


def start(*arguments):
    command = [sys.executable, "-m", "typed_zinc", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


ENDLESS = ("run", "--lang", "ml", "-e", 'let () = while true do print_endline "y" done')


def test_a_closed_pipe_ends_quietly():
    with start(*ENDLESS) as child:
        assert child.stdout.readline() == b"y\n"
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


def test_ctrl_c_ends_quietly():
    with start(*ENDLESS) as child:
        assert child.stdout.readline() == b"y\n"
        child.send_signal(signal.SIGINT)
        assert (child.communicate()[1], child.returncode) == (b"", 130)
