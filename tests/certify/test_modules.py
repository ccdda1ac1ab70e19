"""`verify` on modules as strangers write them: honest ones pass, and no escape does."""

import re
import sys
import tomllib
from pathlib import Path

import pytest

from tests.support import cli
from typed_zinc.certify import verify

PRELUDE = """\
import typing
from collections.abc import Callable
from typed_zinc import *
from typed_zinc.forward import *
A = typing.TypeVar("A")
Closed = Code[Nil, Nil, int]
Needy = Code[Nil, Cons[int, Nil], int]
bad: Needy = ret()
good: Closed = int_(1, bad)
"""


def load(name):
    cases = tomllib.loads(Path(__file__).with_name(name).read_text("utf-8"))
    return {k: case for k, case in cases.items() if sys.version_info >= (*case.get("python", ()),)}


HONEST, ESCAPES = load("honest.toml"), load("escapes.toml")


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    folder, cases = tmp_path_factory.mktemp("modules"), HONEST | ESCAPES
    for name, case in cases.items():
        for file, text in {f"{name}.py": PRELUDE + case["source"], **case.get("files", {})}.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(text, "utf-8")
    return dict(zip(cases, verify([folder / f"{name}.py" for name in cases]), strict=True))


def line_of(error):
    return error.span.source.text.split("\n")[error.span.line - 1]


def test_every_verdict(verdicts):
    """One test, so that one process asks mypy."""
    wrong = [repr(verdicts[name]) for name in HONEST if not verdicts[name]]
    for name, case in ESCAPES.items():
        marked = "# refused" in case["source"] + "".join(case.get("files", {}).values())
        errors = [e for e in verdicts[name].errors if re.search(case["says"], e.message)]
        if not any(line_of(error).endswith("# refused") or not marked for error in errors):
            wrong.append(f"{name} should say {case['says']!r}:\n{verdicts[name]!r}")
    for name, case in HONEST.items():
        if (ran := cli("run", "--checked", verdicts[name].name)) != (0, case["value"] + "\n", ""):
            wrong.append(f"{name}: {ran}")
    if wrong:
        pytest.fail("\n\n".join(wrong), pytrace=False)
