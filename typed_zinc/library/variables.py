"""Type variables, and Python's values within OCaml.

A polymorphic export is compiled once, for a type of which it knows nothing, so it takes values in
any layout. Each call has a `Variable` for each type parameter, and a handle remembers those of its
type. That is how a table that `add : 'a -> 'a t -> 'a t` has filled with ints can go to
`sum : int t -> int` uncopied, and how one that was filled with anything else is refused there.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Final, TypeAlias
from weakref import WeakKeyDictionary, WeakValueDictionary

from typed_zinc.core.recursion import with_usual_room
from typed_zinc.core.values import MAX_INT, MIN_INT, Constructed
from typed_zinc.library.crossing import Crossing, MisfitError, Shape, Untyped
from typed_zinc.library.data import TupleShape
from typed_zinc.library.scalars import SCALARS
from typed_zinc.library.values import BoundaryError

Classes: TypeAlias = Callable[[type], Shape | None]
"""The shape of the values of a library's class, if its type has no parameters."""

RANKS: Final[WeakKeyDictionary[type, tuple[bool, int]]] = WeakKeyDictionary()
"""The place of each constructor's class among those of its type."""


class Parameter(Shape):
    """A `TypeVar` of an annotation, which is the tag."""

    def __init__(self, tag: object, args: tuple[Shape, ...]) -> None:
        super().__init__(tag, args)
        self.generic = True

    def at(self, instance: dict[object, Shape]) -> Shape:
        return instance[self.tag]


class Variable(Shape):
    """What a type parameter stands for in one call, and in the handles that come of it.

    Until it is `known`, a value goes in a `Box`, unless it is of the type of the first plain
    value, the `guess`. Scalars are plain; given `classes`, so are those and tuples of them all.
    """

    def __init__(self, classes: Classes | None) -> None:
        super().__init__()
        self.known: Shape | None = None
        self.guess: Shape | None = None
        self.boxes: WeakValueDictionary[int, Box] | None = None
        self._classes = classes

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if self.known is not None:
            return self.known.inward(value, crossing)
        plain = self._plain(value, 3)
        if plain is not None and self.guess in (plain, None):
            try:
                converted = Crossing(crossing.place).inward(plain, value)
            except BoundaryError:
                pass  # A record with other fields than it should have is still a Python value.
            else:
                self.guess = plain
                return converted
        if self.boxes is None:
            self.boxes = WeakValueDictionary()
        return self.boxes.get(id(value)) or self.boxes.setdefault(id(value), Box(value, self))

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        if type(value) is Box:
            return value.value
        shape = self.known or self.guess
        assert shape is not None
        return shape.outward(value, crossing)

    def _plain(self, value: Untyped, depth: int) -> Shape | None:
        """The shape through which the value comes back equal, if it has one."""
        if (cls := type(value)) in SCALARS:
            if cls is int and not MIN_INT <= value <= MAX_INT:
                return None
            return None if cls is str and not _is_text(value) else SCALARS[cls]
        if self._classes is None:
            return None
        if cls is not tuple:
            return self._classes(cls)
        if not (depth and 2 <= len(value) <= 16):
            return None
        parts = [shape for part in value if (shape := self._plain(part, depth - 1))]
        return TupleShape.of(None, *parts) if len(parts) == len(value) else None

    def become(self, other: Shape) -> bool:
        """Stand for the shape from now on, if the values so far allow it."""
        if isinstance(other, Variable):
            if self.guess and other.guess and self.guess is not other.guess:
                return False
            other.guess = other.guess or self.guess
            other.boxes = self.boxes if other.boxes is None else other.boxes
        elif (
            self.boxes is not None
            or _occurs(self, other)
            or (self.guess is not None and not unify(self.guess, other))
        ):
            return False
        self.known = other
        return True

    def __str__(self) -> str:
        return str(self.known or ("object" if self.boxes is not None else self.guess or "…"))


def _is_text(string: str) -> bool:
    return string.isascii() or string == string.encode("utf-8", "replace").decode()


def _resolved(shape: Shape) -> Shape:
    while isinstance(shape, Variable) and shape.known is not None:
        shape = shape.known
    return shape


def _occurs(variable: Variable, shape: Shape) -> bool:
    shape = _resolved(shape)
    return shape is variable or any(_occurs(variable, arg) for arg in shape.args)


def unify(required: Shape, found: Shape) -> bool:
    """Whether values that OCaml holds in the one shape can be read in the other."""
    if (required := _resolved(required)) is (found := _resolved(found)):
        return True
    if isinstance(required, Variable):
        return required.become(found)
    if isinstance(found, Variable):
        return found.become(required)
    alike = type(required) is type(found) and required.tag == found.tag
    alike = alike and len(required.args) == len(found.args)
    return alike and all(map(unify, required.args, found.args))


def require_same(required: Shape, found: Shape, value: object) -> None:
    if not unify(required, found):
        raise MisfitError(required, value, f"OCaml holds it as {found}")


class Box(Constructed):
    """A Python object within OCaml, which compares and hashes it as Python does."""

    __slots__ = ("__weakref__", "_variable", "value")

    def __init__(self, value: object, variable: Variable) -> None:
        self.value = value
        self._variable = variable

    def parts(self) -> tuple[str, int, list[object]]:
        try:
            return "", 0, [with_usual_room(hash, self.value) & MAX_INT]
        except TypeError:
            return "", 0, [0]

    def _other(self, other: object) -> object:
        return Crossing("").outward(self._variable, other)

    def __eq__(self, other: object) -> bool:
        return bool(with_usual_room(operator.eq, self.value, self._other(other)))

    def __lt__(self, other: object) -> bool:
        return bool(with_usual_room(_before, self.value, self._other(other)))

    def __gt__(self, other: object) -> bool:
        return bool(with_usual_room(_before, self._other(other), self.value))


def _before(a: Untyped, b: Untyped) -> bool:
    """Python's `<`, made total: OCaml asks for an order even to learn that two values differ."""
    if isinstance(a, tuple | list) and type(a) is type(b):
        differing = next((pair for pair in zip(a, b, strict=False) if pair[0] != pair[1]), None)
        return len(a) < len(b) if differing is None else _before(*differing)
    try:
        return bool(a < b)
    except TypeError:
        if is_dataclass(a) and type(a) is type(b):
            return _before(*[[getattr(x, field.name) for field in fields(a)] for x in (a, b)])
        keys = [(x is not None, RANKS.get(type(x), ()), type(x).__name__, repr(x)) for x in (a, b)]
        return keys[0] < keys[1]
