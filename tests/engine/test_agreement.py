"""Each engine does what the embedding does: the same value, output, exception and place."""

import itertools
import random

import pytest
from hypothesis import given, settings

from tests.engine import random_programs
from tests.engine.outcomes import collecting, cramped, cramped_and_collecting, outcome
from tests.ocaml import corpus
from tests.support import ROOT
from typed_zinc.core.errors import ExhaustedError, IllTypedError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.ops import bits, files, integers
from typed_zinc.core.pretty import show_term
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.types import show_type
from typed_zinc.core.values import MAX_INT, MIN_INT, show_value
from typed_zinc.engine import execute
from typed_zinc.program import Program
from typed_zinc.testing import terms
from typed_zinc.testing.code_strategies import CodeMaker
from typed_zinc.zinc.printer import show_code

ENGINES = ("fast", "wasm")


def assert_agrees(program, fuel=None):
    expected = outcome(program, "zinc", fuel)
    assert outcome(program, "fast") == expected
    assert cramped(program) == expected
    assert cramped_and_collecting(program) == expected


@pytest.mark.parametrize("seed", range(24))
def test_random_programs_with_effects(seed):
    assert_agrees(Program.parse(random_programs.program(seed), "ml"))


def test_random_code_and_its_well_typed_mutants():
    compared = 0
    for seed in range(240):
        maker = CodeMaker(random.Random(seed).randrange)
        unit = maker.unit(60)
        program = Program.parse(show_code(maker.mutate(unit) if seed % 3 == 0 else unit), "zinc")
        try:
            expected = outcome(program, "zinc", 10_000)
        except (IllTypedError, ExhaustedError):
            continue
        found = [outcome(program, "fast"), cramped(program), collecting(program)]
        assert found == [expected] * 3, seed
        compared += 1
    assert compared > 150


@settings(max_examples=60)
@given(terms())
def test_random_terms(term):
    assert show_value(execute(Program.parse(show_term(term)))) == show_value(evaluate(term))


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.lam")), ids=lambda path: path.name)
def test_examples(path):
    program = Program.load(path)
    try:
        program.check()
    except IllTypedError:
        with pytest.raises(IllTypedError):
            execute(program)
    else:
        assert_agrees(program)


@pytest.mark.parametrize("path", corpus.PROGRAMS[::4], ids=lambda path: path.name)
def test_the_paths_for_huge_code_on_ordinary_programs(path):
    program, stdin = Program.load(path), corpus.stdin_of(path)
    assert cramped(program, stdin) == outcome(program, "zinc", stdin=stdin)


EDGES = [0, 1, -1, 7, -7, 63, 64, 2**31, MAX_INT, MIN_INT]
INTEGER = [*integers.__all__, *bits.__all__, "compare", "less"]


@pytest.mark.parametrize("name", INTEGER)
def test_integer_primitives_on_known_and_unknown_operands(name):
    def function(*operands):
        text = f"Grab; Grab; {'; '.join(reversed(operands))}; Prim({name}); Return"
        return execute(Program.parse(text, "zinc"))

    unknown = function("Access(1)", "Access(0)")
    left = {a: function(f"Int({a})", "Access(0)") for a in EDGES}
    right = {b: function("Access(1)", f"Int({b})") for b in EDGES}
    for a, b in itertools.product(EDGES, EDGES):
        if b or name not in ("div", "mod"):
            expected = PRIMITIVES[name].function(a, b)
            assert [unknown(a, b), left[a](a, b), right[b](a, b)] == [expected] * 3, (a, b)


SAMPLES = {
    "int": "Int(1)",
    "float": "Const(2.5)",
    "unit": "Const(())",
    "char": "Const('a')",
    "string": 'Const("12")',
    "'a": "Const('b')",
    "'a ref": "Const('c'); Prim(ref)",
    "'a array": "Const('d'); Int(3); Prim(array_make)",
    "char array": "Const('e'); Int(3); Prim(array_make)",
    "string array": 'Const("f"); Int(3); Prim(array_make)',
}


