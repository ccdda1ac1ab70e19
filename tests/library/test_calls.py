"""Calling the sample library: what crosses, what is refused, and what is raised."""

import copy
import subprocess
import sys
import threading
from collections import deque, namedtuple
from dataclasses import FrozenInstanceError
from enum import StrEnum
from fractions import Fraction
from itertools import permutations
from unittest import mock

import pytest

from typed_zinc.library import Array, BoundaryError, OCamlError, Ref, Some


def test_scalars(lib):
    assert (lib.add(1, 2), lib.add(2**62 - 1, 1), lib.add(True, 1)) == (3, -(2**62), 2)
    assert (lib.half(3), lib.answer(), lib.answer(None), lib.primes) == (1.5, 42, 42, [2, 3, 5])
    assert (lib.scale(2, by=3), lib.scale(2, offset=1, by=3)) == (6, 7)


def test_strings_are_utf_8_and_other_bytes_survive(lib):
    assert lib.length("é") == 2
    assert lib.text("a\udcff\0é") == "a\udcff\0é"
    assert [lib.code(lib.chr(n)) for n in range(256)] == list(range(256))


def test_any_sequence_goes_in_and_a_list_comes_out(lib):
    assert [lib.sum(xs) for xs in ([1, 2], (1, 2), range(3), deque([1, 2]))] == [3] * 4
    assert lib.range(3) == [0, 1, 2] and type(lib.range(0)) is list


def test_data(lib):
    assert lib.norms([lib.Point(1, 0.5), lib.Point(x=2, y=1)]) == [1.5, 3.0]
    assert lib.next(lib.Blue()) == lib.Red() and isinstance(lib.Red(), lib.Colour)
    assert lib.insert("b", lib.Leaf()) == lib.Node(lib.Leaf(), "b", lib.Leaf())
    options = [None, Some(None), Some(7)]
    assert [lib.nest(n) for n in (0, 1, 7)] == options
    assert [lib.nested(option) for option in options] == [0, 1, 7]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda lib: lib.add(1, "2"), r"^add\(\): parameter y requires int, found '2' \(str\)$"),
        (lambda lib: lib.add(1.0, 2), "parameter x requires int"),
        (lambda lib: lib.add(2**62, 0), "63 bits"),
        (lambda lib: lib.add(10**5000, 0), "63 bits"),
        (lambda lib: lib.half(10**400), "requires float, found <an int of 1,329 bits>$"),
        (lambda lib: lib.text(b"a"), "requires str"),
        (lambda lib: lib.text("\ud800"), "UTF-8"),
        (lambda lib: lib.code("é"), "one byte"),
        (lambda lib: lib.answer(0), "requires None"),
        (lambda lib: lib.sum({1}), "a sequence of int"),
        (lambda lib: lib.sum([*range(10_000), None, 1]), r"arg1\[10000\] requires int"),
        (lambda lib: lib.norms([lib.Point(1, "y")]), r"points\[0\]\.y requires float"),
        (lambda lib: lib.swap([1, 2]), "requires tuple"),
        (lambda lib: lib.swap((1, 2, 3)), "requires tuple"),
        (lambda lib: lib.next(lib.Red), r"requires Red \| Green \| Blue"),
        (lambda lib: lib.nested(7), r"requires Some\["),
        (lambda lib: lib.scale(1, by=None), "parameter by"),
        (lambda lib: lib.map(3, []), "requires Callable"),
        (lambda lib: lib.guard(lambda: "one"), r"guard\(\): parameter f: its result requires int"),
        (lambda lib: lib.adder(0)[0]("x"), "parameter 1 requires int"),
        (lambda lib: lib.Stack.sum([1]), r"Stack.sum\(\): parameter arg1 requires Stack.T\[int\]"),
        (lambda lib: lib.sort_array([2, 1]), "pass an Array"),
        (lambda lib: lib.total(Array([1, "2"])), r"\[1\] requires int"),
        (lambda lib: lib.squares(2).__setitem__(0, "x"), r"Array\[0\] requires int"),
    ],
)
def test_a_wrong_value_is_refused_with_its_place(lib, call, said):
    with pytest.raises(BoundaryError, match=said):
        call(lib)


def test_a_type_variable_carries_any_object_unchanged(lib):
    for value in (object(), [1], (1, [2]), {}, len, 10**30, "\ud800", b"a", None, lib.Red(), 0.5):
        assert lib.same(value) is value
        assert lib.swap((value, 1))[1] is value
    assert lib.map(lambda n: [n], ["a", 1]) == [["a"], [1]]
    assert lib.fold(lambda text, n: text + str(n), "", [1, 2]) == "12"


def test_ocaml_compares_such_objects_as_python_does(lib):
    for values in (
        [3, 1.5, 10**30, 2],
        ["é", "z", "\ud800", "a"],
        [(1, "b"), (0.5, "z"), (1, "a")],
    ):
        assert lib.sort(values) == sorted(values)
    assert lib.sort([lib.Blue(), lib.Red(), lib.Green()]) == [lib.Red(), lib.Green(), lib.Blue()]
    assert lib.mem({"a": 1}, [1, "a", None, {}, {"a": 1}])
    assert not lib.mem(object(), [object(), 1j, len])


