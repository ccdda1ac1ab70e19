"""Code with the source's names and the judgements, which must still read back."""

import pytest

from tests.support import ROOT
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc.annotated import show_annotated
from typed_zinc.zinc.printer import show_code

PROGRAMS = {
    "tree": Program.load(ROOT / "examples" / "11-red-black.ml"),
    "operators": Program.parse("let f ( * ) ( -- ) x' = try x' * 2 -- 1 with _ -> 0", "ml"),
    "recursion": Program.parse(r"\y. let rec f x = f x in f y"),
    "hostile": Program.of_code(z.Unit((z.Grab(None, '*) "(*)\n('), z.Access(0), z.Return()))),
}


@pytest.mark.parametrize("typed", [False, True])
@pytest.mark.parametrize("name", PROGRAMS)
def test_the_text_reads_back_as_the_same_code(name, typed):
    program = PROGRAMS[name]
    text = show_annotated(program.code, program.typing if typed else None)
    assert show_code(Program.parse(text, "zinc").code) == show_code(program.code)


def test_definitions_variables_and_judgements_are_shown():
    program = Program.parse(r"let same x = x in same (same true)")
    assert show_annotated(program.code).splitlines()[:4] == [
        "-- same",
        "Reduce(Grab (* x *) · Access(0) (* x *) · Return) · SetGlobal(same)",
        "",
        "-- The program",
    ]
    lines = [
        " ".join(line.split()) for line in show_annotated(program.code, program.typing).split("\n")
    ]
    assert lines[:5] == [
        "-- same : bool -> bool",
        "Reduce( -- ∅ | ∅",
        "Grab (* x *) -- ∅ | ∅",
        "Access(0) (* x *) -- bool | ∅",
        "Return -- bool | bool",
    ]
