"""What `compile --to library` writes, and what mypy makes of a caller."""

import re
import subprocess
import sys

import pytest

from tests.library.building import imported, library, written
from tests.support import assert_rejected_where_marked, cli
from typed_zinc.library import BoundaryError

CALLER = """
from typing import assert_never, assert_type
from typed_zinc.library import Ref as Box

assert_type(add(1, 2), int)
assert_type(map(str.upper, ("a",)), list[str])
assert_type(swap((1, "a")), tuple[str, int])
assert_type(Stack.top(Stack.push("a", Stack.empty())), str)
assert_type(Parser.run(Parser.many(Parser.digit), ""), list[int] | None)
assert_type(primes, list[int])
assert_type(Stack.limit, int)
assert_type(nest(1), Some[int | None] | None)
grown: Tree[int] = insert(1, Leaf())
increment(Box(1))

def size(tree: Tree[int]) -> int:
    match tree:
        case Leaf():
            return 0
        case Node(left, _, right):
            return size(left) + 1 + size(right)
        case _:
            assert_never(tree)

def partial(colour: Colour) -> None:
    match colour:
        case Red() | Green():
            pass
        case _:
            assert_never(colour)  # rejected

add(1, "2")  # rejected
add(1)  # rejected
sum(["a"])  # rejected
scale(1, 2)  # rejected
scale(1, by="2")  # rejected
map(str.upper, [1])  # rejected
guard(lambda: "one")  # rejected
nested(7)  # rejected
depth(Node(Leaf(), "a", Leaf()))  # rejected
Point(1, 2.0).x = 3  # rejected
Circle(1.0, 0).r = 2.0  # rejected
Stack.sum([1])  # rejected
Stack.push("a", Stack.range(1))  # rejected
Stack.T()  # rejected
Stack.bottom  # rejected
sort_array([2, 1])  # rejected
squares(2)[0] = "a"  # rejected
wrong: str = same(1)  # rejected
"""

NAMES = r"""
type list' = Sequence of int list | Callable | None' | True
  | Generic of { int : int; list : int list }
type sequence = { str : string; mro : string; from : int }
type t = T of int
exception Ref of int ref
let ( +. ) a b = a + b
let ( let* ) = Option.bind
let x' = 1
let x_prime = 2
let lambda ~lambda ~is = lambda + is
let int (int : int) = [ int ]
let compare ~compare = compare 1
let __x = 3
let _library = "\\ ''' \"\"\" \n"
let globals, staticmethod, setup = (1, 2, 3)
let shadowed = 1
let shadowed = "later"
module M = struct
  type outer = t
  type t = Inner of outer
  type nonrec again = list' = Sequence of int list | Callable | None' | True
    | Generic of { int : int; list : int list }
  exception Other = Ref
  let tuple (Inner (T n)) = (n, [ n ])
  module M = struct let up n = Inner (T n) end
end
module F (X : sig end) = struct let hidden = 1 end
"""

EXTERNALS = """
external log : string -> unit = "anything.at.all"
external combine : int list -> (int -> int) -> int = "combine"
let () = log "started"
let first = combine [ 1; 2 ] succ
let again n = combine [ n ] pred
"""

SETUP = """
setup(log=print, combine=lambda xs, f: f(xs[0]))
setup(log=print)  # rejected
setup(log=print, combine=lambda xs, f: "a")  # rejected
"""


def test_mypy_accepts_the_modules_and_judges_their_callers(path, tmp_path):
    texts = [written(tmp_path, source).read_text("utf-8") for source in (NAMES, EXTERNALS)]
    texts = [path.read_text("utf-8") + CALLER, texts[0], texts[1] + SETUP]
    assert_rejected_where_marked(*texts)
    assert not [text for text in texts if re.search(r"\bAny\b|\bcast\b|type: *ignore", text)]


def test_names_follow_one_rule(tmp_path):
    lib = library(tmp_path, NAMES)
    assert (lib.op_plus_dot(1, 2), lib.op_let_star(1, str)) == (3, "1")
    assert (lib.x_prime, lib.x_prime_, lib.v__x, lib.shadowed) == (2, 1, 3, "later")
    assert (lib.lambda_(lambda_=1, is_=2), lib.int(1), lib.compare(compare=str)) == (3, [1], "1")
    assert lib._library == "\\ ''' \"\"\" \n"
    assert lib.M.tuple(lib.M.M.up(4)) == (4, [4]) and lib.M.M.up(4) == lib.M.Inner(lib.T(4))
    assert lib.M.True_ is lib.True_ and lib.M.Other is lib.Ref
    assert lib.Sequence_("a", "b", from_=1).from_ == 1
    assert not hasattr(lib, "F")


def test_doc_comments_become_docstrings(lib):
    assert lib.__doc__.startswith("A sample of everything that crosses.")
    assert lib.add.__doc__ == 'Add two "numbers" \\ at once.'
    assert (lib.Leaf.__doc__, lib.half.__doc__) == ("Nothing.", None)


