"""Local groups of recursive functions, which the compiler lifts out. OCaml gave the answers."""

import pytest

from tests.ocaml.running import observe
from typed_zinc.program import Program

GROUPS = {
    "nothing captured": (
        """let f n =
          let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) in
          List.length (List.filter even [n; 2; 3])
        let () = print_int (f 4)""",
        "2",
    ),
    "many captured, and shadowed": (
        """let f a b c d e =
          let rec up n = if n > e then a + b else down (n + 2)
          and down n = if n < 0 then c * d else up (n - 1) in
          let a = 100 and e = 0 in
          up a + up e + down (-1) + a
        let () = print_int (f 1 2 3 4 5); print_int (f 5 4 3 2 1)""",
        "118124",
    ),
    "nested, with members that escape": (
        """let make k =
          let count = ref 0 in
          let rec ping n = incr count; if n = 0 then k else pong (n - 1)
          and pong n =
            let rec left m = if m = 0 then ping n else right (m - 1)
            and right m = incr count; left m in
            left 2
          in
          (ping, fun () -> !count)
        let () =
          let (p, seen), (q, other) = (make 7, make 8) in
          let x = p 2 in let y = q 0 in
          List.iter print_int [x; y; seen (); other ()]""",
        "7871",
    ),
    "a tree of captured variables, captured again": (
        f"""let f k = {" ".join(f"let v{i} = k + {i} in" for i in range(20))}
          let rec all n = if n = 0 then {" + ".join(f"v{i}" for i in range(20))} else inner n
          and inner n =
            let rec a m = if m = 0 then v19 + all 0 else b (m - 1) and b m = a m in
            let rec c m = if m = 0 then v1 * v8 * v17 + a n else d (m - 1) and d m = c m in
            c n
          in
          all 2
        let () = print_int (f 1)""",
        "554",
    ),
    "at two types": (
        """let last default items =
          let rec first = function [] -> default | x :: rest -> next x rest
          and next x = function [] -> x | rest -> first rest in
          first items
        let () = print_int (last 0 [1; 2; 3]); print_string (last "none" [])""",
        "3none",
    ),
}


@pytest.mark.parametrize("way", ["evaluator", "zinc", "fast"])
@pytest.mark.parametrize("name", GROUPS)
def test_a_group_means_what_it_does_in_ocaml(name, way):
    source, printed = GROUPS[name]
    assert observe(way, Program.parse(source, "ml")) == (0, printed.encode(), b"")
