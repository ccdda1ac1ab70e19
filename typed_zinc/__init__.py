"""The ZINC machine, embedded in Python's type system.

>>> run(int_(1, int_(2, add(ret()))), checked=True)
3

This module brings the embedding alone. The compiler is `typed_zinc.program`, and the notation for
writing code by hand is `typed_zinc.forward`.
"""

from typed_zinc.core.errors import ExhaustedError, StuckError, UncaughtError, ZincError
from typed_zinc.core.values import Ref
from typed_zinc.embedding.arities import primitive
from typed_zinc.embedding.boundary import guarded
from typed_zinc.embedding.constants import bool_, char, float_, string, unit
from typed_zinc.embedding.constructors import Constructor, Data
from typed_zinc.embedding.control import Global, branch, drop, get_global, let, rec, set_global
from typed_zinc.embedding.data import case, field_, field_at, make, open_
from typed_zinc.embedding.exceptions import (
    DivisionByZero,
    EndOfFile,
    Exn,
    Failure,
    InvalidArgument,
    MatchFailure,
    raise_,
    thrown,
    try_,
)
from typed_zinc.embedding.gadts import Cls, Code, Con, Cons, DumpStk, Fn, Nil, SpineStk, Value
from typed_zinc.embedding.host import as_fn
from typed_zinc.embedding.instructions import access, access_at, add, grab, int_, push, reduce, ret
from typed_zinc.embedding.paths import Path, chain, named, pop, top
from typed_zinc.embedding.running import run
from typed_zinc.embedding.script import main

__all__ = [
    "Cls",
    "Code",
    "Con",
    "Cons",
    "Constructor",
    "Data",
    "DivisionByZero",
    "DumpStk",
    "EndOfFile",
    "ExhaustedError",
    "Exn",
    "Failure",
    "Fn",
    "Global",
    "InvalidArgument",
    "MatchFailure",
    "Nil",
    "Path",
    "Ref",
    "SpineStk",
    "StuckError",
    "UncaughtError",
    "Value",
    "ZincError",
    "access",
    "access_at",
    "add",
    "as_fn",
    "bool_",
    "branch",
    "case",
    "chain",
    "char",
    "drop",
    "field_",
    "field_at",
    "float_",
    "get_global",
    "grab",
    "guarded",
    "int_",
    "let",
    "main",
    "make",
    "named",
    "open_",
    "pop",
    "primitive",
    "push",
    "raise_",
    "rec",
    "reduce",
    "ret",
    "run",
    "set_global",
    "string",
    "thrown",
    "top",
    "try_",
    "unit",
]
