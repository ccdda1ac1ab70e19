"""The library's files, and what programs may see of them."""

import re
from pathlib import Path

import pytest

from tests.ocaml.running import command, observe
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.frontend.inference import infer
from typed_zinc.frontend.ml.checking import units
from typed_zinc.program import Program

LIBRARY = Path(units.LIBRARY)
TOURS = sorted(Path(__file__).with_name("library").glob("*.ml"))
"""Each `.out` is what the program's bytecode printed under OCaml 4.13.1, in an empty folder."""


def program(text):
    return Program.parse(text, "ml")


@pytest.mark.parametrize("path", TOURS, ids=lambda path: path.stem)
def test_a_tour_of_the_library_prints_what_ocaml_does(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = observe("fast", Program.load(path))
    assert (found.status, found.stdout) == (0, path.with_suffix(".out").read_bytes())


FUNCTORS = {"Map": "Int", "Set": "Int", "Hashtbl": "struct include Int let hash = abs end"}


@pytest.mark.parametrize("module", units.standard_modules())
def test_every_value_compiles_to_a_well_typed_term(module):
    text = (LIBRARY / units.standard_modules()[module]).read_text(encoding="utf-8")
    names = re.findall(
        r"(?m)^(?:external|let rec|let(?:\[@inline\])?(?! rec )) ([a-z]\w*|\( \S+ \))", text
    )
    assert len(set(names)) == len(names)
    uses = [f"open {module}", *[f"let _ = Stdlib.{module}.{name}" for name in names]]
    if module in FUNCTORS:  # Its signature is trusted, so the term is what checks it.
        uses.append(f"module Made = Make ({FUNCTORS[module]})")
        [values] = re.findall(r"(?ms)^module type S = sig(.*?)^end", text)
        uses += [f"let _ = Made.{name}" for name in re.findall(r"val (\w+)", values)]
    assert infer(program("\n".join(uses).replace("Stdlib.Stdlib", "Stdlib")).term)


def chain(term):
    while isinstance(term, t.Let | t.LetRec | t.LetGroup):
        yield getattr(term, "name", "a group")
        term = term.body


def test_only_what_is_used_is_emitted():
    assert list(chain(program("let n = List.rev [1]").term)) == ["List.rev_append", "List.rev", "n"]


def emitted(text):
    return set(chain(program(text).term))


@pytest.mark.parametrize(
    ("without", "name", "including"),
    [
        ('Printf.printf "%d" 1; exit 0', "do_at_exit", "at_exit ignore"),
        ('Printf.printf "%a" output_string ""', "do_at_exit", 'open_out "x"'),
        ('Format.asprintf "%d" 1', "Format.std_formatter", 'Format.printf "%d" 1'),
        ('List.iter (Printf.printf "%B")', "bool_of_string", 'Scanf.scanf "%B"'),
        ("Hashtbl.hash (1, [2])", "Hashtbl._mirrored_hash", "Hashtbl.hash (Ok 1)"),
    ],
)
def test_a_program_pays_for_a_feature_only_if_it_uses_it(without, name, including):
    assert name in emitted(including) - emitted(without)


@pytest.mark.parametrize(
    ("ending", "status"), [("()", 0), ("exit 4", 4), ("raise Not_found", 2), ("1 / 0", 2)]
)
def test_every_ending_runs_what_is_left_to_do(ending, status, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = f"""
        let () = output_string (open_out "kept") "whole"; Format.printf "@[<v>box"
        let () = at_exit (fun () -> print_int 1); at_exit (fun () -> print_int 2)
        let _ = {ending}"""
    found = observe("fast", program(text))
    assert (found.status, found.stdout, Path("kept").read_text()) == (status, b"21box", "whole")


def test_only_a_run_touches_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old").touch()
    Path("p.ml").write_text('let () = Sys.rename "old" "new"')
    for args in (["check"], ["compile"], ["compile", "--machine", "fast"], ["verify"]):
        assert command(*args, "p.ml").status == 0
    assert Path("old").exists()
    assert command("run", "p.ml").status == 0
    assert Path("new").exists()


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
        ("open Sys let x = command", "command is not in", "open Sys let x = remove"),
        (f"{KEYS} let _ = keys [Ok 1], keys [1]", "hashes differ", f"{KEYS} let _ = keys [Ok 1]"),
        (f"{KEYS} let _ = keys [Exit]", "hashes differ", f"{KEYS} let _ = keys [[1]], keys [1]"),
        ("let _ = Hashtbl.hash [|succ|]", "hashes differ", "let _ = Hashtbl.hash [|1.|]"),
        ("let _ = max (Bytes.empty, succ)", "max on bytes", "let _ = max [Bytes.empty] []"),
        ('let _ = Scanf.scanf "%r"', "%r", 'let _ = Scanf.scanf "%d"'),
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
    ],
)
def test_what_would_differ_from_ocaml_is_refused_by_name(refused, words, accepted):
    with pytest.raises(UnsupportedError, match=words):
        program(refused).check()
    assert program(accepted).typing.require()
