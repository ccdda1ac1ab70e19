"""Each program does what OCaml's bytecode did, whichever way it is run."""

import pytest

from tests.ocaml import corpus
from tests.ocaml.running import command

EVERY = corpus.PROGRAMS + corpus.EXAMPLES
each_program = pytest.mark.parametrize("path", EVERY, ids=corpus.name_of)
each_way = pytest.mark.parametrize(
    "options", [(), ("--machine", "zinc"), ("--checked",)], ids=["fast", "zinc", "checked"]
)


def test_the_record_is_of_these_programs():
    stale = [path.name for path in EVERY if not corpus.is_recorded(path)]
    assert not stale, "run: python -m tests.ocaml.oracle record"


@each_way
@each_program
def test_output_and_status_are_ocamls(path, options, monkeypatch):
    monkeypatch.chdir(path.parent)  # Match_failure holds the file's name as it was given.
    expected = corpus.recorded_outcome(path)
    found = command("run", *options, path.name, stdin=corpus.stdin_of(path))
    assert (found.status, found.stdout) == (expected.status, expected.stdout), found.stderr
    if expected.status == 2:
        assert found.stderr.startswith(f"{path.name}:".encode())
        assert b"error: uncaught exception" in found.stderr
    else:
        assert found.stderr == expected.stderr


@each_program
def test_check_prints_what_ocamlc_prints(path):
    found = command("check", str(path))
    assert found.status == 0, found.stderr
    signature = "\n".join(corpus.recorded(path)["signature"])
    assert found.stdout.decode().strip() == signature.strip()


@each_program
def test_zinc_text_is_the_same_program(path, tmp_path, monkeypatch):
    monkeypatch.chdir(path.parent)
    written = tmp_path / "program.zinc"
    assert command("compile", path.name, "--to", "zinc", "-o", str(written)).status == 0
    expected = corpus.recorded_outcome(path)
    found = command("run", "--machine", "zinc-rules", str(written), stdin=corpus.stdin_of(path))
    value = b"()\n" if expected.status == 0 else b""  # Of .zinc, `run` prints the value too.
    assert (found.status, found.stdout) == (expected.status, expected.stdout + value), found.stderr


def test_mypy_accepts_every_program():
    found = command("verify", *map(str, EVERY))
    assert found.status == 0, found.stderr.decode()
    verdicts = found.stdout.decode().splitlines()
    assert len(verdicts) == len(EVERY)
    assert all("accepted" in verdict for verdict in verdicts)


@each_way
@pytest.mark.parametrize("name", corpus.CASES)
def test_case(name, options, tmp_path):
    case, path = corpus.CASES[name], tmp_path / "case.ml"
    path.write_text(case["source"], encoding="utf-8")
    found = command("run", *options, str(path))
    assert (found.status, found.stdout) == (case["exit"], case["stdout"].encode()), found.stderr
