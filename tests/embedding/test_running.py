"""Running hand-written code, plain and under beartype."""

import subprocess
import sys
import tracemalloc
from collections.abc import Sequence
from typing import Any

import pytest

from typed_zinc import (
    Cons,
    Constructor,
    Data,
    DivisionByZero,
    ExhaustedError,
    Fn,
    Global,
    Nil,
    StuckError,
    UncaughtError,
    access,
    add,
    bool_,
    grab,
    guarded,
    int_,
    primitive,
    push,
    reduce,
    ret,
    run,
)
from typed_zinc.core import limits, ops
from typed_zinc.embedding import checks, meter, running
from typed_zinc.embedding.instructions import Add as AddInstruction
from typed_zinc.forward import (
    Access,
    Add,
    Branch,
    Case,
    Const,
    GetGlobal,
    Grab,
    Int,
    Let,
    Make,
    Open,
    Push,
    Raise,
    Rec,
    Reduce,
    Return,
    Try,
    begin,
    word,
)

F = Fn[int, int]
both_ways = pytest.mark.parametrize("checked", [False, True])


def identity():
    return grab(access(0, ret()))


def countdown(n, *, tail):
    """let rec f n = if n = 0 then 0 else f (n - 1), or 1 + f (n - 1)"""
    body = begin(int) >> Rec(F) >> Grab >> Int(0) >> Access(0) >> word(primitive(ops.eq))
    body = body >> Branch >> Int(0) >> Return
    body = body if tail else body >> Reduce(int)
    body = body >> Int(-1) >> Access(0) >> Add >> Push >> Access(1) >> Return
    body = body if tail else body >> Int(1) >> Add >> Return
    return body >> Int(n) >> Push >> Access(0) >> Return


@both_ways
def test_add_pops_both_operands_and_wraps(checked):
    assert run(int_(5, int_(1, int_(2, add(add(ret()))))), checked) == 8
    assert run(int_(2**62 - 1, int_(1, add(ret()))), checked) == -(2**62)


def test_recursion_100_000_deep():
    assert run(countdown(100_000, tail=False), checked=True) == 100_000


def test_tail_calls_take_constant_space_and_others_do_not():
    def peak(code):
        tracemalloc.start()
        run(code)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(countdown(5_000, tail=True)) < 20_000 < peak(countdown(5_000, tail=False))


def test_endless_recursion_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "STACK_FRAMES", 1_000)
    monkeypatch.setattr(meter, "_STRETCH", 5_000)
    assert run(countdown(5_000, tail=True)) == 0
    with pytest.raises(ExhaustedError, match="stack overflow"):
        run(countdown(-1, tail=False))


@pytest.mark.parametrize("stretch", [1, 2, 3, 1_000])
def test_fuel_counts_steps(monkeypatch, stretch):
    monkeypatch.setattr(meter, "_STRETCH", stretch)
    code = int_(1, int_(2, add(ret())))
    assert run(code, fuel=4) == 3
    for fuel in (0, 3):
        with pytest.raises(ExhaustedError, match="fuel"):
            run(code, fuel=fuel)


def test_a_long_block_and_a_deep_slot_cost_no_stack():
    block = begin(int)
    for n in range(5_000):
        block = block >> Int(n) >> Let
    assert run(block >> Access(4_990) >> Return, checked=True) == 9


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (ret(), "Return requires a value on the local stack, which holds ∅"),
        (int_(1, push(int_(2, ret()))), "Return requires a closure on the local stack, .* holds 2"),
        (int_(1, identity()), "Grab requires an empty local stack, which holds 1"),
        (push(ret()), "Push requires a value on the local stack"),
        (access(0, ret()), r"Access\(0\) requires slot 0 of the environment, which has no slots"),
        (access(10**12, ret()), "requires slot 1000000000000 of the environment"),
        (int_(1, add(ret())), "Add requires int·int on the local stack, which holds 1"),
        (reduce(identity(), int_(1, add(ret()))), "which holds 1·<fun>"),
        (bool_(True, int_(1, add(ret()))), "Add requires int·int .* holds 1·true"),
        (int_(True, ret()), r"Int\(true\) must push int"),
    ],
)
def test_beartype_stops_a_stuck_state_every_time(code, message):
    for _ in range(20):
        with pytest.raises(StuckError, match=message) as caught:
            run(code, checked=True)
    assert isinstance(caught.value.__cause__, running.ViolationError)
    assert caught.value.span.source.name == __file__


def test_a_check_points_at_the_line_of_its_instruction():
    # fmt: off
    code = (
        begin(int)
        >> Int(1)
        >> Add  # here
        >> Return
    )
    # fmt: on
    with pytest.raises(StuckError) as caught:
        run(code, checked=True)
    assert ">> Add  # here" in str(caught.value)


def test_the_guard_wraps_the_body_that_mypy_checked():
    guard = checks.guard_of(add(ret()))
    assert guard.__wrapped__.__code__ is AddInstruction.step.__code__
    assert "beartype" in guard.__code__.co_filename


