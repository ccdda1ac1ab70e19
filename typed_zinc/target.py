r"""What a compiler that targets ZINC needs, besides `core.terms`, `zinc.code` and `Program`.

>>> from typed_zinc.core.terms import Lit, Make
>>> from typed_zinc.program import Program
>>> option = DataType("option", [a := TVar()])
>>> none, some = option.define([("None", []), ("Some", [a])])
>>> Program.of_term(Make(some, (Lit(1),))).check()
'int option'
"""

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor, DataType, exception
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.source import Source, Span
from typed_zinc.core.supplied import primitive_of
from typed_zinc.core.types import BOOL, CHAR, EXN, FLOAT, INT, STRING, UNIT, TCon, TVar, Type, arrow

__all__ = [
    "BOOL",
    "CHAR",
    "EXN",
    "FLOAT",
    "INT",
    "STANDARD_EXCEPTIONS",
    "STRING",
    "UNIT",
    "Constructor",
    "DataType",
    "Primitive",
    "Source",
    "Span",
    "TVar",
    "Type",
    "array",
    "arrow",
    "exception",
    "primitive_of",
    "ref",
]


def array(element: Type) -> Type:
    """`element array`"""
    return TCon("array", (element,))


def ref(contents: Type) -> Type:
    """`contents ref`"""
    return TCon("ref", (contents,))
