"""What a release read, emitted or offered must work in every later one.

Each folder holds a release's files, which are never edited: sources and emitted modules that all
print 42, libraries with their callers, and its public names.
"""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.support import cli
from typed_zinc.certify.checkers import errors_in
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.types import TCon, show_type


def _name(file):
    return file.relative_to(Path(__file__).parent).as_posix()


def stored(*patterns):
    files = [file for pattern in patterns for file in Path(__file__).parent.glob(f"*/{pattern}")]
    return pytest.mark.parametrize("file", sorted(files), ids=_name)


@stored("*.zinc", "*.lam", "*.ml", "*/main.ml")
def test_a_source_still_runs(file):
    assert cli("run", file) == (0, "42\n", "")


@stored("*.py.txt")
def test_an_emitted_module_still_runs(file):
    assert subprocess.check_output([sys.executable, file]).strip() == b"42"


@stored("*-typed.py.txt")
def test_a_certificate_is_still_accepted(file):
    assert errors_in([file.read_text("utf-8")]) == [{}]


@stored("library*")
def test_a_library_still_serves_its_caller(file, tmp_path):
    texts = [(file / f"{name}.py.txt").read_text("utf-8") for name in ("sample", "caller")]
    (tmp_path / "sample.py").write_text(texts[0], "utf-8")
    assert subprocess.check_output([sys.executable, "-c", texts[1]], cwd=tmp_path) == b"42\n"
    assert errors_in(texts[:1]) == [{}]


@stored("names.txt")
def test_a_public_name_is_still_there(file):
    for module, *names in map(str.split, file.read_text("utf-8").splitlines()):
        assert set(names) <= set(import_module(module).__all__)


def signature(primitive):
    operands, result = primitive.instantiate()
    return f"{primitive.name} : {show_type(TCon('->', (TCon('*', tuple(operands)), result)))}"


@stored("primitives.txt")
def test_a_primitive_keeps_its_type(file):
    assert set(file.read_text("utf-8").splitlines()) <= set(map(signature, PRIMITIVES.values()))
