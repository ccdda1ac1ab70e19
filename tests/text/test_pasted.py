"""Text from a paper, and files in legacy encodings."""

import pytest

from typed_zinc.core.errors import IllTypedError, MalformedError
from typed_zinc.core.world import World
from typed_zinc.machines import result_of
from typed_zinc.program import Program


@pytest.mark.parametrize(
    ("language", "text", "value"),
    [
        ("lam", "(𝜆𝑥. 𝜆𝑦. 𝑥 − 𝑦) 9 4", "5"),
        ("lam", "(𝜆𝑥. x × 2) 4", "8"),
        ("lam", "𝐢𝐟 1 ≤ 2 𝐭𝐡𝐞𝐧 3 ≠ 4 𝐞𝐥𝐬𝐞 5 ≥ 6", "true"),
        ("lam", "let ﬁve = 5; x’ = –1 in (∗ sum ∗) ﬁve\u200b + x′", "4"),
        ("lam", "(𝜆𝑓 : int → int. 𝑓 1) (𝜆𝑥. 𝑥)", "1"),
        ("zinc", "𝐼𝑛𝑡(−1) ∙ Int(3) • Add ⋅ Return", "2"),
        ("zinc", "Const(“a -- (* b”); Return", '"a -- (* b"'),
        ("zinc", "Const(‘a’); Return", "'a'"),
        ("zinc", 'Const("−") ∙ Return', r'"\226\136\146"'),
        ("zinc", "Const(“−”) ∙ Return", r'"\226\136\146"'),
    ],
)
def test_pasted_text_is_read(language, text, value):
    assert result_of(Program.parse(text, language)) == value


@pytest.mark.parametrize(("text", "value"), [(r"(\x 𝑥. x) 1 2", "1"), ("let 𝜆 = 3 in 𝜆", "3")])
def test_styled_letters_that_were_names_still_are(text, value):
    assert result_of(Program.parse(text)) == value


def test_places_are_those_of_the_pasted_text():
    with pytest.raises(IllTypedError) as caught:
        Program.parse("let ﬁ = 1 ≤ 2 in\u200b 2 ≥ ﬁ + 1").check()
    source, start, end = caught.value.span
    assert source.text[start:end] == "ﬁ"


@pytest.mark.parametrize(
    ("text", "advice"),
    [("2 ∙ 3", "type `*`"), ("λx ⇒ x", "`.` after a parameter"), ("“1 + 2”", "quotation marks")],
)
def test_an_error_says_what_to_type(text, advice):
    with pytest.raises(MalformedError) as caught:
        Program.parse(text).check()
    assert advice in str(caught.value)


@pytest.mark.parametrize(("symbol", "typed"), [("−", "-"), ("≤", "<="), ("“", '"')])
def test_ocaml_is_not_retyped_but_says_what_to_type(symbol, typed):
    with pytest.raises(MalformedError, match=f"type `{typed}` for `{symbol}`"):
        Program.parse(f"let x = 1 {symbol} 2", "ml").check()


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("shift_jis", "、あ"), ("cp1251", "Ђѓќ"), ("cp850", "üì"), ("gbk", "亐中"), ("latin-1", "é")],
)
def test_ocaml_in_a_legacy_encoding_runs_and_keeps_its_bytes(tmp_path, encoding, words):
    text = f'(* {words} *) let () = print_string "{words}"'
    (tmp_path / "old.ml").write_bytes(text.encode(encoding))
    world = World.capturing()
    with world.entered():
        result_of(Program.load(tmp_path / "old.ml"))
    assert world.printed() == words.encode(encoding)
