"""The classes that the caller of a library sees.

An `Array`, a `Ref` or a record with a mutable field is an ordinary object until it first crosses.
From then on its contents live in OCaml, behind its `link`, and both sides read and write those.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import FrozenInstanceError, dataclass, fields, is_dataclass
from reprlib import recursive_repr
from threading import RLock
from typing import Final, Generic, NoReturn, Protocol, TypeVar, overload

A = TypeVar("A")
A_co = TypeVar("A_co", covariant=True)

LINK: Final = "<link>"
"""The key of an object's link in its `__dict__`. No field can have this name."""

LINKING: Final = RLock()
"""Held while a value goes in, so that no other thread links or assigns to it halfway."""


class Link(Protocol):
    """The way to the parts of a value that lives in OCaml."""

    def get(self, index: int) -> object: ...

    def set(self, index: int, value: object) -> None: ...


class BoundaryError(TypeError):
    """A value that was about to enter OCaml is not what its annotation says."""


class OCamlError(Exception):
    """The base of a library's exceptions. A local exception arrives as this, with its name."""

    def __post_init__(self) -> None:
        if is_dataclass(self):
            self.args = tuple([getattr(self, field.name) for field in fields(self)])


@dataclass(frozen=True)
class Some(Generic[A_co]):
    """An option's value where `None` alone would be ambiguous, as in `int option option`."""

    value: A_co


class Handle:
    """The base of a library's abstract types. Two are equal if OCaml's `==` says so."""

    __slots__ = ("_shape", "_value")
    _shape: object
    _value: object

    def __init__(self, unmakeable: NoReturn, /) -> None:
        raise TypeError(f"{type(self).__qualname__} is abstract: only its library makes one")

    def _identity(self) -> object:
        return type(self), self._value if type(self._value) is int else (id(self._value),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Handle) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"{type(self).__qualname__} is abstract, and cannot be copied or pickled")

    def __repr__(self) -> str:
        return f"<abstract {type(self).__qualname__}>"


class Array(Sequence[A]):
    """OCaml's `'a array`: a sequence of fixed length whose elements either side may change.

    >>> numbers = Array([3, 1, 2])
    >>> numbers[0] = 0
    >>> numbers, numbers == [0, 1, 2]
    (Array([0, 1, 2]), True)
    """

    def __init__(self, elements: Iterable[A] = ()) -> None:
        self._elements = list(elements)

    def __len__(self) -> int:
        return len(self._elements)

    @overload
    def __getitem__(self, index: int) -> A: ...
    @overload
    def __getitem__(self, index: slice) -> list[A]: ...
    def __getitem__(self, index: int | slice) -> object:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        element = self._elements[index]  # Read first: another thread may be linking the array.
        link: Link | None = vars(self).get(LINK)
        return element if link is None else link.get(index)

    def __setitem__(self, index: int, value: A) -> None:
        if isinstance(index, slice):
            raise TypeError("an Array's elements are set one at a time")
        with LINKING:
            if (link := vars(self).get(LINK)) is None:
                self._elements[index] = value
            else:
                link.set(index, value)

    def __iter__(self) -> Iterator[A]:
        return (self[at] for at in range(len(self)))

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Array | list) else NotImplemented

    def __reduce__(self) -> tuple[object, ...]:
        return Array, (list(self),)

    @recursive_repr()
    def __repr__(self) -> str:
        return f"Array({list(self)!r})"


class _LinkedField:
    def __init__(self, name: str, index: int, *, mutable: bool) -> None:
        self._name, self._index, self._mutable = name, index, mutable

    def __get__(self, record: object, owner: type | None = None) -> object:
        if record is None:
            return self
        value = vars(record).get(self._name)  # Read first, as an `Array` does.
        link: Link | None = vars(record).get(LINK)
        return value if link is None else link.get(self._index)

    def __set__(self, record: object, value: object) -> None:
        if not self._mutable and vars(record).keys() & {LINK, self._name}:
            raise FrozenInstanceError(f"cannot assign to field {self._name!r}: it is not mutable")
        with LINKING:
            if (link := vars(record).get(LINK)) is None:
                vars(record)[self._name] = value
            else:
                link.set(self._index, value)


def link_fields(cls: type, mutable: dict[str, bool]) -> None:
    """Have a dataclass's fields follow its link, once it has one."""

    def reduce(record: object) -> tuple[object, ...]:
        return cls, tuple([getattr(record, name) for name in mutable])

    members: dict[str, object] = {"__reduce__": reduce}
    for index, name in enumerate(mutable):
        members[name] = _LinkedField(name, index, mutable=mutable[name])
    for name, member in members.items():
        setattr(cls, name, member)


@dataclass
class Ref(Generic[A]):
    """OCaml's `'a ref`."""

    contents: A


link_fields(Ref, {"contents": True})