def test_a_primitive_is_guarded_by_its_annotations():
    @primitive
    def scale(x: float, by: int) -> float:
        return x * by

    @primitive
    def liar(n: int) -> int:
        return n > 0

    @primitive
    def half(n: int) -> float:
        return n / 2

    assert run(int_(3, int_(5, half(scale(ret())))), checked=True) == 7.5
    with pytest.raises(StuckError, match=r"Prim\(scale\) requires float·int .* holds 5·3"):
        run(int_(3, int_(5, scale(ret()))), checked=True)
    with pytest.raises(StuckError, match=r"Prim\(liar\) must push int"):
        run(int_(1, liar(ret())), checked=True)


@pytest.mark.parametrize("function", [lambda x: x, lambda: 1, lambda *xs: 1])
def test_a_primitive_needs_annotated_parameters(function):
    with pytest.raises(TypeError, match="a primitive requires"):
        primitive(function)


def test_python_calls_a_closure_which_stays_checked():
    plus = run(grab(grab(access(0, access(1, add(ret()))))), checked=True)
    assert plus(40)(2) == 42
    with pytest.raises(StuckError, match="Add requires int·int"):
        plus(True)(2)


def test_a_guarded_closure_checks_what_its_code_never_looks_at():
    first = guarded(run(grab(grab(access(1, ret())))), Fn[int, Fn[bool, int]])
    assert first(1)(True) == 1
    with pytest.raises(StuckError, match="requires int as its argument, found true"):
        first(True)
    with pytest.raises(StuckError, match="requires bool as its argument, found 0"):
        first(1)(0)


@both_ways
def test_a_primitive_calls_a_closure_and_exceptions_pass_through_it(checked):
    @primitive
    def twice(f: F, n: int) -> int:
        return f(f(n))

    doubled = begin(int) >> Int(5) >> Reduce(F) >> Grab >> Access(0) >> Access(0) >> Add >> Return
    assert run(doubled >> word(twice) >> Return, checked) == 20
    failing = begin(int) >> Try(int) >> Int(5) >> Reduce(F) >> Grab >> Make(DivisionByZero) >> Raise
    assert run(failing >> word(twice) >> Return >> Int(-1) >> Return >> Return, checked) == -1


def test_a_callback_is_held_to_the_primitives_annotation():
    @primitive
    def wrong_argument(f: F) -> int:
        f(True)
        return 0

    @primitive
    def ignore_result(f: F) -> int:
        f(1)
        return 0

    assert run(reduce(identity(), ignore_result(ret())), checked=True) == 0
    with pytest.raises(StuckError, match="requires int as its argument, found true"):
        run(reduce(identity(), wrong_argument(ret())), checked=True)
    with pytest.raises(StuckError, match="must return int, found true"):
        run(reduce(grab(bool_(True, ret())), ignore_result(ret())), checked=True)


class Shape(Data): ...


class Dot(Constructor[Shape, Nil]): ...


class Line(Constructor[Shape, Cons[int, Nil]], rank=1): ...


@both_ways
def test_data(checked):
    line = begin(int) >> Int(7) >> Make(Line)
    assert run(line >> Case(Dot) >> Int(0) >> Return >> Open(Line) >> Return, checked) == 7
    with pytest.raises(UncaughtError, match="Match_failure"):
        run(line >> Open(Dot) >> Int(0) >> Return, checked)


def test_data_is_guarded():
    with pytest.raises(StuckError, match=r"Make\(Line\) requires exactly int"):
        run(begin(int) >> Const(True) >> Make(Line) >> Return, checked=True)
    with pytest.raises(StuckError, match=r"Open\(Dot\) requires Shape"):
        run(begin(int) >> Make(DivisionByZero) >> Open(Dot) >> Return, checked=True)


@pytest.mark.parametrize("constant", [True, None, "a", b"a", 1.5])
def test_constants(constant):
    assert run(begin(object) >> Const(constant) >> Return, checked=True) is constant


def test_a_primitive_may_use_pythons_own_types():
    @primitive
    def digits(n: int) -> tuple[int, ...]:
        return tuple(map(int, str(n)))

    @primitive
    def first(items: Sequence[int], otherwise: Any) -> int | None:
        return items[0] if items else otherwise

    assert run(int_(0, int_(42, digits(first(ret())))), checked=True) == 4
    with pytest.raises(StuckError, match="requires Sequence"):
        run(int_(0, int_(42, first(ret()))), checked=True)


def test_an_unset_global_raises_failure():
    with pytest.raises(UncaughtError, match="global g is not set"):
        run(begin(int) >> GetGlobal(Global("g")) >> Return)


@pytest.mark.parametrize("make", [lambda: int_(2**62, ret()), lambda: access(-1, ret())])
def test_an_impossible_operand_is_refused(make):
    with pytest.raises(ValueError, match="requires"):
        make()


def test_importing_brings_the_embedding_alone_and_changes_nothing():
    script = """if True:
        import gc, sys
        before = sys.getrecursionlimit(), gc.get_threshold()
        from typed_zinc import int_, ret, run
        assert run(int_(1, ret())) == 1
        heavy = {"beartype", "lark", "click", "mypy", "typed_zinc.zinc", "typed_zinc.frontend"}
        assert not heavy & set(sys.modules)
        from typed_zinc.program import Program
        Program.parse("1").code
        assert before == (sys.getrecursionlimit(), gc.get_threshold())
    """
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
