"""Text: syntax errors, encodings and the limits."""

import io

import pytest

from tests.ocaml.running import observe
from typed_zinc.core import limits
from typed_zinc.core.errors import LimitError, MalformedError
from typed_zinc.core.source import Source
from typed_zinc.frontend.ml import elaborate
from typed_zinc.program import Program
from typed_zinc.system.files import read_stream


def output(raw):
    outcome = observe("evaluator", Program(read_stream("a.ml", io.BytesIO(raw)), "ml"))
    assert outcome.status == 0, outcome.stderr
    return outcome.stdout


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("let x = if true 1 «else 2", "unexpected `else`"),
        ("let a = 1\nlet «é = 0", "unexpected `é`"),
        ('let s = "é" let y = 2 «in y', "unexpected `in`"),
        ("let x = (1 + 2«\n", "`)` may be missing"),
        ("let x = 1 «(* never closed\nlet y = 2", "comment is not closed"),
        ('let x = 1 «(* a lone " *)', "comment is not closed"),
        ("let x = «4611686018427387905", "range of int"),
        ('let s = «"\\300"', "out of range"),
        ("let c = «'é'", "one byte"),
        ("let x = «Some 1 2", "one tuple"),
        ("let f = function «exception Exit -> 1", "exception pattern"),
        ("let f = function «1 .. 2 -> 1", "two characters"),
        ("let f x = «x <- 1", ":="),
    ],
)
def test_a_syntax_error_is_at_the_fault(marked, words):
    with pytest.raises(MalformedError) as refused:
        elaborate(Source("a.ml", marked.replace("«", "")))
    assert refused.value.span.start == marked.index("«")
    assert words in refused.value.message


TEXT = '(* é *)\nlet () =\n  print_string "é\n"\n'


@pytest.mark.parametrize(
    "raw",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace(" ", "\xa0").encode(),
    ],
)
def test_the_way_a_file_was_saved_does_not_matter(raw):
    assert output(raw) == "é\n".encode()


def test_a_literal_in_a_single_byte_encoding_keeps_its_bytes():
    assert output(b"let () = print_string \"\xe9\xa0\"; print_char '\xe9'") == b"\xe9\xa0\xe9"


@pytest.mark.parametrize("raw", [b"", b";;", b"(* only a comment *)"])
def test_an_empty_program_prints_nothing(raw):
    assert output(raw) == b""


NESTED = {
    "brackets": lambda n: "let x = " + "(" * n + "1" + ")" * n,
    "calls": lambda n: "let x = " + "succ (" * n + "1" + ")" * n,
    "lists": lambda n: "let x = " + "[" * n + "1" + "]" * n,
    "patterns": lambda n: "let " + "(" * n + "x" + ")" * n + " = 1",
    "types": lambda n: "let x : " + "(" * n + "int" + ")" * n + " = 1",
    "comments": lambda n: "(* " * n + " *)" * n + "let x = 1",
}


@pytest.mark.parametrize("kind", NESTED)
def test_nesting_is_taken_up_to_the_limit_and_refused_past_it(kind):
    assert elaborate(Source("a.ml", NESTED[kind](limits.NESTING))).signature().startswith("val x")
    with pytest.raises(LimitError, match="nesting"):
        elaborate(Source("a.ml", NESTED[kind](limits.NESTING + 2)))


@pytest.mark.parametrize("link", ["let y = 1 in ", "(); ", "if true then 1 else ", "1 + "])
def test_length_is_not_nesting(link, monkeypatch):
    monkeypatch.setattr(limits, "NESTING", 10)
    assert elaborate(Source("a.ml", f"let x = {link * 2000} 0")).signature() == "val x : int"


@pytest.mark.parametrize(
    "text",
    [
        "let f0 x = (x, x)" + "".join(f" let f{i + 1} x = f{i} (f{i} x)" for i in range(30)),
        "type t0 = int and s0 = int"
        + "".join(f" type t{i + 1} = t{i} * t{i} and s{i + 1} = s{i} * s{i}" for i in range(60))
        + " let f (x : t60) : s60 = x",
        "let x = 1" + " let x = (x, x)" * 60,
    ],
    ids=["functions", "abbreviations", "shared"],
)
def test_an_exponential_type_is_refused(text, monkeypatch):
    monkeypatch.setattr(limits, "TYPE_NODES", 2000)
    with pytest.raises(LimitError, match="size limit") as refused:
        elaborate(Source("a.ml", text)).signature()
    assert refused.value.span.start > 0
