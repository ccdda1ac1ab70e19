"""Single features against what OCaml gives for them."""

import tomllib
from pathlib import Path

import pytest

from tests.ocaml.running import observe
from typed_zinc.core.terms import subterms
from typed_zinc.program import Program

CASES = tomllib.loads(Path(__file__).with_name("cases.toml").read_text(encoding="utf-8"))


def program(case):
    return Program.parse(case["source"], "ml", name="case.ml")


@pytest.mark.parametrize("way", ["evaluator", "fast"])
@pytest.mark.parametrize("name", CASES["run"])
def test_a_program_prints_what_ocaml_prints(name, way):
    case = CASES["run"][name]
    outcome = observe(way, program(case))
    assert (outcome.status, outcome.stdout.decode()) == (0, case["stdout"])


@pytest.mark.parametrize("name", CASES["check"])
def test_val_lines_are_those_of_ocamlc(name):
    case = CASES["check"][name]
    assert program(case).check() + "\n" == case["values"]


@pytest.mark.parametrize("name", CASES["run"])
def test_every_node_is_its_own_and_lies_in_the_program(name):
    loaded = program(CASES["run"][name])
    nodes = list(subterms(loaded.term))
    assert len(set(nodes)) == len(nodes)
    assert {node.span.source for node in nodes} == {loaded.source}
