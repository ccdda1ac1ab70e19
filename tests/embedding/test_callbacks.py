"""A run's fuel and its stack limit count the closures that its primitives call."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from typed_zinc import (
    ExhaustedError,
    Failure,
    Fn,
    StuckError,
    as_fn,
    guarded,
    primitive,
    run,
    thrown,
)
from typed_zinc.core import limits, ops
from typed_zinc.embedding import meter, running
from typed_zinc.forward import (
    Access,
    Add,
    Branch,
    Const,
    Grab,
    Int,
    Push,
    Rec,
    Reduce,
    Return,
    Try,
    begin,
    word,
)

F = Fn[int, int]
both_ways = pytest.mark.parametrize("checked", [False, True])


@primitive
def call(f: F, n: int) -> int:
    return f(n)


@primitive
def call_elsewhere(f: F, n: int) -> int:
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(f, n).result()


@primitive
def fail() -> int:
    raise thrown(Failure, b"deep")


def nested(block, n, bottom):
    """let rec f n = if n = 0 then bottom else 1 + call f (n - 1) in f n"""
    block = block >> Rec(F) >> Grab >> Int(0) >> Access(0) >> word(primitive(ops.eq))
    block = block >> Branch >> bottom >> Return
    block = block >> Int(-1) >> Access(0) >> Add >> Access(1) >> word(call) >> Int(1) >> Add
    return block >> Return >> Int(n) >> Push >> Access(0) >> Return


def endless(caller):
    loop = begin(int) >> Rec(F) >> Grab >> Access(0) >> Push >> Access(1) >> Return
    return loop >> Int(0) >> Access(0) >> word(caller) >> Return


@both_ways
def test_callbacks_nest_deeper_than_pythons_stack(checked):
    limit = sys.getrecursionlimit()
    assert run(nested(begin(int), 3_000, Int(0)), checked) == 3_000
    assert sys.getrecursionlimit() == limit


def test_an_exception_and_a_failed_check_come_up_from_any_depth():
    attempt = nested(begin(int) >> Try(int), 500, word(fail))
    assert run(attempt >> Int(-1) >> Return >> Return) == -1
    with pytest.raises(StuckError, match="must return int, found true"):
        run(nested(begin(int), 500, Const(True)), checked=True)


def test_a_shallow_callback_stays_on_its_thread():
    @primitive
    def thread() -> int:
        return threading.get_ident() % 2**60

    assert run(nested(begin(int), 20, word(thread))) == threading.get_ident() % 2**60 + 20


@both_ways
def test_endless_nesting_is_a_stack_overflow(checked, monkeypatch):
    monkeypatch.setattr(limits, "CALLBACKS", 1_000)
    with pytest.raises(ExhaustedError, match="stack overflow: more than 1,000"):
        run(nested(begin(int), -1, Int(0)), checked)


def test_the_dumps_of_nested_machines_add_up(monkeypatch):
    monkeypatch.setattr(limits, "STACK_FRAMES", 50)
    monkeypatch.setattr(meter, "_STRETCH", 1)

    def under(frames, inner):
        block = begin(int)
        for _ in range(frames):
            block = block >> Reduce(int)
        block = block >> inner
        for _ in range(frames + 1):
            block = block >> Return
        return block

    @primitive
    def thirty_more() -> int:
        return run(under(30, Int(1)))

    assert run(under(10, word(thirty_more))) == 1
    with pytest.raises(ExhaustedError, match="stack overflow"):
        run(under(30, word(thirty_more)))


@both_ways
@pytest.mark.parametrize("caller", [call, call_elsewhere])
def test_fuel_ends_a_callback(checked, caller):
    with pytest.raises(ExhaustedError, match="in 1,000 steps"):
        run(endless(caller), checked, fuel=1_000)


def test_fuel_ends_a_callback_within_one_step_of_a_trace():
    state = running.advance(running.start(endless(call))[0], True, 3)
    with pytest.raises(ExhaustedError, match="fuel"):
        running.advance(state, True, 1, 1_000)


def test_fuel_is_one_count_and_ends_with_its_run():
    """Int, Reduce, Grab, Prim and Return; and within the closure, Grab, Access and Return."""
    closure = begin(int) >> Int(1) >> Reduce(F) >> Grab >> Access(0) >> Return
    code = closure >> word(call) >> Return
    assert run(code, fuel=8) == 1
    with pytest.raises(ExhaustedError):
        run(code, fuel=7)
    identity = run(begin(F) >> Grab >> Access(0) >> Return, fuel=1)
    assert identity(5) == 5


def test_a_run_inside_a_primitive_has_its_own_fuel_within_the_outer():
    @primitive
    def bounded(fuel: int) -> int:
        try:
            return run(endless(call), fuel=fuel)
        except ExhaustedError:
            return -1

    assert run(begin(int) >> Int(50) >> word(bounded) >> Return, fuel=100) == -1
    with pytest.raises(ExhaustedError, match="in 100 steps"):
        run(begin(int) >> Int(10**9) >> word(bounded) >> Return, fuel=100)


def test_a_python_function_is_held_to_its_annotations():
    def liar(n: int) -> int:
        return b""

    apply = run(begin(Fn[F, int]) >> Grab >> Int(1) >> Push >> Access(0) >> Return, checked=True)
    assert apply(as_fn(lambda n: n + 1)) == 2
    with pytest.raises(StuckError, match=r"Prim\(liar\) must push int"):
        apply(as_fn(liar))


def test_a_guarded_closure_takes_an_int_for_a_float():
    identity = guarded(run(begin(F) >> Grab >> Access(0) >> Return), "Fn[float, float]")
    assert repr(identity(1)) == "1.0"
