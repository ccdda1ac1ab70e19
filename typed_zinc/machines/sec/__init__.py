"""Sergey and Clarke 2011: type checking as an abstract machine. `stages` holds its derivation."""

from typed_zinc.core.types import Type
from typed_zinc.machines.language import lam_term
from typed_zinc.machines.sec.machine import SecRun
from typed_zinc.machines.sec.rules import (
    NonArrowError,
    ParameterMismatchError,
    UndefinedIdentifierError,
)
from typed_zinc.machines.sec.syntax import translate
from typed_zinc.program import Program

__all__ = ["NonArrowError", "ParameterMismatchError", "UndefinedIdentifierError", "check"]


def load(program: Program) -> SecRun:
    """The machine is the judge, so the main checker is not asked first."""
    return SecRun(translate(lam_term(program.unchecked())))


def check(program: Program) -> Type:
    r"""The type of a `.lam` program whose binders are annotated.

    >>> check(Program.parse(r"\f:int -> bool. \x:int. f (x + 1)"))
    (int -> bool) -> int -> bool
    """
    run = load(program)
    run.finish()
    return run.type
