"""What modules and module types mean: their members, with types.

A module owns its types. One that is sealed, applied or given another name is a new `Structure`
with new declarations, and its values are views of those that implement them. So inference sees
only what the signature says, and translation, which looks `behind`, sees no modules at all.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Final, TypeAlias, TypeVar

from typed_zinc.core import limits
from typed_zinc.core.errors import LimitError, UnsupportedError
from typed_zinc.core.source import Source, Span
from typed_zinc.frontend.ml.checking.types import Declaration, Field, Place, Type, Variant
from typed_zinc.frontend.ml.reading import syntax as s

A = TypeVar("A")

NOWHERE: Final = Span(Source("", ""), 0, 0)
"""Where the members of the library are specified."""


class Entry(ABC):
    """What the name of a value stands for. The library's code is read at a `mention` of it."""

    external: str | None = None
    """The primitive that OCaml's signature shows for it."""

    @abstractmethod
    def scheme(self, mention: Span) -> Type: ...

    @abstractmethod
    def value(self, mention: Span, *, unseal: bool) -> Value | None:
        """The definition, if it is known: behind signatures too, with `unseal`."""


class Value(Entry):
    """A name that a pattern, a definition or the library binds."""

    def __init__(self, name: str, type_: Type, module: str | None = None) -> None:
        self.name = name
        self.type = type_
        self.module = module
        """The file of the library that defines it, if one does."""
        self.home: Place | None = None
        """The structure that defines it, if one does."""
        self.span: Span | None = None
        """Where a pattern binds it."""
        self.uses: list[Type] = []
        """Its type wherever it is used."""
        self.primitive: str | None = None
        """For an `external`, the primitive behind it."""
        self.definition: s.Values | None = None
        """For what the library defines once for the whole program, where it is defined."""
        self.inline = False
        self.polymorphic = False
        """Whether its own definition made a variable of its type generic."""

    def scheme(self, mention: Span) -> Type:
        return self.type

    def value(self, mention: Span, *, unseal: bool) -> Value:
        return self


class View(Entry):
    """A value with the type that a signature, or another name for its module, gives it."""

    def __init__(
        self, typed: Callable[[Span], Type], external: str | None, behind: Entry | None = None
    ) -> None:
        self.external = external
        self._typed = typed
        self._type: Type | None = None
        self.behind = behind
        self.sealed = behind is None

    def scheme(self, mention: Span) -> Type:
        self._type = self._type or self._typed(mention)
        return self._type

    def value(self, mention: Span, *, unseal: bool) -> Value | None:
        if self.behind is None or (self.sealed and not unseal):
            return None
        return self.behind.value(mention, unseal=unseal)


class Later(Entry):
    """A member of the library, of any kind, that is made at its first mention."""

    def __init__(self, make: Callable[[Span], object]) -> None:
        self._make = make
        self._made: object = None

    def force(self, kind: type[A], mention: Span) -> A:
        self._made = self._made or self._make(mention)
        assert isinstance(self._made, kind)
        return self._made

    def scheme(self, mention: Span) -> Type:
        return self.force(Value, mention).type

    def value(self, mention: Span, *, unseal: bool) -> Value:
        return self.force(Value, mention)


class Missing:
    """The meaning of a name that OCaml's library has, and ours lacks."""


def unsupported_name(noun: str, name: str, span: Span) -> UnsupportedError:
    return UnsupportedError(f"the {noun} {name} is not in the supported library", span)


class Module(Place):
    """A structure or a functor."""

    def __init__(self, parent: Place | None, level: int) -> None:
        super().__init__(parent, level)
        self.same: Module | None = None
        """The module that this is another name for."""
        self.written: ModuleType | None = None
        """The module type that it has, if that has a name."""
        self.applied: tuple[Functor, Module] | None = None
        """For `F(A)`, which owns the types that all such applications share: F and A."""
        self.is_parameter = False

    @property
    def has_path(self) -> bool:
        return self.name is not None

    @property
    def is_static(self) -> bool:
        """Whether another module can be its alias: no functor is involved in its path."""
        modules = [place for place in self.chain() if isinstance(place, Module)]
        return self.has_path and not any(one.is_parameter or one.applied for one in modules)


class ModuleType(Place):
    """module type name = template. Each use takes a copy of the template."""

    template: Module


Member: TypeAlias = Entry | Declaration | Variant | Module | ModuleType
Meaning: TypeAlias = Member | Field | Missing
Key: TypeAlias = tuple[type, str]

NOUNS: Final[dict[type, str]] = {
    Entry: "value",
    Declaration: "type constructor",
    Variant: "constructor",
    Field: "record field",
    Module: "module",
    ModuleType: "module type",
}
"""The kinds of name."""


def kind_of(meaning: object) -> type:
    return next(kind for kind in NOUNS if isinstance(meaning, kind))


def parts_of(declaration: Declaration) -> list[Variant | Field]:
    return [*declaration.variants.values(), *declaration.fields.values()]


def forced(kind: type[A], meaning: Meaning, mention: Span) -> A:
    """The member itself. A value stays as it is, since even its type may not be needed."""
    if isinstance(meaning, Later) and kind is not Entry:
        return meaning.force(kind, mention)
    assert isinstance(meaning, kind)
    return meaning


