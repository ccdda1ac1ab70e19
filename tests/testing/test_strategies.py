"""The published strategies generate what they say, and shrink."""

from hypothesis import find, given

from typed_zinc.core import terms as t
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.pretty import show_term
from typed_zinc.program import Program
from typed_zinc.testing import codes, mutants, terms
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import infer


@given(terms())
def test_terms_are_well_typed_and_end(term):
    assert Program.parse(show_term(term)).check() == "int"
    assert type(evaluate(term, fuel=1_000_000)) is int


@given(codes(extended=False))
def test_plain_codes_are_well_typed_and_keep_to_the_paper(unit):
    assert not infer(unit).faults
    seven = z.Return | z.Grab | z.Push | z.Access | z.Reduce | z.Const | z.Add
    assert all(isinstance(i, seven) for i in z.instructions(unit.block))


def size(unit):
    return len(list(z.instructions(unit.block)))


def test_everything_shrinks():
    term = find(terms(), lambda term: any(isinstance(n, t.If) for n in t.subterms(term)))
    assert len(list(t.subterms(term))) <= 6
    assert size(find(codes(), lambda unit: any(isinstance(i, z.Add) for i in unit.block))) <= 5
    assert size(find(mutants(), lambda unit: infer(unit).faults)) <= 3
