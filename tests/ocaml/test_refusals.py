"""What OCaml rejects is refused, and so is what the subset lacks: by name, and before it runs."""

import re

import pytest

from tests.ocaml import corpus
from tests.support import cli
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.program import Program


def refusal(verb, source):
    """The line, the column and the message with which the command refuses a program."""
    found = cli(verb, "--lang", "ml", "-", stdin=source)
    assert (found.code, found.out) == (1, "")
    line, column, message = re.match(r"\S+:(\d+):(\d+): error: (.+)", found.err).groups()
    return int(line), int(column), message


@pytest.mark.parametrize("verb", ["check", "run"])
@pytest.mark.parametrize("name", corpus.REJECTED)
def test_refused_at_the_line_that_ocaml_blames(name, verb):
    source, recorded = corpus.REJECTED[name], corpus.rejections()[name]
    assert corpus.checksum(source.encode()) == recorded["checksum"], "the record is out of date"
    line, _, _ = refusal(verb, source)
    assert line == recorded["line"]


@pytest.mark.parametrize("name", corpus.UNSUPPORTED)
def test_unsupported_feature_is_named_at_its_place(name):
    source, names, start, end = corpus.UNSUPPORTED[name]
    line, column, message = refusal("run", source)
    assert names in message
    offset = sum(map(len, source.splitlines(keepends=True)[: line - 1])) + column - 1
    assert start <= offset < end
    with pytest.raises(UnsupportedError):
        Program.parse(source, "ml").check()