def test_a_doc_comment_goes_with_its_definition(tmp_path):
    (tmp_path / "util.ml").write_text("(** Élsewhere. *)\nlet far x = x + 1", encoding="utf-8")
    source = """include Util
    (** Hidden. *)
    let twice x = x + 1
    let twice x = 2 * x

    (**/**)
    let stopped x = x + 1

    (** {1 A heading} *)
    let headed x = x + 1

    (** Annotated. *)
    let (typed : int -> int) = succ

    module type S = sig
      val sealed : int -> int (** Specified. *)
    end
    module F (X : S) = struct
      (** Applied. *)
      let applied = X.sealed
    end
    module M : S = struct let sealed = succ end
    include F (M)"""
    lib = library(tmp_path, source)
    assert [f.__doc__ for f in (lib.twice, lib.stopped, lib.headed)] == [None] * 3
    said = [f.__doc__ for f in (lib.far, lib.typed, lib.M.sealed, lib.applied)]
    assert said == ["Élsewhere.", "Annotated.", "Specified.", "Applied."]


def test_an_interface_decides_what_is_exported(tmp_path):
    source = """type t = A | B of int  type p = { n : int }  exception Secret of int
    let make n = B n  let id x = x  let p = { n = 1 }  let boom () = raise (Secret 7)
    let hidden = ref []"""
    interface = '''type t
    (** A thing. *)

    type p = private { n : int }
    val make : int -> t
    (** Ends in a """ quote" *)
    val id : int -> int
    (** The same. *)
    val p : p
    val boom : unit -> int'''
    lib = library(tmp_path, source, interface, "--verify", "--optimise")
    assert [hasattr(lib, name) for name in ("make", "T", "A", "hidden")] == [
        True,
        True,
        False,
        False,
    ]
    assert (lib.T.__doc__, lib.id.__doc__) == ("A thing.", "The same.")
    assert lib.make.__doc__.strip() == 'Ends in a """ quote"'
    assert repr(lib.p) == "<abstract P>"
    with pytest.raises(BoundaryError):
        lib.id("polymorphic only behind the interface")
    with pytest.raises(lib.OCamlError) as raised:
        lib.boom()
    assert (type(raised.value).__name__, raised.value.args) == ("Secret", (7,))


def test_other_files_and_a_map(tmp_path):
    (tmp_path / "util.ml").write_text("type pair = { word : string; times : int }")
    source = """module Words = Map.Make (String)
    let count words = List.fold_left (fun m w ->
      Words.update w (fun n -> Some (1 + Option.value n ~default:0)) m) Words.empty words
    let first m = let word, times = Words.min_binding m in { Util.word; times }
    let wide (a : int32) (b : int64) = (Int32.succ a, Int64.succ b)"""
    lib = library(tmp_path, source)
    counts = lib.Words.add("c", 9, lib.count(["b", "a", "b"]))
    assert lib.Words.bindings(counts) == [("a", 1), ("b", 2), ("c", 9)]
    assert lib.first(counts) == lib.UtilPair("a", 1)
    assert lib.first(lib.Words.singleton("z", 2)).times == 2
    assert lib.wide(2**31 - 1, -(2**63)) == (-(2**31), -(2**63) + 1)


def test_python_supplies_the_externals(tmp_path):
    lib, logged = library(tmp_path, EXTERNALS), []
    with pytest.raises(RuntimeError, match=r"setup\(\)"):
        lib.again(1)
    with pytest.raises(AttributeError, match=r"setup\(\)"):
        _ = lib.first
    with pytest.raises(BoundaryError, match="parameter log"):
        lib.setup(log=1, combine=print)
    lib.setup(log=logged.append, combine=lambda xs, f: f(sum(xs)))
    assert (logged, lib.first, lib.again(5)) == (["started"], 4, 4)
    lib.setup(log=logged.append, combine=lambda xs, f: None)
    with pytest.raises(BoundaryError, match="parameter combine: its result requires int"):
        lib.again(5)
    assert logged == ["started"]


def test_at_exit_runs_when_python_ends(tmp_path):
    written(tmp_path, 'let () = at_exit (fun () -> print_string "last") let f = succ')
    script = "import lib; print(lib.f(1))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == b"2\nlast"


def test_an_empty_file_is_an_empty_library(tmp_path):
    assert "Failure" in imported(written(tmp_path, "")).__all__


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.ml", "let cache = ref []", "1:5: error: the export cache requires a whole type"),
        ("a.ml", 'external show : \'a -> string = "s"', "no type variable"),
        ("a.ml", "let x = 1 + true", "error: "),
        ("a.lam", "1", "a library requires .ml"),
    ],
)
def test_a_refusal_leaves_the_old_file_whole(tmp_path, name, text, said):
    (tmp_path / name).write_text(text)
    (old := tmp_path / "a.py").write_text("old")
    code, _, err = cli("compile", tmp_path / name, "--to", "library", "-o", old)
    assert (code, old.read_text()) == (1, "old") and said in err
