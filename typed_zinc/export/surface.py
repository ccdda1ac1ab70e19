"""What an OCaml file exports, sorted into Python's namespaces, functions and classes."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.source import Source, Span
from typed_zinc.export.comments import Key, doc_comments
from typed_zinc.export.names import Names, class_name
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.modules import NOWHERE, Entry, Module, Structure, Value
from typed_zinc.frontend.ml.phases import Phases
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.system.files import read_source

NATIVE: Final = ("list", "option", "bytes", "int32", "int64", "nativeint")
"""The types of `Stdlib` that cross as Python's own."""

_PYTHON: Final = ty.Declaration("python")
"""What an export's type variables are used at, so that nothing takes its other uses for all."""


@dataclass(eq=False)
class Namespace:
    """The module, or a class that stands for an inner OCaml module."""

    path: tuple[str, ...]
    key: Key
    names: Names = field(default_factory=Names)
    members: list[Member] = field(default_factory=list)


@dataclass(eq=False)
class Named:
    """`name` is OCaml's until the namespace gives out Python's."""

    home: Namespace
    name: str
    key: Key

    @property
    def path(self) -> tuple[str, ...]:
        return *self.home.path, self.name


class Parameter(NamedTuple):
    """The label is `x`, `?x` or empty. The name is the definition's, if it has one."""

    label: str
    type: ty.Type
    name: str | None = None


@dataclass(eq=False)
class Definition(Named):
    """An exported value. One that is polymorphic is a function, even with no parameters."""

    use: s.Path
    parameters: list[Parameter]
    result: ty.Type
    is_function: bool

    @property
    def order(self) -> list[int]:
        """The parameters as Python has them, with the labelled ones last."""
        return sorted(range(len(self.parameters)), key=lambda at: bool(self.parameters[at].label))


@dataclass(eq=False)
class Case(Named):
    """The class of a constructor or of an exception."""

    variant: ty.Variant


@dataclass(eq=False)
class TypeClass(Named):
    """An abstract type, a record, or with `cases` a variant."""

    declaration: ty.Declaration
    cases: list[Case]

    @property
    def is_abstract(self) -> bool:
        return _is_abstract(self.declaration)


@dataclass(eq=False)
class Alias(Named):
    """Another name for a type, or for the class of a constructor."""

    meaning: ty.Type | ty.Variant


@dataclass(eq=False)
class Inner(Named):
    namespace: Namespace


Member = Definition | Case | TypeClass | Alias | Inner


def _is_abstract(declaration: ty.Declaration) -> bool:
    """Python could build a value of any dataclass, so a private type has none."""
    return declaration.private or declaration.opaque or not _parts(declaration)


def _parts(declaration: ty.Declaration) -> list[ty.Type]:
    parts = [one.type for one in declaration.fields.values()]
    for variant in declaration.variants.values():
        parts += variant.args or [ty.UNIT.type]
    return parts


def is_native(declaration: ty.Declaration) -> bool:
    standard = declaration.module == "Stdlib" and declaration.name in NATIVE
    return standard or declaration in ty.BUILT_IN


def first_exception(variant: ty.Variant) -> ty.Variant:
    while variant.behind:
        variant = variant.behind
    return variant


def uncurried(type_: ty.Type) -> tuple[list[Parameter], ty.Type]:
    """A function's parameters, up to a result that is no arrow or has a name of its own."""
    parameters, node = [], ty.expand(type_)
    while node.declaration is ty.ARROW:
        parameters.append(Parameter(node.label, node.args[0]))
        node = ty.find(node.args[1])
    return parameters, node


