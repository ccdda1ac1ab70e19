"""`execute`: values and errors as Python sees them."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, UncaughtError
from typed_zinc.core.values import show_value
from typed_zinc.engine import execute
from typed_zinc.program import Program

SUM = "let rec sum n = if n = 0 then 0 else n + sum (n - 1) in sum"


def value(source, language="lam"):
    return execute(Program.parse(source, language))


def test_a_function_takes_its_arguments_singly_or_together():
    subtract = value(r"\a b c. a - b - c")
    from_ten = subtract(10)
    assert [from_ten(1)(2), from_ten(3, 4), subtract(1, 2, 3)] == [7, 3, -4]
    assert repr(from_ten) == "<fun>"


def test_python_functions_go_in_curried():
    apply = value(r"\f. f 1 2 + (\g. g 3 4) (\a b. a * b)")
    assert apply(lambda a: lambda b: a - b) == 11
    assert apply(value(r"\a b. a + b")) == 15


def test_a_type_variable_takes_anything():
    source = r"let rec f n k = if n = 0 then k n else f (n - 1) (\m. k m) in \x. f 3 (\n. x)"
    assert value(source)([len, "abc"]) == [len, "abc"]


@pytest.mark.parametrize("argument", [True, 1.0, "1", 2**62, None, abs])
def test_an_argument_of_the_wrong_type_is_refused(argument):
    with pytest.raises(TypeError, match="a value of type int is required"):
        value(r"\n. n + 1")(argument)


def test_so_is_such_a_result_of_a_python_function():
    with pytest.raises(TypeError, match="a value of type bool is required, found 1"):
        value(r"\f. if f 0 then 1 else 2")(lambda _: 1)


def test_a_python_functions_error_is_not_the_programs():
    code = "Grab; Try(Int(0); Push; Access(0); Return, Int(7); Return); Return"
    with pytest.raises(ZeroDivisionError):
        value(code, "zinc")(lambda n: 1 // n)


def test_data_comes_out_and_goes_back_in():
    code = """
        type box = Box of char * (box -> char)
        Reduce(Grab; Access(0); Open(Box); Return); Const('z'); Make(Box); Return"""
    box = value(code, "zinc")
    assert show_value(box) == "Box('z', <fun>)"
    _, _, (_, contents) = box.parts()
    assert contents(box) == "z"
    with pytest.raises(TypeError, match="type box is required"):
        contents(value(code, "zinc"))


def test_an_uncaught_exception_has_its_place():
    with pytest.raises(UncaughtError, match=r"<text>:2:14: error: uncaught exception Divisi"):
        value("\\a b.\n (7 / a) +  (7 / b)")(1, 0)


def test_a_returned_function_has_room_to_recurse():
    assert value(SUM)(50_000) == 50_000 * 50_001 // 2


def test_the_interpreters_settings_are_put_back(monkeypatch):
    monkeypatch.setattr(limits, "STACK_FRAMES", 10_000)
    before = sys.getrecursionlimit(), gc.get_threshold()
    with pytest.raises(ExhaustedError):
        value(SUM)(-1)
    assert (sys.getrecursionlimit(), gc.get_threshold()) == before


def test_threads_do_not_disturb_each_other():
    before = sys.getrecursionlimit(), gc.get_threshold()
    with ThreadPoolExecutor(4) as pool:
        sums = list(pool.map(lambda n: value(SUM)(n), [20_000] * 12))
    assert sums == [20_000 * 20_001 // 2] * 12
    assert (sys.getrecursionlimit(), gc.get_threshold()) == before
