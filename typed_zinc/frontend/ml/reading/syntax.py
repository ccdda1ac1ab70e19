"""The syntax tree of the OCaml subset, with the sugar removed.

Nodes are named tuples, which cost less to import than dataclasses. Those that inference resolves
hash by identity instead, so that a table can hold a fact about each.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core.source import Span, shorten
from typed_zinc.core.values import Scalar

INTERNAL: Final = "%Stdlib"
"""`Stdlib` with its private names, as generated code refers to it. No program can write this."""


@dataclass(frozen=True, slots=True, eq=False)
class Path:
    """x, List.map, Some, Set.Make(M).t: the name of anything, from a value to a module"""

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
    """(args) path, where the path may be ->, * or `as`. An arrow's label is `x`, `?x` or empty."""

    path: Path
    args: list[TypeExpr]
    span: Span
    label: str = ""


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


class LazyPattern(NamedTuple):
    """lazy pattern, with the library's function that forces the value"""

    pattern: Pattern
    force: Path
    span: Span


class OrPattern(NamedTuple):
    """p | q"""

    alternatives: list[Pattern]
    span: Span


class TypedPattern(NamedTuple):
    """(pattern : type), or M.(pattern): a pattern with something that only inference sees"""

    pattern: Pattern
    type: TypeExpr | Open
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
    | LazyPattern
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
    """function args. If any argument has a label, there is one for each."""

    function: Expr
    args: list[Expr]
    span: Span
    labels: tuple[str, ...] = ()


class Function(NamedTuple):
    """function cases, fun ~label:p -> e, fun ?label:(p = default) -> e. `fun p q` is two."""

    cases: list[Case]
    span: Span
    label: str = ""
    default: Expr | None = None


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


class Coercion(NamedTuple):
    """:> target"""

    target: TypeExpr


class Typed(NamedTuple):
    """(expr : type), (expr :> type), or with a name for `type`, fun (type name) -> expr"""

    expr: Expr
    type: TypeExpr | Coercion | Path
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


class External(NamedTuple):
    """external name : type = "primitive". In a signature, with no primitive, it is a `val`."""

    name: Path
    type: TypeExpr
    primitive: str | None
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
    span: Span
    original: Path | None = None
    """exception name = original"""


class TypeDeclaration(NamedTuple):
    """params name = manifest = constructors or { fields }, of which any may be missing"""

    name: Path
    params: list[TypeVariable]
    manifest: TypeExpr | None
    constructors: list[ConstructorDeclaration]
    fields: list[FieldDeclaration]
    private: bool
    variances: list[str]
    """What is written before each parameter, such as `+`."""
    mark: str
    """`..` if it is extensible, and `|` if it is a variant with no constructors."""
    erased: bool
    """Whether it has `:=`, and leaves no type in the signature."""
    span: Span


class Types(NamedTuple):
    """type declarations, type nonrec declarations"""

    recursive: bool
    declarations: list[TypeDeclaration]


class Extension(NamedTuple):
    """type name += constructors"""

    name: Path
    constructors: list[ConstructorDeclaration]


# Modules


class Structure(NamedTuple):
    """struct items end"""

    items: list[Item]
    span: Span


class Parameter(NamedTuple):
    """(name : type), or () with no type"""

    name: str
    type: ModuleType | None


class Functor(NamedTuple):
    """functor parameter -> body. The body is read anew for each use, and has `size` nodes."""

    parameter: Parameter
    body: Callable[[], ModuleExpr]
    size: int
    span: Span


class ModuleApplication(NamedTuple):
    """functor (argument), or functor ()"""

    functor: ModuleExpr
    argument: ModuleExpr | None
    span: Span


class Sealed(NamedTuple):
    """(module : type)"""

    module: ModuleExpr
    type: ModuleType
    span: Span


ModuleExpr: TypeAlias = Path | Structure | Functor | ModuleApplication | Sealed


class Signature(NamedTuple):
    """sig items end"""

    items: list[Specification]
    span: Span


class FunctorType(NamedTuple):
    """functor parameter -> result"""

    parameter: Parameter
    result: ModuleType
    span: Span


class ModuleEquation(NamedTuple):
    """module name = module, or with `:=`"""

    name: Path
    module: Path
    erased: bool
    span: Span


class Refined(NamedTuple):
    """base with type … and module …"""

    base: ModuleType
    equations: list[TypeDeclaration | ModuleEquation]
    span: Span


class TypeOf(NamedTuple):
    """module type of module"""

    module: ModuleExpr
    span: Span


ModuleType: TypeAlias = Path | Signature | FunctorType | Refined | TypeOf


class Open(NamedTuple):
    """open module"""

    module: ModuleExpr
    span: Span


class ModuleDefinition(NamedTuple):
    """module name = module. Without a name, it is `include module`."""

    name: Path | None
    module: ModuleExpr
    span: Span


class ModuleSpecification(NamedTuple):
    """module name : type. Without a name, it is `include type`."""

    name: Path | None
    type: ModuleType
    span: Span


class SignatureDefinition(NamedTuple):
    """module type name = type"""

    name: Path
    type: ModuleType
    span: Span


class Unread(NamedTuple):
    """A definition in the library, to be read at the first mention of one of its names."""

    keyword: str
    """`let`, `let[@inline]`, `external`, `module` or `module type`."""
    names: list[str]
    read: Callable[[Span], Item]
    size: int


class Absent(NamedTuple):
    """[@@@absent "names"]: what OCaml has in this module of the library, and we do not"""

    names: list[str]


Declared: TypeAlias = (
    External | Types | Extension | ConstructorDeclaration | Open | SignatureDefinition
)
Item: TypeAlias = Declared | Values | Effect | ModuleDefinition | Unread | Absent
Specification: TypeAlias = Declared | ModuleSpecification | ModuleEquation


def named(name: str, span: Span) -> Alias:
    """The pattern that is a variable."""
    return Alias(Wildcard(span), Path(None, name, span), span)


def suspension(expr: Expr) -> Expr | None:
    """The `e` of `lazy e`, which is read as a call of the library."""
    match expr:
        case Apply(Path(module, "from_val"), [ready]) if module == f"{INTERNAL}.Lazy":
            return ready
        case Apply(Path(module, "_lazy"), [Function([case])]) if module == INTERNAL:
            return case.body
        case _:
            return None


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


def is_match(local: Values) -> bool:
    """OCaml reads a lone `let … in` with a constructor in its pattern as a `match`."""
    lone = len(local.bindings) == 1 and not local.recursive
    return lone and _has_constructor(local.bindings[0].pattern)


def _has_constructor(pattern: Pattern) -> bool:
    match pattern:
        case ConstructorPattern() | Constant(None | bool()):
            return True
        case Alias(inner) | TypedPattern(inner) | LazyPattern(inner):
            return _has_constructor(inner)
        case TuplePattern(parts) | ArrayPattern(parts) | OrPattern(parts):
            return True in [_has_constructor(part) for part in parts]
        case RecordPattern(fields):
            return True in [_has_constructor(part) for _, part in fields]
        case _:
            return False
