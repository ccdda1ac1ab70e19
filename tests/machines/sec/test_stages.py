"""The seven stages agree with each other and with the main checker, on ill-typed terms too."""

import re
from importlib import import_module
from pkgutil import iter_modules

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.pretty import show_term
from typed_zinc.core.types import BOOL, INT, show_type
from typed_zinc.machines import sec
from typed_zinc.machines.environment import lookup
from typed_zinc.machines.sec import stages
from typed_zinc.machines.sec.rules import extend
from typed_zinc.machines.sec.stages.s6_small_step import step
from typed_zinc.machines.sec.syntax import translate
from typed_zinc.program import Program
from typed_zinc.testing import terms

STAGES = [import_module(f"{stages.__name__}.{each.name}") for each in iter_modules(stages.__path__)]

USES = re.compile(r"(?<![\\\w])(?<!rec )(?:\d+|true|false|[xyfzn](?! =|:))\b|\b(?:int|bool)\b")


def verdict(stage, text):
    try:
        return show_type(stage.type_check(translate(Program.parse(text).term)))
    except IllTypedError as error:
        return type(error), error.message, error.span.column


def agreed(text):
    first, *rest = [verdict(stage, text) for stage in STAGES]
    assert rest == [first] * 6
    return first


@st.composite
def damaged(draw):
    """A well-typed term, with one annotation, constant or variable changed."""
    text = show_term(draw(terms(None, annotated=True)))
    found = draw(st.sampled_from(list(USES.finditer(text))))
    words = ["x", "y", "f", "1", "true", r"(\z:int. z)"]
    if found[0] in ("int", "bool"):
        words = ["int", "bool", "(int -> int)"]
    return text[: found.start()] + draw(st.sampled_from(words)) + text[found.end() :]


@settings(max_examples=40)
@given(terms(None, annotated=True))
def test_stages_give_the_type_of_the_main_checker(term):
    text = show_term(term)
    assert agreed(text) == Program.parse(text).check()


@settings(max_examples=120)
@given(damaged())
def test_stages_refuse_what_the_main_checker_refuses(text):
    found = agreed(text)
    try:
        assert found == Program.parse(text).check()
    except IllTypedError as error:
        assert isinstance(found, tuple)
        if "rec" not in text:  # There, sec knows the binders' types before it reads the body.
            assert found[1:] == (error.message, error.span.column)


@pytest.mark.parametrize(
    ("text", "kind", "column"),
    [
        (r"(\x:int. x) x", sec.UndefinedIdentifierError, 13),
        (r"(let y = 1 in y) + y", sec.UndefinedIdentifierError, 20),
        (r"(let rec f (n:int) = n in f) (f 1)", sec.UndefinedIdentifierError, 31),
        (r"\x:int. x 1", sec.NonArrowError, 9),
        (r"(\x:int. x) true", sec.ParameterMismatchError, 13),
        (r"\x:bool. (\x:int. x) x", sec.ParameterMismatchError, 22),
        (r"1 + true", sec.ParameterMismatchError, 5),
        (r"if 1 then 2 else 3", sec.ParameterMismatchError, 4),
        (r"if true then 2 else false", sec.ParameterMismatchError, 21),
        (r"let rec f (n:int) = f true in f", sec.ParameterMismatchError, 23),
        (r"let rec f (n:int) = f n + 1 < 2 in f", sec.ParameterMismatchError, 21),
        (r"let rec f (n:int) = f in f", sec.ParameterMismatchError, 21),
        (
            r"let rec f (n:int) = f n in let v = f 0 in if v then v + 1 else 0",
            sec.ParameterMismatchError,
            53,
        ),
    ],
)
def test_each_kind_of_error_has_its_place(text, kind, column):
    found, _, place = agreed(text)
    assert (found, place) == (kind, column)
    with pytest.raises(IllTypedError):
        Program.parse(text).check()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\x:bool. (\x:int. \y:bool. x) 1 x", "bool -> int"),
        (r"let x = true in if (let x = 1 in x = 1) then x else x", "bool"),
        (r"let rec f (n:int) = if n = 0 then 1 else n * f (n - 1) in f", "int -> int"),
        (r"let rec f (n:int) = f n in f", "int -> 'a"),
        (r"let rec f (n:int) = f n in if f 0 then f 1 true else 2", "int"),
    ],
)
def test_types(text, expected):
    assert agreed(text) == expected


@settings(max_examples=40)
@given(terms(None, annotated=True))
def test_theorem_1_1_checking_a_term_only_pushes_its_type(term):
    """⟨S, Γ, e·C⟩ ⇒* ⟨τ·S, Γ, C⟩, which the machine as printed breaks by changing Γ."""
    below, env, after = Chain(BOOL, None), extend(None, "x", INT), Chain(translate(term), None)
    s, e, c = below, env, Chain(translate(term), after)
    while c is not after:
        s, e, c = step(s, e, c)
    assert e is env
    assert s.rest is below
    assert show_type(s.top) == Program.parse(show_term(term)).check()


def test_an_environment_is_unchanged_by_its_extensions():
    root = extend(None, "x", INT)
    left, right = extend(extend(root, "x", BOOL), "y", INT), extend(root, "z", BOOL)
    seen = [[lookup(env, name) for name in "xyz"] for env in (left, right, root, left)]
    assert [[found and found.body for found in row] for row in seen] == [
        [BOOL, INT, None],
        [INT, None, BOOL],
        [INT, None, None],
        [BOOL, INT, None],
    ]


@pytest.mark.parametrize("stage", STAGES, ids=lambda stage: stage.__name__.rpartition(".")[2])
def test_no_stage_runs_out_of_stack(stage):
    assert verdict(stage, "let a = 1 in " + "let b = a in " * 1500 + "b" + " + b" * 1500) == "int"
