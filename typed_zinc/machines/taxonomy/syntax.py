"""The one combinator language. Λs uses the component s alone, Λe adds e, and Λk adds k.

`Var`, `Push`, `Lam` and `Seq` are Sect. 2.1's language, and every named combinator is defined in
terms of them. Expressions compare by identity; compare what `show` prints instead.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Final, Literal, TypeAlias, assert_never

from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.source import Span
from typed_zinc.core.values import Scalar

Component: TypeAlias = Literal["s", "e", "k"]
"""Where results, environments and return addresses are kept."""

Shape: TypeAlias = tuple[tuple[Component, int], ...]
"""So many entries of each component, from the top of a merged stack down."""


class Mark(Enum):
    """ε, which says that a function has no argument waiting."""

    MARK = "ε"


MARK: Final = Mark.MARK


@dataclass(frozen=True, slots=True, eq=False)
class Var:
    """x"""

    name: str
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Push:
    """push_s E. `closure` says whether running it counts as building a closure."""

    component: Component
    value: Expr
    closure: bool = False
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Lam:
    """λs x. E, or λe (e, x). E. With a `count` above one it is λs x1…xn. E, under one name."""

    component: Component
    binder: str | tuple[str, str]
    body: Expr
    count: int = 1
    span: Span | None = None
    moves: bool = False
    """Whether E only pushes the entries back, so that they keep their `Label`s."""

    @property
    def names(self) -> tuple[str, ...]:
        return (self.binder,) if isinstance(self.binder, str) else self.binder


@dataclass(frozen=True, slots=True, eq=False)
class Seq:
    """E1 ∘ E2"""

    first: Expr
    second: Expr


@dataclass(frozen=True, slots=True, eq=False)
class Comb:
    """A name for a closed expression. One that begins with λ is basic, and runs in one step."""

    name: str
    definition: Expr
    primitive: Primitive | None = None
    span: Span | None = None

    def at(self, span: Span | None) -> Comb:
        return Comb(self.name, self.definition, self.primitive, span)


@dataclass(frozen=True, slots=True, eq=False)
class Const:
    """42, true, [], ε, or the empty environment (), which is `None`."""

    value: Scalar | Mark | Built


@dataclass(frozen=True, slots=True, eq=False)
class Data:
    """(e, x), e[i], a + b: a value computed from others. `layout` has a {} for each part."""

    layout: str
    compute: Callable[[list[object]], object]
    parts: tuple[Expr, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Cond:
    """cond_s(E1, E2), on a bool. `ifmark(E1, E2)` takes a mark, or leaves an argument be."""

    yes: Expr
    no: Expr
    on_mark: bool = False
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Grab:
    """grab_s E, which is `operand ∘ test` with push_s E for its operand (Sect. 3.2.1, note)."""

    operand: Expr
    test: Comb


@dataclass(frozen=True, slots=True, eq=False)
class Rec:
    """rec_s f E"""

    name: str
    body: Expr


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """Brackets around code that must be returned from, with what it takes and what it leaves."""

    code: Expr
    takes: Shape
    gives: Shape


@dataclass(frozen=True, slots=True, eq=False)
class Label:
    """No instruction. It tells traces which variables lie on s, beneath `depth` other entries."""

    names: tuple[str, ...]
    depth: int = 0


Expr: TypeAlias = Var | Push | Lam | Seq | Comb | Const | Data | Cond | Grab | Rec | Block | Label


def push(value: Expr, span: Span | None = None) -> Push:
    """push_s E, in Λs, where to push code is to build a closure."""
    return Push("s", value, not isinstance(value, Var | Const), span)


def lam(name: str, body: Expr, span: Span | None = None) -> Lam:
    """λs x. E"""
    return Lam("s", name, body, 1, span)


def seq(*parts: Expr | None) -> Expr:
    """E1 ∘ (E2 ∘ …), leaving out each `None`, which stands for code that does nothing."""
    present = [part for part in parts if part is not None]
    code = present.pop()
    while present:
        code = Seq(present.pop(), code)
    return code


def instructions(expr: Expr) -> list[Expr]:
    """The operands of a composition in order, however it associates."""
    found: list[Expr] = []
    pending = [expr]
    while pending:
        if isinstance(expr := pending.pop(), Seq):
            pending += (expr.second, expr.first)
        else:
            found.append(expr)
    return found


def children(expr: Expr) -> tuple[Expr, ...]:
    """The parts of an expression. A combinator's definition is not one of them."""
    match expr:
        case Seq():
            return (expr.first, expr.second)
        case Var() | Const() | Comb() | Label():
            return ()
        case Push():
            return (expr.value,)
        case Lam() | Rec():
            return (expr.body,)
        case Data():
            return expr.parts
        case Cond():
            return (expr.yes, expr.no)
        case Grab():
            return (expr.operand,)
        case Block():
            return (expr.code,)
        case _:
            assert_never(expr)


def rebuild(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The expression with each of its `children` changed."""
    match expr:
        case Var() | Const() | Comb() | Label():
            return expr
        case Seq():
            return Seq(change(expr.first), change(expr.second))
        case Push():
            return Push(expr.component, change(expr.value), expr.closure, expr.span)
        case Lam():
            return Lam(
                expr.component, expr.binder, change(expr.body), expr.count, expr.span, expr.moves
            )
        case Rec():
            return Rec(expr.name, change(expr.body))
        case Data():
            return Data(expr.layout, expr.compute, tuple([change(part) for part in expr.parts]))
        case Cond():
            return Cond(change(expr.yes), change(expr.no), expr.on_mark, expr.span)
        case Grab():
            return Grab(change(expr.operand), expr.test)
        case Block():
            return Block(change(expr.code), expr.takes, expr.gives)
        case _:
            assert_never(expr)


def nodes(expr: Expr) -> Iterator[Expr]:
    pending = [expr]
    while pending:
        yield (expr := pending.pop())
        pending += children(expr)


def unused(name: str, taken: set[str]) -> str:
    """The name, or else the first of name1, name2, … that is not taken."""
    candidate, number = name, 0
    while candidate in taken:
        candidate = f"{name}{(number := number + 1)}"
    return candidate


def names(expr: Expr) -> set[str]:
    """Every name that is bound or used."""
    found: set[str] = set()
    for node in nodes(expr):
        if isinstance(node, Lam):
            found.update(node.names)
        elif isinstance(node, Var | Rec):
            found.add(node.name)
    return found


def census(expr: Expr) -> Counter[str]:
    """How often each basic combinator is written, with `clos` for a push that builds a closure.

    Its total is the Size of Sects. 3.3 and 4.4: variables and λs count, ∘ and constants do not.
    """
    found: Counter[str] = Counter()
    pending = [expr]
    while pending:
        match expr := pending.pop():
            case Comb(name, Lam()):
                found[name] += 1
            case Comb(_, definition):
                pending.append(definition)
            case Grab(operand, test):
                found[test.name] += 1
                pending.append(operand.value if isinstance(operand, Push) else operand)
                continue
            case Push():
                found["clos" if expr.closure else "push"] += 1
            case Var() | Lam() | Cond() | Rec():
                found[type(expr).__name__.lower()] += 1
        pending += children(expr)
    return found
