"""What a library's module is made of: namespaces, and the functions and classes in them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final, NamedTuple

from typed_zinc.export.comments import Doc
from typed_zinc.export.names import Names, class_name
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.reading import syntax as s

_NATIVE: Final = ("list", "option", "bytes", "int32", "int64", "nativeint")
"""The types of `Stdlib` that cross as Python's own."""

_ON_CLASSES: Final = ("mro",)
_ON_EXCEPTIONS: Final = (*_ON_CLASSES, "args", "add_note", "with_traceback")


@dataclass(eq=False)
class Namespace:
    """The module, or a class that stands for an inner OCaml module."""

    path: tuple[str, ...] = ()
    names: Names = field(default_factory=Names)
    members: list[Member] = field(default_factory=list)

    def walk(self) -> Iterator[Member]:
        """All that is in it, and in those within it."""
        for member in self.members:
            yield member
            if isinstance(member, Inner):
                yield from member.namespace.walk()

    def give_names(self, members: Sequence[Member]) -> None:
        """As in OCaml, the later of two things with one name has it. Types choose last."""
        others = [member for member in reversed(members) if not _is_type(member)]
        for member, name in zip(others, self.names.each([m.name for m in others]), strict=True):
            member.name = name
        for member in filter(_is_type, members):
            member.name = self.names.fresh(class_name(member.name))


@dataclass(eq=False)
class Named:
    """`name` is OCaml's until the namespace gives out Python's."""

    home: Namespace
    name: str
    doc: Doc

    @property
    def path(self) -> tuple[str, ...]:
        return *self.home.path, self.name

    @property
    def dotted(self) -> str:
        return ".".join(self.path)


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

    @cached_property
    def inside(self) -> dict[str, Parameter]:
        """The parameters in that order, by Python's names. Labels choose theirs first."""
        parameters, names = [self.parameters[at] for at in self.order], Names()
        labels = names.each([p.label.lstrip("?") for p in parameters if p.label])
        plain = [p.name or f"arg{at + 1}" for at, p in enumerate(parameters) if not p.label]
        return dict(zip([*names.each(plain), *labels], parameters, strict=True))


@dataclass(eq=False)
class Case(Named):
    """The class of a constructor or of an exception."""

    variant: ty.Variant

    @property
    def is_exception(self) -> bool:
        return self.variant.owner is ty.EXN

    @cached_property
    def inside(self) -> dict[str, ty.Field]:
        """Its arguments. Those that have no names are `value`, or `arg1`, `arg2`, …"""
        args, owner = self.variant.args, self.variant.owner
        if record := self.variant.inline:
            given = args[0].args
            fields = [
                f._replace(type=record.with_args(f.type, given)) for f in record.fields.values()
            ]
        else:
            names = ["value"] if len(args) == 1 else [f"arg{n + 1}" for n in range(len(args))]
            fields = [ty.Field(n, owner, arg, False) for n, arg in zip(names, args, strict=True)]
        return _by_name(fields, _ON_EXCEPTIONS if self.is_exception else _ON_CLASSES)

    @cached_property
    def params(self) -> list[ty.Type]:
        """Those of its type's parameters that its class takes."""
        mentioned = {node for field in self.inside.values() for node in ty.nodes(field.type)}
        return [param for param in self.variant.owner.params if ty.find(param) in mentioned]


@dataclass(eq=False)
class TypeClass(Named):
    """An abstract type, a record, or with `cases` a variant."""

    declaration: ty.Declaration
    cases: list[Case]

    @property
    def is_abstract(self) -> bool:
        return is_abstract(self.declaration)

    @cached_property
    def inside(self) -> dict[str, ty.Field]:
        return _by_name([*self.declaration.fields.values()], _ON_CLASSES)

    @cached_property
    def params(self) -> list[ty.Type]:
        """The parameters that its Python name takes. A union takes them as they first occur."""
        if not self.cases:
            return self.declaration.params
        return list(dict.fromkeys([param for case in self.cases for param in case.params]))


@dataclass(eq=False)
class Alias(Named):
    """Another name for a type, or for the class of a constructor."""

    meaning: ty.Type | ty.Variant


@dataclass(eq=False)
class Inner(Named):
    namespace: Namespace


Member = Definition | Case | TypeClass | Alias | Inner


def _by_name(fields: Sequence[ty.Field], taken: Sequence[str]) -> dict[str, ty.Field]:
    return dict(zip(Names(taken).each([field.name for field in fields]), fields, strict=True))


def _is_type(member: Member) -> bool:
    return isinstance(member, TypeClass) or (
        isinstance(member, Alias) and isinstance(member.meaning, ty.Type)
    )


def is_abstract(declaration: ty.Declaration) -> bool:
    """Python could build a value of any dataclass, so a private type has none."""
    hidden = declaration.private or declaration.opaque
    return hidden or not (declaration.fields or declaration.variants)


def is_native(declaration: ty.Declaration) -> bool:
    standard = declaration.module == "Stdlib" and declaration.name in _NATIVE
    return standard or declaration in ty.BUILT_IN


def uncurried(type_: ty.Type) -> tuple[list[Parameter], ty.Type]:
    """A function's parameters, up to a result that is no arrow or has a name of its own."""
    parameters, node = [], ty.expand(type_)
    while node.declaration is ty.ARROW:
        parameters.append(Parameter(node.label, node.args[0]))
        node = ty.find(node.args[1])
    return parameters, node
