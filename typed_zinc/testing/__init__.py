"""Hypothesis strategies for testing compilers and machines. Needs the `testing` extra.

Everything that they generate shrinks.
"""

from typed_zinc.testing.code_strategies import codes, mutants
from typed_zinc.testing.term_strategies import terms

__all__ = ["codes", "mutants", "terms"]
