from dataclasses import replace

import pytest

from tests.machines.spine.samples import CHOICE, FACTORIAL, FIG2, MACHINES, SHADOWING, rewrite
from tests.support import cli
from typed_zinc.core import limits
from typed_zinc.core.errors import (
    ExhaustedError,
    IllTypedError,
    StuckError,
    UncaughtError,
    UnsupportedError,
)
from typed_zinc.core.machine import Cell
from typed_zinc.core.types import INT
from typed_zinc.machines import machine
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine import derive
from typed_zinc.machines.spine.static import StaticRun
from typed_zinc.program import Program

UNTYPED = [name for name in MACHINES if name != "static-krivine"]


def load(name, source, **options):
    return machine(name).load(Program.parse(source, **options))


def test_the_static_code_of_fig2_is_fig8():
    n, m = "Acc(z)·Acc(w)·Mul", "Const(4)·Push·Acc(y)·Install·Acc(x)·Add"
    assert c.show_code(load("static-krivine", FIG2).code, 1000) == (
        f"MkCls(Grab(w)·MkCls(Grab(z)·{n}·Return)·Return)·Push·"
        "Grab(f)·Const(3)·Push·Acc(f)·Install·Push·"
        "Const(2)·Push·Const(1)·Push·Acc(f)·Install·Install·Push·"
        f"Grab(x)·Grab(y)·{m}·"
        "Return"
    )


def test_the_dynamic_code_of_fig2_is_fig12_with_the_pushes_of_fig11():
    n = "Reduce(Acc(z)·Return)·Reduce(Acc(w)·Return)·Mul·Return"
    m = "Reduce(Const(4)·Push·Acc(y)·Return)·Reduce(Acc(x)·Return)·Add·Return"
    assert c.show_code(load("spine-zinc", FIG2).code, 1000) == (
        f"Reduce(Grab(w)·Grab(z)·{n})·Push·"
        "Grab(f)·Reduce(Const(3)·Push·Acc(f)·Return)·Push·"
        "Reduce(Const(2)·Push·Const(1)·Push·Acc(f)·Return)·Push·"
        f"Grab(x)·Grab(y)·{m}"
    )


def test_sect_4_5():
    static, dynamic = load("static-krivine", FIG2), load("spine-zinc", FIG2)
    assert static.finish() == dynamic.finish() == "14"
    assert (static.counts.closures, static.counts.mark_tests) == (3, 0)
    assert dynamic.counts.closures == 2
    assert dynamic.counts.mark_tests > 0


@pytest.mark.parametrize("name", MACHINES)
@pytest.mark.parametrize(("source", "value"), [(FIG2, "14"), (SHADOWING, "1")])
def test_the_command_runs_the_papers_terms(name, source, value):
    assert cli("run", "--machine", name, "-e", source) == (0, f"{value}\n", "")


def test_fig7_as_printed_is_wrong_when_a_name_is_bound_twice():
    def unrenamed(_, i):
        return replace(i, name=i.name.split("~")[0]) if isinstance(i, c.Grab | c.Acc) else i

    run = load("static-krivine", SHADOWING)
    assert StaticRun(rewrite(run.code, unrenamed), INT).finish() == "2"
    assert run.finish() == "1"


@pytest.mark.parametrize(
    ("name", "rules", "closures", "mark_tests", "max_depth"),
    [
        ("cbv", "app closure abs app const install abs var", 1, 5, 1),
        (
            "cbv-cont",
            "apply absRet appCont absCont apply const appCont varCont absCont varRet retCont",
            1,
            5,
            1,
        ),
        (
            "static-krivine",
            "MkCls Push Grab Const Push Acc Install Grab Acc Return Return-halt",
            1,
            0,
            2,
        ),
        (
            "spine-zinc",
            "Reduce Grab-clo Push Grab-abs Const Push Acc Return-ins Grab-abs Acc Return-halt",
            1,
            5,
            2,
        ),
    ],
)
def test_a_run_follows_its_figure(name, rules, closures, mark_tests, max_depth):
    run = load(name, r"(\f. f 1) (\x. x)")
    assert [run.step() for _ in rules.split()] == rules.split()
    assert run.result == "1"
    assert all(run.schema(rule) for rule in rules.split() if rule != "const")
    counts = run.counts
    assert (counts.closures, counts.mark_tests, counts.max_depth) == (
        closures,
        mark_tests,
        max_depth,
    )


