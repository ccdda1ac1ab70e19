"""Reading, printing and typing `.zinc`."""

import pytest
from hypothesis import given

from typed_zinc.core.errors import IllTypedError, MalformedError
from typed_zinc.machines import result_of
from typed_zinc.program import Program
from typed_zinc.testing import mutants
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import label, show_code


def read(text):
    return Program.parse(text, "zinc", typecheck=False)


@given(mutants(size=30))
def test_round_trip(unit):
    text = show_code(unit)
    again = read(text).code
    assert list(map(label, z.instructions(again.block))) == list(
        map(label, z.instructions(unit.block))
    )
    assert show_code(again) == text


@pytest.mark.parametrize(
    "text",
    [
        "Int(1) · Int(2) · Add · Return",
        "int(1); INT( 2 ); add; RETURN;",
        "\n\nInt(1)\nInt(2) ·\n Add -- a sum\n(* of (* two *)\n numbers *) Return\n",
        "Reduce(\n  Int(1)\n  Return\n)\nInt(2); Prim(Add); Return",
    ],
)
def test_spellings(text):
    assert result_of(read(text)) == "3"


@pytest.mark.parametrize(
    "literal",
    ["true", "()", "'\\''", "'\"'", '"a\\n\\"--(*\\255"', "-0.0", "1e+100", "-inf", "nan"],
)
def test_constants_read_back(literal):
    program = read(f"Const({literal}); Return")
    assert result_of(program) == literal
    assert show_code(program.code) == f"Const({literal}) · Return"


@pytest.mark.parametrize(
    ("text", "type_"),
    [
        ("Grab; Access(0); Return", "'a -> 'a"),
        ("Grab; Grab; Access(0); Push; Access(1); Return", "('a -> 'b) -> 'a -> 'b"),
        ("Grab; Access(0); Prim(deref); Return", "'a ref -> 'a"),
        (
            "type ('a, 'b) two = Two of 'a * 'b\nGrab; Access(0); Open(Two); Return",
            "('a, 'b) two -> 'a",
        ),
        ("exception Stop\nMake(Stop); Raise", "'a"),
    ],
)
def test_principal_types(text, type_):
    assert read(text).check() == type_


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Int(1); Add; Return",
            "1:9: error: Add requires int·int on the local stack, which holds int",
        ),
        ("Int(1); Grab; Return", "1:9: error: Grab requires an empty local stack, which holds int"),
        ("Grab; Access(1); Return", "1:7: error: Access(1) requires slot 1 of the environment"),
        ("Int(1); Push; Int(2); Return", "1:23: error: Return requires int -> 'a on the local"),
        ("Grab; Access(0); Push; Access(0); Return", "contain itself"),
        ("Const(true); Int(1); Add; Return", "which holds int·bool"),
    ],
)
def test_type_errors(text, message):
    with pytest.raises(IllTypedError) as caught:
        read(text).check()
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Int(1)", "must end with Return or Raise"),
        ("Int(1); Return; Add; Return", "Return must end its block"),
        ("Int(1) Return", "`·`, `;` or a line end is required"),
        ("Jump; Return", "an instruction is required here, found `Jump`"),
        ("Access(-1); Return", "a slot from 0 up"),
        ("Int(true); Return", "a literal is required"),
        ("Int(4611686018427387904); Return", "out of range"),
        ("Prim(launch); Return", "the name of a primitive"),
        ("Make(Some); Return", "Some is not a declared constructor"),
        ("type t = A | A\nMake(A); Return", "A is already a constructor"),
        ("type int = A\nMake(A); Return", "int is already a type"),
        ("type t = A of 'a\nInt(1); Return", "'a is neither"),
        ("type t = A of ref\nInt(1); Return", "ref requires 1 type arguments, found 0"),
        ('Const("\\q"); Return', "an escape must be"),
        ("Int(1); (* Return", "never closed"),
    ],
)
def test_malformed_code(text, message):
    with pytest.raises(MalformedError) as caught:
        _ = read(text).code
    assert message in caught.value.message
