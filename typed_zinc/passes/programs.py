"""The random programs on which a pass is tried. They need Hypothesis, through `testing`."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.predefined import OPERATIONS
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.types import BOOL, FLOAT, INT, Type
from typed_zinc.core.values import MAX_INT, MIN_INT, Scalar
from typed_zinc.program import Program
from typed_zinc.testing.code_strategies import PrintingMaker
from typed_zinc.testing.term_strategies import TermMaker

_CONSTANTS: Final[dict[Type, tuple[Scalar, ...]]] = {
    INT: (0, 0, 1, 1, 2, 2, -1, -3, MAX_INT, MIN_INT),
    BOOL: (False, True),
    FLOAT: (0.0, -0.0, 1.0, 0.1, float("nan"), float("inf")),
}

_OPERATORS: Final[dict[Type, tuple[tuple[Type, str], ...]]] = {
    INT: ((INT, "add add sub mul div mod"), (INT, "add sub mul div mod land lor lxor")),
    BOOL: ((INT, "eq ne lt le gt ge"), (FLOAT, "equal less less_equal greater greater_equal")),
    FLOAT: ((FLOAT, "fadd fsub fmul fdiv"),),
}
"""By the type of the result: that of the two operands, and the primitives."""

_VARIABLES: Final[dict[Type, str]] = {INT: "n", BOOL: "b", FLOAT: "x"}


class _Algebra:
    """Short expressions on awkward values and with effects, where laws of algebra break.

    Each result is a part of the program's value, so none is hidden by the next operation.
    """

    def __init__(self, random: Random) -> None:
        self._pick = random.choice

    def program(self) -> t.Term:
        term: t.Term = t.Var("cell")
        for _ in range(12):
            type_: Type = self._pick([INT, INT, INT, BOOL, BOOL, FLOAT])
            attempt, otherwise = self._operation(type_, 1), self._constant(type_)
            result = t.Try(attempt, "v", t.Var("v"), "_", self._printing(otherwise))
            term = t.Prim(OPERATIONS["pair"], (result, term))
        for type_, name in _VARIABLES.items():
            term = t.App(t.Lam(name, term), self._constant(type_))
        return t.Let("cell", _apply("ref", t.Lit(1)), term)

    def _operation(self, type_: Type, depth: int) -> t.Term:
        operand, names = self._pick(_OPERATORS[type_])
        left, right = self._operand(operand, depth), self._operand(operand, depth)
        constant = self._constant(operand)
        return _apply(self._pick(names.split()), left, self._pick([left, right, right, constant]))

    def _operand(self, type_: Type, depth: int) -> t.Term:
        match self._pick(range(10)):
            case 0 if depth:
                return self._operation(type_, depth - 1)
            case 1 | 2:
                return self._printing(self._constant(type_))
            case 3 if type_ is INT:
                return _apply("deref", t.Var("cell"))
            case 4:
                change = _apply("assign", t.Var("cell"), self._constant(INT))
                return t.Let("_", change, self._constant(type_))
            case 5:
                return t.Var(_VARIABLES[type_])
        return self._constant(type_)

    def _constant(self, type_: Type) -> t.Term:
        return t.Lit(self._pick(_CONSTANTS[type_]))

    def _printing(self, term: t.Term) -> t.Term:
        letter = t.Lit(bytes([self._pick(b"abcdefghijklmnopqrstuvwxyz")]))
        return t.Let("_", _apply("print_string", letter), term)


def _apply(name: str, *operands: t.Term) -> t.Term:
    return t.Prim(PRIMITIVES[name], operands)


def random_programs(seed: int) -> Iterator[Program]:
    """In turn: code that prints as it goes and compiled terms, which both grow, and algebra."""
    random, size = Random(seed), 4
    codes, terms = PrintingMaker(random.randrange), TermMaker(random.randrange)
    while size := size % 40 + 1:
        yield Program.of_code(codes.unit(size))
        yield Program.of_term(terms.term(terms.type(), {}, size))
        yield Program.of_term(_Algebra(random).program())
