"""`Program`, as a library user and a notebook see it."""

import pytest

from typed_zinc.certify import certify
from typed_zinc.core.errors import IllTypedError, UnsupportedError, UsageError
from typed_zinc.program import Program


def test_only_typecheck_off_lets_an_untypable_term_compile():
    with pytest.raises(IllTypedError):
        _ = Program.parse(r"\x. x x").code
    program = Program.parse(r"\x. x x", typecheck=False)
    assert str(program.code) == "Grab · Access(0) · Push · Access(0) · Return"
    assert program.typing.faults


def test_an_annotation_reaches_the_module():
    assert "c0: Code[Nil, Nil, Fn[bool, bool]]" in certify(Program.parse(r"\x:bool. x")).text


def test_what_cannot_be_asked_is_refused():
    with pytest.raises(UnsupportedError, match="this is ZINC code"):
        _ = Program.parse("Int(1); Return", "zinc").term
    with pytest.raises(UsageError, match="language"):
        Program.parse("1", "haskell")


def test_users_text_stays_text_in_a_notebook():
    program = Program.parse('Const("<script>"); Return', "zinc")
    for shown in (program, program.code, certify(program), Program.parse("1 <script>")):
        assert "&lt;script&gt;" in shown._repr_html_()
        assert "<script>" not in shown._repr_html_()
