"""Code past each of Python's own limits, and recursion that is deep or has no end."""

import pytest

from tests.engine.outcomes import collecting, printed
from tests.support import process
from typed_zinc.engine import execute, translate
from typed_zinc.program import Program

N = 400


def each(template, count=N, separator=" "):
    return separator.join(template.format(i=i, next=i + 1) for i in range(count))


def nested_functions(count):
    inner = each("app (\\x{i}.", count) + each(" x{i}", count, " +") + ")" * count
    return f"let rec app f = if true then f 1 else app f in {inner}"


@pytest.mark.parametrize(
    ("source", "value"),
    [
        (f"let rec f x = {'x * (' * N}1{')' * N} in f 1", 1),
        (f"let rec f x = 1 + ({each('if x = {i} then {i} else')} 0) in f 77", 78),
        (f"let rec f x = {each('1 + (if x > {i} then')} 0{' else 0)' * N} in f 1000 + f 2", N + 3),
        (f"(\\f. f{' 1' * N}) (\\{each('x{i}')}. {each('x{i}', N, ' + ')})", N),
        (nested_functions(N), N),
    ],
    ids=["brackets", "elif", "indentation", "parameters", "closures"],
)
def test_deep_terms(source, value):
    assert execute(program := Program.parse(source)) == value
    assert collecting(program)[0] == str(value)


def test_nested_loops_and_handlers():
    loops = each("try for i{i} = !r to 0 do", 40) + " incr r; raise Exit"
    handlers = " done with Not_found -> ()" * 40
    source = f"let r = ref 0 let () = try {loops}{handlers} with Exit -> print_int !r"
    assert printed(source) == printed(source, "wasm") == "1"


def test_nested_closures_take_linear_text():
    small, large = [len(translate(Program.parse(nested_functions(n)))) for n in (300, 600)]
    assert large < 2.5 * small


def test_recursion_a_million_deep(tmp_path):
    wide = each("a{i}", 40)
    (path := tmp_path / "deep.ml").write_text(f"""
        let rec upto n = if n = 0 then [] else n :: upto (n - 1)
        let rec count n k = if n = 0 then k 0 else count (n - 1) (fun r -> 1 + k r)
        let rec down n = if n = 0 then 0 else try failwith "" with _ -> 1 + down (n - 1)
        let rec wide {wide} = if a0 = 0 then a1 else 1 + wide (a0 - 1) {wide[3:]}
        let () = Printf.printf "%d %d %d %d" (List.length (upto 1_000_000))
          (count 200_000 Fun.id) (down 100_000) (wide 50_000 {"0 " * 39})""")
    assert process("run", path) == (0, "1000000 200000 100000 50000", "")


def test_endless_recursion_is_stopped():
    done = process("run", "-e", "let rec f x = 1 + f x in f 0")
    assert done.code == 3
    assert done.err.startswith("<text>:1:19: error: stack overflow")
