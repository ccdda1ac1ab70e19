"""What an OCaml file exports, sorted into Python's namespaces, functions and classes."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Final

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.source import Source, Span
from typed_zinc.export.comments import Comments, Doc
from typed_zinc.export.members import (
    Alias,
    Case,
    Definition,
    Inner,
    Namespace,
    TypeClass,
    is_abstract,
    is_native,
    uncurried,
)
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.modules import NOWHERE, Entry, Module, Structure, Value
from typed_zinc.frontend.ml.phases import Phases
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.system.files import read_source

_PYTHON: Final = ty.Declaration("python")
"""What an export's type variables are used at, so that nothing takes its other uses for all."""

_UNWRITTEN: Final = (*STANDARD_EXCEPTIONS, "Assert_failure", "Not_found")
"""The exceptions that may be raised where no source builds them."""


class Surface:
    """A checked file, seen through its `.mli` if it has one."""

    def __init__(self, source: Source, include: Sequence[str]) -> None:
        self.source = source
        self.phases = Phases(source, include, externals=True)
        self.top = Namespace()
        self.definitions: list[Definition] = []
        self.types: dict[ty.Declaration, TypeClass] = {}
        self.exceptions: dict[ty.Variant, Case] = {}
        """By the constructor that runs."""
        self._facts, self._comments = self.phases.facts, Comments()
        self._written = dict(self._written_parameters())
        self._own = {d for d in _declarations(self.phases.interface) if not d.manifest}
        self._namespace(self.top, self.phases.interface)
        self.externals = [_external(value, item.span) for value, item in self._facts.externals]
        exported = len(self.top.members)
        self._add_hidden_exceptions()
        self._add_hidden_types()
        self.top.give_names(self.top.members[exported:])
        self.setup = self.top.names.fresh("setup") if self.externals else None

    @property
    def description(self) -> str:
        """The doc comment that opens the `.mli`, or else the `.ml`."""
        interface = f"{os.path.splitext(self.source.name)[0]}.mli"
        beside = self.source.raw is not None and os.path.isfile(interface)
        text = self._comments.of_file(read_source(interface)).text if beside else ""
        return text or self._comments.of_file(self.source).text

    def _namespace(self, home: Namespace, structure: Structure) -> None:
        inner: dict[Inner, Structure] = {}
        for (kind, name), _, span in list(structure.public()):
            span = Span(self.source, 0, 0) if span is NOWHERE else span
            match structure.get(kind, name, span):
                case Entry() as entry:
                    self._definition(home, name, entry, span)
                case ty.Declaration() as declaration:
                    self._type(home, name, self._comments.of("type", name, span), declaration)
                case ty.Variant() as variant:
                    doc = self._comments.of("constructor", name, span)
                    self._exception(home, name, doc, variant)
                case Structure() as module:
                    one = Inner(home, name, self._comments.of("module", name, span), Namespace())
                    home.members.append(one)
                    inner[one] = module
        home.give_names(home.members)
        for one, module in inner.items():
            one.namespace.path = one.path
            self._namespace(one.namespace, module)

    def _definition(self, home: Namespace, name: str, entry: Entry, span: Span) -> None:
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
        value = self._facts.values[use]
        for at, written in enumerate(self._written.get(value, [])[: len(parameters)]):
            parameters[at] = parameters[at]._replace(name=written)
        doc = self._comments.of("value", name, span)
        if not doc.text and value.span and not value.module:  # A signature has left it unsaid.
            doc = self._comments.of("value", name, value.span)
        is_function = bool(parameters) or ty.is_polymorphic(type_)
        self.definitions.append(Definition(home, name, doc, use, parameters, result, is_function))
        home.members.append(self.definitions[-1])

    def _written_parameters(self) -> Iterator[tuple[Value, list[str | None]]]:
        for item in self.phases.units.site.flat():
            for binding in item.bindings if isinstance(item, s.Values) else ():
                if (path := s.variable(binding.pattern)) and path in self._facts.values:
                    yield self._facts.values[path], list(_parameter_names(binding))

    def _type(self, home: Namespace, name: str, doc: Doc, declaration: ty.Declaration) -> None:
        """A class lives where its type is declared or else, as for `Map.Make`, first named."""
        meaning = ty.expand(declaration.type)
        first = meaning.declaration
        same = [ty.find(arg) for arg in meaning.args] == [ty.find(p) for p in declaration.params]
        here = first is declaration or (same and first not in self._own)
        if here and first and not is_native(first) and first not in self.types:
            self._add_type(home, name, doc, first)
            return
        home.members.append(Alias(home, name, doc, declaration.type))
        if first and not is_native(first) and not is_abstract(first):
            for variant in declaration.variants:
                home.members.append(Alias(home, variant, doc.of(variant), first.variants[variant]))

    def _add_type(self, home: Namespace, name: str, doc: Doc, declaration: ty.Declaration) -> None:
        variants = {} if is_abstract(declaration) else declaration.variants
        cases = [Case(home, own, doc.of(own), variant) for own, variant in variants.items()]
        self.types[declaration] = TypeClass(home, name, doc, declaration, cases)
        home.members += [*cases, self.types[declaration]]

    def _exception(self, home: Namespace, name: str, doc: Doc, variant: ty.Variant) -> None:
        if (first := _first_exception(variant)) in self.exceptions:
            home.members.append(Alias(home, name, doc, first))
        else:
            self.exceptions[first] = Case(home, name, doc, variant)
            home.members.append(self.exceptions[first])

    def _add_hidden_exceptions(self) -> None:
        """Give a class to each exception that is not exported, and may come out."""
        built = {_first_exception(variant) for variant in self._facts.built}
        for variant in self._facts.exceptions:
            raised = variant in built or (variant.module == "Stdlib" and variant.name in _UNWRITTEN)
            if raised and variant not in self.exceptions and not variant.local:
                owner = "" if variant.module in (None, "Stdlib") else f"{variant.module}_"
                self._exception(self.top, owner + variant.name, Doc(), variant)

    def _add_hidden_types(self) -> None:
        """Give a class to each type that is not exported, and is mentioned."""
        pending, seen = list(self._mentioned()), set[ty.Declaration]()
        while pending:
            for node in ty.nodes(pending.pop()):
                if (found := node.declaration) is None or found in seen or is_native(found):
                    continue
                seen.add(found)
                if found.manifest:
                    pending.append(found.manifest)
                    continue
                if not found.variant and found not in self.types:
                    chain = [p.name for p in found.home.chain() if isinstance(p, Module) and p.name]
                    self._add_type(self.top, "_".join([*chain[:1], found.name]), Doc(), found)
                pending += [] if is_abstract(found) else found.held()

    def _mentioned(self) -> Iterator[ty.Type]:
        yield from [value.type for value in self.externals]
        for member in self.top.walk():
            match member:
                case Definition():
                    yield from [member.result, *[one.type for one in member.parameters]]
                case Case():
                    yield from member.variant.args
                case TypeClass():
                    yield member.declaration.type
                case Alias(meaning=ty.Type() as meaning):
                    yield meaning


def _parameter_names(binding: s.Binding) -> Iterator[str | None]:
    """Those that a definition gives, with None for a pattern or an operator."""
    body = s.bare(binding.value)
    while isinstance(body, s.Function) and len(body.cases) == 1:
        [case] = body.cases
        path = case.pattern and s.variable(case.pattern)
        yield path.name if path and path.name.rstrip("'").isidentifier() else None
        body = s.bare(case.body)


def _external(value: Value, span: Span) -> Value:
    if ty.is_polymorphic(value.type) or ty.expand(value.type).declaration is not ty.ARROW:
        required = "the type of a function, with no type variable"
        raise UnsupportedError(f"the external {value.name} requires {required}", span)
    return value


def _first_exception(variant: ty.Variant) -> ty.Variant:
    while variant.behind:
        variant = variant.behind
    return variant


def _declarations(structure: Structure) -> Iterator[ty.Declaration]:
    for _, member, _ in structure.public():
        if isinstance(member, ty.Declaration):
            yield member
        elif isinstance(member, Structure):
            yield from _declarations(member)
