import pytest

from tests.support import cli


def test_a_file_is_one_term_unless_each_line_is_asked_for(tmp_path):
    path = tmp_path / "two.lam"
    path.write_text("-- a comment\r\n(λx. x) a\r\n\r\nb\r\n", encoding="utf-16")
    assert cli("normalize", path) == (0, "a b\n", "")
    assert cli("normalize", path, "--each-line") == (0, "a\nb\n", "")


def test_standard_input():
    assert cli("normalize", "-", stdin=r"\x. (\y. f y) x") == (0, "\\x. f x\n", "")


def test_the_lines_before_a_term_with_no_normal_form_are_printed():
    text = "a\n" + r"(\x. x x) (\x. x x)"
    code, out, err = cli("normalize", "--each-line", "--fuel", 100, "-e", text)
    assert (code, out) == (3, "a\n")
    assert err.startswith("<text>:2:1: error: out of fuel")


@pytest.mark.parametrize("args", [("-e", "1 + 2"), ("--lang", "zinc", "-e", "Return")])
def test_what_is_not_a_pure_term_is_refused(args):
    code, out, err = cli("normalize", *args)
    assert (code, out) == (1, "")
    assert err.startswith("<text>:1:1: error:")
