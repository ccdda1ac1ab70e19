"""Marks in `.zinc` text, which send errors to a generator's own source."""

import pytest

from tests.support import cli
from typed_zinc.program import Program
from typed_zinc.zinc.code import instructions


def places(text):
    return [str(i.span) for i in instructions(Program.parse(text, "zinc").code.block)]


def test_a_mark_holds_to_the_next_or_the_end_of_its_block():
    text = (
        'Int(0)\n@"a -- b.toy":2:3\nReduce(Int(1); @5 Int(2); @"é":6:2 Return); Add; @7:1+2 Return'
    )
    a = "a -- b.toy"
    assert places(text) == [
        *["<text>:1:1", f"{a}:2:3", f"{a}:2:3", f"{a}:5:1"],
        *["é:6:2", f"{a}:2:3", "é:7:1"],
    ]


def test_an_error_shows_the_line_of_a_file_beside_the_code(tmp_path):
    (tmp_path / "sum.toy").write_text("1 +\n  true\n")
    (tmp_path / "sum.zinc").write_text('Int(1); @"sum.toy":2:3+4 Const(true); Add; Return')
    code, _, err = cli("check", tmp_path / "sum.zinc")
    assert code == 1 and err.startswith("sum.toy:2:3: error: Add requires")
    assert "    true\n    ^^^^" in err


@pytest.mark.parametrize("mark", ['"../outer.toy":1', '"inner.toy":9', '"absent.toy":1', '".":1'])
def test_a_file_that_cannot_be_shown_still_gives_its_place(tmp_path, mark):
    (folder := tmp_path / "build").mkdir()
    for file in (tmp_path / "outer.toy", folder / "inner.toy"):
        file.write_text("hidden")
    (folder / "x.zinc").write_text(f"@{mark} Add; Return")
    code, _, err = cli("check", folder / "x.zinc")
    assert code == 1 and err.startswith(mark.replace('"', "") + ":1: error: Add")
    assert "hidden" not in err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("@3:1 Int(1); Return", "requires a file's name"),
        ('@"a":0:1 Int(1); Return', "a line and a column from 1"),
        ('@"a":1:99999999999 Int(1); Return', "a line and a column from 1"),
        ('Int(1); Return; @"a":1', "syntax error"),
        ('@"a" Int(1); Return', "syntax error"),
    ],
)
def test_a_wrong_mark_is_refused(text, said):
    code, _, err = cli("check", "--lang", "zinc", "-e", text)
    assert code == 1 and said in err
