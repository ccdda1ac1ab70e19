"""Programs of several files: finding them, their order, their `.mli`, and what goes wrong."""

import pytest

from tests.ocaml.running import command, observe
from tests.support import cli
from typed_zinc.core.errors import IllTypedError
from typed_zinc.program import Program


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")

    return write


def output(*args):
    found = command("run", *args)
    assert found.status == 0, found.stderr
    return found.stdout.decode()


def test_each_file_runs_once_and_after_those_that_it_mentions(write):
    write(
        {
            "main.ml": 'let () = print_string "main "; print_int (Left.n + Right.n)',
            "left.ml": 'let () = print_string "left " let n = Base.next ()',
            "Right.ml": 'let () = print_string "right " open Base let n = 10 * next ()',
            "base.ml": 'let () = print_string "base " let r = ref 0 let next () = incr r; !r',
            "unmentioned.ml": "not even OCaml",
        }
    )
    assert output("main.ml") == "base left right main 21"


def test_a_file_is_sought_beside_the_program_and_then_in_the_folders(write):
    write(
        {
            "app/main.ml": "let () = print_string (Near.name ^ Far.name); print_int (List.hd [1])",
            "app/near.ml": 'let name = "near "',
            "app/list.ml": "a standard module is never a file",
            "lib/near.ml": 'let name = "hidden "',
            "lib/far.ml": 'let name = "far "',
        }
    )
    assert output("app/main.ml", "-I", "lib") == "near far 1"
    assert observe("fast", Program.load("app/main.ml", include=["lib"])).stdout == b"near far 1"
    with pytest.raises(IllTypedError, match=r"unbound module Far; no file far\.ml"):
        Program.load("app/main.ml").check()


def test_a_text_has_no_folder_of_its_own(write):
    write({"util.ml": "let n = 1"})
    assert Program.parse("let n = Util.n", "ml", include=["."]).check() == "val n : int"
    with pytest.raises(IllTypedError, match="unbound module Util"):
        Program.parse("let n = Util.n", "ml").check()


COUNTER = {
    "counter.mli": "type t exception Full val zero : t val next : t -> t val show : t -> string",
    "counter.ml": """type t = int exception Full let zero = 0 let most = 1
        let next n = if n = most then raise Full else n + 1 let show = string_of_int""",
    "shapes.mli": "type t = Round | Square module type NAMED = sig val name : string end",
}


def test_an_interface_gives_the_types_and_may_stand_alone(write):
    text = """open Counter let one = next zero let shape = Shapes.Round
        let () = try print_string (show one); ignore (next one)
        with e -> print_string (Printexc.to_string e)"""
    write(COUNTER | {"main.ml": text})
    assert output("main.ml") == "1Counter.Full"
    assert Program.load("main.ml").check() == "val one : Counter.t\nval shape : Shapes.t"


@pytest.mark.parametrize(
    ("files", "place", "words"),
    [
        ({"main.ml": "let n = Counter.zero + 1"}, "main.ml:1:9", "has type Counter.t"),
        ({"main.ml": "let n = Counter.most"}, "main.ml:1:9", "unbound value Counter.most"),
        ({"main.ml": "let n = Countre.zero"}, "main.ml:1:9", "did you mean Counter?"),
        ({"counter.ml": "type t = int\nlet zero = 0"}, "counter.ml:1:1", "exception Full"),
        (
            {"counter.ml": COUNTER["counter.ml"] + "\nlet zero = 'z'"},
            "counter.ml:3:5",
            "zero has type char",
        ),
        ({"counter.ml": "\nlet x = 1 + true"}, "counter.ml:2:13", "has type bool"),
        ({"counter.mli": "type t\nlet x = 1"}, "counter.mli:2:1", "syntax error"),
        ({"main.ml": "let q = Queue.own", "queue.ml": ""}, "main.ml:1:9", "queue.ml is not read"),
        ({"main.ml": "open Alone", "alone.mli": "val x : int"}, "alone.mli:1:1", "alone.ml"),
        (
            {"main.ml": "open A", "a.ml": "let x = B.x", "b.ml": "\nlet x = A.x"},
            "b.ml:2:9",
            "cycle: A -> B -> A",
        ),
        ({"main.ml": "open A", "a.ml": "open Main"}, "a.ml:1:6", "cycle: Main -> A -> Main"),
    ],
)
def test_an_error_is_in_the_file_at_fault(write, files, place, words):
    write(COUNTER | {"main.ml": "let n = Counter.zero"} | files)
    found = command("check", "main.ml")
    assert found.status == 1
    assert found.stderr.decode().startswith(f"{place}: error:")
    assert words in found.stderr.decode()


def test_the_main_files_interface_binds_only_a_library(tmp_path):
    (main := tmp_path / "main.ml").write_text("let n = true")
    (tmp_path / "main.mli").write_text("val n : int")
    assert cli("run", main) == (0, "", "")
    code, _, err = cli("compile", main, "--to", "library")
    assert code == 1 and "does not match" in err
