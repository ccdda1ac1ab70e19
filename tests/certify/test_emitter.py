"""Emitted modules: how they read, and that mypy does not take their annotations on trust."""

import re
from collections import Counter
from typing import TypeVar

import pytest

from tests.support import ROOT
from typed_zinc import StuckError, UncaughtError, ZincError, run
from typed_zinc.certify import certify, certify_code, verify
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc.names import definitions


def deep(depth, slot):
    """Slot i holds i, but the last holds `true`. The program adds 1 to one of them."""
    bindings = "".join(f"Int({i}); Let; " for i in reversed(range(depth - 1)))
    text = f"Const(true); Let; {bindings}Access({slot}); Int(1); Add; Return"
    return certify(Program.parse(text, "zinc", typecheck=False))


def test_any_depth_is_reached_and_judged():
    right = [deep(300, slot) for slot in (0, 5, 12, 137, 298)]
    assert [certificate.run(checked=True) for certificate in right] == [1, 6, 13, 138, 299]
    *accepted, boolean, missing = verify([*right, deep(300, 299), deep(300, 300)])
    assert all(accepted)
    assert [error.message for error in boolean.errors] == [
        "Add requires int·int on the local stack, which holds int·bool"
    ]
    assert "requires slot 300 of the environment" in missing.errors[0].message


def test_no_type_grows_with_the_environment():
    assert max(map(len, deep(300, 298).text.splitlines())) < 250


def test_a_module_that_was_tampered_with_is_refused():
    text = "let rec f n = if n = 0 then 1 else (\\a b c d e. n + e) 1 2 3 4 (f (n - 1)) in f 3"
    honest = certify(Program.parse(text))
    edits = [
        (r"= add\(", "= push("),
        (r"= int_\(1,", "= int_(True,"),
        (r"= p_eq\(", "= p_sub("),
        (r"= access\(0,", "= access(1,"),
        (r"Global\[Fn\[int, int\]\]", "Global[int]"),
        (r"= pop\(top\(\)\)", "= top()"),
        (r"c0: Code\[Nil, Nil, int\]", "c0: Code[Nil, Nil, bool]"),
    ]
    forged = [honest._replace(text=re.sub(*edit, honest.text)) for edit in edits]
    assert [bool(verdict) for verdict in verify([honest, *forged])] == [True] + [False] * len(edits)


def test_the_red_black_tree_is_short_and_has_the_names_of_its_source():
    program = Program.load(ROOT / "examples" / "11-red-black.ml")
    lengths = Counter(owner and owner.name for owner in definitions(program.code.block).values())
    assert lengths["balance"] < 220
    text = certify(program).text
    assert len(text) < 413_000 // 2
    sections = dict(re.findall(r"(?s)\n# ([\w.]+) : .*?\n(.*?)\n(?=\n)", text))
    assert {"find", "balance", "add", "black_height", "List.fold_left"} <= set(sections)
    reads = re.findall(r"= access.*  # (.*) at (\d+):\d+", sections["find"])
    assert {("key", "13"), ("left", "13"), ("v", "13")} <= set(reads)
    statements = [line for line in text.splitlines() if re.match(r"c\d+: ", line)]
    assert all(re.search(r"# .+ at ", line) for line in statements if "= access" in line)
    assert max(len(line) for line in statements if "string(" not in line) < 160


def test_names_stay_in_their_comments():
    name = "x\nraise SystemExit\r\u2028"
    block = (z.Const(1), z.SetGlobal(name, None, name), z.Const(2), z.Let(None, name))
    assert certify_code(z.Unit((*block, z.Access(0, None, name), z.Return()))).run() == 2


def test_an_instruction_may_be_shared():
    increment = (z.Const(1), z.Add())
    assert certify_code(z.Unit((z.Const(10), *increment, *increment, z.Return()))).run() == 12


@pytest.mark.parametrize("text", ["1 +\n 2 / 0", "let x = 1 +\n 2 / 0 in \\y. y"])
def test_an_error_of_a_run_points_into_the_source(text):
    with pytest.raises(UncaughtError) as caught:
        certify(Program.parse(text)).run()
    assert (caught.value.span.line, caught.value.span.column) == (2, 2)


Item = TypeVar("Item")


def test_a_users_primitive_is_judged_and_run():
    def gap(a: int, b: int) -> int:
        return abs(a - b) or True

    def second(_a: bool, b: Item) -> Item:
        return b

    def module(text):
        return certify(Program.parse(text, "zinc", primitives=[gap, second], typecheck=False))

    right = module("Int(3); Int(10); Const(true); Prim(second); Prim(gap); Return")
    generic = module("Grab; Access(0); Const(true); Prim(second); Return")
    wrong = module("Int(3); Const(true); Prim(gap); Return")
    assert [bool(verdict) for verdict in verify([right, generic, wrong])] == [True, True, False]
    assert (right.run(checked=True), generic.run()(b"it")) == (7, b"it")
    with pytest.raises(StuckError, match="gap must return int, found True"):
        module("Int(3); Int(3); Prim(gap); Return").run()

    exec(right.text, imported := {"__name__": "imported"})
    with pytest.raises(ZincError, match="second is not supplied: set the module's supplied_second"):
        run(imported["code"])
    imported.update(supplied_gap=gap, supplied_second=second)
    assert run(imported["code"]) == 7
