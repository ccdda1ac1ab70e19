"""Validation catches each way in which a pass can be wrong, and shrinks the case."""

from contextlib import suppress
from dataclasses import replace

import pytest

from tests.support import ROOT
from typed_zinc.certify import certify
from typed_zinc.core import ops
from typed_zinc.core.errors import ExhaustedError, IllTypedError, UsageError
from typed_zinc.machines import machine
from typed_zinc.passes import each_block, validate, validation
from typed_zinc.program import Program
from typed_zinc.target import primitive_of
from typed_zinc.zinc import code as z


def each(change):
    return lambda unit: each_block(unit, lambda block: [change(i) for i in block])


def constant(old, new):
    def change(i):
        return replace(i, value=new) if isinstance(i, z.Const) and repr(i.value) == repr(old) else i

    return each(change)


def giving(text):
    return lambda unit: Program.parse(text, "zinc", typecheck=False).code


def size(unit):
    return len(list(z.instructions(unit.block)))


def test_the_costs_are_those_that_the_machine_counts():
    program = Program.load(ROOT / "examples/04-polymorphism.lam")
    (run := machine("zinc").load(program)).finish()
    result = validate(lambda unit: unit, program)
    assert result and result.before == result.after and result.programs == 1
    assert result.before[1:] == (run.counts.steps, run.counts.closures, run.counts.mark_tests)


def test_push_grab_as_let_with_no_renumbering_is_caught_and_shrunk():
    def careless(block):
        out = list(block)
        with suppress(ValueError):
            while kinds := [type(i) for i in out]:
                del out[kinds.index(z.Grab, at := kinds.index(z.Push))]
                out[at] = z.Let()
        return out

    failure = validate(lambda unit: each_block(unit, careless)).failure
    assert failure.kind in ("type", "behaviour")
    assert size(failure.before) <= 15


@pytest.mark.parametrize(
    ("source", "pass_", "kind", "reason"),
    [
        ("1", lambda unit: 1 / 0, "pass", "ZeroDivisionError"),
        ("1", lambda unit: None, "form", "a Unit is required"),
        ("1", lambda unit: unit._replace(block=unit.block[:-1]), "form", "must end with"),
        ("1", constant(1, True), "type", "requires int"),
        (r"\x. x", giving("Grab; Access(0); Int(0); Add; Return"), "type", "'a"),
        ("1 + 3", constant(3, 4), "behaviour", "the value was"),
        (r"\x. x + 3", constant(3, 4), "behaviour", "given"),
        (r"\f x. f (f (x + 0))", giving("Grab; Access(0); Return"), "behaviour", "given"),
        ("1 / 3", constant(3, 0), "behaviour", "Division_by_zero"),
        ("let rec f n = if n = 5 then 0 else f (n + 1) in f 0", constant(1, 2), "behaviour", ""),
    ],
)
def test_a_wrong_pass_is_caught(source, pass_, kind, reason):
    result = validate(pass_, Program.parse(source))
    assert not result
    assert result.failure.kind == kind
    assert reason in result.failure.reason


@pytest.mark.parametrize(
    ("source", "pass_", "reason"),
    [
        ('let () = print_string "a"', constant(b"a", b"b"), 'the output was "a", and is now "b"'),
        ('let () = prerr_string "a"', constant(b"a", b"b"), "the standard error was"),
        ("let () = exit 7", constant(7, 8), "exit 7"),
    ],
)
def test_effects_are_compared(source, pass_, reason):
    assert reason in validate(pass_, Program.parse(source, "ml")).failure.reason


LOOP = "let rec loop x = loop x + 1 in "
SLOW = "let rec sum n = if n = 0 then 0 else n + sum (n - 1) in "


@pytest.fixture
def unshrunk(monkeypatch):
    monkeypatch.setattr(validation, "shrink", lambda *_: None)


