"""The syntax, types and specialisation of `.lam`. The expected types are OCaml's."""

import pytest
from hypothesis import given

from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, LimitError, MalformedError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.pretty import show_term
from typed_zinc.program import Program
from typed_zinc.testing import terms


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3 - 4 - 1", 2),
        ("(λx y. x - y) 9 4", 5),
        (r"(\f:int -> int. f 1) \x. x + 1", 2),
        (r"(\(x:int) (y:bool). x) 1 true", 1),
        ("let a = 1; b = a + 1; a = b * 5 in a", 10),
        ("let f x y = x * y in f 6 7", 42),
        ("1 + if 1 <> 2 then 2 else 3 + 4", 3),
        ("-7 / 2 * 10 + -7 mod 2", -31),
        ("7 mod -2 + 7 / -2", -2),
        ("4611686018427387903 + 1", -(2**62)),
        ("(-4611686018427387904) / -1", -(2**62)),
        ("(* a (* nested *) comment *) 1 -- and another", 1),
        ("let x' = 1; letter = 2; été = 3 in x' + letter + été", 6),
    ],
)
def test_values(text, value):
    assert evaluate(Program.parse(text).specialised) == value


@pytest.mark.parametrize(
    ("text", "type_"),
    [
        (r"\f x. f x", "('a -> 'b) -> 'a -> 'b"),
        (r"\f g x. f x (g x)", "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c"),
        (r"let id = \x. x in id id", "'a -> 'a"),
        (r"\x:bool. x", "bool -> bool"),
        ("let rec f x = f x in f", "'a -> 'b"),
        (r"\x. let y = x in y + 1", "int -> int"),
    ],
)
def test_principal_types(text, type_):
    assert Program.parse(text).check() == type_


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("true + 1", 1, "type int is required here, found bool"),
        ("if 1 then 2 else 3", 4, "type bool is required here, found int"),
        ("if true then 1 else false", 21, "type int is required here, found bool"),
        ("1 2", 1, "a function is required here, found int"),
        (r"\x. x x", 7, "occurs check"),
        (r"(\x. x) y", 9, "unbound variable y"),
        (r"\f. if f true then f 1 else 0", 22, "type bool is required"),
        (r"let f = (\x. x) (\x. x) in if f true then f 1 else 0", 45, "type bool is required"),
        (r"\x. let y = x in if y then y + 1 else 0", 28, "type int is required"),
    ],
)
def test_type_errors(text, place, message):
    with pytest.raises(IllTypedError, match=message) as caught:
        Program.parse(text).check()
    assert caught.value.span.column == place


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(1", r"`\)` is required here, found the end of the text"),
        ("1 +", "a term is required"),
        (r"\x 1", "`.` is required here, found `1`"),
        ("let x = 1", "`in` is required"),
        ("let rec x = 1 in x", "requires a function"),
        ("1 $ 2", r"`\$` cannot stand here"),
        ("12ab", "a decimal integer is required"),
        ("4611686018427387904", "out of range"),
        ("9" * 10_000, "out of range"),
        (r"\x:float. x", "int or bool"),
        (r"\_. _", "may be bound but not used"),
        ("-- nothing", "empty"),
    ],
    ids=lambda text: text[:30],
)
def test_syntax_errors(text, message):
    with pytest.raises(MalformedError, match=message):
        Program.parse(text).check()


@given(terms(None, annotated=True))
def test_terms_print_and_read_back(term):
    again = Program.parse(show_term(term)).term
    assert list(map(type, t.subterms(again))) == list(map(type, t.subterms(term)))
    assert show_term(again) == show_term(term)


def test_a_definition_is_copied_once_for_each_type():
    program = Program.parse(r"let id = \x. x in if id true then id 1 + id 2 else 0")
    copies = [node for node in t.subterms(program.specialised) if isinstance(node, t.Let)]
    assert sorted(repr(program.types[copy.value]) for copy in copies) == [
        "bool -> bool",
        "int -> int",
    ]


def test_copies_capture_no_name():
    text = r"let f = \x y. x in let f = \x y. f y x in if f 0 true then f false 5 else 0"
    assert evaluate(Program.parse(text).specialised) == 5


def test_specialisation_has_a_limit(monkeypatch):
    def tower(levels):
        steps = [
            rf"f{n + 1} = \x. (\a b. x) (f{n} (\y:int. x)) (f{n} (\y:bool. x))"
            for n in range(levels)
        ]
        return Program.parse(rf"let f0 = \x. x; {'; '.join(steps)} in f{levels} 1")

    monkeypatch.setattr(limits, "SPECIALISED_NODES", 5_000)
    assert evaluate(tower(4).specialised) == 1
    with pytest.raises(LimitError, match="specialising"):
        _ = tower(30).specialised


@pytest.mark.parametrize(
    ("text", "type_"),
    [
        (r"\x:int list. list", "int -> 'a -> 'a"),  # Two binders, as ever.
        (r"\(l:int list list) p:int * bool. l", "int list list -> int * bool -> int list list"),
        (
            r"\f:(int * int -> int) -> ((int * int) list). 1",
            "((int * int -> int) -> (int * int) list) -> int",
        ),
        (r"\(x:int) list. head list", "int -> 'a list -> 'a"),
        (
            r"\!x (!y:int). let !z = x; f !u = u in f (pair z cons)",
            "'a -> int -> 'a * ('b -> 'b list -> 'b list)",
        ),
    ],
)
def test_annotations_read_and_print(text, type_):
    program = Program.parse(text)
    printed = show_term(program.term)
    assert program.check() == Program.parse(printed).check() == type_
    assert printed.count("!") == text.count("!")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("fun x -> x", r"`\x y. body`"),
        ("let f = fun (x:int) y → x in f", r"`\x y. body`"),
        ("fn x => x", r"`\x y. body`"),
        (r"\x -> x", r"`\x y. body`"),
        ("lambda x: x", r"`\x y. body`"),
        ("[1; 2]", "cons 1 (cons 2 nil)"),
        ("1 :: nil", "cons 1 (cons 2 nil)"),
        ("(1, 2)", "pair a b"),
        ("1 == 2", "`=` for equality"),
        ("1 != 2", "`<>`"),
        ("true ∧ false", "if a then b else false"),
        (r"\l:int list. head l", r"\(l:int list)"),
        (r"\f:int list -> int. f", r"\(l:int list)"),
        ("let rec !f x = x in f", "takes no `!`"),
    ],
)
def test_an_error_says_what_to_type(text, advice):
    with pytest.raises(MalformedError) as caught:
        Program.parse(text).check()
    assert advice in str(caught.value)


def test_a_name_of_another_language_is_still_a_name():
    assert evaluate(Program.parse(r"let fun x = x in (λy∙ fun y) 3").term) == 3