class Structure(Module):
    def __init__(self, parent: Place | None, level: int, module: str | None = None) -> None:
        super().__init__(parent, level)
        self.module = module
        """The file of the library that defines it, if one does."""
        self.members: dict[Key, Member] = {}
        """In the order of its signature. The members that are constructors are exceptions."""
        self.spans: dict[Key, Span] = {}
        """Where each member is defined or specified."""
        self.meanings: dict[Key, list[Meaning]] = {}
        """The members, the constructors and fields of its types, and what is `Missing`."""

    def define(self, name: str, member: Member, span: Span, kind: type | None = None) -> None:
        key = kind or kind_of(member), name
        if isinstance(hidden := self.members.pop(key, None), Declaration) and hidden.manifest:
            hidden.home = Place(hidden.home, hidden.home.level)
        self.members[key], self.spans[key] = member, NOWHERE if self.module else span
        self.meanings.setdefault(key, []).append(member)
        for part in parts_of(member) if isinstance(member, Declaration) else ():
            meanings = self.meanings.setdefault((kind_of(part), part.name), [])
            joined = isinstance(member, Declaration) and member.keyword == "and"
            meanings.insert(len(meanings) - self._of_group(meanings) * joined, part)

    def _of_group(self, meanings: list[Meaning]) -> int:
        """How many of the meanings come from the last group of types. OCaml prefers the first."""
        if not meanings:
            return 0
        group = set()
        for member in reversed(self.members.values()):
            group.add(member)
            if not (isinstance(member, Declaration) and member.keyword == "and"):
                break
        return sum(isinstance(one, Variant | Field) and one.owner in group for one in meanings)

    def arrange(self, listed: str) -> None:
        """Put the members in the order of these words. `name=primitive` marks an `external`."""
        primitives = {
            name: own for name, _, own in [word.partition("=") for word in listed.split()]
        }
        ranks = {name: i for i, name in enumerate(primitives)}
        self.members = dict(sorted(self.members.items(), key=lambda one: ranks.get(one[0][1], -1)))
        for (kind, name), member in self.members.items():
            if kind is Entry and isinstance(member, Entry):
                member.external = primitives.get(name) or None

    def remove(self, key: Key) -> None:
        member = self.members.pop(key)
        del self.meanings[key]
        for part in parts_of(member) if isinstance(member, Declaration) else ():
            self.meanings[kind_of(part), part.name].remove(part)

    def get(self, kind: type[A], name: str, mention: Span) -> A | None:
        member = self.members.get((kind, name))
        return None if member is None else forced(kind, member, mention)

    def is_hidden(self, name: str, meaning: Meaning) -> bool:
        """A program sees no library name that starts with one `_`, nor inside an opaque type."""
        if isinstance(meaning, Variant | Field) and meaning.owner.opaque:
            return True
        return bool(self.module) and name[0] == "_" and name[1:2].islower()

    def public(self) -> Iterator[tuple[Key, Member, Span]]:
        for key, member in self.members.items():
            if not self.is_hidden(key[1], member):
                yield key, member, self.spans[key]

    def inherit_missing(self, other: Structure) -> None:
        for key, meanings in other.meanings.items():
            if meanings and isinstance(meanings[-1], Missing):
                self.meanings.setdefault(key, []).insert(0, meanings[-1])


class Site:
    """The definitions that a structure runs, in order. The library adds its own on demand."""

    def __init__(self, *, repeated: bool) -> None:
        self.items: list[s.Item | Site] = []
        self.repeated = repeated
        """Whether this lies in an expression, so that each evaluation has its own exceptions."""

    def inner(self) -> Site:
        self.items.append(site := Site(repeated=self.repeated))
        return site

    def flat(self) -> list[s.Item]:
        found, pending = [], self.items[::-1]
        while pending:
            if isinstance(item := pending.pop(), Site):
                pending += reversed(item.items)
            else:
                found.append(item)
        return found


class Functor(Module):
    """The parameter and the result lie in this place. There is no parameter in `functor ()`."""

    parameter: Module | None
    result: Module

    def __init__(self, parent: Place | None, level: int) -> None:
        super().__init__(parent, level)
        self.applications: dict[Module, Module] = {}
        self.behind: Functor | None = None
        self.expand: Callable[[Module | None, Site | None, int, Span], Module] | None = None
        """Checks the body again for an argument, at a level, and puts its definitions in a site."""
        self.cost = 0
        """How much that is sure to add to the program."""

    def definition(self) -> Functor:
        return self.behind.definition() if self.behind else self


class Room:
    """What is left of the limit on expansion."""

    def __init__(self) -> None:
        self._left = limits.EXPANDED_NODES

    def require(self, nodes: int, span: Span) -> None:
        if nodes > self._left:
            limit = f"the size limit of {limits.EXPANDED_NODES:,} nodes"
            raise LimitError(f"expanding the modules adds more than {limit}", span)

    def take(self, nodes: int, span: Span) -> None:
        self.require(nodes, span)
        self._left -= nodes