@pytest.mark.parametrize("name", MACHINES)
@pytest.mark.parametrize(
    ("source", "value"),
    [
        (SHADOWING, "1"),
        (FACTORIAL, "120"),
        (CHOICE, "5"),
        (r"(\f. f) (\a b. a - b) 9 4", "5"),
        (r"let id = \x. x in if id true then id 1 else 0", "1"),
        ("(0 - 7) / 2 * 10 + (0 - 7) mod 2", "-31"),
        ("let x = 1 in x + (let x = 2 in x)", "3"),
        ("let f = 1 in f + (let rec f x = x in f 2)", "3"),
        ("let x = 0; y = false in if y then true else x > 0", "false"),
        (r"(\x y. x) 1", "<fun>"),
    ],
)
def test_values_and_every_state_on_the_way(name, source, value):
    run = load(name, source)
    listing = run.listing()
    while run.result is None:
        snapshot = run.show()
        assert snapshot.span.source.text == source
        if listing:
            assert snapshot.code.startswith(listing[snapshot.line].strip())
            assert all(cell.type for stack in snapshot.stacks for cell in stack.cells)
        run.step()
    assert run.result == value


def test_a_state_has_types_beside_its_values():
    run = load("static-krivine", r"(\f. f true) (\x. 1)")
    while run.step() != "Install":
        env, local, spine, _ = run.show().stacks
    assert env.cells == (Cell("f = cls(Grab(x)·Const(1)·Return)", "[bool] → int"),)
    assert local.cells == (Cell("cls(Grab(x)·Const(1)·Return)", "[bool] → int"),)
    assert spine.cells == (Cell("true", "bool"),)
    assert run.show().stacks[3].cells == (Cell("Return", "int ⇒ int"),)


def test_blocks_are_listed_in_brackets():
    run = load("static-krivine", "let rec f x = x in if true then 1 else 2")
    assert c.show_code(run.code) == (
        "Rec(f, Grab(x)·Acc(x)·Return)·Const(true)·If(Const(1)·Return, Const(2)·Return)·Return"
    )
    assert run.listing()[:6] == ["Rec(f,", "  Grab(x)", "  Acc(x)", "  Return", ")", "Const(true)"]


@pytest.mark.parametrize("name", MACHINES)
def test_the_last_operand_runs_first_and_an_exception_has_its_place(name):
    with pytest.raises(UncaughtError, match=r"1:9: error: uncaught exception Division_by_zero"):
        load(name, "1 / 0 + 2 mod 0").finish()


@pytest.mark.parametrize("name", MACHINES)
def test_fuel_and_the_stack_limit_end_a_run(name, monkeypatch):
    with pytest.raises(ExhaustedError, match="out of fuel"):
        load(name, "let rec f x = f x in f 0 + 1").finish(1000)
    monkeypatch.setattr(limits, "STACK_FRAMES", 500)
    with pytest.raises(ExhaustedError, match="stack overflow"):
        load(name, "let rec f x = 1 + f x in f 0").finish()


@pytest.mark.parametrize("name", MACHINES)
def test_only_lam_is_taken_and_only_if_it_is_well_typed(name):
    with pytest.raises(UnsupportedError):
        load(name, "Int(1); Return", language="zinc")
    with pytest.raises(IllTypedError):
        load(name, "1 2")


def test_only_the_static_machine_needs_types():
    fix = r"(\f. (\x. f (\v. x x v)) (\x. f (\v. x x v)))"
    source = rf"{fix} (\go n. if n = 0 then 1 else n * go (n - 1)) 5"
    assert [load(name, source, typecheck=False).finish() for name in UNTYPED] == ["120"] * 3
    with pytest.raises(IllTypedError):
        load("static-krivine", source, typecheck=False)


@pytest.mark.parametrize("name", UNTYPED)
@pytest.mark.parametrize(
    "source", ["1 2", "(1 + 2) 3", r"(\x. x 1) 2", "true + 1", "if 1 then 2 else 3", "1 + y"]
)
def test_an_untyped_run_goes_wrong_and_keeps_its_state(name, source):
    run = load(name, source, typecheck=False)
    with pytest.raises(StuckError, match=r"<text>:1:\d+: error: "):
        while True:
            before = run.show()
            run.step()
    assert run.show() == before


LONG = 1200


@pytest.mark.parametrize(
    ("source", "value"),
    [
        ("let x = 1 in " + "".join(f"let y{i} = x in " for i in range(LONG)) + "x", 1),
        (" + ".join(["1"] * LONG), LONG),
        ("(" + r"\x. " * LONG + "x) " + "7 " * LONG, 7),
        (f"let rec sum n = if n = 0 then 0 else 1 + sum (n - 1) in sum {LONG}", LONG),
    ],
    ids=["lets", "sum", "arguments", "recursion"],
)
def test_long_programs_need_no_python_stack(source, value):
    program = Program.parse(source)
    for name in MACHINES:
        run = machine(name).load(program)
        assert run.show().code
        assert run.finish() == str(value)
    assert derive(program).conclusion.endswith(" : int")
