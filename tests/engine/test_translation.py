"""What the generated Python looks like, and what it costs in calls and in stack."""

import subprocess
import sys

import pytest

from tests.engine.outcomes import printed
from tests.support import ROOT, cli
from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, IllTypedError
from typed_zinc.core.values import MAX_INT, MIN_INT
from typed_zinc.engine import execute, translate
from typed_zinc.machines import machine
from typed_zinc.program import Program


def python_of(source, language="lam"):
    return translate(Program.parse(source, language))


def calls_made(source):
    program, calls = Program.parse(source), []

    def note(frame, event, _):
        if event == "call" and frame.f_code.co_filename.startswith("<fast engine"):
            calls.append(frame.f_code.co_name)

    assert program.typing
    sys.setprofile(note)
    try:
        execute(program)
    finally:
        sys.setprofile(None)
    return len([name for name in calls if name not in ("<module>", "main")])


def test_a_saturated_call_is_one_python_call():
    assert calls_made("let rec f a b c = if a = 0 then b else c + f (a - 1) c b in f 9 1 2") == 10


def test_so_is_that_of_an_unknown_function():
    fold = "let rec fold f n = if n = 0 then 0 else f n (fold f (n - 1)) in "
    assert calls_made(fold + r"fold (\a b. a + b) 10") == 11 + 10


def test_a_self_tail_call_is_no_call():
    assert calls_made("let rec f n a = if n = 0 then a else f (n - 1) (a + n) in f 1000 0") == 1


def test_a_for_loop_over_a_local_ref_is_a_for_loop_over_a_variable():
    source = "let f n = let s = ref 0 in for i = 1 to n do s := !s lxor i done; !s"
    text = python_of(source, "ml")
    assert " in range(1, " in text
    assert "[0]" not in text
    assert text.count("def ") == 2


@pytest.mark.parametrize(
    "source",
    [
        r"\n. if n < 2 then n else n - 2",
        r"\i n. if i < n then i + 1 else 0",
        r"\a b. a mod 1000 * (b mod 1000)",
        "let rec count n = if n = 0 then 0 else 1 + count (n - 1) in count 10",
    ],
)
def test_no_wrap_where_none_can_be_needed(source):
    assert "wrap" not in python_of(source)


@pytest.mark.parametrize(
    ("source", "args", "value"),
    [
        (r"\n. if n <= 2 then n - 2 else n", [MIN_INT], MAX_INT - 1),
        (r"\i n. if i <= n then i + 1 else 0", [MAX_INT, MAX_INT], MIN_INT),
        (r"\a. (a + 1) / 2", [MAX_INT], MIN_INT // 2),
        (r"\a. a + 1 > a", [MAX_INT], False),
        ("let rec f n a = if n = 0 then a else f (n - 1) (a + a) in \\n. f n 1", [62], MIN_INT),
        (f"let rec f n a = if n = 0 then a else f (n - 1) (a + 1) in f 1 {MAX_INT}", [], MIN_INT),
    ],
)
def test_a_wrap_where_one_is(source, args, value):
    result = execute(Program.parse(source))
    assert (result(*args) if args else result) == value


def test_comparison_is_specialised_by_type():
    assert "order(" not in python_of("let f a b = (a + 1, a) < b", "ml")
    assert "order(" not in python_of("let f a = List.tl a = []", "ml")
    assert "order(" not in python_of("exception E of float let f e = e = Exit", "ml")
    assert "order(" in python_of("let f a b = 1 :: a < b", "ml")


def test_a_loop_with_two_entries_binds_its_variable_each_time():
    source = """
        let fs = ref []
        let () =
          let rec go i = if i < 3 then (fs := (fun () -> i) :: !fs; go (i + 1)) in
          if Array.length [||] = 0 then go 0 else go 1
        let () = List.iter (fun f -> print_int (f ())) !fs"""
    assert printed(source) == "210"


TAIL_CALLS = {
    "mutual": """
        let rec even n = print_string ""; for _ = 1 to 0 do () done; n = 0 || odd (n - 1)
        and odd n = for _ = 1 to 0 do () done; n <> 0 && even (n - 1)
        let () = print_string (if even 20_000 then "ok" else "no")""",
    "local and mutual, with a ref for a result": """
        let f step =
          let rec a n r = for _ = 1 to 0 do () done; if n <= 0 then r else b (n - step) 1 r
          and b n k r = for _ = 1 to 0 do () done; a (n - k) r in
          !(a 20_000 (ref "ok"))
        let () = print_string (f 1)""",
    "continuations": """
        let rec count n k = if n = 0 then k 0 else count (n - 1) (fun r -> k (r + 1))
        let () = print_string (if count 20_000 Fun.id = 20_000 then "ok" else "no")""",
    "through a ref": """
        let next = ref (fun (_ : int) -> "")
        let () = next := (fun n -> if n = 0 then "ok" else !next (n - 1))
        let () = print_string (!next 20_000)""",
    "to an extra argument": """
        let rec f n = print_string ""; fun m -> if n = 0 then m else f (n - 1) m
        let () = print_string (f 20_000 "ok")""",
    "through a name for the result": """
        let rec f n = if n = 0 then "ok" else let r = f (n - 1) in r
        let () = print_string (f 20_000)""",
    "through several names, a match, an identity and dead code": """
        let id x = x
        let rec f n =
          let r = (match (if n = 0 then "ok" else id (let s = g (n - 1) in s)) with t -> t) in
          let _unused = (r, n + 1) in let (u : string) = r in u
        and g n = for _ = 1 to 0 do () done; let r = if n < 0 then "no" else f n in fst (r, 0)
        let () = print_string (f 20_000)""",
    "from a handler": """
        let rec f n = try if n = 0 then "ok" else failwith "" with _ -> f (n - 1)
        let () = print_string (f 20_000)""",
}


@pytest.mark.parametrize("name", TAIL_CALLS)
def test_tail_calls_take_constant_space(name, monkeypatch):
    monkeypatch.setattr(limits, "STACK_FRAMES", 1_000)
    assert printed(TAIL_CALLS[name]) == "ok"


@pytest.mark.parametrize(
    "body", ["1 + f (n - 1)", "let r = f (n - 1) in r + 0", "try f (n - 1) with _ -> 0"]
)
def test_other_calls_do_not_and_no_handler_hides_it(body, monkeypatch):
    monkeypatch.setattr(limits, "STACK_FRAMES", 1_000)
    with pytest.raises(ExhaustedError, match="stack overflow"):
        printed(f"let rec f n = if n = 0 then 0 else {body} let () = print_int (f 20_000)")


def test_the_listing_is_a_module_that_runs(tmp_path):
    source = "let rec f n = if n = 0 then 0 else n + f (n - 1) in f 5000"
    text = cli("compile", "--machine", "fast", "-e", source).out
    assert text.splitlines() == machine("fast").load(Program.parse(source)).listing()
    command = [sys.executable, "-c", text]
    assert subprocess.check_output(command, cwd=ROOT, text=True) == f"{5000 * 5001 // 2}\n"


def test_names_and_strings_stay_text():
    source = r"""
        let main = "\000\"\"\"\n\255" let wrap t = t ^ main
        let () = print_int (String.length (wrap main))"""
    assert printed(source) == "12"
    assert python_of(source, "ml").isascii()


@pytest.mark.parametrize("use", [execute, translate, machine("fast").load])
def test_ill_typed_code_is_refused_even_without_typecheck(use):
    with pytest.raises(IllTypedError):
        use(Program.parse("Int(1); Push; Int(2); Return", "zinc", typecheck=False))
