"""A user's function as a primitive: its type, and one outcome on every machine."""

import enum
from functools import partial
from typing import NewType, TypeVar

import pytest

from typed_zinc import Cons, Constructor, Exn, Failure, Fn, Nil, Ref, StuckError, ZincError, thrown
from typed_zinc.core import ops
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.supplied import by_name, primitive_of
from typed_zinc.core.types import show_type
from typed_zinc.machines import result_of
from typed_zinc.program import Program

A = TypeVar("A")
Table = list[list["A"]]


def typed(*annotations, body=lambda *_: None):
    """A function with these annotations on its parameters, and the last on its result."""
    names = [f"p{i}" for i in range(len(annotations) - 1)]
    function = eval(f"lambda {', '.join(names)}: body({', '.join(names)})", globals() | locals())
    function.__annotations__ = dict(zip([*names, "return"], annotations, strict=True))
    function.__name__ = "f"
    return function


@pytest.mark.parametrize(
    ("function", "types"),
    [
        (typed(None), "unit"),
        (typed(str, "bytes", float, bool, int), "char, string, float, bool, int"),
        (typed(Table, Ref["A"]), "'a array array, 'a ref"),
        (partial(typed(int, bytes, bool), 1), "string, bool"),
    ],
)
def test_its_type(function, types):
    operands, result = primitive_of(function).instantiate()
    names = {}
    assert ", ".join(show_type(t, names) for t in (*operands, result)) == types


@pytest.mark.parametrize(
    "hint",
    [
        list,
        int | None,
        tuple[int, int],
        Fn[int, int],
        object,
        NewType("Id", int),
        TypeVar("N", bound=int),
        "Missing",
        "1 +",
        3,
    ],
)
def test_what_the_machine_has_no_type_for_is_refused(hint):
    with pytest.raises(ZincError, match=r"no type of the machine|cannot check the annotation"):
        primitive_of(typed(hint, int))


@pytest.mark.parametrize(
    "supplied", [[len], [3], 3, {"a b": typed(int)}, [typed(int), typed(bool)], [lambda x: x]]
)
def test_what_is_no_primitive_is_refused(supplied):
    with pytest.raises(ZincError):
        by_name(supplied)


def test_a_standard_function_is_its_standard_primitive():
    assert primitive_of(ops.add) is PRIMITIVES["add"]
    assert not primitive_of(ops.add, "plus").standard


class Own(Constructor[Exn, Cons[int, Nil]]): ...


def raising(error):
    def body(*_):
        raise error

    return body


@pytest.mark.parametrize(
    ("function", "outcome"),
    [
        (typed(int, float, body=lambda n: n), "7.0"),
        (typed(int, list[float], body=lambda n: [n]), "[|7.0|]"),
        (typed(int, int, body=lambda _: enum.IntEnum("E", "one").one), "1"),
        (typed(A, list[A], body=lambda a: [a, a]), "[|7; 7|]"),
        (typed(int, int, body=raising(thrown(Failure, b"no"))), 'exception Failure("no")'),
        (typed(int, int, body=lambda _: True), "f must return int, found True"),
        (typed(int, int, body=lambda _: 2**62), "f must return an int of 63 bits"),
        (typed(int, str, body=str), "'7'"),
        (typed(int, str, body=lambda _: "seven"), "for a string, use bytes"),
        (typed(int, list[int], body=lambda _: [0] * 99 + [None]), "must return int, found None"),
        (typed(A, A, body=lambda _: b""), "only what it was given"),
        (typed(int, int, body=lambda n: n // 0), "f raised Python's ZeroDivisionError"),
        (typed(int, int, body=lambda n: [][n]), "f raised Python's IndexError"),
        (typed(int, int, body=raising(thrown(Own, 1))), "and raised Own(1)"),
    ],
)
def test_one_outcome_everywhere(function, outcome):
    def shown(run):
        try:
            return run()
        except ZincError as error:
            return error.message

    program = Program.parse("Int(7) · Prim(f) · Return", "zinc", primitives=[function])
    outcomes = {shown(partial(result_of, program, name)) for name in ("zinc", "zinc-rules", "fast")}
    assert len(outcomes) == 1
    assert outcome in outcomes.pop()


def test_an_operand_that_it_spoils_is_found():
    spoil = primitive_of(typed(list[int], None, body=lambda items: items.append("x")))
    with pytest.raises(StuckError, match="f must leave in operand 1 int, found 'x'"):
        spoil.function([1])
