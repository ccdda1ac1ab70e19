"""`verify` where things go wrong: damaged caches, signals, odd folders and odd neighbours."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import ROOT, cli, process
from typed_zinc.certify import cache, checkers, verify_module
from typed_zinc.cli import progress
from typed_zinc.core.errors import UsageError

HEAD = "from typed_zinc.forward import *\n"
GOOD = HEAD + "code = begin(int) >> Int(1) >> Return\n"
BAD = HEAD + "code = begin(int) >> Add >> Return\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("good.py").write_text(GOOD)
    Path("bad.py").write_text(BAD)


def words(out):
    return [line.split()[1] for line in out.splitlines()]


def test_a_truncated_cache_is_dropped(tmp_path, monkeypatch):
    assert verify_module("good.py")
    assert cache.restore(tmp_path / "copy", "lean")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    for file in filter(Path.is_file, (tmp_path / "copy").rglob("*")):
        os.truncate(file, file.stat().st_size // 2)
    cache.keep(tmp_path / "copy", "lean")
    [damaged] = (tmp_path / "home/typed-zinc").iterdir()
    assert words(cli("verify", "good.py", "bad.py").out) == ["accepted", "rejected"]
    [mended] = (tmp_path / "home/typed-zinc").iterdir()
    assert mended != damaged


def test_a_sound_cache_is_used_and_not_taken_for_damaged(monkeypatch):
    example, dropped = ROOT / "examples/08-generated.py", []
    assert verify_module(example)
    monkeypatch.setattr(cache, "drop", dropped.append)
    assert verify_module(example)
    assert not dropped


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_signal_ends_the_checker_and_removes_its_folder(tmp_path, ending):
    (temporary := tmp_path / "temporary").mkdir()
    sleeper = f"import os, time; open({str(tmp_path / 'pid')!r}, 'w').write(f'{{os.getpid()}} '); "
    script = (
        "import signal, sys; from typed_zinc.certify import checkers; from typed_zinc import cli;"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL);"  # Under nohup it is ignored.
        f"checkers._command = lambda _: [sys.executable, '-c', {sleeper + 'time.sleep(600)'!r}];"
        "cli.main()"
    )
    environment = {**os.environ, "TMPDIR": str(temporary)}
    command = [sys.executable, "-c", script, "verify", "good.py"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as parent:
        while parent.poll() is None and not (Path("pid").exists() and Path("pid").read_text()):
            time.sleep(0.02)
        assert list(temporary.iterdir())
        parent.send_signal(ending)
        assert parent.communicate(timeout=100)[1] == b""
    assert parent.returncode == (130 if ending == signal.SIGINT else -ending)
    assert not list(temporary.iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)


def test_packages_on_a_relative_path_beside_a_folder_called_stubs(tmp_path):
    shutil.copytree(ROOT / "typed_zinc", "vendor/typed_zinc")
    shutil.copytree(ROOT / "stubs/typed_zinc_access", "vendor/typed_zinc_access-stubs")
    Path("vendor/stubs").mkdir()
    Path("vendor/stubs/typing.pyi").touch()
    Path("vendor/right.py").write_text(GOOD)
    Path("vendor/wrong.py").write_text(BAD)
    for name in ("right", "wrong"):
        Path(f"uses_{name}.py").write_text(f"from {name} import code")
    environment = {**os.environ, "PYTHONPATH": "vendor", "XDG_CACHE_HOME": str(tmp_path / "home")}
    code, out, err = process("verify", "uses_right.py", "uses_wrong.py", env=environment)
    assert (code, words(out)) == (1, ["accepted", "rejected"])
    assert err.startswith("vendor/wrong.py:2:22: error: Add requires")


def test_a_folder_that_was_added_to_sys_path(monkeypatch):
    Path("lib").mkdir()
    Path("lib/added.py").write_text(GOOD)
    Path("lib/ast.py").write_text(BAD)
    Path("user.py").write_text("from added import code")
    monkeypatch.setattr(sys, "path", ["lib", *sys.path])
    assert verify_module("user.py")


def test_neighbours_with_the_names_of_standard_modules():
    for name in ("typing", "ast", "inspect", "beartype"):
        Path(f"{name}.py").write_text(GOOD)
    Path("user.py").write_text("import typing\nn: typing.Final = 1\n" + GOOD)
    code, out, err = cli("verify", "typing.py", "ast.py", "user.py")
    assert (code, words(out)) == (0, ["accepted"] * 3)
    assert err.startswith("typing.py: warning:")
    command = [sys.executable, "-P", "-m", "typed_zinc", "run", "--checked", "user.py"]
    assert subprocess.check_output(command) == b"1\n"


def test_namesakes_in_different_folders_are_kept_apart():
    for name, text in (("a", GOOD), ("b", BAD)):
        Path(name).mkdir()
        Path(name, "helper.py").write_text(text)
        Path(name, "user.py").write_text("from helper import code")
    assert words(cli("verify", "a/user.py", "b/user.py").out) == ["accepted", "rejected"]


def test_a_failure_shows_all_that_the_checker_said(monkeypatch):
    script = "import sys; print('the cause'); print('more', file=sys.stderr); print('the end')"
    monkeypatch.setattr(checkers, "_command", lambda _: [sys.executable, "-uc", script])
    with pytest.raises(UsageError, match="nothing is verified") as failure:
        verify_module("good.py")
    assert failure.value.notes == ("the cause", "more", "the end")


def test_large_work_is_shared_among_the_cores(monkeypatch):
    monkeypatch.setattr(checkers, "cores", lambda: 2)
    assert checkers.shares([10, 20, 30], int, "mypy") == [[30, 20, 10]]
    sizes = [100_000, 200_000, 300_000]
    assert checkers.shares(sizes, int, "mypy") == [[300_000], [200_000, 100_000]]


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_and_is_erased(monkeypatch, capsys, terminal):
    monkeypatch.setattr(progress, "_PATIENCE", 0.01)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    shown = ""
    with progress.progress("checking", 3) as meter:
        meter.done.add("a")
        for _ in range(1000 if terminal else 3):
            time.sleep(0.02)
            if "(1 of 3 files)" in (shown := shown + capsys.readouterr().err):
                break
    assert ("\rchecking (1 of 3 files): " in shown) == terminal
    assert (shown + capsys.readouterr().err).endswith(" \r") == terminal
