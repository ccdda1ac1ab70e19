"""Users' Python primitives on the fast engine."""

import math
from typing import TypeVar

import pytest

from tests.engine.outcomes import outcome
from typed_zinc import Ref
from typed_zinc.engine import translate
from typed_zinc.program import Program

A = TypeVar("A")


def add(a: int, b: int) -> int:
    return math.gcd(a, b)


def seven() -> int:
    return 7


def shout(chars: list[str], last: Ref[str]) -> str:
    chars[0], last.contents = chars[0].upper(), chars[-1]
    return "!"


def first(items: list[A]) -> A:
    return items[0]


def itself(cell: Ref[A]) -> Ref[A]:
    return cell


def parsed(text):
    supplied = {"gcd": add, **{f.__name__: f for f in (seven, shout, first, itself)}}
    return Program.parse(f"{text}; Return", "zinc", primitives=supplied)


SHOUT = (
    "Const('a'); Int(2); Prim(array_make); Let; Const('z'); Prim(ref); Let;"
    "Access(0); Access(1); Prim(shout); Drop;"
)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Prim(seven); Int(21); Prim(gcd)", "7"),
        (f"{SHOUT} Access(1)", "[|'A'; 'a'|]"),
        (f"{SHOUT} Access(0)", "{contents = 'a'}"),
        ("Const('c'); Prim(ref); Int(1); Prim(array_make); Prim(first)", "{contents = 'c'}"),
        ("Int(1); Prim(ref); Let; Access(0); Access(0); Prim(itself); Prim(same)", "true"),
        ("Reduce(Grab; Int(1); Return); Int(1); Prim(array_make); Prim(first)", "<fun>"),
    ],
)
def test_values_go_in_and_out(text, value):
    assert outcome(parsed(text), "fast")[0] == outcome(parsed(text), "zinc")[0] == value


def test_a_printed_module_imports_its_primitives():
    exec(translate(parsed("Prim(seven); Int(21); Prim(gcd)")), namespace := {"__name__": "printed"})
    assert namespace["main"]() == 7
