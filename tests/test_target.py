"""Code and terms that are built as data, through public names only."""

import pytest

from typed_zinc import ZincError
from typed_zinc.certify import certify, certify_code, verify
from typed_zinc.core import ops
from typed_zinc.core import terms as t
from typed_zinc.machines import result_of
from typed_zinc.program import Program
from typed_zinc.report import compare, derive, trace
from typed_zinc.target import INT, DataType, Source, TVar, exception, primitive_of
from typed_zinc.zinc import code as z

INC = (z.Const(1), z.Add())
SHARED = z.Unit((z.Const(10), *INC, *INC, z.Return()))
ENGINES = ["fast", "zinc", "zinc-rules"]


def twelve():
    one, x = t.Lit(1), t.Var("x")
    twice = t.Lam(
        "x", t.Prim(primitive_of(ops.add), (t.Prim(primitive_of(ops.add), (x, one)), one))
    )
    same = t.Var("same")
    return t.Let("same", t.Lam("x", x), t.App(t.App(same, twice), t.App(same, t.Lit(10))))


@pytest.mark.parametrize(
    "make", [lambda: Program.of_code(SHARED), lambda: Program.of_term(twelve())]
)
def test_it_goes_wherever_a_parsed_program_goes(make):
    assert [result_of(make(), name) for name in ENGINES] == ["12"] * len(ENGINES)
    assert certify(make()).run(checked=True) == 12
    assert "12" in str(trace(make())) and "12" in str(compare(make()))
    assert "Return" in str(derive(make()))


def test_the_certificate_of_a_bare_unit_with_shared_instructions():
    assert certify_code(SHARED).run() == 12


def test_a_shared_instruction_is_judged_in_each_place():
    wrong = z.Unit((z.Const(True), *INC, z.Drop(), z.Const(1), *INC, z.Return()))
    programs = [Program.of_code(unit, typecheck=False) for unit in (SHARED, wrong)]
    assert [bool(program.typing.faults) for program in programs] == [False, True]
    assert [verdict.accepted for verdict in verify(map(certify, programs))] == [True, False]


BOX = DataType("box", [TVar()])
[FULL] = BOX.define([("Full", BOX.params)])
[TWIN] = DataType("twin").define([("Full", [INT])])


@pytest.mark.parametrize(
    ("block", "said"),
    [
        ((), "is empty"),
        ((z.Const(1),), "must end with Return or Raise"),
        ((z.Const(1), z.Return(), z.Return()), "must end its block"),
        ((z.Reduce((z.Const(1),)), z.Return()), "must end with"),
        ((z.Access(-1), z.Return()), "a slot from 0 up"),
        ((z.Access(True), z.Return()), "a slot from 0 up"),
        ((z.Const(2**62), z.Return()), "63 bits"),
        ((z.Const("text"), z.Return()), "a string is bytes"),
        ((z.Const([]), z.Return()), "a literal"),
        ((z.Const(1), z.Return), "the class Return"),
        ((z.Prim(len), z.Return()), "a Primitive"),
        ((z.Field(FULL, 1), z.Return()), "an index below 1"),
        ((z.Make(FULL), z.Make(TWIN), z.Return()), "two different constructors"),
        ((z.Const(1, (1, 2)), z.Return()), "a Span"),
    ],
)
def test_malformed_code_is_refused(block, said):
    with pytest.raises(ZincError, match=said):
        Program.of_code(z.Unit(block))


@pytest.mark.parametrize(
    ("term", "said"),
    [
        (1, "a term"),
        (t.Lit(-(2**62) - 1), "63 bits"),
        (t.Make(FULL, ()), "requires 1 argument"),
        (t.LetRec("f", t.Lit(1), t.Lit(1)), "a Lam"),
        (t.Match(t.Lit(1), (), None), "at least one arm"),
        (t.Match(t.Lit(1), (t.Arm(exception("E"), (), t.Lit(1)),), None), "the other exceptions"),
    ],
)
def test_a_malformed_term_is_refused(term, said):
    with pytest.raises(ZincError, match=said):
        Program.of_term(term)


def test_sharing_that_explodes_is_refused(monkeypatch):
    monkeypatch.setattr("typed_zinc.core.limits.SHARED_NODES", 1_000)
    block = (z.Const(1), z.Return())
    for _ in range(60):
        block = (z.Reduce(block), z.Reduce(block), z.Add(), z.Return())
    with pytest.raises(ZincError, match="size limit"):
        Program.of_code(z.Unit(block))


def test_errors_point_into_the_compilers_source():
    at = Source("sum.toy", "1 +\n  true").at(2, 3, 4)
    for program in (
        Program.of_code(z.Unit((z.Const(1), z.Const(True, at), z.Add(), z.Return()))),
        Program.of_term(t.Prim(primitive_of(ops.add), (t.Lit(1), t.Lit(True, at)))),
    ):
        with pytest.raises(ZincError, match=r"(?s)^sum\.toy:2:3: error: .*\^{4}"):
            program.check()


@pytest.mark.parametrize("name", ["class", "Nil", "Cons", "code", "a b", "::", "é\n'\"", "0"])
def test_any_name_is_only_a_name(name):
    [only] = DataType(name).define([(name, [INT])])
    store = z.SetGlobal(name), z.GetGlobal(name)
    block = (z.Const(7), z.Make(only), *store, z.Open(only), z.Let(None, name), z.Access(0))
    program = Program.of_code(z.Unit((*block, z.Return())))
    assert [result_of(program, engine) for engine in ENGINES] == ["7"] * len(ENGINES)
    assert certify(program).run(checked=True) == 7


def test_a_python_function_is_a_primitive_for_every_judge():
    def gap(a: int, b: int) -> int:
        return abs(a - b)

    text = "Int(3); {}; Prim(gap); Return"
    right, wrong = [
        Program.parse(text.format(operand), "zinc", primitives=[gap], typecheck=False)
        for operand in ("Int(10)", "Const(true)")
    ]
    assert [verdict.accepted for verdict in verify(map(certify, [right, wrong]))] == [True, False]
    assert certify(right).run(checked=True) == 7
    assert result_of(Program.of_code(right.code), "fast") == "7"
    with pytest.raises(ZincError, match="gap"):
        result_of(wrong, checked=True)
    with pytest.raises(ZincError, match="the name of a primitive"):
        Program.parse(text.format("Int(10)"), "zinc").check()


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("Int(1); Return", "int(1)\n\nRETURN", True),
        ("Const(nan); Return", "Const(nan); Return", True),
        ("type 'a t = A of 'a\nMake(A); Return", "type 'b t = A of 'b\nMake(A); Return", True),
        ("Int(1); Return", "Const(true); Return", False),
        ("Const(0.0); Return", "Const(-0.0); Return", False),
        ("Reduce(Int(1); Return); Return", "Int(1); Reduce(Return); Return", False),
        ("type t = A of int\nMake(A); Return", "type t = A of bool\nMake(A); Return", False),
        ("SetGlobal(a); Return", "GetGlobal(a); Return", False),
    ],
)
def test_two_units_are_compared_for_the_same_code(left, right, same):
    a, b = [Program.parse(text, "zinc", typecheck=False).code for text in (left, right)]
    assert a.same_code(b) is same
