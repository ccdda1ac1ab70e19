"""Types, their unifier and their printer."""

import pytest

from typed_zinc.core.errors import LimitError
from typed_zinc.core.types import BOOL, INT, TCon, TVar, arrow, ground, head, show_type, variables
from typed_zinc.core.unify import MismatchError, generalise, unify


def test_equal_ground_types_are_one_object():
    assert arrow(INT, BOOL) is arrow(INT, BOOL)
    assert arrow(INT, BOOL) is not arrow(BOOL, INT)
    assert ground(arrow(TVar(), BOOL)) is arrow(INT, BOOL)


def test_unification_solves_both_sides():
    a, b = TVar(), TVar()
    unify(left := arrow(a, BOOL), arrow(arrow(b, b), b))
    assert show_type(left) == "(bool -> bool) -> bool"


def test_a_mismatch_says_whether_it_is_a_cycle():
    a = TVar()
    for left, right, cyclic in [(a, arrow(a, INT), True), (INT, BOOL, False)]:
        with pytest.raises(MismatchError) as caught:
            unify(left, right)
        assert caught.value.cyclic is cyclic


def test_a_variable_of_an_outer_let_is_not_generalised():
    outer, inner, escaped = TVar(0), TVar(1), TVar(1)
    unify(outer, TCon("ref", (escaped,)))
    assert generalise(arrow(inner, escaped), 0).params == (inner,)


def test_a_shared_type_is_measured_as_a_tree():
    type_ = TVar()
    for _ in range(40):
        type_ = arrow(type_, type_)
    assert len(show_type(type_, width=50)) == 50
    with pytest.raises(LimitError):
        ground(type_)


def test_variables_are_named_as_ocaml_names_them():
    names = {}
    assert [show_type(TVar(), names) for _ in range(28)][24:] == ["'y", "'z", "'a1", "'b1"]


def test_a_type_whose_variables_are_solved_becomes_its_ground_type():
    unknowns = [TVar() for _ in range(20)]
    wide, last = TCon("*", tuple(unknowns)), unknowns.pop()
    for unknown in unknowns:
        unify(unknown, INT)
    assert variables(wide) == [last] and head(wide) is wide
    unify(last, BOOL)
    assert variables(wide) == [] and head(wide) is TCon("*", (*[INT] * 19, BOOL))
