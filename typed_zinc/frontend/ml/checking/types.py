"""OCaml's types, as a graph that remembers names.

The core's types have no abbreviations, and equal ground types there are one object. OCaml prints
`point` or `int * int` according to what each *node* was unified with, so here every node has an
identity, a link and a level. Only `representation` turns these types into the core's.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from typing import Final, NamedTuple

from typed_zinc.core import limits
from typed_zinc.core.types import too_large
from typed_zinc.core.unify import MismatchError

GENERIC: Final = 2**62
"""The level of the nodes of a type scheme: each use of the scheme copies them."""


class Place:
    """Where a type or a module is declared, which gives it a path.

    A `name` of None means that no path leads here, and an empty one that what is declared here is
    known by the path of the parent, as after `include`.
    """

    def __init__(self, parent: Place | None, level: int = 0) -> None:
        self.parent = parent
        self.level = level
        """Types of a lower level may not mention what is declared here: its scope ends first."""
        self.name: str | None = None

    def chain(self) -> Iterator[Place]:
        """This place and those around it."""
        place: Place | None = self
        while place:
            yield place
            place = place.parent

    def qualified(self, name: str) -> str:
        """The name of something declared here, after those of the modules around it."""
        places = takewhile(lambda place: place.name is not None, self.chain())
        return ".".join(reversed([name, *[place.name for place in places if place.name]]))


PREDEFINED: Final = Place(None)
PREDEFINED.name = ""


class Type:
    """`args declaration`, or a variable if there is no declaration."""

    __slots__ = ("args", "declaration", "label", "level", "link", "name")

    def __init__(
        self,
        declaration: Declaration | None,
        args: Sequence[Type] = (),
        level: int = GENERIC,
        label: str = "",
    ) -> None:
        self.declaration = declaration
        self.args = args
        self.level = level
        self.label = label
        """On an arrow: `x`, or `?x` if its argument is an option that may be left out."""
        self.link: Type | None = None
        self.name: str | None = None
        """What an annotation calls this variable."""


class Declaration:
    """A type constructor: an abbreviation of `manifest`, a variant, a record, or abstract."""

    def __init__(
        self, name: str, arity: int = 0, module: str | None = None, home: Place = PREDEFINED
    ) -> None:
        self.name = name
        self.module = module
        """The file of the library that declares it, if one does."""
        self.home = home
        self.params = [Type(None) for _ in range(arity)]
        self.type = Type(self, self.params)
        self.manifest: Type | None = None
        self.variants: dict[str, Variant] = {}
        self.fields: dict[str, Field] = {}
        self.private = False
        """Whether its values can be taken apart, and not built."""
        self.opaque = False
        """Whether the variants and fields are for the library alone."""
        self.mark = ""
        """`..` if it is extensible, and `|` if it is a variant with no constructors."""
        self.bound: Type | None = None
        """What a private abbreviation can be coerced to."""
        self.variances = [""] * arity
        """What is written before each parameter."""
        self.keyword = "type"
        """`type`, `type nonrec` or `and`."""
        self.variant: Variant | None = None
        """For an inline record, its constructor."""
        self.behind: Type | None = None
        """What the type is when the program runs, if a signature or `(type a)` hides that."""
        self.captured: list[Declaration] = []
        """The types of `(type a)` that its values hold. The core takes them as more parameters."""
        self.weak = [False] * arity
        """For each parameter, whether it occurs in something mutable or left of an arrow."""

    def blank(self, home: Place) -> Declaration:
        """An abstract type of the same name and parameters."""
        made = Declaration(self.name, 0, self.module, home)
        made.params, made.type = self.params, Type(made, self.params)
        made.weak, made.variances, made.keyword = self.weak, self.variances, self.keyword
        return made

    @property
    def extensible(self) -> bool:
        """Whether `+=` can give it constructors. Behind those there are exceptions."""
        return self.mark == ".."

    @property
    def is_abbreviation(self) -> bool:
        return bool(self.manifest and not (self.variants or self.fields))

    def held(self) -> list[Type]:
        """The types of its fields and its constructors' arguments, inline records spelled out."""
        parts = [field.type for field in self.fields.values()]
        for variant in self.variants.values():
            parts += variant.inline.held() if variant.inline else variant.args
        return parts

    def with_args(self, type_: Type, args: Sequence[Type], level: int = GENERIC) -> Type:
        """A type from this declaration, with these arguments for the parameters."""
        return instantiate(type_, level, dict(zip(self.params, args, strict=True)))


