"""A program's typing derivation, in either calculus."""

from __future__ import annotations

from typing import Final, Literal, TypeAlias, get_args

from typed_zinc.core.errors import UsageError
from typed_zinc.program import Program
from typed_zinc.text.proof import Proof
from typed_zinc.zinc import derivation

Calculus: TypeAlias = Literal["zinc", "spine"]
CALCULI: Final[tuple[Calculus, ...]] = get_args(Calculus)


def derive(program: Program, calculus: Calculus = "zinc") -> Proof:
    """Type the code by Choi and Park's Fig. 2, or a `.lam` term by Choi and Ohori's Fig. 1.

    >>> derive(Program.parse("1"))
    (Int) ∅ | ∅ ▷ Int(1) · Return : int
    └ (Return) ∅ | int ▷ Return : int
    """
    if calculus not in CALCULI:
        raise UsageError(f"the calculus must be one of {CALCULI}, found {calculus!r}")
    if calculus == "zinc":
        return derivation.derive(program.code, program.typing)
    from typed_zinc.machines import spine

    return spine.derive(program)
