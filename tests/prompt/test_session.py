"""What the prompt replies."""

import pytest

from typed_zinc.core.errors import (
    ExhaustedError,
    IllTypedError,
    MalformedError,
    UncaughtError,
    UsageError,
)
from typed_zinc.report import Session


def replies(*entries, session=None):
    session = session or Session()
    return [(reply := session.enter(entry)).error or reply.text for entry in entries]


def test_terms_and_definitions_are_answered_as_ocaml_answers():
    assert replies(
        "40 + 2;;",
        "let id x = x",
        "let a = id 3; b = id (a < 2)",
        "let rec fact n =\n  if n = 0 then 1 else n * fact (n - 1) -- a comment",
        "let _ = fact a",
        "let n = 0 - 5 in n",
        "(* nothing *)",
    ) == [
        "- : int = 42",
        "val id : 'a -> 'a = <fun>",
        "val a : int = 3\nval b : bool = false",
        "val fact : int -> int = <fun>",
        "- : int = 6",
        "- : int = -5",
        "",
    ]


def test_scope_is_static():
    entries = "let f x = 1", "let g x = f x", "let f x = f x + 10", "let x = f 0", "g 0 + f 0 + x"
    assert replies(*entries)[-1] == "- : int = 23"


def test_the_value_restriction_holds():
    *_, weak, both = replies("let id x = x", "let f = id id", "if f true then f 1 else 0")
    assert weak == "val f : '_weak1 -> '_weak1 = <fun>"
    assert isinstance(both, IllTypedError)


@pytest.mark.parametrize(
    ("entry", "kind", "place"),
    [
        ("let x = true; y = 1 1", IllTypedError, "1:19"),
        ("let x = true; y = 1 / 0", UncaughtError, "1:19"),
        ("let x = y", IllTypedError, "1:9"),
        ("let x = ", MalformedError, "1:8"),
        ("let x = (1", MalformedError, "1:11"),
        ("let x = 2 in let y = 3", MalformedError, "1:23"),
        ("let rec x = 2", MalformedError, "1:13"),
        ("1 +\n  )", MalformedError, "2:3"),
    ],
)
def test_an_entry_that_fails_changes_nothing(entry, kind, place):
    _, error, x = replies("let x = 1", entry, "x")
    assert isinstance(error, kind)
    assert str(error).startswith(f"<repl>:{place}: error:")
    assert x == "- : int = 1"


def test_an_error_in_a_definition_shows_the_definitions_own_line():
    assert "let half n = 1 / n" in str(replies("let half n = 1 / n", "half 0")[1])


@pytest.mark.parametrize(
    "text",
    ["let f x =", "let a = 1;", "let a = 1 in", "(1 +", "if a then b", "1 (* so", ":type \\x."],
)
def test_an_unfinished_entry_takes_more_lines_until_it_is_ended(text):
    assert not Session.is_complete(text)
    assert Session.is_complete(text + "\n")
    assert Session.is_complete(text + ";;")


@pytest.mark.parametrize("text", ["", "-- so", "1", "let f x = x", "1 )", ":type", ":fuel (", ":x"])
def test_a_whole_or_hopeless_entry_takes_no_more(text):
    assert Session.is_complete(text)


def test_code_holds_only_the_definitions_that_are_used():
    session = Session()
    replies("let x = 123", "let y = 456", "let f a = a + y", session=session)
    own, used = replies(r":code \x. x", ":c f 1", session=session)
    assert own == "Grab · Access(0) · Return"
    assert "456" in used
    assert "123" not in used


def test_commands():
    type_, derivation, zinc, _, krivine, table, verdict = replies(
        "let k x y = x",
        *(":t k", ":derive k 1 2", ":trace k 1 2", ":machine krivine", ":trace k 1 2"),
        *(":compare k 7 (1 / 0)", ":verify k 1 true"),
    )[1:]
    assert type_ == "- : 'a -> 'b -> 'a"
    assert "(Grab)" in derivation
    assert "Return-halt" in zinc
    assert "Beta" in krivine
    rows = {line.split()[0]: line for line in table.splitlines()}
    assert rows["krivine"].split()[1] == "7"
    assert "Division_by_zero" in rows["zinc"]
    assert "mypy" in verdict


@pytest.mark.parametrize(
    "entry",
    [":", ":nothing", ":co 1", ":type", ":fuel x", ":fuel -1", ":machine z", ":machine a+b"],
)
def test_a_wrong_command_is_refused(entry):
    assert isinstance(replies(entry)[0], UsageError)


def test_fuel_stops_runs_and_traces():
    session = Session()
    *_, stopped = replies("let rec f x = f x", ":fuel 20", "f 0 + 1", session=session)
    assert isinstance(stopped, ExhaustedError)
    steps, error = session.enter(":trace f 0 + 1")
    assert "\n  20  " in steps
    assert ":fuel 200" in str(error)


def test_deep_entries_need_no_stack():
    assert replies("let x = 1", "let y = " + "x + (" * 3000 + "x" + ")" * 3000)[1].endswith("3001")


def loaded(tmp_path, text, name="a b.lam"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    session = Session()
    return session, session.enter(f":load {tmp_path / name}")


@pytest.mark.parametrize(
    "text",
    [
        "let k = 2 in\nlet double x = k * x in\ndouble 3",
        "-- Entries.\nlet k = 2\nlet double x =\nk\n  * x\n\n(* A\nb *)\ndouble 3\n",
        "let k = 2;; let double x = let y = k\nin y * x;;\ndouble 3;;",
    ],
)
def test_a_file_leaves_its_definitions_and_its_program(tmp_path, text):
    session, reply = loaded(tmp_path, text)
    assert reply == ("val k : int = 2\nval double : int -> int = <fun>\n- : int = 6", None)
    assert session.enter("double 21").text == "- : int = 42"
    assert session.enter(":trace").text.splitlines()[-1].endswith("6 : int")


@pytest.mark.parametrize("fault", ["let b = a + true", "let b = a + )", "let b = (a +"])
def test_a_file_that_fails_names_its_line_and_defines_nothing(tmp_path, fault):
    session, reply = loaded(tmp_path, f"let a = 1\n\n{fault}\n")
    assert (reply.text, str(reply.error.span).rpartition(":")[0][-9:]) == ("", "a b.lam:3")
    assert "unbound variable a" in str(session.enter("a").error)
    assert "cannot read" in str(session.enter(f":load {tmp_path / 'absent.lam'}").error)


def test_the_other_languages_are_run_and_can_be_examined(tmp_path):
    session, reply = loaded(tmp_path, "let x = 1 let () = print_int x", "a.ml")
    assert reply == ("1\nval x : int", None)
    assert "SetGlobal(x)" in session.enter(":code").text
    session, reply = loaded(tmp_path, "Int(1); Add; Return", "a.zinc")
    assert "✗ (Add)" in session.enter(":derive").text
    assert "Add requires" in str(reply.error)


def test_the_predefined_names_can_be_used_and_bound_again():
    session = Session()
    assert session.enter("let l = cons nil nil").text == "val l : 'a list list = [[]]"
    session.enter("let head x = 7")
    assert session.enter("head l").text == "- : int = 7"
