"""Type variables, and Python's values within OCaml.

A polymorphic export is compiled once, for a type of which it knows nothing, so it takes values in
any layout. Each call has a `Variable` for each type parameter, and a handle remembers those of its
type. That is how a table that `add : 'a -> 'a t -> 'a t` has filled with ints can go to
`sum : int t -> int` uncopied, and how one that was filled with anything else is refused there.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from numbers import Number
from typing import Final, TypeAlias, TypeVar
from weakref import WeakValueDictionary

from typed_zinc.core.recursion import with_usual_room
from typed_zinc.core.values import MAX_INT, MIN_INT, Constructed
from typed_zinc.engine.runtime import untagged
from typed_zinc.library.crossing import Crossing, MisfitError, PythonError, Shape, Untyped
from typed_zinc.library.data import TupleShape
from typed_zinc.library.objects import hashed, order
from typed_zinc.library.scalars import BOOL, FLOAT, INT, SCALARS
from typed_zinc.library.values import BoundaryError

R = TypeVar("R")

Classes: TypeAlias = Callable[[type], Shape | None]
"""The shape of the values of a library's class, if its type has no parameters."""

_NUMBERS: Final[dict[Shape, Callable[[Untyped], object]]] = {INT: int, FLOAT: float, BOOL: bool}


class Parameter(Shape):
    """A `TypeVar` of an annotation, which is the tag."""

    def __init__(self, tag: object, args: tuple[Shape, ...]) -> None:
        super().__init__(tag, args)
        self.generic = True

    def at(self, instance: dict[object, Shape]) -> Shape:
        return instance[self.tag]


class Variable(Shape):
    """What a type parameter stands for in one call, and in the handles that come of it.

    Until it is `known`, a value goes in a `Box`, unless it is plain and of the type of the first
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
            return _resolved(self).inward(value, crossing)
        plain = self._plain(value, 3)
        first = self.guess is None and self.boxes is None
        if plain is not None and (first or plain is self.guess):
            try:
                if plain.scalar:
                    converted = plain.inward(value, crossing)
                else:
                    converted = Crossing(crossing.place, outer=crossing).inward(plain, value)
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
        shape = self.guess if self.known is None else _resolved(self)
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
        if self.known is None and self.boxes is not None:
            return "object"
        return str(_resolved(self) if self.known else self.guess or "…")


def _is_text(string: str) -> bool:
    return string.isascii() or string == string.encode("utf-8", "replace").decode()


def _resolved(shape: Shape) -> Shape:
    """What the shape stands for. Each merge of two handles adds a link, so the way is shortened."""
    way = []
    while isinstance(shape, Variable) and shape.known is not None:
        way.append(shape)
        shape = shape.known
    for variable in way:
        variable.known = shape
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
        hint = f"OCaml holds it as {found}"
        if any(isinstance(part, Variable) for part in found.within()):
            hint += ", since a polymorphic function met it first"
        raise MisfitError(required, value, hint)


class Box(Constructed):
    """A Python object within OCaml, which compares and hashes it as Python does."""

    __slots__ = ("__weakref__", "_variable", "value")

    def __init__(self, value: object, variable: Variable) -> None:
        self.value = value
        self._variable = variable

    def parts(self) -> tuple[str, int, list[object]]:
        """What is hashed: the fields, or with none the rank. `1.0` among ints is hashed as 1."""
        return _asked(self._hashed)

    def _hashed(self) -> tuple[str, int, list[object]]:
        variable = _resolved(self._variable)
        if isinstance(variable, Variable) and (guess := variable.guess):
            with suppress(TypeError, ValueError, OverflowError):
                plain: Untyped = untagged(Crossing("").inward(guess, _like(guess, self.value)))
                if _like(guess, self.value) == self.value:
                    if isinstance(plain, Constructed):
                        return "", plain.parts()[1], [*plain.parts()[2]]
                    return "", plain, []
        return "", hashed(self.value) & MAX_INT, []

    def _other(self, other: object) -> object:
        return other.value if type(other) is Box else Crossing("").outward(self._variable, other)

    def __eq__(self, other: object) -> bool:
        return _asked(operator.truth, _asked(operator.eq, self.value, self._other(other)))

    def __lt__(self, other: object) -> bool:
        return _asked(order, self.value, self._other(other)) < 0

    def __gt__(self, other: object) -> bool:
        return _asked(order, self._other(other), self.value) < 0


def _like(shape: Shape, value: object) -> object:
    """The value with its numbers of the classes that the shape has."""
    if isinstance(shape, TupleShape) and isinstance(value, tuple):
        return tuple(map(_like, shape.args, value))
    return _NUMBERS[shape](value) if shape in _NUMBERS and isinstance(value, Number) else value


def _asked(question: Callable[..., R], *values: object) -> R:
    """An object's own methods answer, and what they raise is not OCaml's to catch."""
    try:
        return with_usual_room(question, *values)
    except Exception as error:
        raise PythonError(error) from None
