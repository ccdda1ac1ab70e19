"""The test programs, and what OCaml made of each."""

import json
import tomllib
import zlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
RECORDS = HERE / "recorded"
REJECTIONS = HERE / "rejected.json"

PROGRAMS = sorted((HERE / "programs").glob("*.ml"))
EXAMPLES = sorted(
    path for name in ("*.ml", "*/main.ml") for path in (HERE.parents[1] / "examples").glob(name)
)


class Outcome(NamedTuple):
    status: int
    stdout: bytes
    stderr: bytes


class Unsupported(NamedTuple):
    source: str
    names: str
    """The words that the refusal must hold."""
    start: int
    end: int
    """Where in the source the feature lies."""


def _table(name):
    return tomllib.loads((HERE / name).read_text(encoding="utf-8"))


def _unsupported(source, names):
    plain = source.replace("«", "").replace("»", "")
    return Unsupported(plain, names, source.index("«"), source.index("»") - 1)


CASES = {row["name"]: row for row in _table("cases.toml")["case"]}
REJECTED = _table("rejected.toml")
UNSUPPORTED = {name: _unsupported(**row) for name, row in _table("unsupported.toml").items()}


def stdin_of(path):
    given = path.with_suffix(".stdin")
    return given.read_bytes() if given.exists() else b""


def name_of(path):
    """A program of several files is a folder with a `main.ml`."""
    return path.parent.name if path.name == "main.ml" else path.stem


def others_of(path):
    others = set(path.parent.glob("*.ml*")) - {path} if path.name == "main.ml" else ()
    return {other.name: other.read_bytes() for other in sorted(others)}


def checksum(*parts):
    """Ties a record to the text it was made from."""
    return f"{zlib.crc32(b''.join(parts)):08x}"


def to_lines(data):
    """Bytes as JSON holds them: a string for each line, and a character for each byte."""
    return [line.decode("latin-1") for line in data.splitlines(keepends=True)]


def checksum_of(path):
    return checksum(path.read_bytes(), stdin_of(path), *others_of(path).values())


def record_of(path):
    return RECORDS / f"{name_of(path)}.json"


def recorded(path):
    return json.loads(record_of(path).read_text(encoding="ascii"))


def is_recorded(path):
    return record_of(path).exists() and recorded(path)["checksum"] == checksum_of(path)


@cache
def rejections():
    return json.loads(REJECTIONS.read_text(encoding="ascii"))


def recorded_outcome(path):
    row = recorded(path)
    stdout, stderr = ["".join(row[name]).encode("latin-1") for name in ("stdout", "stderr")]
    return Outcome(row["status"], stdout, stderr)
