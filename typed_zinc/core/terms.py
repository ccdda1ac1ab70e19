"""The one term language. `.lam` is its first eight forms; `.ml` is translated into all of it.

Terms compare and hash by identity, so a table can hold a fact about each node, and no node
appears twice in one term. Evaluation is by value, and arguments run right to left.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final, NamedTuple, TypeAlias, assert_never

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.predefined import Builder
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.source import Span
from typed_zinc.core.types import Type
from typed_zinc.core.values import Scalar

WILDCARD: Final = "_"
"""A binder that no variable refers to. `let _ = a in b` is the sequence `a; b`."""


@dataclass(frozen=True, slots=True, eq=False)
class Var:
    """x"""

    name: str
    span: Span | None = None
    written: str | None = field(default=None, kw_only=True)
    """What the source calls it here, if a translation has given it another name."""


@dataclass(frozen=True, slots=True, eq=False)
class Lit:
    """42, true"""

    value: Scalar
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Lam:
    r"""\param:annotation. body"""

    param: str
    body: Term
    annotation: Type | None = None
    span: Span | None = None
    strict: bool = field(default=False, kw_only=True)
    """`\\!x. e`: a promise that the body needs x, which call by name may use."""


@dataclass(frozen=True, slots=True, eq=False)
class App:
    """function argument"""

    function: Term
    argument: Term
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Prim:
    """a + b"""

    primitive: Primitive
    args: tuple[Term, ...]
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class If:
    """if condition then yes else no"""

    condition: Term
    yes: Term
    no: Term
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Let:
    """let name = value in body"""

    name: str
    value: Term
    body: Term
    span: Span | None = None
    strict: bool = field(default=False, kw_only=True)


@dataclass(frozen=True, slots=True, eq=False)
class LetRec:
    """let rec name = value in body"""

    name: str
    value: Lam
    body: Term
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class LetGroup:
    """let rec f = … and g = … in body"""

    bindings: tuple[tuple[str, Lam], ...]
    body: Term
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Make:
    """Constructor (args)"""

    constructor: Constructor
    args: tuple[Term, ...]
    span: Span | None = None


class Arm(NamedTuple):
    """| Constructor (names) -> body"""

    constructor: Constructor
    names: tuple[str, ...]
    body: Term


@dataclass(frozen=True, slots=True, eq=False)
class Match:
    """match subject with arms | _ -> default

    There is at least one arm. With no default, the arms cover the subject's type.
    """

    subject: Term
    arms: tuple[Arm, ...]
    default: Term | None
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Field:
    """subject.name: field `index` of a value that the constructor is known to have built."""

    subject: Term
    constructor: Constructor
    index: int
    span: Span | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Raise:
    """raise exception"""

    exception: Term
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Try:
    """match attempt with name -> body | exception caught -> handler"""

    attempt: Term
    name: str
    body: Term
    caught: str
    handler: Term
    span: Span | None = None


Term: TypeAlias = (
    Var | Lit | Lam | App | Prim | If | Let | LetRec | LetGroup | Make | Match | Field | Raise | Try
)


def written(name: str) -> str | None:
    """A variable as its source wrote it, without the `#2` that tells it from others of its name."""
    stem, mark, number = name.rpartition("#")
    if mark and number.isdigit():
        return written(stem)
    return None if name == WILDCARD else name


def is_temporary(name: str) -> bool:
    """Whether a translation made the variable up. It then has a description, as in `(subject)`."""
    return name.startswith("(")


def children(term: Term) -> tuple[Term, ...]:
    match term:
        case Var() | Lit():
            return ()
        case Lam():
            return (term.body,)
        case App():
            return (term.function, term.argument)
        case Prim() | Make():
            return term.args
        case If():
            return (term.condition, term.yes, term.no)
        case Let() | LetRec():
            return (term.value, term.body)
        case LetGroup():
            return (*[value for _, value in term.bindings], term.body)
        case Match():
            default = () if term.default is None else (term.default,)
            return (term.subject, *[arm.body for arm in term.arms], *default)
        case Field():
            return (term.subject,)
        case Raise():
            return (term.exception,)
        case Try():
            return (term.attempt, term.body, term.handler)
        case _:
            assert_never(term)


def subterms(term: Term) -> Iterator[Term]:
    """Every node, parents before their children, left to right."""
    pending = [term]
    while pending:
        yield (term := pending.pop())
        pending.extend(reversed(children(term)))


def is_value(term: Term, known: dict[Term, bool] | None = None) -> bool:
    """The value restriction: whether evaluating the term once for each type goes unnoticed.

    Ask about inner terms first, with one `known`, and no node is visited twice.
    """
    known = {} if known is None else known
    pending, verdict = [term], True
    while pending and verdict:
        match node := pending.pop():
            case _ if node in known:
                verdict = known[node]
            case Make() | Let() | LetRec() | LetGroup() | If() | Match() | Field():
                pending.extend(children(node))
            case Prim(Builder(), args):
                pending.extend(args)
            case _:
                verdict = isinstance(node, Var | Lit | Lam)
    known[term] = verdict
    return verdict


def beyond_lam(term: Term) -> UnsupportedError:
    """The refusal of a machine for `.lam` that meets one of the other forms."""
    return UnsupportedError(f"a term of .lam is required, found {type(term).__name__}", term.span)
