"""Figs. 6 and 10, on code written by hand."""

import pytest

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.types import BOOL, INT
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.rules import DynamicTyping, StaticTyping
from typed_zinc.machines.spine.types import Arrow

UNARY, BINARY = Arrow([INT], INT), Arrow([INT, INT], INT)
CURRIED = Arrow([INT], UNARY)

ONE, TRUE, PUSH, INSTALL = (c.Const, 1), (c.Const, True), (c.Push,), (c.Install,)
GRAB, ACC, ADD = (c.Grab, "x"), (c.Acc, "x"), (c.Prim, OPERATORS["+"])


def block(*instructions):
    code = c.Return()
    for make, *operands in reversed(instructions):
        code = make(*operands, code)
    return code


def identity():
    return c.MkCls, block(GRAB, ACC), UNARY


@pytest.mark.parametrize(
    ("typing", "code", "type_"),
    [
        (StaticTyping, block(ONE, PUSH, identity(), INSTALL), INT),
        (StaticTyping, block(ONE, ONE, PUSH, GRAB, ACC, ADD), INT),
        (StaticTyping, block(ONE, PUSH, ONE, PUSH, identity(), INSTALL, GRAB), INT),
        (
            StaticTyping,
            block(ONE, PUSH, TRUE, (c.If, block(GRAB, ACC), block(GRAB, ONE), (INT,), INT)),
            INT,
        ),
        (DynamicTyping, block(GRAB, GRAB, ACC), BINARY),
        (DynamicTyping, block(GRAB, GRAB, ACC), CURRIED),
        (
            DynamicTyping,
            block(ONE, PUSH, ONE, PUSH, (c.Reduce, block(GRAB, GRAB, ACC), CURRIED)),
            INT,
        ),
    ],
)
def test_accepted(typing, code, type_):
    assert not typing(code, type_).faults


@pytest.mark.parametrize(
    ("typing", "code", "type_", "message"),
    [
        (StaticTyping, block(GRAB, ACC), UNARY, r"Grab\(x\) requires an argument"),
        (StaticTyping, block(ACC), INT, r"Acc\(x\) requires a binding of x"),
        (StaticTyping, block(PUSH, GRAB, ACC), INT, "Push requires a value"),
        (StaticTyping, block(ONE, ONE), INT, r"exactly \[int\] .* holds \[int, int\]"),
        (StaticTyping, block(ONE, PUSH, identity()), UNARY, "Return requires an empty spine"),
        (StaticTyping, block(ONE, INSTALL), INT, "Install requires a closure"),
        (StaticTyping, block(identity(), INSTALL), INT, r"\[int\] on the spine, and it holds ∅"),
        (StaticTyping, block(TRUE, PUSH, identity(), INSTALL), INT, r"it holds \[bool\]"),
        (StaticTyping, block(TRUE, ONE, ADD), INT, r"Add requires \[int, int\]"),
        (
            StaticTyping,
            block(ONE, (c.If, block(ONE), block(ONE), (), INT)),
            INT,
            r"If requires \[bool\]",
        ),
        (
            StaticTyping,
            block(TRUE, (c.If, block(ONE), block(TRUE), (), INT)),
            INT,
            "Return requires",
        ),
        (StaticTyping, block((c.Reduce, block(ONE), INT)), INT, "no typing rule for Reduce"),
        (DynamicTyping, block(GRAB, ACC), INT, "an argument or a function type"),
        (DynamicTyping, block(ONE, PUSH, ONE, GRAB, ACC), INT, "an empty local stack"),
        (DynamicTyping, block(ONE, PUSH, ONE), INT, "Return requires an empty spine"),
        (
            DynamicTyping,
            block(ONE, PUSH, (c.Reduce, block(GRAB, GRAB, ACC), BINARY)),
            UNARY,
            "on the spine",
        ),
        (DynamicTyping, block((c.Reduce, block(ONE), BOOL)), BOOL, r"exactly \[bool\]"),
        (DynamicTyping, block(ONE, (c.Branch, block(ONE)), ONE), INT, r"Branch requires \[bool\]"),
        (DynamicTyping, block(identity()), UNARY, "no typing rule for MkCls"),
    ],
)
def test_refused(typing, code, type_, message):
    with pytest.raises(IllTypedError, match=message):
        typing(code, type_).require()
