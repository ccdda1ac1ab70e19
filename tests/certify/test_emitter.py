"""Emitted modules: deep environments, and that mypy does not take the annotations on trust."""

import re

from typed_zinc.certify import certify, verify
from typed_zinc.program import Program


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
