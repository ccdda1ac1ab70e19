"""No type in a module grows with its program, so neither does mypy's time for an instruction."""

import re

import pytest

from benchmarks.scaling import SHAPES
from typed_zinc.certify import certify, verify
from typed_zinc.core.errors import LimitError
from typed_zinc.program import Program


def module(shape, size):
    return certify(Program.parse(shape.make(size)[0], shape.language))


def largest_type(certificate):
    """The most names in one statement, counted through aliases as a checker counts them."""
    sizes, largest = {}, 0
    for line in certificate.text.splitlines():
        if declared := re.match(r"(\w+): (TypeAlias = )?(.*)", line):
            size = sum(sizes.get(word, 1) for word in re.findall(r"\w+", declared[3]))
            sizes[declared[1]], largest = size if declared[2] else 1, max(largest, size)
    return largest


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.make.__name__)
def test_ten_times_the_program_is_ten_times_the_module_with_types_no_larger(shape):
    small, large = module(shape, 60), module(shape, 600)
    assert len(large.text) < 13 * len(small.text)
    assert largest_type(large) < min(largest_type(small) + 20, 120)


def test_each_shape_is_accepted_and_runs_checked(capsys):
    certificates = [module(shape, 40) for shape in SHAPES]
    assert all(verify(certificates))
    for shape, certificate in zip(SHAPES, certificates, strict=True):
        value = certificate.run(checked=True)
        assert (capsys.readouterr().out or str(value)) == str(shape.make(40)[1])


def test_a_wrong_type_is_found_however_deep_a_name_hides_it():
    def sum_over(bottom):
        return f"{bottom}\n" + "Int(1)\n" * 50 + "Add\n" * 50 + "Return"

    def call_with(last):
        function = "Grab\n" * 50 + "Access(0); Access(49); Add; Return"
        return (
            f"Reduce({function}); Let; {last}; Push\n" + "Int(1); Push\n" * 49 + "Access(0); Return"
        )

    def field_of(last):
        declaration = f"type t = T of {'int * ' * 50}{'int' if 'Int' in last else 'bool'}\n"
        return (
            f"{declaration}{last}\n"
            + "Int(1)\n" * 50
            + "Make(T); Field(T, 50); Int(1); Add; Return"
        )

    texts = [make(c) for c in ("Int(1)", "Const(true)") for make in (sum_over, call_with, field_of)]
    certificates = [certify(Program.parse(text, "zinc", typecheck=False)) for text in texts]
    assert [len(verdict.errors) for verdict in verify(certificates)] == [0, 0, 0, 1, 1, 1]
    assert [certificate.run() for certificate in certificates[:3]] == [51, 2, 2]


@pytest.mark.parametrize("reading", ["r.f3", "match r with { f3; _ } -> f3"])
def test_reading_a_field_takes_the_same_code_in_any_record(reading):
    def length(width):
        fields = "; ".join(f"f{i} : int" for i in range(width))
        program = Program.parse(f"type t = {{ {fields} }} let get r = {reading}", "ml")
        return len(certify(program).lines)

    assert length(8) == length(800)


def test_a_type_that_no_class_can_name_has_a_limit():
    text = "Int(1)\n" + "Prim(ref)\n" * 2100 + "Drop; Int(1); Return"
    with pytest.raises(LimitError, match="size limit of an emitted module"):
        certify(Program.parse(text, "zinc"))
