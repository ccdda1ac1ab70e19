"""Choi and Ohori 2004: a calculus whose types describe the spine, and four machines for it.

| Figure | Module       | Figure    | Module     |
|--------|--------------|-----------|------------|
| 1      | `derivation` | 5         | `static`   |
| 3      | `cbv`        | 6 and 10  | `rules`    |
| 4      | `cbv_cont`   | 7 and 11  | `compiler` |
| 8, 12  | `code`       | 9         | `dynamic`  |

`inference` finds the derivations. `embedding` states Figs. 5 and 6 in Python's types, and
`certificate` writes a program in those terms.
"""

from __future__ import annotations

from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.program import Program
from typed_zinc.text.proof import Proof

__all__ = ["derive"]


def derive(program: Program) -> Proof:
    r"""The derivation with the longest spines, checked against Fig. 1 and ready to print.

    >>> derive(Program.parse(r"(\x. x) 1"))
    (app) ∅ | ∅ ▷ (λx. x) 1 : int
    ├ (const) ∅ | ∅ ▷ 1 : int
    └ (abs) ∅ | [int] ▷ λx. x : int
      └ (var) {x : int} | ∅ ▷ x : int
    """
    derivation = derivation_of(program)
    derivation.check()
    return derivation.proof()
