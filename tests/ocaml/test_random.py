"""Random programs with effects: the engine and the embedding agree with the reference evaluator.

`oracle.py fuzz` compares all three with OCaml on the same programs, and on many more.
"""

import pytest

from tests.ocaml import generator, modular
from tests.ocaml.running import observe
from typed_zinc.program import Program


@pytest.mark.parametrize("seed", range(36))
def test_the_machines_agree(seed):
    program = Program.parse((generator if seed % 3 else modular).program(seed), "ml")
    expected = observe("evaluator", program)
    assert expected.status in (0, 2), expected.stderr
    for way in ("fast", "zinc"):
        found = observe(way, program)
        assert (found.status, found.stdout) == (expected.status, expected.stdout), way


def test_a_seed_names_one_program():
    assert generator.program(1) == generator.program(1) != generator.program(2)
