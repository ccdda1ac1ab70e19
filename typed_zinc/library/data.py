"""The shapes of values that are copied across: lists, tuples, options, records and variants.

They are laid out as `engine.python.data` says.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from functools import cached_property
from itertools import repeat
from operator import itemgetter

from typed_zinc.library.crossing import Crossing, MisfitError, Parts, Shape, Untyped, is_a
from typed_zinc.library.values import Some


class ListShape(Shape):
    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if type(value) is not list and not is_a(value, Sequence):
            raise MisfitError(f"a sequence of {self.args[0]}", value)
        if (element := self.args[0]).scalar:
            with suppress(MisfitError):  # The slow way finds out where.
                return _linked([element.inward(each, crossing) for each in value])
        return Parts(repeat(element), value, _linked)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        if (element := self.args[0]).scalar:
            return crossing.lists([element.outward(each, crossing) for each in _elements(value)])
        return Parts(repeat(element), _elements(value), crossing.lists)

    def __str__(self) -> str:
        return self.named("list")


def _linked(elements: list[object]) -> object:
    cell: object = None
    for element in reversed(elements):
        cell = (element, cell)
    return cell


def _elements(cell: Untyped) -> Iterator[object]:
    while cell is not None:
        element, cell = cell
        yield element


class TupleShape(Shape):
    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if not is_a(value, tuple) or len(parts := tuple(value)) != len(self.args):
            raise MisfitError(self, value)
        return Parts(self.args, parts, tuple)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return Parts(self.args, value, tuple)

    def __str__(self) -> str:
        return self.named("tuple")


class OptionShape(Shape):
    """`A | None`, or if the tag is true, `Some[A] | None`."""

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if value is None:
            return None
        if not self.tag:
            return Parts(self.args, [value], tuple, ())
        if not is_a(value, Some):
            raise MisfitError(self, value)
        return Parts(self.args, [value.value], tuple, ("value",))

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        if value is None:
            return None
        return Parts(self.args, value, (lambda done: Some(*done)) if self.tag else itemgetter(0))

    def __str__(self) -> str:
        return f"{self.named('Some') if self.tag else self.args[0]} | None"


class BoxedShape(Shape):
    """A type of OCaml's library that is another under one constructor."""

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        return Parts(self.args, [value], tuple, ())

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return Parts(self.args, value, itemgetter(0))

    def __str__(self) -> str:
        return str(self.args[0])


class Declared:
    """A dataclass that stands for a constructor or a record.

    `head` is what the engine's value is without the fields. If `inline`, the fields are a record
    that is the constructor's one argument.
    """

    def __init__(
        self, cls: Untyped, head: Untyped, read: Callable[[type], list[Shape]], *, inline: bool
    ) -> None:
        self.cls = cls
        self.head = head
        self.inline = inline
        self.names = tuple([field.name for field in fields(cls)])
        self.parameters: tuple[object, ...] = getattr(cls, "__parameters__", ())
        self.mutable = dict.fromkeys(self.names, False)
        self.family: tuple[Declared, ...] = (self,)
        """The constructors of its type."""
        self._read = read

    @cached_property
    def fields(self) -> list[Shape]:
        return self._read(self.cls)

    @property
    def rank(self) -> tuple[bool, int]:
        """OCaml puts the constants first."""
        return bool(self.names), self.family.index(self)

    @cached_property
    def holds(self) -> bool:
        """Whether there is a handle or a cell anywhere beneath."""
        met = [self]
        for declared in met:
            for part in [part for field in declared.fields for part in field.within()]:
                if type(part) is CaseShape:
                    met += [part.tag] * (part.tag not in met)
                elif part.holds():
                    return True
        return False

    def built(self, fields: list[object]) -> object:
        if not fields:
            return self.head
        return (*self.head, tuple(fields)) if self.inline else (*self.head, *fields)

    def opened(self, value: Untyped) -> Untyped:
        return value[-1] if self.inline else value[len(self.head) :]


class CaseShape(Shape):
    """An instance of a `Declared`, which is the tag."""

    tag: Declared

    @cached_property
    def fields(self) -> list[Shape]:
        instance = dict(zip(self.tag.parameters, self.args, strict=True))
        return [field.at(instance) for field in self.tag.fields]

    def holds(self) -> bool:
        return bool(self.args) and self.tag.holds

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        declared = self.tag
        if not is_a(value, declared.cls):
            raise MisfitError(self, value)
        if not declared.names:
            return declared.head
        values = [getattr(value, name) for name in declared.names]
        return crossing.once(
            self, value, Parts(self.fields, values, declared.built, declared.names)
        )

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        cls = self.tag.cls
        if not self.tag.names:
            return cls()
        return crossing.once(
            self, value, Parts(self.fields, self.tag.opened(value), lambda done: cls(*done))
        )

    def __str__(self) -> str:
        return self.named(self.tag.cls.__qualname__)


class VariantShape(Shape):
    """A union of cases."""

    @cached_property
    def _by_class(self) -> dict[type, Shape]:
        return {case.tag.cls: case for case in self.args}

    @cached_property
    def _by_head(self) -> dict[object, Shape]:
        return {case.tag.head: case for case in self.args}

    def case_of(self, value: Untyped) -> Shape | None:
        if type(value) is tuple:
            value = () if () in self._by_head else value[:1]
        return self._by_head.get(value)

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        case = self._by_class.get(type(value))
        case = case or next((c for cls, c in self._by_class.items() if is_a(value, cls)), None)
        if case is None:
            raise MisfitError(self, value)
        return case.inward(value, crossing)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        case = self.case_of(value)
        assert case is not None
        return case.outward(value, crossing)

    def __str__(self) -> str:
        return " | ".join([*map(str, self.args[:6]), *["…"] * (len(self.args) > 6)])
