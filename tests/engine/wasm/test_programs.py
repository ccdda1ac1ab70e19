"""WebAssembly runs the same language, however often it collects."""

from unittest import mock

import pytest

from tests.engine.outcomes import collecting, on_wasm, outcome, printed
from tests.ocaml import corpus, generator
from tests.support import ROOT, cli
from typed_zinc.engine.middle import symbolic
from typed_zinc.engine.wasm import primitives, translate, variables
from typed_zinc.program import Program


@pytest.mark.parametrize("path", corpus.PROGRAMS + corpus.EXAMPLES, ids=corpus.name_of)
def test_recorded_programs(path, monkeypatch):
    monkeypatch.chdir(path.parent)  # Match_failure holds the file's name as it was given.
    program, stdin = Program.load(path.name), corpus.stdin_of(path)
    expected = corpus.recorded_outcome(path)
    found = result, stdout, _ = outcome(program, "wasm", stdin=stdin)
    status = 2 if isinstance(result, tuple) else 0 if result == "()" else result
    assert (status, stdout) == (expected.status, expected.stdout)
    assert collecting(program, stdin) == found
    if status == 2:
        assert found == outcome(program, "fast", stdin=stdin)  # The exception and its place.


def test_files_and_channels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = ROOT / "tests/frontend/ml/library/channels.ml"
    assert collecting(Program.load(path))[1] == path.with_suffix(".out").read_bytes()


@pytest.mark.parametrize("seed", range(2))
def test_random_programs(seed):
    program = Program.parse(generator.program(seed), "ml")
    assert on_wasm(program) == [outcome(program, "fast")] * 3


# Neither follows a list to its end, which a fault could make a cycle.
ROOTS = """
    let rec sum n = if n = 0 then 0
      else let a = Array.make 1 n in let rest = sum (n - 1) in a.(0) + rest
    let () = print_int (sum 9)"""

BARRIER = """
    let cell = [| [0] |]
    let () = for n = 1 to 9 do ignore (Array.make n n); cell.(0) <- [n + List.hd cell.(0)] done
    let () = print_int (List.hd cell.(0))"""


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        (ROOTS, mock.patch.object(variables.Variables, "_pointers", lambda *_: [])),
        (BARRIER, mock.patch.object(primitives, "assignment", lambda kind, *at: kind.store(*at))),
    ],
    ids=["root", "barrier"],
)
def test_collecting_always_finds_a_fault_that_an_ordinary_run_hides(source, fault):
    program, right = Program.parse(source, "ml"), ("()", b"45", b"")
    assert collecting(program) == right
    with fault:
        assert outcome(program, "wasm") == right
        try:
            assert collecting(program) != right
        except Exception as trap:
            assert "wasm trap" in str(trap)


def test_depth_and_constant_space():
    source = """
        type t = Leaf | Node of t * int
        let rec upto n = if n = 0 then [] else n :: upto (n - 1)
        let rec left n t = if n = 0 then t else left (n - 1) (Node (t, n))
        let rec count n k = if n = 0 then k 0 else count (n - 1) (fun r -> 1 + k r)
        let rec down n = if n = 0 then 0 else try 1 + down (n - 1) with Not_found -> 0
        let rec even n = n = 0 || let r = odd (n - 1) in r and odd n = n <> 0 && even (n - 1)
        let again = ref (fun (_ : int) -> 0)
        let () = again := fun n -> if n = 0 then 7 else !again (n - 1)
        let m = 1_000_000
        let () = Printf.printf "%b %d %d %d %b %d" (upto m = upto m)
          (compare (left m Leaf) (left m (Node (Leaf, 0)))) (count m Fun.id) (down m)
          (even (30 * m)) (!again (30 * m))"""
    assert printed(source, "wasm") == "true -1 1000000 1000000 true 7"


def test_old_objects_that_point_to_young_ones():
    """More assignments than the collector lists, large arrays, and major collections."""
    source = """
        let cells = Array.make 5_000_000 [] and names = Array.make 100_000 ""
        let () = for round = 1 to 2 do
            Array.fill cells 0 5_000_000 [round];
            for i = 0 to 99_999 do names.(i) <- string_of_int (i + round) done;
            Array.blit (Array.init 9 (fun i -> [i])) 0 cells 7 9;
            ignore (Array.append cells cells)
          done
        let () = print_int (Array.fold_left (fun sum l -> sum + List.hd l) 0 cells);
          print_string (" " ^ (Array.sub names 1 99_999).(99_998))"""
    assert printed(source, "wasm") == f"{2 * (5_000_000 - 9) + 36} 100001"


