r"""Swierstra 2012: from head reduction to the Krivine machine, on terms that mypy types.

A term that is ill scoped or ill typed has no type in Python either. Each of the modules
`head_reduction`, `refocus` and `krivine` has an `evaluate` whose result keeps the term's type.

>>> from typed_zinc import Fn, Nil
>>> from typed_zinc.machines.swierstra import krivine
>>> double: Term[Nil, Fn[int, int]] = Lam(Arith("+", Var(Top()), Var(Top())))
>>> krivine.evaluate(App(double, Int(21))).integer()
42
"""

from typed_zinc.machines.swierstra.closed import Clapp, Closure, Empty, Extend
from typed_zinc.machines.swierstra.contexts import ARG, MT, EvalContext
from typed_zinc.machines.swierstra.indices import List, Pair
from typed_zinc.machines.swierstra.sorts import Closed, Env, Ref, Term, Value
from typed_zinc.machines.swierstra.terms import (
    App,
    Arith,
    Bool,
    Compare,
    Fix,
    Fst,
    Head,
    If,
    Int,
    Lam,
    Let,
    MkCons,
    MkNil,
    MkPair,
    Null,
    Pop,
    Snd,
    Tail,
    Top,
    Var,
)

__all__ = [
    "ARG",
    "MT",
    "App",
    "Arith",
    "Bool",
    "Clapp",
    "Closed",
    "Closure",
    "Compare",
    "Empty",
    "Env",
    "EvalContext",
    "Extend",
    "Fix",
    "Fst",
    "Head",
    "If",
    "Int",
    "Lam",
    "Let",
    "List",
    "MkCons",
    "MkNil",
    "MkPair",
    "Null",
    "Pair",
    "Pop",
    "Ref",
    "Snd",
    "Tail",
    "Term",
    "Top",
    "Value",
    "Var",
]
