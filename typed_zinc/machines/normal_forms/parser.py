"""From the text of a pure λ-term to a term. The grammar is `pure.lark`."""

from __future__ import annotations

from functools import cache
from typing import Final, NamedTuple

from lark import Token, Transformer, v_args

from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.source import Source, Span
from typed_zinc.frontend.lam.advice import FUNCTIONS, advising
from typed_zinc.text.parsing import Grammar, span, too_deep

_WORDS: Final = {
    "LAMBDA": "a term",
    "NAME": "a name",
    "CLOSE": "`)`",
    "IN": "`in`",
    "_DOT": "`.`",
    "EQUAL": "`=`",
}


class _Nest(NamedTuple):
    """A term, its extent, and how deep it nests. Rows of arguments or definitions do not nest."""

    term: t.Term
    span: Span
    depth: int

    def deeper(self, levels: int = 1) -> int:
        if self.depth + levels > limits.NESTING + 1:
            raise too_deep(self.span)
        return self.depth + levels


class _Definition(NamedTuple):
    name: str
    value: _Nest


def _abstract(names: list[Token], body: _Nest, place: Span) -> _Nest:
    term = body.term
    for name in reversed(names):
        term = t.Lam(str(name), term, None, place)
    return _Nest(term, place, body.deeper(len(names)))


@v_args(inline=True)
class _Builder(Transformer[Token, t.Term]):
    def start(self, whole: _Nest) -> t.Term:
        return whole.term

    def variable(self, name: Token) -> _Nest:
        return _Nest(t.Var(str(name), place := span(name)), place, 0)

    def group(self, opening: Token, inner: _Nest, closing: Token) -> _Nest:
        return inner._replace(span=span(opening, closing))

    def apply(self, f: _Nest, x: _Nest) -> _Nest:
        place = span(f.span, x.span)
        return _Nest(t.App(f.term, x.term, place), place, max(f.depth, x.deeper()))

    def function(self, symbol: Token, names: list[Token], body: _Nest) -> _Nest:
        return _abstract(names, body, span(symbol, body.span))

    def names(self, *names: Token) -> list[Token]:
        return list(names)

    def definition(self, names: list[Token], value: _Nest) -> _Definition:
        name, *params = names
        if name == "rec" and params:
            message = "the pure calculus has no `let rec`: a fixed-point combinator is required"
            raise UnsupportedError(message, span(name))
        return _Definition(str(name), _abstract(params, value, span(name, value.span)))

    def definitions(self, *definitions: _Definition) -> list[_Definition]:
        return list(definitions)

    def let(self, word: Token, definitions: list[_Definition], body: _Nest) -> _Nest:
        r"""`let x = a in b` is `(\x. b) a`."""
        term, place, depth = body.term, span(word, body.span), body.depth
        for name, value in reversed(definitions):
            term = t.App(t.Lam(name, term, None, place), value.term, place)
            depth = max(depth, value.deeper())
        return _Nest(term, place, depth)


@cache
def _grammar() -> Grammar[t.Term]:
    return Grammar("typed_zinc.machines.normal_forms", "pure.lark", _Builder(), _WORDS)


def parse_pure(source: Source, text: str) -> t.Term:
    """Parse `text`, which is the source's own with the comments taken out."""
    with advising(FUNCTIONS):
        return _grammar().parse(source, text)
