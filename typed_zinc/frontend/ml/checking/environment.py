"""What names stand for, and what inference finds out for translation."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Final, Generic, TypeAlias, TypeVar

from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span
from typed_zinc.core.unify import MismatchError
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.checking.types import (
    TUPLE,
    Declaration,
    Field,
    Type,
    Variant,
    expand,
    generalise,
    instantiate,
    is_polymorphic,
    unify,
)
from typed_zinc.frontend.ml.reading import syntax as s

A = TypeVar("A")

INTERNAL: Final = "%Stdlib"
"""`Stdlib` with its private names, as generated code refers to it. No program can write this."""


class Value:
    """A name that a pattern, a definition or the library binds."""

    def __init__(self, name: str, type_: Type, module: str | None = None) -> None:
        self.name = name
        self.type = type_
        self.module = module
        self.uses: list[Type] = []
        """Its type wherever it is used."""
        self.primitive: str | None = None
        """For an `external`, the primitive behind it."""
        self.definition: s.Values | None = None
        """For the rest of the library, where it is defined."""
        self.inline = False
        self.polymorphic = False
        """Whether its own definition made a variable of its type generic."""


Entry: TypeAlias = Value | Callable[[s.Path], Value]
"""A value, or how the library makes it at its first mention."""


class Facts:
    """The results of inference, for the program and the library together."""

    def __init__(self) -> None:
        self.values: dict[s.Path, Value] = {}
        """The value of each name that is bound or used."""
        self.types: dict[s.Path, Type] = {}
        """The type of each use of a name; for `p as name`, the type of what `p` matches."""
        self.mentions: list[s.Path] = []
        """Where the program uses a value of the library."""
        self.instances: dict[Type, list[Type]] = {}
        """What the uses of polymorphic names put for each generic variable."""
        self.variants: dict[s.Path, Variant] = {}
        self.matched: list[s.Path] = []
        """The constructors that patterns name."""
        self.built: set[Variant] = set()
        """The constructors that expressions name."""
        self.fields: dict[s.Path, Field] = {}
        self.expansions: dict[int, s.Expr] = {}
        """What stands for each format and each direct call of `Printf`, by the `id` of its node."""
        self.exceptions: list[Variant] = []
        self.doubts: list[UnsupportedError] = []
        """Polymorphism that OCaml allows, and why it is refused if it cannot be specialised."""


class Table(Generic[A]):
    """One kind of name. Each has all its meanings, the latest last."""

    def __init__(self) -> None:
        self.meanings: dict[str, list[A]] = {}

    def add(self, name: str, meaning: A) -> list[A]:
        meanings = self.meanings.setdefault(name, [])
        meanings.append(meaning)
        return meanings


class Namespace:
    """The names of a module of the library, or those that a program has in scope."""

    def __init__(self) -> None:
        self.values: Table[Entry] = Table()
        self.types: Table[Declaration] = Table()
        self.variants: Table[Variant] = Table()
        self.fields: Table[Field] = Table()

    def declare(self, declaration: Declaration) -> None:
        """Bring the constructors and fields of a type into scope."""
        for name, variant in declaration.variants.items():
            self.variants.add(name, variant)
        for name, field in declaration.fields.items():
            self.fields.add(name, field)


class Environment:
    """The context of inference, in the program (`module` is None) or a module of the library."""

    def __init__(
        self, facts: Facts, load: Callable[[str, Span], Namespace], module: str | None = None
    ) -> None:
        self.facts = facts
        self.module = module
        self.local = Namespace()
        self.level = 0
        self.type_variables: dict[str, Type] = {}
        """The variables that annotations have named in the present top-level definition."""
        self._load = load
        self._undo: list[Callable[[], object]] = []

    # Scopes

    def mark(self) -> int:
        return len(self._undo)

    def restore(self, mark: int) -> None:
        """Forget what was bound or opened since the mark."""
        while len(self._undo) > mark:
            self._undo.pop()()

    def bind(self, values: Mapping[str, Value]) -> None:
        for name, value in values.items():
            self._undo.append(self.local.values.add(name, value).pop)

    def add_exception(self, variant: Variant) -> None:
        self._undo.append(self.local.variants.add(variant.name, variant).pop)
        self.facts.exceptions.append(variant)

    def open(self, module: str, span: Span) -> None:
        opened = self._load(module, span)
        self._include(self.local.values, opened.values)
        self._include(self.local.types, opened.types)
        self._include(self.local.variants, opened.variants)
        self._include(self.local.fields, opened.fields)

    def _include(self, table: Table[A], opened: Table[A]) -> None:
        for name, meanings in opened.meanings.items():
            if self._visible(name, meanings[-1]):
                self._undo.append(table.add(name, meanings[-1]).pop)

    def _visible(self, name: str, meaning: object) -> bool:
        """A program sees no library name that starts with one `_`, nor inside a private type."""
        hidden = isinstance(meaning, Variant | Field) and meaning.owner.private
        return bool(self.module) or not (hidden or re.match("_[a-z]", name))

    def _meanings(self, path: s.Path, table: Callable[[Namespace], Table[A]]) -> Sequence[A]:
        if path.module == INTERNAL:
            return table(self._load("Stdlib", path.span)).meanings[path.name]
        if path.module is None and (found := table(self.local).meanings.get(path.name)):
            return found
        for module in [path.module] if path.module else [self.module, "Stdlib"]:
            found = table(self._load(module, path.span)).meanings.get(path.name) if module else []
            if found and self._visible(path.name, found[-1]):
                return found
        return []

    # Names

    def value(self, path: s.Path) -> Value:
        if not (found := self._meanings(path, lambda names: names.values)):
            raise self._unbound("value", path)
        return found[-1] if isinstance(found[-1], Value) else found[-1](path)

    def use(self, path: s.Path) -> Type:
        """The type of a value at this use of it."""
        facts, copies = self.facts, dict[Type, Type]()
        value = facts.values[path] = self.value(path)
        found = facts.types[path] = self.instance(value.type, copies)
        value.uses.append(found)
        if value.module and not self.module:
            facts.mentions.append(path)
        for generic, copy in copies.items():
            if generic.declaration is None:
                facts.instances.setdefault(generic, []).append(copy)
        return found

    def generalise(self, values: Iterable[Value]) -> None:
        for value in values:
            generalise(value.type, self.level)
            value.polymorphic = is_polymorphic(value.type)

    def declaration(self, path: s.Path) -> Declaration:
        if not (found := self._meanings(path, lambda names: names.types)):
            raise self._unbound("type constructor", path)
        return found[-1]

    def variant(self, path: s.Path, expected: Type) -> Variant:
        """The constructor of the expected type, if that is known, or else the latest."""
        found = self._meanings(path, lambda names: names.variants)
        owner = expand(expected).declaration
        own = next((variant for variant in reversed(found) if variant.owner is owner), None)
        if not own and owner and not path.module:
            own = owner.variants.get(path.name)
            own = own if self._visible("", own) else None
        if not own and not found:
            raise self._unbound("constructor", path)
        self.facts.variants[path] = own or found[-1]
        return self.facts.variants[path]

    def record(self, paths: Sequence[s.Path], expected: Type, *, whole: bool) -> Declaration:
        """The expected type if it is a record, or else the latest record with these fields."""
        names = {path.name for path in paths}
        owner = expand(expected).declaration
        if (
            not owner
            or not owner.fields
            or not self._visible("", next(iter(owner.fields.values())))
        ):
            first = next((path for path in paths if path.module), paths[0])
            owners = [field.owner for field in self._meanings(first, lambda names: names.fields)]
            if not owners:
                raise self._unbound("record field", first)
            owners = [one for one in owners if names <= one.fields.keys()] or owners
            owner = ([one for one in owners if whole and len(one.fields) == len(names)] or owners)[
                -1
            ]
        for path in paths:
            if path.name not in owner.fields:
                raise IllTypedError(f"the record type {owner.name} has no field {path}", path.span)
            if path.name not in names:
                raise IllTypedError(f"the field {path} is given twice", path.span)
            names.remove(path.name)
            self.facts.fields[path] = owner.fields[path.name]
        return owner

    def _unbound(self, kind: str, path: s.Path) -> IllTypedError | UnsupportedError:
        if path.module or path.name in _ABSENT:
            return UnsupportedError(f"the {kind} {path} is not in the supported library", path.span)
        return IllTypedError(f"unbound {kind} {path}", path.span)

    # Types

    def fresh(self, declaration: Declaration | None = None, *args: Type) -> Type:
        return Type(declaration, args, self.level)

    def instance(self, scheme: Type, copies: dict[Type, Type] | None = None) -> Type:
        return instantiate(scheme, self.level, {} if copies is None else copies)

    def parameters(
        self, owner: Declaration, expected: Type, span: Span, what: str = "expression"
    ) -> dict[Type, Type]:
        """Require the expected type to be an `owner`. Returns what its parameters stand for."""
        if (known := expand(expected)).declaration is not owner:
            self.require(known := self.instance(owner.type), expected, span, what)
        return dict(zip(owner.params, known.args, strict=True))

    def components(
        self, count: int, expected: Type, span: Span, what: str = "expression"
    ) -> Sequence[Type]:
        """Require the expected type to be a tuple. Returns the types of its parts."""
        if (known := expand(expected)).declaration is not TUPLE or len(known.args) != count:
            known = Type(TUPLE, [self.fresh() for _ in range(count)], self.level)
            self.require(known, expected, span, what)
        return known.args

    def require(self, found: Type, expected: Type, span: Span, what: str = "expression") -> None:
        try:
            unify(found, expected)
        except MismatchError as mismatch:
            has, wanted = Printer().lines(found, expected)
            note = "; a type cannot contain itself (the occurs check)" if mismatch.cyclic else ""
            note = "; these are two types of one name" if has == wanted else note
            message = f"this {what} has type {has}, but type {wanted} is required here{note}"
            raise IllTypedError(message, span) from None


_ABSENT: Final = ("int32", "int64", "nativeint", "lazy_t", "format6", "floatarray")
"""Types of `Stdlib` that the library lacks."""