class Variant:
    """`name of args`: a constructor of `owner`."""

    def __init__(self, name: str, owner: Declaration, args: list[Type], module: str | None) -> None:
        self.name = name
        self.owner = owner
        self.args = args
        self.module = module
        self.local = False
        """Whether `let exception` makes it, anew each time."""
        self.carried: list[int] = []
        """The arguments of an exception that hold a `(type a)`, and so travel inside a function."""
        self.home = owner.home
        self.joined = False
        """Whether it follows another in one `+=`."""
        self.printed = name
        """An exception's name as `Printexc` shows it, with its modules."""
        self.behind: Variant | None = None
        """The exception that this one is another name for."""

    @property
    def inline(self) -> Declaration | None:
        """The record of `name of { fields }`."""
        record = self.args[0].declaration if self.args else None
        return record if record and record.variant else None


class Field(NamedTuple):
    """`mutable name : type`: a field of `owner`."""

    name: str
    owner: Declaration
    type: Type
    mutable: bool


ARROW: Final = Declaration("->", 2)
TUPLE: Final = Declaration("*")
INT: Final = Declaration("int")
BOOL: Final = Declaration("bool")
UNIT: Final = Declaration("unit")
CHAR: Final = Declaration("char")
STRING: Final = Declaration("string")
FLOAT: Final = Declaration("float")
EXN: Final = Declaration("exn")
ARRAY: Final = Declaration("array", 1)
REF: Final = Declaration("ref", 1)
ARROW.weak[0] = ARRAY.weak[0] = REF.weak[0] = True
EXN.mark = ".."
REF.fields["contents"] = Field("contents", REF, REF.params[0], mutable=True)

BUILT_IN: Final = (ARROW, TUPLE, INT, BOOL, UNIT, CHAR, STRING, FLOAT, EXN, ARRAY, REF)
SCALARS: Final[dict[type, Declaration]] = {
    int: INT,
    bool: BOOL,
    type(None): UNIT,
    str: CHAR,
    bytes: STRING,
    float: FLOAT,
}


def find(type_: Type) -> Type:
    """The node that stands for all those that were unified with this one."""
    root = type_
    while root.link is not None:
        root = root.link
    while type_.link is not None:
        following = type_.link
        type_.link = root
        type_ = following
    return root


def expand(type_: Type) -> Type:
    """The type behind any abbreviations at its root."""
    type_ = find(type_)
    while (declaration := type_.declaration) and declaration.manifest:
        type_ = unfold(type_, declaration.manifest)
    return type_


def unfold(type_: Type, meaning: Type) -> Type:
    """What the type's declaration says it is, for its arguments."""
    assert type_.declaration is not None
    if not type_.args and not find(meaning).declaration:  # The variable behind `(type a)`.
        return find(meaning)
    return find(type_.declaration.with_args(meaning, type_.args, type_.level))


def concrete(type_: Type) -> Declaration | None:
    """The first variant or record behind abbreviations, or else what the type expands to."""
    type_ = find(type_)
    while (found := type_.declaration) and found.manifest and found.is_abbreviation:
        type_ = unfold(type_, found.manifest)
    return found


def original(declaration: Declaration) -> Declaration | None:
    """The declaration that this one repeats or abbreviates."""
    return expand(declaration.type).declaration


def nodes(type_: Type, above: int = -1) -> list[Type]:
    """Each node of a level `above` the given one, once, left to right."""
    found: dict[Type, None] = {}
    pending = [type_]
    while pending:
        node = find(pending.pop())
        if node.level > above and node not in found:
            found[node] = None
            pending.extend(reversed(node.args))
    if len(found) > limits.TYPE_NODES:
        raise too_large()
    return list(found)


def instantiate(type_: Type, level: int, copies: dict[Type, Type]) -> Type:
    """Copy the generic nodes. Types instantiated with the same `copies` share their variables."""
    type_ = find(type_)
    if type_.level != GENERIC:
        return type_
    copy = copies.get(type_)
    if copy is None:
        args = [instantiate(arg, level, copies) for arg in type_.args]
        copy = copies[type_] = Type(type_.declaration, args, level, type_.label)
    return copy


