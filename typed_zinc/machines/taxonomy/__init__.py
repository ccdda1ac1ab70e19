"""Douence and Fradet's taxonomy: a machine is a choice of transformations, Λ → Λs → Λe → Λk.

`load` compiles a program by a `Mixture` and runs it; `stages` gives the code after each step.
"""

from typed_zinc.machines.taxonomy.chain import stages
from typed_zinc.machines.taxonomy.inverse import to_cps, to_term
from typed_zinc.machines.taxonomy.laws import simplify
from typed_zinc.machines.taxonomy.layouts import links, vector
from typed_zinc.machines.taxonomy.mixture import CLASSICS, Mixture
from typed_zinc.machines.taxonomy.notation import show
from typed_zinc.machines.taxonomy.reducer import reductions
from typed_zinc.machines.taxonomy.run import MixtureRun, load
from typed_zinc.machines.taxonomy.schemes import Binding
from typed_zinc.machines.taxonomy.syntax import Expr, Var, census, lam, push, seq
from typed_zinc.machines.taxonomy.typecheck import show_control_type, type_of

__all__ = [
    "CLASSICS",
    "Binding",
    "Expr",
    "Mixture",
    "MixtureRun",
    "Var",
    "census",
    "lam",
    "links",
    "load",
    "push",
    "reductions",
    "seq",
    "show",
    "show_control_type",
    "simplify",
    "stages",
    "to_cps",
    "to_term",
    "type_of",
    "vector",
]
