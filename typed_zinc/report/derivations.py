"""A program's typing derivation, in either calculus."""

from __future__ import annotations

from typing import Final, Literal, TypeAlias, get_args

from typed_zinc.core.errors import IllTypedError, UsageError, ZincError
from typed_zinc.program import Program
from typed_zinc.text.proof import Proof
from typed_zinc.zinc import derivation

Calculus: TypeAlias = Literal["zinc", "spine"]
CALCULI: Final[tuple[Calculus, ...]] = get_args(Calculus)


def derive(program: Program, calculus: Calculus = "zinc", *, partial: bool = False) -> Proof:
    """Type the code by Choi and Park's Fig. 2, or a `.lam` term by Choi and Ohori's Fig. 1.

    An ill-typed program raises `IllTypedError`. With `partial` it gives the tree as far as that
    goes, with each rule that fails marked, if there is such a rule.

    >>> derive(Program.parse("1"))
    (Int) ∅ | ∅ ▷ Int(1) · Return : int
    └ (Return) ∅ | int ▷ Return : int
    """
    if calculus not in CALCULI:
        raise UsageError(f"the calculus must be one of {CALCULI}, found {calculus!r}")
    try:
        if calculus == "zinc":
            return derivation.derive(program.code, program.typing.require())
        from typed_zinc.machines import spine

        return spine.derive(program)
    except IllTypedError:
        if partial and (proof := attempt(program, calculus)):
            return proof
        raise


def attempt(program: Program, calculus: Calculus) -> Proof | None:
    """The tree of an ill-typed program, unless its fault is one that no rule shows."""
    unchecked = program.unchecked()
    try:
        if calculus == "zinc":
            faulty = unchecked.typing.faults
            return derivation.derive(unchecked.code, unchecked.typing) if faulty else None
        from typed_zinc.machines.spine.attempt import attempt

        return attempt(unchecked.lam_term())
    except ZincError:
        return None