def generalise(type_: Type, level: int) -> None:
    """Make generic what belongs to a `let` deeper than `level`."""
    for node in nodes(type_, level):
        node.level = GENERIC


def is_polymorphic(type_: Type) -> bool:
    return any(node.declaration is None for node in nodes(type_, GENERIC - 1))


class EscapeError(MismatchError):
    """A type would be known outside the scope of its declaration."""

    def __init__(self, declaration: Declaration) -> None:
        super().__init__(cyclic=False)
        self.declaration = declaration


def lower(type_: Type, level: int) -> None:
    """Move a type to an outer scope, where local abbreviations give way to what they stand for."""
    for node in nodes(type_, level):
        declaration = node.declaration
        if not declaration or declaration.home.level <= level:
            node.level = min(node.level, level)
        elif not declaration.manifest:
            raise EscapeError(declaration)
        elif not node.link:
            lower(meaning := unfold(node, declaration.manifest), level)
            node.link = meaning


def weak_variables(type_: Type, above: int = -1) -> list[Type]:
    """The variables that the relaxed value restriction may not generalise."""
    weak = []
    seen: set[tuple[Type, bool]] = set()
    pending = [(type_, False)]
    while pending:
        node, inside = pending.pop()
        if (node := find(node), inside) in seen or node.level <= above:
            continue
        seen.add((node, inside))
        if (declaration := node.declaration) is None:
            weak += [node] * inside
            continue
        for i, arg in enumerate(node.args):
            pending.append((arg, inside or (declaration is not TUPLE and declaration.weak[i])))
    return weak


def unify(found: Type, expected: Type) -> None:
    """Make the two types one, keeping an abbreviation's name, or raise `MismatchError`."""
    _unify(found, expected, count())


def _unify(found: Type, expected: Type, steps: Iterator[int]) -> None:
    if next(steps) > limits.TYPE_NODES:  # Abbreviations can stand for huge types.
        raise too_large()
    found, expected = find(found), find(expected)
    if found is expected:
        return
    if found.declaration is None:
        return _solve(found, expected)
    if expected.declaration is None:
        return _solve(expected, found)
    if found.declaration is expected.declaration and not found.args:
        return _merge(found, expected)
    left, right = expand(found), expand(expected)
    if left.declaration is None or right.declaration is None or left is right:
        return _unify(left, right, steps)
    if not _alike(left, right):
        raise MismatchError(cyclic=False)
    for a, b in zip(left.args, right.args, strict=True):
        _unify(a, b, steps)
    plain, named = (left, expected) if left is found else (right, found)
    plain, named = find(plain), find(named)
    abbreviated = named.declaration is not plain.declaration
    in_scope = not named.declaration or named.declaration.home.level <= plain.level
    if plain is not named and in_scope and not (abbreviated and plain in nodes(named)):
        _merge(plain, named)
    return None


def _alike(left: Type, right: Type) -> bool:
    same = left.declaration is right.declaration and left.label == right.label
    return same and len(left.args) == len(right.args)


def _solve(variable: Type, solution: Type) -> None:
    if solution.declaration is None:
        if variable.name and (solution.name is None or variable.level < solution.level):
            solution.name = variable.name
    elif solution.args and variable in nodes(solution, variable.level - 1):
        if (expanded := expand(solution)) is solution:
            raise MismatchError(cyclic=True)
        return unify(variable, expanded)
    return _merge(variable, solution)


def _merge(node: Type, into: Type) -> None:
    if into.level > node.level:
        lower(into, node.level)
    node.link = into


def equivalent(left: Type, right: Type) -> bool:
    """Whether two types are the same without solving any variable."""
    seen: set[tuple[Type, Type]] = set()
    pending = [(left, right)]
    while pending:
        left, right = pending.pop()
        if (pair := (find(left), find(right))) in seen:
            continue
        seen.add(pair)
        if len(seen) > limits.TYPE_NODES:
            raise too_large()
        left, right = expand(left), expand(right)
        if left is not right:
            if not left.declaration or not _alike(left, right):
                return False
            pending.extend(zip(left.args, right.args, strict=True))
    return True
