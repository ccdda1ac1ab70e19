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
    """Whether a basic combinator only reorders components that are on different stacks."""
    code, taken, given = comb.definition, [], []
    while isinstance(code, Lam):
        taken.append((code.component, code.binder))
        code = code.body
    for part in instructions(code):
        if not (isinstance(part, Push) and isinstance(part.value, Var)):
            return False
        given.append((part.component, part.value.name))
    return len({component for component, _ in taken}) > 1 and all(
        [x for x in taken if x[0] in stack] == [x for x in reversed(given) if x[0] in stack]
        for stack in stacks
    )


@deep
def instantiate(expr: Expr, stacks: Sequence[str]) -> Expr:
    """The code without the administrative combinators that these stacks make useless."""
    done: dict[Expr, Expr | None] = {}

    def strip(expr: Expr) -> Expr | None:
        if expr not in done:  # Definitions share their parts.
            done[expr] = stripped(expr)
        return done[expr]

    def stripped(expr: Expr) -> Expr | None:
        match expr:
            case Seq(first, second):
                left, right = strip(first), strip(second)
                return Seq(left, right) if left and right else left or right
            case Comb(_, Lam()):
                return None if is_idle(expr, stacks) else expr
            case Comb(name, definition, primitive, span):
                return Comb(name, strip(definition) or definition, primitive, span)
            case _:
                return rebuild(expr, lambda part: strip(part) or part)

    return (strip(expr) or expr) if len(stacks) > 1 else expr
