"""A file as a library: what it exports, and how the core represents that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from typed_zinc.core import types as core
from typed_zinc.core.datatypes import Constructor, DataType
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Source, Span
from typed_zinc.core.terms import Term
from typed_zinc.frontend.ml.checking.modules import Entry, Module, Structure, forced
from typed_zinc.frontend.ml.checking.types import Declaration, Type, Variant
from typed_zinc.frontend.ml.lowering.build import chain, unchain
from typed_zinc.frontend.ml.lowering.revealing import real_type, real_variant, revealed
from typed_zinc.frontend.ml.phases import Phases


class External(NamedTuple):
    """external name : type = "primitive", which the program's term mentions as `variable`."""

    name: str
    primitive: str
    type: Type
    variable: str
    span: Span


class Exports:
    """The `interface` of a file, through its `.mli` if it has one.

    Types are as a client sees them: `types.expand` stops at one that is abstract.
    """

    @deep
    def __init__(self, source: Source, include: Sequence[str] = ()) -> None:
        phases = self._phases = Phases(source, include, externals=True)
        self.end = phases.end
        self.interface: Structure = phases.interface
        paths = {
            entry: phases.mention(entry, name) for name, entry in self._entries(self.interface)
        }
        self._program, terms = phases.lower(list(paths.values()))
        self.terms: dict[Entry, Term] = dict(zip(paths, terms, strict=True))
        """For each value of the interface and its structures, a term for use in `around`."""
        self.externals = [
            External(
                value.name, item.primitive or "", value.type, phases.variable(value), item.span
            )
            for value, item in phases.facts.externals
        ]
        self.refusal = phases.refusal
        """Turns the core's refusal of a term from `around` into the reason in OCaml's terms."""

    def _entries(self, structure: Structure) -> Iterator[tuple[str, Entry]]:
        for (kind, name), member, _ in structure.public():
            if kind is Entry and isinstance(member, Entry):
                yield name, member
            elif kind is Module and isinstance(
                inner := forced(Module, member, self.end), Structure
            ):
                yield from self._entries(inner)

    def around(self, result: Term) -> Term:
        """The program, and then `result`. The variables of the externals are free in it."""
        steps, _ = unchain(self._program)
        return chain(steps, result)

    @property
    def datatypes(self) -> tuple[DataType, ...]:
        """Those of the program, and of the constructors that have been asked for."""
        return tuple(self._phases.data.datatypes)

    def standard(self, name: str) -> Declaration:
        """`list`, `option` or another type of `Stdlib`."""
        return self._phases.standard(name)

    @deep
    def variant(self, variant: Variant) -> Constructor:
        """The constructor of a variant or an exception. An inline record is its one field."""
        with revealed(self._phases.facts):
            return self._phases.data.variant(real_variant(variant))

    @deep
    def record(self, declaration: Declaration) -> Constructor:
        """A mutable field holds a `ref`. The type `ref` itself is the core's."""
        with revealed(self._phases.facts):
            return self._phases.data.record(real_type(declaration))

    def tuple_of(self, size: int) -> Constructor:
        return self._phases.data.tuple_of(size)

    @deep
    def core_type(self, type_: Type, variables: dict[Type, core.Type]) -> core.Type:
        """What a type is in the core, abstract or not, given that for each of its variables."""
        with revealed(self._phases.facts):
            return self._phases.data.type(type_, variables)
