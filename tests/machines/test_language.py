"""Terms that were built as data: every machine runs them, or says what it lacks."""

import pytest

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, DataType
from typed_zinc.core.errors import MalformedError, UnsupportedError
from typed_zinc.core.primitives import OPERATORS, PRIMITIVES
from typed_zinc.core.types import INT, STRING, TCon, TVar
from typed_zinc.machines import MACHINES, result_of
from typed_zinc.program import Program
from typed_zinc.report import compare, trace

TERM_MACHINES = [name for name, row in MACHINES.items() if row.group.family != "ZINC"]
[BOX] = DataType("box").define([("Box", [INT])])
ONE, X = t.Lit(1), t.Var("x")
FAILURE = t.Make(STANDARD_EXCEPTIONS["Division_by_zero"], ())


def hidden(term):
    """Under a λ that is never applied, where a run would not meet it."""
    return t.Let("unused", t.Lam("u", term, INT), ONE)


@pytest.mark.parametrize(
    ("term", "lacking"),
    [
        (t.Make(BOX, (ONE,)), "the constructor Box"),
        (t.Match(t.Make(BOX, (ONE,)), (t.Arm(BOX, ("x",), X),), None), "the constructor Box"),
        (t.Prim(PRIMITIVES["string_length"], (t.Lit(b"a"),)), "the primitive string_length"),
        (t.Lit(1.5), "a constant of type float"),
        (t.Lit(None), "a constant of type unit"),
        (t.Lam("x", X, TCon("list", (STRING,))), "the type string"),
        (t.LetGroup((("f", t.Lam("x", X)),), ONE), "LetGroup"),
        (t.Raise(FAILURE), "exceptions"),
    ],
)
def test_what_lam_cannot_write_is_refused_by_name(term, lacking):
    program = Program.of_term(hidden(term))
    for name in TERM_MACHINES:
        with pytest.raises(UnsupportedError, match=lacking):
            MACHINES[name].load(program)
    found = compare(program)
    assert [(row.machine, row.result) for row in found.rows] == [("zinc", "1"), ("zinc-rules", "1")]
    assert found.table().count(lacking) == 1


def test_odd_names_and_shared_nodes_run_and_trace():
    names = ["x", "x~2", "x", "x.e", "()", "{}", "result", "k", "g"]
    term = t.App(t.App(t.Var("pair"), ONE), t.Var("nil"))
    total = t.Var("x~2")
    for name in names:
        total = t.Prim(OPERATORS["+"], (t.Var(name), total))
    term = t.App(t.App(t.Var("pair"), total), term)
    for power, name in reversed(list(enumerate(names))):
        term = t.App(t.Lam(name, term, INT), t.Lit(2**power))
    program = Program.of_term(term)
    for name in set(TERM_MACHINES) - {"sec"}:
        assert trace(program, name, keep=60).result == f"({511 + 2 - 1 + 4}, (1, []))", name
    assert result_of(program, "sec") == "int * (int * 'a list)"


def test_a_terms_own_list_does_not_pass_for_the_predefined_one():
    [empty] = DataType("list", [TVar()]).define([("E", [])])
    with pytest.raises(MalformedError, match="own type list"):
        Program.of_term(t.App(t.Var("null"), t.Make(empty, ()))).check()