class Unordered:
    def __init__(self, key):
        self.key = key

    def __eq__(self, other):
        return self.key[0] == other.key[0]

    def __hash__(self):
        return hash(self.key[0])


@pytest.mark.parametrize(
    "values",
    [
        [{1}, {2}, frozenset([1]), {1, 2}, {2}],
        [{"a": 1, "b": 2}, {"a": 2}, {"b": 2, "a": 1}, {}],
        [1, 2.0, frozenset(), 1.0, "a"],
        [Unordered(key) for key in "abab"],
    ],
)
def test_objects_that_python_does_not_order_get_one_order(lib, values):
    distinct = [value for at, value in enumerate(values) if value not in values[:at]]
    first, *others = [lib.distinct(each) for each in permutations(values)]
    assert len(first) == len(distinct) and all(other == first for other in others)


def test_equal_keys_of_different_classes_are_one_key(lib):
    word, pair = StrEnum("Word", "a").a, namedtuple("Pair", "x y")(1, 2.0)
    for keys in [
        (1, 1.0, True, Fraction(1)),
        ("a", word),
        ((1, 2), pair),
        ([{3}], [frozenset([3])]),
    ]:
        for stored, asked in permutations(keys, 2):
            lib.Table.set(table := lib.Table.create(), stored, "found")
            assert lib.Table.get(table, asked) == "found", (stored, asked)
    lib.Table.set(table := lib.Table.create(), 1, "found")
    assert [lib.Table.get(table, key) for key in (1.5, "1", float("nan"))] == [None] * 3


def test_what_an_objects_comparison_raises_is_pythons(lib):
    with pytest.raises(IndexError):
        lib.mem(Unordered(""), [Unordered("")])


def test_a_callback_gets_the_very_objects_of_a_type_variable(lib):
    values = [lib.Point(1, 2.0), lib.Poly([])]
    assert [*map(id, lib.map(lambda value: value, values))] == [*map(id, values)]


def test_many_merges_leave_the_first_handle_usable(lib):
    first = merged = lib.Stack.push([1], lib.Stack.empty())
    for _ in range(1_500):
        merged = lib.Stack.append(merged, lib.Stack.empty())
    assert lib.Stack.top(lib.Stack.push(2, first)) == 2


def test_a_cell_within_a_record_says_what_a_variable_is(lib):
    lib.store([2], slot := lib.slot())
    assert slot.place.contents == [2]


def test_a_function_can_be_wrapped_before_its_first_call(lib):
    with mock.patch.object(lib, "spied", wraps=lib.spied) as spy:
        assert lib.spied(1) == 2 and spy.called


def test_a_handle_goes_between_polymorphic_and_exact_functions(lib):
    stack = lib.Stack
    assert stack.sum(stack.push(1, stack.push(2, stack.empty()))) == 3
    assert stack.top(stack.push(5, stack.range(3))) == 5
    assert stack.xs(stack.push(lib.Point(4, 0.0), stack.empty())) == [4]
    assert stack.top(stack.push("a", stack.push(1, stack.empty()))) == "a"
    for wrong in ("a", [1], 2**70):
        with pytest.raises(BoundaryError, match="OCaml holds it as"):
            stack.sum(stack.push(wrong, stack.push(1, stack.empty())))
    with pytest.raises(BoundaryError, match="parameter x requires int"):
        stack.push("a", stack.range(1))


def test_functions_within_a_handle_keep_their_convention(lib):
    parser = lib.Parser
    assert parser.run(parser.many(parser.either(parser.digit, parser.digit)), "12a") == [1, 2]
    assert parser.run(parser.either(parser.letters, parser.letters), "a") == ["a"]


def test_a_hash_table_is_shared_by_both_kinds_of_function(lib):
    table, keys = lib.Table.create(), ["a", (1, 2), frozenset([3]), 2**70, [4]]
    for at, key in enumerate(keys):
        lib.Table.set(table, key, at)
    assert [lib.Table.get(table, copy.deepcopy(key)) for key in keys] == [0, 1, 2, 3, 4]
    lib.Table.set(words := lib.Table.create(), "a", 5)
    lib.Table.count(words, "a")
    assert lib.Table.get(words, "a") == 6
    assert lib.Table.get(lib.Table.shapes(), lib.Poly([])) == "poly"


def test_a_handle_is_opaque(lib):
    handle = lib.Stack.range(2)
    assert repr(handle) == "<abstract Stack.T>" and handle != lib.Stack.range(2)
    for misuse in (lib.Stack.T, lambda: lib.Stack.T(None), lambda: copy.deepcopy(handle)):
        with pytest.raises(TypeError):
            misuse()


def test_no_conversion_recurses(lib):
    assert lib.sum(lib.range(20_000)) == 199_990_000
    assert lib.depth(lib.spine(3_000, lib.Leaf())) == 3_000


def test_what_is_shared_stays_shared_and_a_cycle_is_refused(lib):
    assert lib.depth(lib.full(200)) == 200
    (children := []).append(rose := lib.Rose(children))
    with pytest.raises(BoundaryError, match="contains itself"):
        lib.rose(rose)


