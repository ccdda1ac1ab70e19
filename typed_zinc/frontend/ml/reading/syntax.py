"""The syntax tree of the OCaml subset, with the sugar removed.

Nodes are named tuples, which cost less to import than dataclasses. Those that inference resolves
hash by identity instead, so that a table can hold a fact about each.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from typed_zinc.core.source import Span, shorten
from typed_zinc.core.values import Scalar


@dataclass(frozen=True, slots=True, eq=False)
class Path:
    """x, List.map, Some, Seq.t: the name of a value, a constructor, a field or a type"""

    module: str | None
    name: str
    span: Span

    def __str__(self) -> str:
        return shorten(f"{self.module}.{self.name}" if self.module else self.name, 60)


# Types


class TypeVariable(NamedTuple):
    """'a, or _ with no name"""

    name: str | None
    span: Span


class TypeApplication(NamedTuple):
    """(args) path, where the path may be -> or *"""

    path: Path
    args: list[TypeExpr]
    span: Span


TypeExpr: TypeAlias = TypeVariable | TypeApplication


# Patterns


class Wildcard(NamedTuple):
    """_"""

    span: Span


class Alias(NamedTuple):
    """pattern as name. A variable is `_ as name`."""

    pattern: Pattern
    name: Path
    span: Span


class Constant(NamedTuple):
    """1, 'a', "a", 1.0, true, (): a pattern or an expression"""

    value: Scalar
    span: Span


class Range(NamedTuple):
    """'a' .. 'z'"""

    low: str
    high: str
    span: Span


class TuplePattern(NamedTuple):
    """p, q"""

    items: list[Pattern]
    span: Span


class ConstructorPattern(NamedTuple):
    """Some p, p :: q"""

    path: Path
    argument: Pattern | None
    span: Span


class RecordPattern(NamedTuple):
    """{ x = p; y = q }"""

    fields: list[tuple[Path, Pattern]]
    span: Span


class ArrayPattern(NamedTuple):
    """[| p; q |]"""

    items: list[Pattern]
    span: Span


class OrPattern(NamedTuple):
    """p | q"""

    alternatives: list[Pattern]
    span: Span


class TypedPattern(NamedTuple):
    """(pattern : type)"""

    pattern: Pattern
    type: TypeExpr
    span: Span


Pattern: TypeAlias = (
    Wildcard
    | Alias
    | Constant
    | Range
    | TuplePattern
    | ConstructorPattern
    | RecordPattern
    | ArrayPattern
    | OrPattern
    | TypedPattern
)


class Case(NamedTuple):
    """pattern | exception raised when guard -> body. At least one of the patterns is there."""

    pattern: Pattern | None
    body: Expr
    guard: Expr | None = None
    raised: Pattern | None = None


# Expressions


class Apply(NamedTuple):
    """function args"""

    function: Expr
    args: list[Expr]
    span: Span


class Function(NamedTuple):
    """function cases. `fun p q -> e` is two of these."""

    cases: list[Case]
    span: Span


class Block(NamedTuple):
    """let … in a; b; let … in result"""

    items: list[Item]
    result: Expr
    span: Span


class If(NamedTuple):
    """if condition then yes else no"""

    condition: Expr
    yes: Expr
    no: Expr | None
    span: Span


class Match(NamedTuple):
    """match subject with cases. In a `try`, every case is for an exception."""

    subject: Expr
    cases: list[Case]
    span: Span


class Tuple(NamedTuple):
    """a, b"""

    items: list[Expr]
    span: Span


class Construct(NamedTuple):
    """Some a, a :: b"""

    path: Path
    argument: Expr | None
    span: Span


class Array(NamedTuple):
    """[| a; b |]"""

    items: list[Expr]
    span: Span


class Record(NamedTuple):
    """{ base with x = a; y = b }"""

    base: Expr | None
    fields: list[tuple[Path, Expr]]
    span: Span


class Select(NamedTuple):
    """record.field, or record.field <- update"""

    record: Expr
    field: Path
    update: Expr | None
    span: Span


class While(NamedTuple):
    """while condition do body done"""

    condition: Expr
    body: Expr
    span: Span


class For(NamedTuple):
    """for counter = first to last do body done. The step is 1, or -1 for `downto`."""

    counter: Path
    first: Expr
    last: Expr
    step: int
    body: Expr
    span: Span


class Assert(NamedTuple):
    """assert condition"""

    condition: Expr
    span: Span


class Typed(NamedTuple):
    """(expr : type)"""

    expr: Expr
    type: TypeExpr
    span: Span


Expr: TypeAlias = (
    Path
    | Constant
    | Apply
    | Function
    | Block
    | If
    | Match
    | Tuple
    | Construct
    | Array
    | Record
    | Select
    | While
    | For
    | Assert
    | Typed
)


# Definitions


class Binding(NamedTuple):
    """pattern = value, or name : 'quantified. type = value"""

    pattern: Pattern
    value: Expr
    quantified: tuple[str, ...] = ()


class Values(NamedTuple):
    """let bindings, let rec bindings"""

    recursive: bool
    bindings: list[Binding]
    span: Span


class Effect(NamedTuple):
    """expr;"""

    expr: Expr


class Open(NamedTuple):
    """open module"""

    module: str
    span: Span


class FieldDeclaration(NamedTuple):
    """mutable name : type"""

    name: Path
    type: TypeExpr
    mutable: bool


class ConstructorDeclaration(NamedTuple):
    """name of args, or name of { fields }. As a definition of its own, it is an exception."""

    name: Path
    args: list[TypeExpr]
    fields: list[FieldDeclaration]


class TypeDeclaration(NamedTuple):
    """params name = manifest, or = constructors, or = { fields }"""

    name: Path
    params: list[TypeVariable]
    manifest: TypeExpr | None
    constructors: list[ConstructorDeclaration]
    fields: list[FieldDeclaration]
    private: bool


class Types(NamedTuple):
    """type declarations, type nonrec declarations"""

    recursive: bool
    declarations: list[TypeDeclaration]


Item: TypeAlias = Values | Effect | Open | Types | ConstructorDeclaration


def bare(expr: Expr) -> Expr:
    """The expression inside any annotations."""
    while isinstance(expr, Typed):
        expr = expr.expr
    return expr


def is_false(expr: Expr) -> bool:
    """`assert false` has every type."""
    return isinstance(expr := bare(expr), Constant) and expr.value is False


def variable(pattern: Pattern) -> Path | None:
    """The name, if the pattern is a variable and no more."""
    while isinstance(pattern, TypedPattern):
        pattern = pattern.pattern
    plain = isinstance(pattern, Alias) and isinstance(pattern.pattern, Wildcard)
    return pattern.name if plain and isinstance(pattern, Alias) else None
