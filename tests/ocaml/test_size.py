"""Long programs compile and run, at a cost that grows with their size and no faster."""

import cProfile
import pstats
import tracemalloc

import pytest

from tests.ocaml.running import observe
from typed_zinc.program import Program
from typed_zinc.zinc.code import instructions


def definitions(lines):
    """Groups of five top-level lines, each of which uses the group before it."""
    text, total = ["let total0 = 0"], 0
    for i in range(1, lines // 5 + 1):
        text += [
            f"type t{i} = Stop{i} | Go{i} of int",
            f"let step{i} = function",
            f"  | Stop{i} -> 0",
            f"  | Go{i} n -> n * 3 + {i}",
            f"let total{i} = step{i} (Go{i} total{i - 1}) mod 1009",
        ]
        total = (total * 3 + i) % 1009
    return "\n".join([*text, f"let () = print_int total{lines // 5}"]), total


def one_function(lines):
    """A chain of local definitions and statements, each of which reaches back to the first."""
    steps = range(1, lines // 2 + 1)
    chain = [f"  let x{i} = x{i - 1} + x0 in\n  sum := !sum + x{i};" for i in steps]
    text = [
        "let main x0 =",
        "  let sum = ref 0 in",
        *chain,
        "  !sum",
        "let () = print_int (main 1)",
    ]
    return "\n".join(text), sum(i + 1 for i in steps)


def list_literal(length):
    items = "; ".join(map(str, range(length)))
    return f"let () = print_int (List.fold_left (-) 0 [{items}])", -sum(range(length))


def diagonal_match(columns):
    """Each case tests two columns of its own, so a decision tree doubles with each case."""
    cases = []
    for row in range(columns // 2):
        cells = ["_"] * columns
        cells[2 * row : 2 * row + 2] = ["(1 | 2)", "(3 | 4)"]
        cases.append(f"| {', '.join(cells)} -> {row}")
    subject = ", ".join(["1"] * (columns - 1) + ["4"])
    text = f"let f = function {' '.join(cases)} | _ -> -1\nlet () = print_int (f ({subject}))"
    return text, columns // 2 - 1


def run(shape, size, ways=("fast",)):
    source, printed = shape(size)
    program = Program.parse(source, "ml")
    for way in ways:
        assert observe(way, program) == (0, str(printed).encode(), b""), way
    return program


@pytest.mark.parametrize(
    ("shape", "size"), [(definitions, 5_000), (one_function, 5_000), (list_literal, 20_000)]
)
def test_a_long_program_runs(shape, size):
    run(shape, size, ("fast", "zinc"))


def calls_and_memory(shape, size):
    tracemalloc.start()
    try:
        with cProfile.Profile() as profile:
            run(shape, size)
        return pstats.Stats(profile).total_calls, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("shape", [definitions, one_function, list_literal])
def test_four_times_the_program_costs_under_six_times_as_much(shape):
    run(shape, 10)  # The first run also imports modules and reads the library.
    for small, large in zip(calls_and_memory(shape, 60), calls_and_memory(shape, 240), strict=True):
        assert large < 6 * small


def test_a_match_grows_no_faster_than_its_text():
    def size(columns):
        return sum(1 for _ in instructions(run(diagonal_match, columns).code.block))

    assert size(40) < 5 * size(20)  # The text is four times as long.