def test_a_change_is_seen_from_both_sides(lib):
    lib.sort_array(words := Array(["b", "c", "a"]))
    lib.increment(number := Ref(1))
    lib.bump(counter := lib.Counter("n", 0))
    lib.look(circle := lib.Circle(1.0, 0))
    lib.upper(data := Array("ab"))
    assert (words, number, counter.count, circle.seen) == (["a", "b", "c"], Ref(2), 1, 1)
    assert data == ["A", "B"]
    lib.keep(numbers := Array([1, 2]))
    numbers[0] = 10
    lib.touch()
    assert numbers == [11, 2] and lib.total(numbers) == 13 and lib.kept.contents is numbers
    assert "count" not in vars(counter)
    assert copy.deepcopy(counter) == lib.Counter("n", 1)


def test_a_change_that_would_be_lost_is_refused(lib):
    cell = lib.Cell(None, [1])
    cell.next = cell
    assert lib.is_loop(cell) and cell.next is cell
    with pytest.raises(TypeError, match="a copy"):
        cell.items.append(2)
    cell.items = [*cell.items, 2]
    assert cell.items == [1, 2]
    with pytest.raises(TypeError, match="a copy"):
        lib.rows.contents[0][1].append(2)
    with pytest.raises(FrozenInstanceError):
        lib.Counter("a", 0).name = "b"


def test_an_object_that_crosses_at_two_types_at_once_is_linked_once(lib):
    cell = lib.Cell(None, [])
    assert lib.mark((cell, cell)).contents is cell and cell.items == [1]


def test_two_threads_that_pass_a_new_array_share_it(lib):
    other = threading.Thread(target=lambda: lib.touch_first(numbers))

    class Slow(Array):
        def __iter__(self):
            if other.ident is None:
                other.start()
                other.join(0.05)
            return super().__iter__()

    lib.touch_first(numbers := Slow([0]))
    other.join()
    assert numbers == [2]


def test_exceptions_arrive_as_classes(lib):
    with pytest.raises(lib.Bad) as raised:
        lib.fail("x")
    assert raised.value.args == ("x", 1) == (raised.value.arg1, raised.value.arg2)
    with pytest.raises(lib.Located) as raised:
        lib.locate(3)
    assert (raised.value.line, raised.value.args_) == (3, "a")
    with pytest.raises(lib.Division_by_zero):
        lib.divide(1, 0)
    with pytest.raises(lib.Failure, match="hd"):
        lib.head([])
    with pytest.raises(lib.Assert_failure):
        lib.impossible()
    with pytest.raises(OCamlError, match="Hidden"):
        lib.local()
    with pytest.raises(RecursionError, match="stack overflow"):
        lib.endless(0)


@pytest.mark.parametrize(
    "error", [IndexError(), ZeroDivisionError(), RecursionError(), StopIteration(), SystemExit()]
)
def test_a_python_exception_passes_ocamls_handlers_unharmed(lib, error):
    def callback():
        raise error

    with pytest.raises(type(error)) as raised:
        lib.guard(callback)
    assert raised.value is error and error.__context__ is None


def test_a_callback_may_raise_the_librarys_exceptions(lib):
    error = lib.Bad("x", 2)

    def callback(*_):
        raise error

    assert lib.guard(callback) == lib.guard(lib.local) == -1
    with pytest.raises(lib.Bad) as raised:
        lib.map(callback, [1])
    assert raised.value is error


def test_an_exception_that_a_callback_raised_does_not_come_again(lib):
    lib.guard(mock.Mock(side_effect=(error := lib.Not_found())))
    with pytest.raises(lib.Not_found) as raised:
        lib.absent()
    assert raised.value is not error


def test_endless_recursion_through_or_inside_a_callback_is_an_error(lib):
    def again():
        return lib.guard(again)

    deep = lib.spine(12_000, lib.Leaf())
    for callback in (again, lambda: len(repr(deep))):
        with pytest.raises(RecursionError):
            lib.guard(callback)


def test_threads(lib):
    table, meeting, results = lib.Table.create(), threading.Barrier(4, timeout=60), []

    def work():
        for n in range(500):
            lib.Table.count(table, str(n % 50))
        results.append(lib.guard(meeting.wait) >= 0 and lib.depth(lib.spine(1_500, lib.Leaf())))

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [1_500] * 4
    assert [lib.Table.get(table, str(n)) for n in range(50)] == [40] * 50


def test_in_a_process_of_its_own_under_optimisation(path):
    script = """
import sys, lib
print("a"); lib.say("b\\n"); print("c")
try: lib.sum([1, "2"])
except TypeError: print("refused")
print([m for m in sys.modules if m.split(".")[0] in ("lark", "tree_sitter", "mypy")
       or m.startswith(("typed_zinc.frontend", "typed_zinc.zinc", "typed_zinc.program"))])
"""
    printed = subprocess.check_output([sys.executable, "-OO", "-c", script], cwd=path.parent)
    assert printed == b"a\nb\nc\nrefused\n[]\n"
