"""Separate and merged components (Sect. 5.2). Once two are apart, swapping them does nothing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from typed_zinc.core.recursion import deep
from typed_zinc.machines.taxonomy.syntax import (
    Comb,
    Expr,
    Lam,
    Push,
    Seq,
    Var,
    instructions,
    rebuild,
    seq,
)

COMPONENTS: Final = {
    "separate": ("s", "e", "k"),
    "s=e": ("se", "k"),
    "e=k": ("s", "ek"),
    "s=k": ("sk", "e"),
    "merged": ("sek",),
}
"""Each choice, as the components that each stack holds."""


def is_idle(comb: Comb, stacks: Sequence[str]) -> bool:
    """Whether the combinator puts back on each stack just what it took, in order."""
    code, taken, given = comb.definition, [], []
    while isinstance(code, Lam):
        taken.append((code.component, code.binder))
        code = code.body
    for part in instructions(code) if taken else [code]:
        if not (isinstance(part, Push) and isinstance(part.value, Var)):
            return False
        given.append((part.component, part.value.name))
    return all(
        [x for x in taken if x[0] in stack] == [x for x in reversed(given) if x[0] in stack]
        for stack in stacks
    )


@deep
def instantiate(expr: Expr, stacks: Sequence[str]) -> Expr:
    """The code without the administrative combinators that these stacks make useless."""
    idle: dict[Expr, bool] = {}

    def is_useless(expr: Expr) -> bool:
        if not isinstance(expr, Comb):
            return False
        if expr.definition not in idle:
            idle[expr.definition] = is_idle(expr, stacks)
        return idle[expr.definition]

    def strip(expr: Expr) -> Expr:
        if isinstance(expr, Seq):
            kept = [strip(part) for part in instructions(expr) if not is_useless(part)]
            return seq(*kept) if kept else expr
        if isinstance(expr, Comb) and expr.name.startswith(("Copy", "Mix", "pscl")):
            return Comb(expr.name, strip(expr.definition))
        return rebuild(expr, strip)

    return strip(expr) if len(stacks) > 1 else expr