REPEATABLE = sorted(set(PRIMITIVES) - {"entropy", "processor_time", "serial", *files.__all__})


@pytest.mark.parametrize("name", REPEATABLE)
def test_every_primitive_takes_the_engines_values(name):
    operands = [SAMPLES[show_type(type_)] for type_ in reversed(PRIMITIVES[name].operands)]
    program = Program.parse("; ".join([*operands, f"Prim({name}); Return"]), "zinc")
    if name in ("format_int", "format_int64", "format_float"):
        program = Program.parse(program.source.text.replace('"12"', f'"%5{name[7]}"'), "zinc")
    expected = outcome(program, "zinc", stdin=b"xy\n")
    assert [outcome(program, name, stdin=b"xy\n") for name in ENGINES] == [expected] * 2


VALUES = {
    "t": ["A", "B", "C 1", "C 2", "D (A, 0.5)", "D (A, nan)", "D (C 1, 0.5)"],
    "int list option": ["None", "Some []", "Some [1]", "Some [1; 0]", "Some [2]"],
    "char array * unit": ["[||], ()", "[|'b'|], ()", "[|'a'; 'a'|], ()"],
    "(int * string) ref": ['ref (1, "b")', 'ref (1, "a")', 'ref (0, "c")'],
    "exn": ["Exit", "Not_found", 'Failure "a"', 'Failure "b"', "Division_by_zero"],
    "int * (int -> int)": ["1, succ", "2, succ", "1, fun x -> x"],
}


@pytest.mark.parametrize("type_", VALUES)
def test_comparison_and_identity_in_each_layout(type_):
    tests = [f"Bool.to_int (a {operator} b)" for operator in ("=", "<>", "<", ">=", "==")]
    source = f"""
        type t = C of int | A | D of t * float | B
        let values () : ({type_}) list = [{"; ".join(f"({value})" for value in VALUES[type_])}]
        let show f = try print_int (f ()) with Invalid_argument _ -> print_char '!'
        let row a b = {"".join(f"show (fun () -> {test});" for test in [*tests, "compare a b"])} ()
        let first = values ()
        let () = List.iter (fun a -> List.iter (row a) (first @ values ())) first"""
    assert_agrees(Program.parse(source, "ml"))


@pytest.mark.parametrize(
    "text",
    [
        "GetGlobal(a); Int(1); SetGlobal(a); Return",
        "Reduce(Try(Int(1); Return, Const(true); Return); Const(false); Return); Return",
        "type t = A | B of int | C of t * char\nConst('c'); Reduce(Make(A); Return); Make(C);"
        "Prim(ref); Prim(structural_hash); Return",
        "Int(1); SetGlobal(a); GetGlobal(a); Int(2); SetGlobal(a); GetGlobal(a); Add; Return",
        "Reduce(Const(false); Branch(Int(1); SetGlobal(a); Int(0); Return); Int(0); Return);"
        "GetGlobal(a); Return",
        "Reduce(Grab; GetGlobal(b); Return); SetGlobal(a);"
        "Reduce(Int(1); Push; GetGlobal(a); Return); SetGlobal(b); Int(0); Return",
        "Reduce(Grab; Access(0); SetGlobal(a); Int(0); Return); Let;"
        "Reduce(Int(1); Push; Access(0); Return); Drop; GetGlobal(a);"
        "Reduce(Int(5); Push; Access(0); Return); Drop; GetGlobal(a); Add; Return",
        'Rec(Const("x"); Prim(print_string); Drop; Grab; Access(0); Return); Access(0); Return',
        "Reduce(Grab; Reduce(Grab; Int(1); Return); Return); Let;"
        "Reduce(Int(0); Push; Access(0); Return); Reduce(Int(0); Push; Access(0); Return);"
        "Prim(same); Return",
    ],
)
def test_code_that_no_compiler_writes(text):
    assert_agrees(Program.parse(text, "zinc"))
