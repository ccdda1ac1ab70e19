r"""Passes, which are functions from code to code, and their validation.

>>> from typed_zinc.program import Program
>>> optimise(Program.parse(r"(\x y. x + x) 1 2").code)
Int(1) · Let · Access(0) · Access(0) · Add · Return
"""

from typing import TYPE_CHECKING

from typed_zinc.passes.optimiser import optimise, remove_mark_tests
from typed_zinc.passes.rewriting import Pass, Variables, each_block

if TYPE_CHECKING:
    from typed_zinc.passes.validation import Validation, validate

__all__ = [
    "Pass",
    "Validation",
    "Variables",
    "each_block",
    "optimise",
    "remove_mark_tests",
    "validate",
]


def __getattr__(name: str) -> object:
    """`--optimise` does not wait for the judges to load."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from typed_zinc.passes import validation

    return getattr(validation, name)
