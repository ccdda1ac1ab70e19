"""What a checked run can tell of a value at a glance, and what an instruction adds to its rule."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Final, NamedTuple

from typed_zinc.core.annotations import Hint, resembles
from typed_zinc.core.values import Function, Ref

_WORDS: Final[Mapping[object, str]] = {
    type(None): "unit",
    str: "char",
    bytes: "string",
    object: "a value",
    Function: "a closure",
    list: "an array",
    Ref: "a ref",
}
"""What messages call the values of a class, if not by its name."""


class Kind(NamedTuple):
    """The outermost shape of a type's values: their class and, if that is not enough, a test."""

    word: str
    cls: type
    test: Callable[[object], bool] | None = None

    @classmethod
    def of_class(cls, host: type) -> Kind:
        host = Function if issubclass(host, Function) else host
        return cls(_WORDS.get(host) or host.__name__, host)

    @classmethod
    @lru_cache(maxsize=1024)
    def of(cls, hint: Hint) -> Kind:
        match [member.origin for member in hint.members]:
            case [type() as host] if type(host) is type and host is not complex:
                return cls.of_class(host)
        return cls(str(hint), object, partial(resembles, hint=hint))

    def admits(self, value: object) -> bool:
        if self.cls is int and isinstance(value, bool):
            return False
        return isinstance(value, self.cls) and (self.test is None or self.test(value))


ANY_VALUE: Final = Kind.of_class(object)
CLOSURE: Final = Kind.of_class(Function)


class Shape(NamedTuple):
    """The kinds of a stack's topmost cells, and whether it must end beneath them."""

    cells: tuple[Kind, ...] = ()
    exact: bool = False


class Known(NamedTuple):
    """What one instruction knows, beyond the annotations of its class."""

    local: Shape | None = None
    slots: int = 0
    """How many slots of the environment it reads through."""
    pushes: Kind = ANY_VALUE


class Needs(NamedTuple):
    """What an instruction requires of a state, and promises of the next."""

    env: Shape
    local: Shape
    applies: bool
    """Whether the top value has the spine's type, so that an argument calls for a closure."""
    slots: int = 0
    pushes: Kind = ANY_VALUE
    floats: tuple[Hint, ...] = ()
    """The top of the next local stack, if a `float` is promised there."""
