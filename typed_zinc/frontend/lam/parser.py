"""From `.lam` text to terms. The grammar is `lam.lark`."""

from __future__ import annotations

from functools import cache
from typing import Final, NamedTuple

from lark import Token, Transformer, v_args

from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.errors import MalformedError
from typed_zinc.core.predefined import LIST, OPERATIONS, PAIR
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.core.types import BOOL, INT, Type, arrow
from typed_zinc.core.values import MIN_INT
from typed_zinc.frontend.lam.advice import LAM, advising
from typed_zinc.frontend.lam.scopes import free_variables
from typed_zinc.text.parsing import Grammar, integer, span, too_deep, without_comments

_WORDS: Final = {
    "CLOSE": "`)`",
    "THEN": "`then`",
    "ELSE": "`else`",
    "IN": "`in`",
    "_DOT": "`.`",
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
    strict: bool


class _Binding(NamedTuple):
    recursive: bool
    strict: bool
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
        name, annotation, strict = binder
        function = t.Lam(str(name), body.term, annotation, span(first, body.span), strict=strict)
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
        if digits == str(-MIN_INT) and before in ("(-", "(−"):  # Negation wraps it back to itself.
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
            recursive, strict, name, value = binding
            place = span(word if binding is parts[0] else name, body.span)
            if not recursive:
                term: t.Term = t.Let(str(name), value.term, body.term, place, strict=strict)
            elif isinstance(value.term, t.Lam):
                term = t.LetRec(str(name), value.term, body.term, place)
            else:
                raise MalformedError("`let rec` requires a function here", value.span)
            body = _phrase(term, value, chained=body)
        return body

    def binding(
        self, rec: Token | None, strict: Token | None, name: Token, *parts: _Binder | _Phrase
    ) -> _Binding:
        value = parts[-1]
        assert isinstance(value, _Phrase)
        if rec and strict:
            raise MalformedError("a recursive function is a value, and takes no `!`", span(strict))
        binders = [part for part in parts if isinstance(part, _Binder)]
        return _Binding(rec is not None, strict is not None, name, _abstract(binders, value))

    def binder(self, strict: Token | None, name: Token, annotation: Type | None) -> _Binder:
        return _Binder(name, annotation, strict is not None)

    def bracketed_binder(
        self, _open: Token, strict: Token | None, name: Token, type_: Type, _close: Token
    ) -> _Binder:
        return self.binder(strict, name, type_)

    def pair_type(self, first: Type, symbol: Token, second: Type) -> Type:
        if symbol != "*":
            raise MalformedError(f"`*` or `->` is required here, found {symbol}", span(symbol))
        return PAIR.of(first, second)

    def list_of(self, element: Type, name: Token) -> Type:
        if name != LIST.name:
            message = f"`list` or `)` is required after a type, found {shorten(name, 30)}"
            raise MalformedError(message, span(name))
        return LIST.of(element)

    def arrow(self, argument: Type, result: Type) -> Type:
        return arrow(argument, result)

    def bracketed_type(self, _open: Token, type_: Type, _close: Token) -> Type:
        return type_

    def type_name(self, name: Token) -> Type:
        if name not in ("int", "bool"):
            message = f"the type int or bool is required here, found {shorten(name, 30)}"
            advice = "; a list type is written `(int list)`" * (name == LIST.name)
            raise MalformedError(message + advice, span(name))
        return INT if name == "int" else BOOL


@cache
def _grammar() -> Grammar[t.Term]:
    return Grammar("typed_zinc.frontend.lam", "lam.lark", _Builder(), _WORDS)


def parse_lam(source: Source) -> t.Term:
    """The term as it is written, in which a predefined name is still a free variable."""
    with advising(LAM):
        term = _grammar().parse(source, without_comments(source))
    if LIST.name in source.text and any(x.name in OPERATIONS for x in free_variables(term)):
        _refuse_a_bare_list_type(term)
    return term


def _refuse_a_bare_list_type(term: t.Term) -> None:
    r"""`\l:int list. e` binds `l` and `list`. In a program with lists, that was not meant."""
    for node in t.subterms(term):
        match node:
            case t.Lam(_, t.Lam(LIST.name, _, None, Span() as place), annotation) if annotation:
                before = place.source.text[max(0, place.start - 80) : place.start].rstrip()
                bare = place.source.text.startswith(LIST.name, place.start)
                if bare and not before.endswith(")"):
                    raise MalformedError(
                        "a list type requires brackets, as in `\\(l:int list). head l`; "
                        "without them, `list` is another variable",
                        place._replace(end=place.start + len(LIST.name)),
                    )