def test_a_function_with_very_many_values():
    names = [f"x{i}" for i in range(300)]
    lets = " ".join(f"let {name} = pair {i} in" for i, name in enumerate(names))
    source = f"""
        let rec pair n = if n < 0 then pair 0 else (n, string_of_int n)
        let rec f n = if n = 0 then 0 else {lets} f (n - 1) + fst {" + fst ".join(names)}
        let () = print_int (f 2)"""
    assert collecting(Program.parse(source, "ml"))[1] == b"%d" % (300 * 299)


@pytest.mark.parametrize(
    "use",
    [
        "()",
        "let c, _ = b in let d = (c, 0) in fst d := [7]",
        "let r = ref [5] in r := [6]; let d = (r, 0) in incr_first d; print_int (List.hd !r)",
        "let r = ref [5] in let d = (r, 0) and e = (r, 1) in incr_first d; show e",
        "let r = ref [5] in let d = (r, 0) in incr_first d; print_int (List.hd !r)",
        "print_int (compare a b + Hashtbl.hash [a])",
        "print_string (string_of_bool (fst a == fst b))",
        "raise (Out [| a |])",
    ],
)
def test_a_ref_lies_in_its_record_only_where_that_cannot_show(use):
    source = f"""
        exception Out of (int list ref * {"int" if "Out" in use else "unit"}) array
        let rec make n = if n < 0 then make 0 else (ref [n], n)
        let rec incr_first (c, n) = if n < 0 then incr_first (make 0) else c := [List.hd !c + 1]
        let show (c, n) = print_int (List.hd !c + n)
        let a = make 1 and b = make 2
        let () = incr_first a; ({use}); show a; show b"""
    program = Program.parse(source, "ml")
    assert collecting(program) == outcome(program, "zinc")


@pytest.mark.parametrize(
    ("loop", "tests"),
    [
        ("for i = 0 to Array.length a - 1 do a.(i) <- 1 done", 0),
        ("for i = Array.length a - 2 downto 1 do a.(i) <- 1 done", 0),
        ("for i = 0 to 9 do a.(i) <- a.(i) + 1 done", 1),
        ("for i = 0 to Array.length a - 0 do a.(i) <- 1 done", 1),
        ("for i = -1 to Array.length a - 1 do a.(i) <- 1 done", 1),
        ("for i = 0 to Array.length a - 1 do b.(i) <- 1 done", 1),
        ("(try a.(5) <- 1 with _ -> ()); a.(5) <- 2", 2),
    ],
)
def test_an_index_is_tested_unless_it_is_known_to_be_good(loop, tests):
    source = f"let f a b = {loop} let () = f [| 1; 2 |] [| 3 |]; f [||] [||]"
    with mock.patch.object(symbolic, "_INLINED_CALLS", 0):
        program = Program.parse(source, "ml")
        text = translate(program)
        assert outcome(program, "wasm") == outcome(program, "zinc")
    assert text[text.index("(func $f.") :].partition("\n)")[0].count("Invalid_argument") == tests


def test_a_mutable_record_is_one_object():
    source = """
        type t = { mutable n : int; mutable x : float }
        let rec make n = if n < 0 then make 0 else { n; x = 1.0 }
        let () = let r = make 1 in r.n <- r.n + 1; print_int r.n"""
    assert "(i32.sub (global.get $young) (i32.const 24))" in translate(Program.parse(source, "ml"))


def test_the_command():
    assert cli("run", "--machine", "wasm", "-e", r"(\x. pair x (cons x nil)) 1").out == "(1, [1])\n"
    text = cli("compile", "--machine", "wasm", "-e", "let rec f x = 1 + f x in f 0").out
    assert text.strip() == translate(Program.parse("let rec f x = 1 + f x in f 0")).strip()
    assert "(module" in text and "$collect" not in text


def test_a_known_function_is_called_with_no_closure():
    source = """
        let total l k = let sum = ref 0 in List.iter (fun x -> sum := !sum + k * x) l; !sum
        let () = print_int (total [1; 2] (read_int ()))"""
    text = translate(Program.parse(source, "ml"))
    total = text[text.index("(func $total") :].partition("\n)")[0]
    assert "loop" in total and "call" not in total
