"""What is written in WebAssembly means what `core.ops` says."""

import itertools
from unittest import mock

import pytest

from tests.engine.outcomes import collecting, outcome
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.ops import bits, integers
from typed_zinc.engine.wasm.primitives import Primitives
from typed_zinc.program import Program

INTS = "[0; 1; -1; 7; -7; 63; 64; 255; 1 lsl 31; 1 lsl 40 + 9; max_int; min_int]"
FLOATS = "[0.; -0.; 1.5; -2.5; 1e18; 5e18; 1e19; infinity; neg_infinity; nan]"
STRINGS = '[""; "a"; "ab"; "\\255"; "abcdefg"; "abcdefgh"; "abcdefghi"; String.make 70 \'a\']'


def assert_agrees(source):
    program = Program.parse(source, "ml")
    assert collecting(program) == outcome(program, "fast")


def table(values, *cells):
    """A program that prints each cell for each pair of values `a` and `b`."""
    row = "".join(f"(try {cell} with e -> p (Printexc.to_string e));" for cell in cells)
    return f"""
        let p s = print_string s; print_char ' '
        let i n = p (string_of_int n) and f x = p (string_of_float x) and t b = p (string_of_bool b)
        let all () = {values}
        let () = List.iter (fun a -> List.iter (fun b -> {row} ()) (all ())) (all ())"""


ORDER = [f"t (a {operator} b)" for operator in ("=", "<>", "<", "<=", ">", ">=")]
ORDER += ["i (compare a b)", "i (Hashtbl.hash a)"]


def test_integers():
    operators = ["+", "-", "*", "/", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr"]
    assert len(operators) + 6 == len(integers.__all__) + len(bits.__all__)
    operands = [("a", "b"), ("a", "(-7)"), ("63", "b"), ("a", "(-1)")]
    cells = [f"i ({a} {op} {b})" for op, (a, b) in itertools.product(operators, operands)]
    specs = ["%5d", "%-5d", "%05d", "%x", "%04X", "%22i", "%+d", "%o"]
    assert_agrees(table(INTS, *cells, *ORDER, *[f'Printf.printf "{s}|" a' for s in specs]))


@pytest.mark.parametrize("identity", [[], ["t (a == a); t (a +. 1. == a +. 1.)"]])
def test_floats_with_and_without_boxes(identity):
    cells = [f"f (a {operator}. b)" for operator in "+-*/"]
    cells += [f"f ({name} a)" for name in ("sqrt", "floor", "ceil", "abs_float", "sin", "~-.")]
    cells += ["i (truncate a)", "f (copysign a b)", "t ([| a |] < [| b |])", "t ((a, 1) = (b, 1))"]
    assert_agrees(table(FLOATS, *cells, *ORDER, *identity))


def test_strings():
    cells = ["p (a ^ b)", "p (String.concat a [b; a; b])", "p (String.concat a [])"]
    cells += ["p (String.sub a 1 (String.length b - 1))", "print_char a.[String.length b]"]
    assert_agrees(table(STRINGS, *cells, *ORDER, 'Printf.printf "%9s%-9s" a b'))


@pytest.mark.parametrize("element", ["'x'", "1.5", "[1]"])
def test_arrays(element):
    cells = [
        f"let v = Array.make (a land 15 - 2) {element} in i (Hashtbl.hash (Array.append v v))",
        f"let v = Array.make 9 {element} in i (compare (Array.sub v a b) v)",
        f"let v = Array.make 9 {element} in Array.blit v 0 v a b; v.(a) <- v.(b)",
    ]
    assert_agrees(table(INTS, *cells))


def test_hashes_and_orders_of_code_by_hand():
    values = [
        "Const(2.5); Const('c'); Reduce(Make(A); Return); Make(C)",
        "Reduce(Int(7); Make(B); Return); Int(200); Prim(array_make); Prim(ref)",
        "Reduce(Grab; Int(1); Return); Int(2); Prim(array_make)",
        "Make(End_of_file)",
    ]
    for value in values:
        twice = f"Reduce({value}; Return); Reduce({value}; Return); Prim(compare)"
        for use in (f"Reduce({value}; Return); Prim(structural_hash)", twice):
            text = f"type t = A | B of int | C of t * char * float\n{use}; Return"
            program = Program.parse(text, "zinc")
            assert outcome(program, "wasm") == outcome(program, "zinc")


def test_any_primitive_can_be_left_to_the_host():
    source = """
        type t = { mutable items : (string * (int -> int)) list array; flags : bool array }
        let r = { items = Array.make 3 []; flags = [| true; false |] }
        let () = for i = 0 to 5 do
            r.items.(i mod 3) <- (string_of_int i ^ "x", ( + ) i) :: r.items.(i mod 3);
            r.items <- Array.append r.items [| [] |]; r.flags.(1) <- i > 2 done
        let () = Array.iter (List.iter (fun (s, f) -> Printf.printf "%s%d" s (f 1))) r.items;
          print_string (string_of_bool (r.flags > [| true; false |])); ignore r.items.(9)"""
    with mock.patch.object(Primitives, "_native", lambda *_: None):
        assert_agrees(source)


def test_a_users_primitive_is_refused_by_name():
    def double(n: int) -> int:
        return 2 * n

    program = Program.parse("Int(1); Prim(double); Return", "zinc", primitives=[double])
    with pytest.raises(UnsupportedError, match=r"1:9: .* double is not supported on WebAssembly"):
        outcome(program, "wasm")
