"""What modules cost, their limit, and the words of errors."""

import pytest

from tests.ocaml.running import observe
from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, LimitError
from typed_zinc.frontend.ml.lowering.build import unchain
from typed_zinc.program import Program


def program(text):
    return Program.parse(text, "ml")


def defined(text):
    steps, _ = unchain(program(text).term)
    return {step.name for step in steps if not isinstance(step, t.LetGroup)}


def test_a_functor_of_the_library_emits_only_what_is_called():
    assert defined("module M = Map.Make (Int)") == set()
    used = defined("module M = Map.Make (Int) let b = M.mem 1 M.empty")
    assert {"M.mem", "M.empty", "b"} <= used
    assert not used & {"M.add", "M.remove", "M.merge"}


def test_a_functor_is_emitted_for_each_application_and_no_other_time():
    text = "module F () = struct let f x = x + 1 end"
    assert defined(text) == set()
    assert defined(f"{text} module A = F () module B = F ()") == {"A.f", "B.f"}


def doubling(levels, step):
    first = "module F0 (X : sig end) = struct let x = 1 end module M0 = struct type t end "
    return first + " ".join(step.format(n=n, m=n + 1) for n in range(levels))


@pytest.mark.parametrize(
    ("step", "last"),
    [
        ("module F{m} (X : sig end) = struct open F{n} (X) open F{n} (X) end", "open F{} (M0)"),
        ("module M{m} = struct module A = M{n} module B = M{n} end", "open M{}"),
        ("module T{m} (F : sig end -> sig end) (X : sig end) = F (F (X))", None),
    ],
    ids=["functors", "aliases", "higher-order"],
)
def test_an_expansion_that_explodes_is_refused(step, last, monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_NODES", 3000)

    def text(levels):
        nested = "open " + "T1 (" * levels + "F0" + ")" * levels + " (M0)"
        return f"{doubling(levels, step)}\n{last.format(levels) if last else nested}"

    assert program(text(3)).typing.require()
    with pytest.raises(LimitError, match="expanding the modules"):
        program(text(40)).check()


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("let n = «List.lenght []", "unbound value List.lenght; did you mean length?"),
        ("let n = «Lsit.length []", "unbound module Lsit; did you mean List?"),
        ("let total = 1 let n = «totl", "did you mean total?"),
        ("let s : «strnig = 1", "did you mean string?"),
        ("type t = Alpha let x = «Alpah", "did you mean Alpha?"),
        ("type t = { width : int } let f (r : t) = r.«widht", "did you mean width?"),
        ("module M : «Map.OrderdType = Int", "did you mean OrderedType?"),
        ("let f ~width = width + 1 let n = f ~widht:«1", "did you mean width?"),
        ("\nlet sum n =\n n + «sum (n - 1)", "`rec` may be missing after the `let` on line 2"),
        ("let g () = let even n = «even (n - 2) in even", "`rec` may be missing"),
        ("module M = «Map.Make (struct type t = int end)", "the value compare is required"),
        ("module F (X : sig type t val x : t end) = struct let y = «X.x + 1 end", "has type X.t"),
        ("module M : sig val x : int end = «struct let x = 'x' end", "x has type char"),
        ("let f () = let module M = struct type t = A end in «M.A", "would escape its scope"),
    ],
)
def test_an_error_says_what_may_help_at_the_users_place(marked, words):
    with pytest.raises(IllTypedError) as refused:
        program(marked.replace("«", "")).check()
    assert words in refused.value.message
    assert (refused.value.span.source.name, refused.value.span.start) == (
        "<text>",
        marked.index("«"),
    )


@pytest.mark.parametrize("text", ["let x = zzzzzz", "let x = x + 1", "let f = 1 let g = h"])
def test_no_hint_is_given_where_none_fits(text):
    with pytest.raises(IllTypedError, match=r"unbound value \w+\n"):
        program(text).check()


@pytest.mark.parametrize(("others", "name"), [("", "Stop"), ("module B = F ()", "A_Stop")])
def test_an_uncaught_exception_has_its_module_where_its_name_is_not_enough(others, name):
    text = f"module F () = struct exception Stop end module A = F () {others} let _ = raise A.Stop"
    assert f"uncaught exception {name}\n".encode() in observe("fast", program(text)).stderr
