"""The library's files, and what programs may see of them."""

import re
from functools import wraps
from pathlib import Path

import pytest

from tests.ocaml.running import command, observe
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.primitives import PRIMITIVES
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
        ('format_of_string "%B"', "bool_of_string", 'string_of_format "%B"'),
        ('Printf.printf (format_of_string "%d") 1', "output_string", 'Printf.fprintf stdout ""'),
        ("Hashtbl.hash (1, [2])", "Hashtbl._mirrored_hash", "Hashtbl.hash (Ok 1)"),
    ],
)
def test_a_program_pays_for_a_feature_only_if_it_uses_it(without, name, including):
    assert name in emitted(including) - emitted(without)


@pytest.mark.parametrize(
    ("ending", "status"),
    [("()", 0), ("exit 4", 4), ("1 / 0", 2), ("at_exit (fun () -> raise Exit)", 2)],
)
def test_every_ending_runs_what_is_left_to_do(ending, status, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = f"""
        let () = output_string (open_out "kept") "whole"; Format.printf "@[<v>box"
        let () = at_exit (fun () -> print_int 1); at_exit (fun () -> print_int 2)
        let _ = {ending}"""
    found = observe("fast", program(text))
    assert (found.status, found.stdout, Path("kept").read_text()) == (status, b"21box", "whole")


BIG = """
    let a = Array.init n Fun.id let other = Array.map succ a let l = Array.to_list a
    let s = String.make n 'a' let b = Bytes.of_string s let q = Queue.of_seq (List.to_seq l)
    let buffer = Buffer.create 1 let () = Buffer.add_string buffer s; Buffer.add_char buffer 'b'
    let _ = print_string "" """
CHEAP = """
    String.blit s 1 b 0 2, Bytes.blit b 0 b 1 2, Bytes.sub_string b 1 2, Array.blit a 0 other 1 2,
    Buffer.(nth buffer 1, sub buffer 1 2, truncate buffer (n - 1), add_subbytes buffer b 0 2),
    Bytes.(index b 'a', rindex b 'a', contains b 'a', compare empty b, starts_with ~prefix:empty b),
    String.(exists (( = ) 'a') s, for_all (( = ) 'b') s, to_seq s (), to_seqi s (), trim s),
    List.(compare_lengths l [], compare_length_with l 1, compare Int.compare l []),
    Queue.transfer q (Queue.create ()), output stdout b 0 1, Array.to_seq a ()"""


def test_a_call_costs_no_more_on_a_large_value_where_ocamls_does_not(monkeypatch):
    """The cost is the number of calls of primitives, and the length of what they make."""
    costs = []

    def counted(name, function):
        @wraps(function)
        def call(*args):
            result = function(*args)
            made = len(result) if isinstance(result, list | bytes) and name != "deref" else 0
            costs[-1] = 0 if args == (b"",) else costs[-1] + 1 + made
            return result

        return call

    terms = [program(f"let n = {n} {BIG} let _ = {CHEAP}").term for n in (20, 200)]
    for name, primitive in PRIMITIVES.items():
        monkeypatch.setattr(primitive, "function", counted(name, primitive.function))
    for term in terms:
        costs.append(0)
        evaluate(term)
    assert costs[0] == costs[1] > 0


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


NESTED = "type 'a t = Z of 'a | S of ('a * 'a) t"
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
        (f"{NESTED} let _ = Hashtbl.hash (Z 1)", "hashes differ", f"{NESTED} let _ = Z 1"),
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
