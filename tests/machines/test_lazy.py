"""Call by need: it agrees with call by name, and evaluates each argument at most once."""

import random
from collections import Counter

import pytest

from typed_zinc.core import terms as t
from typed_zinc.core.errors import UncaughtError
from typed_zinc.machines import machine
from typed_zinc.machines.lazy import Update
from typed_zinc.program import Program
from typed_zinc.testing.term_strategies import TermMaker

LOOP = "let rec loop n = loop n in "


def fired(name, program):
    run, rules = machine(name).load(program), Counter()
    while run.result is None:
        rules[run.step()] += 1
    return run.result, rules


def random_programs(seed):
    maker = TermMaker(random.Random(seed).randrange)
    maker.data = True
    return [Program.of_term(maker.term(maker.type(), {}, 20)) for _ in range(80)]


def test_it_agrees_with_call_by_name_and_does_no_more():
    saved = 0
    for program in random_programs(1):
        (result, need), (expected, name) = fired("lazy-krivine", program), fired("krivine", program)
        assert result == expected
        assert need["Beta"] <= name["Beta"] and need["Branch"] <= name["Branch"]
        saved += name["Beta"] - need["Beta"]
    assert saved > 0


def test_no_thunk_is_entered_twice():
    for program in random_programs(2):
        run, marks = machine("lazy-krivine").load(program), {}
        while run.result is None:
            run.step()
            marks |= {id(entry): entry for entry in run.spine if isinstance(entry, Update)}
        assert len({mark.thunk for mark in marks.values()}) == len(marks)


@pytest.mark.parametrize(
    ("text", "by_need", "by_name"),
    [
        (r"(\x. x + x + x) (6 * 7)", 1, 3),
        (r"(\x. 0) (6 * 7)", 0, 0),
        (r"let x = 6 * 7 in (\y. (\z. z + y) y) x + x", 1, 3),
        (r"(\f. f 1 + f 2) (if 6 * 7 = 0 then \a. a else \a. 0)", 1, 2),
        (r"(\f. f 1 + f 2) ((\x y. x) (6 * 7))", 1, 2),
        ("let p = pair (6 * 7) 0 in pair (fst p + fst p) p", 1, 3),
        (r"let f = \u. 6 * 7 in f 0 + f 0", 2, 2),
    ],
)
def test_how_often_an_argument_is_evaluated(text, by_need, by_name):
    """Seen from outside: how often control is at the product."""
    program = Program.parse(text)
    for name, expected in (("lazy-krivine", by_need), ("krivine", by_name)):
        run, visits = machine(name).load(program), 0
        while run.result is None:
            visits += run.show().code == "6 * 7"
            run.step()
        assert visits == expected


def test_doubling_takes_linear_time():
    term = t.Lit(1)
    for _ in range(40):
        term = t.App(Program.parse(r"\x. x + x").term, term)
    assert machine("lazy-krivine").load(Program.of_term(term)).finish(400) == str(2**40)


def test_only_what_is_needed_fails():
    assert fired("lazy-krivine", Program.parse(LOOP + r"(\x y. 7) (loop 0) (1 / 0)"))[0] == "7"
    with pytest.raises(UncaughtError, match="Division_by_zero") as caught:
        fired("lazy-krivine", Program.parse(r"(\x. x) (1 / 0)"))
    assert caught.value.span.column == 10


def test_the_mark_is_on_the_spine_and_the_thunk_is_overwritten():
    run = machine("lazy-krivine").load(Program.parse("let x = 1 + 2 in x + x"))
    assert [run.step() for _ in range(3)] == ["Let", "Prim", "Force"]
    assert [cell.value for cell in run.show().stacks[1].cells] == ["#⟨1 + 2⟩", "x + □"]
    assert [run.step() for _ in range(5)] == ["Prim", "Operand", "Delta", "Update", "Operand"]
    assert [cell.value for cell in run.show().stacks[0].cells] == ["x = 3"]
