"""The library's files, and what programs may see of them."""

import re
from pathlib import Path

import pytest

from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.frontend.ml.checking import library as modules
from typed_zinc.program import Program

LIBRARY = Path(modules.__file__).parents[1] / "library"


def program(text):
    return Program.parse(text, "ml")


def test_every_file_is_a_module():
    assert {path.stem for path in LIBRARY.glob("*.ml")} == {m.lower() for m in modules.MODULES}


@pytest.mark.parametrize("module", modules.MODULES)
def test_every_value_compiles_to_well_typed_code(module):
    text = (LIBRARY / f"{module.lower()}.ml").read_text(encoding="utf-8")
    names = re.findall(
        r"(?m)^(?:external|let rec|let(?:\[@inline\])?(?! rec )) ([a-z]\w*|\( \S+ \))", text
    )
    assert len(set(names)) == len(names) > 0
    uses = program("\n".join(f"let _ = {module}.{name}" for name in names))
    assert uses.typing.require()


def chain(term):
    while isinstance(term, t.Let | t.LetRec):
        yield term.name
        term = term.body


def test_only_what_is_used_is_emitted():
    assert list(chain(program("let n = List.rev [1]").term)) == ["List_rev_append", "List_rev", "n"]


def test_primitives_and_literal_formats_are_not_calls():
    term = program('let f r = incr r; Printf.printf "%d %s" (abs !r) "a"; not (!r < 1)').term
    found = list(t.subterms(term))
    assert not any(isinstance(node, t.App) for node in found)
    assert {node.primitive.name for node in found if isinstance(node, t.Prim)} == {
        *("deref", "assign", "add", "sub", "lt", "concat", "string_of_int", "print_string")
    }


@pytest.mark.parametrize("text", ["let x = _pad", "open List let x = _drop", "let x = Stdout"])
def test_private_names_are_hidden(text):
    with pytest.raises(IllTypedError, match="unbound"):
        program(text).check()


def test_the_fields_of_a_private_type_are_hidden():
    with pytest.raises(IllTypedError, match="unbound record field"):
        program("let n = (Stack.create ()).size").check()


KEYS = """let keys l =
  let t = Hashtbl.create 1 in
  List.iter (fun k -> Hashtbl.add t k ()) l;
  Hashtbl.to_seq_keys t"""


@pytest.mark.parametrize(
    ("refused", "words", "accepted"),
    [
        ("open Float let x = succ 1.", "succ is not in", "open Float let x = abs 1."),
        (f"{KEYS} let _ = keys [Ok 1]", "hashes differ", f"{KEYS} let _ = keys [Some 1]"),
        ("let _ = Hashtbl.hash [|1.|]", "hashes differ", "let _ = Hashtbl.hash [|1|]"),
        ("let _ = max [Bytes.empty] []", "max on bytes", "let _ = [Bytes.empty] = []"),
        ('let _ = Printf.sprintf "%h" 1.', "%h", 'let _ = Printf.sprintf "%g" 1.'),
        (
            "let l = List.rev [] let _ = (1 :: l, true :: l)",
            "using l at several types",
            "let l = List.rev [] let _ = (1 :: l, 2 :: l)",
        ),
        (
            "let rec f : 'a. 'a -> int = fun x -> f [x]",
            "polymorphic recursion",
            "let rec f : 'a. 'a -> int = fun x -> f x",
        ),
        (
            "type s = S of (unit -> s) let rec s = S (fun () -> s) let _ = s == s",
            "recursive values",
            "type s = S of (unit -> s) let rec s = S (fun () -> s) let _ = 1 == 1",
        ),
    ],
)
def test_what_would_differ_from_ocaml_is_refused_by_name(refused, words, accepted):
    with pytest.raises(UnsupportedError, match=words):
        program(refused).check()
    assert program(accepted).typing.require()
