"""The door by which a term that was built as data comes in.

Past it, every node has parts of the right kind and number, and no node occurs twice, so a table can
hold a fact about each occurrence.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Final, assert_never, get_args

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import EXCEPTIONS, DataType
from typed_zinc.core.errors import MalformedError, ZincError
from typed_zinc.core.operands import Operands, literal, position, refusal, remark, require, sequence
from typed_zinc.core.pretty import show_term
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Source, Span

_KINDS: Final = frozenset(get_args(t.Term))
_LIKE_A_COPY: Final = re.compile(r"#\d+'*\Z")


def _name(name: str) -> str:
    """Specialisation calls its copies `name#n`, so a name of that form gains a prime."""
    return name + "'" if _LIKE_A_COPY.search(require(name, str, "a variable's name")) else name


def _count(owner: str, required: int, found: Sequence[object], what: str) -> None:
    if len(sequence(found, f"a tuple of {what}s")) != required:
        plural = "s" * (required != 1)
        raise MalformedError(f"{owner} requires {required} {what}{plural}, found {len(found)}")


class _Admission:
    def __init__(self, places: Callable[[t.Term], Span | None]) -> None:
        self.operands = Operands()
        self.places = places
        self.seen: set[t.Term] = set()

    def term(self, term: t.Term, outer: Span | None) -> t.Term:
        if type(term) not in _KINDS:
            raise refusal("a term of typed_zinc.core.terms", term)
        span = self.places(term)
        position(span)
        try:
            if term in self.seen:
                self.operands.repeated()
            self.seen.add(term)
            return self.copy(term, span or outer)
        except ZincError as error:
            raise error.at(span).with_traceback(None) from None

    def copy(self, term: t.Term, span: Span | None) -> t.Term:
        match term:
            case t.Var(t.WILDCARD):
                raise MalformedError(f"{t.WILDCARD} binds nothing, so no variable may refer to it")
            case t.Var(name):
                return t.Var(_name(name), span)
            case t.Lit(value):
                literal(value)
                return t.Lit(value, span)
            case t.Lam(param, body, annotation):
                annotation = None if annotation is None else self.operands.annotation(annotation)
                body = self.term(body, span)
                return t.Lam(_name(param), body, annotation, span, strict=bool(term.strict))
            case t.App(function, argument):
                return t.App(self.term(function, span), self.term(argument, span), span)
            case t.Prim(primitive, args):
                self.operands.primitive(primitive)
                _count(primitive.name, len(primitive.operands), args, "argument")
                return t.Prim(primitive, tuple([self.term(arg, span) for arg in args]), span)
            case t.Make(constructor, args):
                self.operands.constructor(constructor)
                _count(constructor.name, len(constructor.fields), args, "argument")
                return t.Make(constructor, tuple([self.term(arg, span) for arg in args]), span)
            case t.If(test, yes, no):
                return t.If(self.term(test, span), self.term(yes, span), self.term(no, span), span)
            case t.Let(name, value, body):
                value, body = self.term(value, span), self.term(body, span)
                return t.Let(_name(name), value, body, span, strict=bool(term.strict))
            case t.LetRec(name, value, body):
                function = self.function(value, span)
                return t.LetRec(_name(name), function, self.term(body, span), span)
            case t.LetGroup(bindings, body):
                return t.LetGroup(self.group(bindings, span), self.term(body, span), span)
            case t.Match(subject, arms, default):
                subject = self.term(subject, span)
                arms = tuple([self.arm(arm, span) for arm in sequence(arms, "a tuple of Arms")])
                _cover(arms, complete=default is None)
                default = None if default is None else self.term(default, span)
                return t.Match(subject, arms, default, span)
            case t.Field(subject, constructor, index, _, label):
                self.operands.field(constructor, index)
                remark(label)
                return t.Field(self.term(subject, span), constructor, index, span, label)
            case t.Raise(exception):
                return t.Raise(self.term(exception, span), span)
            case t.Try(attempt, name, body, caught, handler):
                attempt, body, handler = [self.term(x, span) for x in (attempt, body, handler)]
                return t.Try(attempt, _name(name), body, _name(caught), handler, span)
            case _:
                assert_never(term)

    def function(self, term: t.Term, span: Span | None) -> t.Lam:
        return require(self.term(term, span), t.Lam, "a Lam, as the value of a recursive name,")

    def group(
        self, bindings: Sequence[tuple[str, t.Lam]], span: Span | None
    ) -> tuple[tuple[str, t.Lam], ...]:
        group: dict[str, t.Lam] = {}
        for binding in sequence(bindings, "a tuple of pairs of a name and a Lam"):
            _count("a binding", 2, binding, "part")
            if (name := _name(binding[0])) in group:
                raise MalformedError(f"a LetGroup requires distinct names, found {name} twice")
            group[name] = self.function(binding[1], span)
        if not group:
            raise MalformedError("a LetGroup requires at least one binding, found none")
        return tuple(group.items())

    def arm(self, arm: t.Arm, span: Span | None) -> t.Arm:
        _count("an Arm", 3, arm, "part")
        constructor, names, body = arm
        self.operands.constructor(constructor)
        _count(constructor.name, len(constructor.fields), names, "name")
        return t.Arm(constructor, tuple([_name(name) for name in names]), self.term(body, span))


def _cover(arms: Sequence[t.Arm], *, complete: bool) -> None:
    if not arms:
        raise MalformedError("a Match requires at least one arm, found none")
    datatype, matched = arms[0].constructor.datatype, {arm.constructor for arm in arms}
    missing = [c.name for c in datatype.constructors if c not in matched]
    if complete and (missing or datatype is EXCEPTIONS):
        lacking = missing[0] if missing else "the other exceptions"
        message = f"a Match with no default requires an arm for every case, and lacks {lacking}"
        raise MalformedError(message)


@deep
def admit_term(
    term: t.Term, places: Callable[[t.Term], Span | None] = lambda node: node.span
) -> tuple[t.Term, tuple[DataType, ...]]:
    """A copy of the term that shares no node, with the data types that it mentions; or else a
    `MalformedError`. A node that has no place takes that of its parent."""
    admission = _Admission(places)
    return admission.term(term, None), admission.operands.datatypes()


def with_source(term: t.Term, name: str | None) -> tuple[t.Term, tuple[DataType, ...], Source]:
    """What `admit_term` gives, and the source into which the term points. If no node has a place,
    the source is the term's own text."""
    term, datatypes = admit_term(term)
    if first := next((node.span for node in t.subterms(term) if node.span), None):
        return term, datatypes, first.source if name is None else Source(name, "")
    return term, datatypes, Source("<term>" if name is None else name, show_term(term))
