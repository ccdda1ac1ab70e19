"""Starting a trace at a function or a line."""

import pytest

from typed_zinc.core.errors import ExhaustedError, UncaughtError, UsageError
from typed_zinc.program import Program
from typed_zinc.report import trace

LATE = Program.parse(
    """let rec spin n = if n = 0 then 0 else spin (n - 1)
let never x = x
let same' x = x

(* A comment. *)
let outer a b =
  let rec inner c = if c = 0 then a else inner (c - 1) in
  List.iter print_int [same' b];
  inner 2
let () = ignore (spin 300, same' true); ignore (outer 7 8)
""",
    "ml",
    name="dir/late.ml",
)


def names(run):
    cells = run.states[0].snapshot.stacks[0].cells
    return {cell.name: cell.value for cell in cells if cell.value != "<fun>"}


@pytest.mark.parametrize(
    ("start", "visit", "bound"),
    [
        ("outer", 1, {"a": "7", "b": "8"}),
        ("inner", 3, {"a": "7", "b": "8", "c": "0"}),
        ("spin", 301, {"n": "0"}),
        ("same'", 1, {"x": "true"}),
        ("same'", 2, {"x": "8"}),
        (1, 2, {"n": "299"}),
        (6, 1, {"a": "7", "b": "8"}),
        ("9", 1, {"a": "7", "b": "8"}),
        ("late.ml:3", 2, {"x": "8"}),
    ],
)
def test_a_trace_starts_with_the_arguments_bound(start, visit, bound):
    run = trace(LATE, start=start, visit=visit, steps=2)
    assert (names(run), len(run.states)) == (bound, 3)


def test_the_search_goes_past_any_default(monkeypatch):
    monkeypatch.setitem(trace.__globals__, "LOOK_AHEAD", 10)
    assert trace(LATE, start="outer", keep=5).states[0].step > 3_000


def test_the_library_is_on_no_line_of_the_program_but_has_its_functions():
    first = trace(LATE, start=8, steps=0).states[0]
    assert (first.position.function, first.position.borrowed) == ("outer", False)
    assert trace(LATE, start="List.iter", steps=0).states[0].position.borrowed


def test_a_line_with_no_code_stands_for_the_next():
    assert trace(LATE, start=4, steps=0).states[0].snapshot.span.line == 7


@pytest.mark.parametrize("name", ["zinc-rules", "cbv", "krivine", "secd"])
@pytest.mark.parametrize("start", ["f", 2])
def test_other_machines(name, start):
    program = Program.parse("let g = 3 in\nlet f x = x + 1 in\nf g")
    span = trace(program, name, start=start).states[0].position.span
    assert span.source.text[span.start : span.end] in "x + 1"


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"start": "otuer"}, UsageError, "the nearest are outer"),
        ({"start": "never"}, UsageError, "never was not reached"),
        ({"start": "outer", "visit": 2}, UsageError, "reached only 1 time"),
        ({"start": 99}, UsageError, "has code up to line 10"),
        ({"start": 0}, UsageError, "found 0"),
        ({"start": "other.ml:1"}, UsageError, "dir/late.ml"),
        ({"visit": 2}, UsageError, "a start"),
        ({"start": "outer", "fuel": 50}, ExhaustedError, "outer was not reached in 50 steps"),
    ],
)
def test_a_place_that_is_not_reached(options, error, words):
    with pytest.raises(error, match=words):
        trace(LATE, **options)


def test_a_run_that_fails_first_shows_where():
    run = trace(Program.parse("let f x = x in f (1 / 0)"), start="f")
    assert isinstance(run.error, UncaughtError)
    assert "f was not reached" in str(run.error)


@pytest.mark.parametrize(("start", "visit"), [("inner", 2), (9, 1), ("g", 3)])
def test_leaping_comes_to_the_state_that_stepping_does(start, visit):
    text = "\nlet g x = x let _ = for i = 0 to 3 do try g (1 / (i mod 2)) with _ -> g 0 done"
    program = Program.parse(LATE.source.text + text, "ml")
    leapt, stepped = (
        trace(program, name, start=start, visit=visit, steps=9).json()
        for name in ("zinc", "zinc-rules")
    )
    assert leapt == stepped