@pytest.mark.parametrize(
    ("language", "source"),
    [
        ("lam", r"\x. if x < 0 then 7 else 2"),
        ("lam", r"\x. if x = 1000 then 7 else 2"),
        ("lam", r"\x. if x + 1 < x then 7 else 2"),
        ("lam", r"\f. if f 7 then 1 else 2"),
        ("lam", r"\f. if f (\x. x + 7) then 1 else 2"),
        ("lam", r"\a b c d e f g h. a + 7"),
        ("lam", SLOW + r"\x. sum 300 + 7"),
        ("lam", LOOP + "pair loop 7"),
        ("lam", LOOP + r"pair loop (\x. 7)"),
        ("zinc", "Grab; Int(7); Access(0); Prim(assign); Return"),
        ("zinc", "type t = A | B | C\nGrab; Access(0); Case(B, Int(7); Return); Int(0); Return"),
    ],
)
def test_a_function_is_seen_through(unshrunk, language, source):
    assert not validate(constant(7, 8), Program.parse(source, language), fuel=600_000)


def test_what_shows_nothing_is_said():
    result = validate(constant(7, 8), Program.parse(LOOP + "loop"), fuel=100)
    assert result and result.changed == 0 and result.undecided > 0
    assert "changed 0" in repr(result) and "did not end" in repr(result)


def test_what_is_written_to_a_file_is_compared_and_a_sample_writes_none(unshrunk, tmp_path):
    path = tmp_path / "file"
    opening = f'Int(420); Const("wc"); Const("{path}"); Prim(file_open)'
    writing = f'Const("a"); {opening}; Prim(file_write); Return'
    function = Program.parse(f"Grab; {writing}", "zinc")
    assert not validate(constant(b"wc", b"w"), function) and not path.exists()
    assert "files" in validate(constant(b"a", b"b"), Program.parse(writing, "zinc")).failure.reason


def test_a_shared_value_is_compared_once(unshrunk):
    ending = "Let; Int(7); Access(0); Make(P); Return"
    doubling = "Let; Access(0); Access(0); Make(N);" * 100
    program = Program.parse(
        f"type t = L | N of t * t | P of t * int\nMake(L); {doubling} {ending}", "zinc"
    )
    assert validate(constant(7, 8), program).failure.reason.endswith("was 7, and is now 8")


def swapping_operands(block):
    for at, three in enumerate(zip(block, block[1:], block[2:], strict=False)):
        if [type(i) for i in three] == [z.Reduce, z.Reduce, z.Add]:
            return *block[:at], three[1], three[0], *block[at + 2 :]
    return block


def primitive(old, new):
    old, new = primitive_of(old), primitive_of(new)
    return each(lambda i: z.Prim(new) if getattr(i, "primitive", None) is old else i)


@pytest.mark.parametrize(
    "pass_",
    [
        primitive(ops.lt, ops.le),
        primitive(ops.ge, ops.gt),
        constant(-0.0, 0.0),
        lambda unit: each_block(unit, swapping_operands),
    ],
)
def test_random_programs_find_a_subtle_fault(unshrunk, pass_):
    assert validate(pass_).failure.kind == "behaviour"


def test_a_value_is_compared_past_what_is_printed_of_it():
    text = "type l = N | C of int * l\nMake(N); Int(7); Make(C);" + "Int(1); Make(C);" * 300
    failure = validate(constant(7, 8), Program.parse(text + "Return", "zinc")).failure
    assert failure.kind == "behaviour" and size(failure.before) <= 4


def test_a_given_program_shrinks():
    text = "let () = List.iter print_int (List.rev_map (fun n -> n + 1) [5; 6; 7])"
    program = Program.parse(text, "ml")
    failure = validate(constant(1, 2), program).failure
    assert size(failure.before) <= 12 < size(program.code)


def test_mypy_is_asked(monkeypatch):
    wrong = Program.parse("Int(1); Add; Return", "zinc", typecheck=False)
    monkeypatch.setattr(validation, "certify", lambda program: certify(wrong))
    assert validate(lambda unit: unit, Program.parse("1")).failure.kind == "mypy"


def test_what_decides_nothing_does_not_pass():
    with pytest.raises(ExhaustedError):
        validate(lambda unit: unit, Program.parse("let rec f x = f x in f 0"), fuel=100)
    with pytest.raises(IllTypedError):
        validate(lambda unit: unit, Program.parse("Add; Return", "zinc", typecheck=False))
    with pytest.raises(UsageError):
        validate(lambda unit: unit, examples=0)
    with pytest.raises(UsageError, match="a Program"):
        validate(lambda unit: unit, [])
    with pytest.raises(UsageError, match="a function"):
        validate(Program.parse("1"))
