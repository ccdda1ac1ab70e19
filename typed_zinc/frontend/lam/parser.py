"""From `.lam` text to terms. The grammar is `lam.lark`."""

from __future__ import annotations

from functools import cache
from typing import Final, NamedTuple

from lark import Token, Transformer, v_args

from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.errors import MalformedError
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.core.types import BOOL, INT, Type, arrow
from typed_zinc.core.values import MIN_INT
from typed_zinc.text.parsing import Grammar, integer, span, too_deep, without_comments

_WORDS: Final = {
    "CLOSE": "`)`",
    "THEN": "`then`",
    "ELSE": "`else`",
    "IN": "`in`",
    "DOT": "`.`",
    "$END": "the end of the program",
    "NUMBER": "a term",
    "EQUALS": "`=`",
    "COLON": "`:`",
    "NAME": "a name",
}


class _Phrase(NamedTuple):
    """A term, its extent with any brackets around it, and how deep it nests."""

    term: t.Term
    span: Span
    depth: int = 0


class _Binder(NamedTuple):
    name: Token
    annotation: Type | None


class _Binding(NamedTuple):
    recursive: bool
    name: Token
    value: _Phrase


def _phrase(term: t.Term, *nested: _Phrase, chained: _Phrase | None = None) -> _Phrase:
    """`chained` is the part that makes a program long rather than deep, like a `let`'s body."""
    assert term.span is not None
    depth = max(chained.depth if chained else 0, *[part.depth + 1 for part in nested])
    if depth > limits.NESTING + 1:
        raise too_deep(term.span)
    return _Phrase(term, term.span, depth)


def _abstract(binders: list[_Binder], body: _Phrase, start: Token | None = None) -> _Phrase:
    for binder in reversed(binders):
        first = start if start is not None and binder is binders[0] else binder.name
        function = t.Lam(str(binder.name), body.term, binder.annotation, span(first, body.span))
        body = _phrase(function, body)
    return body


@v_args(inline=True)
class _Builder(Transformer[Token, t.Term]):
    def start(self, phrase: _Phrase) -> t.Term:
        return phrase.term

    def variable(self, name: Token) -> _Phrase:
        if name == t.WILDCARD:
            raise MalformedError("`_` may be bound but not used", span(name))
        return _Phrase(t.Var(str(name), place := span(name)), place)

    def number(self, digits: Token) -> _Phrase:
        place = span(digits)
        before = place.source.text[max(0, place.start - 2) : place.start]
        if digits == str(-MIN_INT) and before == "(-":  # Negation wraps it back to itself.
            return _Phrase(t.Lit(MIN_INT, place), place)
        return _Phrase(t.Lit(integer(digits, place), place), place)

    def boolean(self, word: Token) -> _Phrase:
        return _Phrase(t.Lit(word == "true", place := span(word)), place)

    def group(self, opening: Token, inner: _Phrase, closing: Token) -> _Phrase:
        return inner._replace(span=span(opening, closing))

    def apply(self, function: _Phrase, argument: _Phrase) -> _Phrase:
        term = t.App(function.term, argument.term, span(function.span, argument.span))
        return _phrase(term, argument, chained=function)

    def infix(self, left: _Phrase, symbol: Token, right: _Phrase) -> _Phrase:
        term = t.Prim(OPERATORS[symbol], (left.term, right.term), span(left.span, right.span))
        return _phrase(term, right, chained=left)

    def negate(self, minus: Token, operand: _Phrase) -> _Phrase:
        place = span(minus, operand.span)
        match operand.term:
            case t.Lit(int(n)) if not isinstance(n, bool):
                return _Phrase(t.Lit(n if n == MIN_INT else -n, place), place)
            case term:
                return _phrase(
                    t.Prim(OPERATORS["-"], (t.Lit(0, span(minus)), term), place), operand
                )

    def function(self, symbol: Token, *parts: _Binder | _Phrase) -> _Phrase:
        body = parts[-1]
        assert isinstance(body, _Phrase)
        return _abstract([part for part in parts if isinstance(part, _Binder)], body, symbol)

    def conditional(self, word: Token, test: _Phrase, yes: _Phrase, no: _Phrase) -> _Phrase:
        term = t.If(test.term, yes.term, no.term, span(word, no.span))
        return _phrase(term, test, yes, chained=no)

    def let(self, word: Token, *parts: _Binding | _Phrase) -> _Phrase:
        body = parts[-1]
        assert isinstance(body, _Phrase)
        for binding in reversed([part for part in parts if isinstance(part, _Binding)]):
            recursive, name, value = binding
            place = span(word if binding is parts[0] else name, body.span)
            if not recursive:
                term: t.Term = t.Let(str(name), value.term, body.term, place)
            elif isinstance(value.term, t.Lam):
                term = t.LetRec(str(name), value.term, body.term, place)
            else:
                raise MalformedError("`let rec` requires a function here", value.span)
            body = _phrase(term, value, chained=body)
        return body

    def binding(self, rec: Token | None, name: Token, *parts: _Binder | _Phrase) -> _Binding:
        value = parts[-1]
        assert isinstance(value, _Phrase)
        binders = [part for part in parts if isinstance(part, _Binder)]
        return _Binding(rec is not None, name, _abstract(binders, value))

    def binder(self, name: Token, annotation: Type | None) -> _Binder:
        return _Binder(name, annotation)

    def bracketed_binder(self, _open: Token, name: Token, type_: Type, _close: Token) -> _Binder:
        return _Binder(name, type_)

    def arrow(self, argument: Type, result: Type) -> Type:
        return arrow(argument, result)

    def bracketed_type(self, _open: Token, type_: Type, _close: Token) -> Type:
        return type_

    def type_name(self, name: Token) -> Type:
        if name not in ("int", "bool"):
            message = f"the type int or bool is required here, found {shorten(name, 30)}"
            raise MalformedError(message, span(name))
        return INT if name == "int" else BOOL


@cache
def _grammar() -> Grammar[t.Term]:
    return Grammar("typed_zinc.frontend.lam", "lam.lark", _Builder(), _WORDS)


def parse_lam(source: Source) -> t.Term:
    return _grammar().parse(source, without_comments(source))
