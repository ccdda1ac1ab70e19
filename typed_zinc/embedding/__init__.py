"""The trusted core: the GADTs, the instructions, and their run-time checks.

`typed_zinc` exports what a program needs. This package exports the rest of Fig. 5, which is what
a new instruction needs.
"""

from typed_zinc.embedding.gadts import Arg, At, Halt, Mark, Ret, State

__all__ = ["Arg", "At", "Halt", "Mark", "Ret", "State"]