class Surface:
    """A checked file, seen through its `.mli` if it has one."""

    def __init__(self, source: Source, include: Sequence[str]) -> None:
        self.source = source
        self.phases = Phases(source, include, externals=True)
        self._facts, view = self.phases.facts, self.phases.interface
        self.top = Namespace((), ())
        self.definitions: list[Definition] = []
        self.types: dict[ty.Declaration, TypeClass] = {}
        self.exceptions: dict[ty.Variant, Case] = {}
        """By the constructor that runs."""
        self._written = dict(self._parameter_names())
        self._own = {d for d in _declarations(view) if not d.manifest}
        self._namespace(self.top, view)
        self.externals = [self._external(*external) for external in self._facts.externals]
        self._add_the_unexported()
        self.setup = self.top.names.fresh("setup") if self.externals else None
        interface = f"{os.path.splitext(source.name)[0]}.mli"
        beside = source.raw is not None and os.path.isfile(interface)
        self.docs = doc_comments(source, *[read_source(interface)] if beside else [])

    def _namespace(self, home: Namespace, structure: Structure) -> None:
        inner: list[tuple[Inner, Structure]] = []
        for (kind, name), _, span in list(structure.public()):
            span = Span(self.source, 0, 0) if span is NOWHERE else span
            match structure.get(kind, name, span):
                case Entry() as entry:
                    home.members.append(self._definition(home, name, entry, span))
                case ty.Declaration() as declaration:
                    self._type(home, name, declaration)
                case ty.Variant() as variant:
                    self._exception(home, name, variant)
                case Structure() as module:
                    namespace = Namespace((), (*home.key, name))
                    home.members.append(
                        one := Inner(home, name, (*home.key, "module", name), namespace)
                    )
                    inner.append((one, module))
        _give_names(home, home.members)
        for one, module in inner:
            one.namespace.path = one.path
            self._namespace(one.namespace, module)

    def _definition(self, home: Namespace, name: str, entry: Entry, span: Span) -> Definition:
        type_ = entry.scheme(span)
        if any(not node.declaration and node.level != ty.GENERIC for node in ty.nodes(type_)):
            raise UnsupportedError(
                f"the export {name} requires a whole type, and its type has a weak variable; "
                "annotate it, or leave it out of an .mli",
                span,
            )
        for node in ty.nodes(self._facts.types[use := self.phases.mention(entry, name)]):
            node.link = None if node.declaration else _PYTHON.type
        parameters, result = uncurried(type_)
        written = self._written.get(self._facts.values[use], [])
        for at, parameter in enumerate(written[: len(parameters)]):
            parameters[at] = parameters[at]._replace(name=parameter)
        is_function = bool(parameters) or ty.is_polymorphic(type_)
        key = *home.key, "value", name
        self.definitions.append(Definition(home, name, key, use, parameters, result, is_function))
        return self.definitions[-1]

    def _parameter_names(self) -> Iterator[tuple[Value, list[str | None]]]:
        for item in self.phases.units.site.flat():
            for binding in item.bindings if isinstance(item, s.Values) else ():
                names, body = list[str | None](), s.bare(binding.value)
                while isinstance(body, s.Function) and len(body.cases) == 1:
                    pattern = body.cases[0].pattern and s.variable(body.cases[0].pattern)
                    written = (
                        isinstance(pattern, s.Path) and pattern.name.rstrip("'").isidentifier()
                    )
                    names.append(pattern.name if written and isinstance(pattern, s.Path) else None)
                    body = s.bare(body.cases[0].body)
                if (path := s.variable(binding.pattern)) in self._facts.values and path:
                    yield self._facts.values[path], names

    def _type(self, home: Namespace, name: str, declaration: ty.Declaration) -> None:
        """A class lives where its type is declared or else, as for `Map.Make`, first named."""
        key, meaning = (*home.key, "type", name), ty.expand(declaration.type)
        first = meaning.declaration
        same = [ty.find(arg) for arg in meaning.args] == [ty.find(p) for p in declaration.params]
        here = first is declaration or (same and first not in self._own)
        if here and first and not is_native(first) and first not in self.types:
            self._add_type(home, name, key, first)
            return
        home.members.append(Alias(home, name, key, declaration.type))
        if first and not is_native(first) and not _is_abstract(first):
            for variant in declaration.variants:
                own = *home.key, name, "constructor", variant
                home.members.append(Alias(home, variant, own, first.variants[variant]))

    def _add_type(self, home: Namespace, name: str, key: Key, declaration: ty.Declaration) -> None:
        variants = {} if _is_abstract(declaration) else declaration.variants
        inside = *key[:-2], *key[-1:], "constructor"
        cases = [Case(home, n, (*inside, n), variant) for n, variant in variants.items()]
        self.types[declaration] = TypeClass(home, name, key, declaration, cases)
        home.members += [*cases, self.types[declaration]]

    def _exception(self, home: Namespace, name: str, variant: ty.Variant) -> None:
        key, first = (*home.key, "constructor", name), first_exception(variant)
        if first in self.exceptions:
            home.members.append(Alias(home, name, key, first))
        else:
            self.exceptions[first] = Case(home, name, key, variant)
            home.members.append(self.exceptions[first])

    def _external(self, value: Value, item: s.External) -> tuple[Value, s.External]:
        if ty.is_polymorphic(value.type) or ty.expand(value.type).declaration is not ty.ARROW:
            raise UnsupportedError(
                f"the external {value.name} requires the type of a function, with no type variable",
                item.span,
            )
        return value, item

    def _add_the_unexported(self) -> None:
        """Give a class to each exception that may come out, and to each type that is mentioned."""
        facts, known = self._facts, len(self.top.members)
        built = {first_exception(variant) for variant in facts.built}
        for variant in facts.exceptions:
            usual = variant.module == "Stdlib" and variant.name in (
                *STANDARD_EXCEPTIONS,
                "Not_found",
            )
            if (usual or variant in built) and variant not in self.exceptions and not variant.local:
                owner = "" if variant.module in (None, "Stdlib") else f"{variant.module}_"
                self._exception(self.top, owner + variant.name, variant)
        pending = [value.type for value, _ in self.externals]
        pending += [t for case in self.exceptions.values() for t in case.variant.args]
        pending += [
            t for one in self.types.values() if not one.is_abstract for t in _parts(one.declaration)
        ]
        for member in members(self.top):
            if isinstance(member, Definition):
                pending += [member.result, *[parameter.type for parameter in member.parameters]]
            elif isinstance(member, Alias) and isinstance(member.meaning, ty.Type):
                pending.append(member.meaning)
        seen: set[ty.Declaration] = set()
        while pending:
            for node in ty.nodes(pending.pop()):
                if (found := node.declaration) is None or found in seen or is_native(found):
                    continue
                seen.add(found)
                if found.manifest:
                    pending.append(found.manifest)
                    continue
                if not found.variant and found not in self.types:
                    places = [
                        p.name for p in found.home.chain() if isinstance(p, Module) and p.name
                    ]
                    name = "_".join([*places[:1], found.name])
                    self._add_type(self.top, name, ("",), found)
                pending += [] if _is_abstract(found) else _parts(found)
        _give_names(self.top, self.top.members[known:])


def _declarations(structure: Structure) -> Iterator[ty.Declaration]:
    for _, member, _ in structure.public():
        if isinstance(member, ty.Declaration):
            yield member
        elif isinstance(member, Structure):
            yield from _declarations(member)


def members(namespace: Namespace) -> Iterator[Member]:
    """All that is in a namespace, and in those within it."""
    for member in namespace.members:
        yield member
        if isinstance(member, Inner):
            yield from members(member.namespace)


def _is_type(member: Member) -> bool:
    return isinstance(member, TypeClass) or (
        isinstance(member, Alias) and isinstance(member.meaning, ty.Type)
    )


def _give_names(home: Namespace, members: Sequence[Member]) -> None:
    """As in OCaml, the later of two things with one name has it. Types choose last."""
    others = [member for member in reversed(members) if not _is_type(member)]
    for member, name in zip(others, home.names.each([m.name for m in others]), strict=True):
        member.name = name
    for member in filter(_is_type, members):
        member.name = home.names.fresh(class_name(member.name))
