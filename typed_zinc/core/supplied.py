"""Primitives that a user supplies: annotated Python functions, held to their annotations.

Every machine and engine trusts a primitive's type, so the function is called through a guard. What
it returns or raises has the same meaning wherever the program runs.
"""

from __future__ import annotations

import re
import reprlib
from collections.abc import Callable, Iterable, Mapping
from functools import update_wrapper
from typing import Final, ParamSpec, TypeAlias, TypeVar

from typed_zinc.core.annotations import Signature
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import MalformedError, StuckError
from typed_zinc.core.primitives import HOST_CLASSES, PRIMITIVES, Primitive, signature_of
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, TVar, Type, show_type
from typed_zinc.core.values import MAX_INT, MIN_INT, PrimitiveError, Ref, Scalar

P = ParamSpec("P")
R = TypeVar("R")

Function: TypeAlias = Callable[..., object]
Supplied: TypeAlias = Iterable[Function | Primitive] | Mapping[str, Function | Primitive]
"""Functions under their own names, or under the keys of a mapping."""

_NAME: Final = re.compile(r"[A-Za-z_][A-Za-z0-9_']*")


class UserPrimitive(Primitive):
    """`original` is the user's function, and `function` is the guard that calls it."""

    def __init__(self, name: str, original: Function) -> None:
        if not (isinstance(name, str) and _NAME.fullmatch(name)):
            raise MalformedError(
                f"a primitive's name must be an identifier in ASCII, found {name!r}: "
                "supply the function in a mapping, under the name that it is to have"
            )
        super().__init__(name, guard(original, name))
        self.original = original

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, UserPrimitive) and self.original == other.original
        return same and isinstance(other, Primitive) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)


def primitive_of(function: Function | Primitive, name: str | None = None) -> Primitive:
    """The primitive that calls an annotated function, with the first argument on top of the stack.

    >>> def repeat(text: bytes, times: int) -> bytes:
    ...     return text * times
    >>> primitive_of(repeat).instantiate()
    ([string, int], string)
    """
    if isinstance(function, Primitive):
        if name in (None, function.name):
            return function
        function = getattr(function, "original", function.function)
    name = Signature(function).name if name is None else name
    if isinstance(name, str) and name in PRIMITIVES and PRIMITIVES[name].function is function:
        return PRIMITIVES[name]
    return UserPrimitive(name, function)


def by_name(supplied: Supplied) -> dict[str, Primitive]:
    if isinstance(supplied, Mapping):
        return {name: primitive_of(function, name) for name, function in supplied.items()}
    if not isinstance(supplied, Iterable):
        raise MalformedError(f"a list or a mapping of primitives is required, found {supplied!r}")
    found: dict[str, Primitive] = {}
    for primitive in map(primitive_of, supplied):
        if found.setdefault(primitive.name, primitive) != primitive:
            raise MalformedError(f"two different primitives are called {primitive.name}")
    return found


def guard(function: Callable[P, R], name: str) -> Callable[P, R]:
    """The function, held to its annotations. Emitted modules call this.

    A breach is a `StuckError`, which no `Try` catches, and so is any exception of Python's. The
    result is examined whole, and so is each list or ref that the function may have changed.
    """
    *operands, result = signature_of(Signature(function))[1]
    boxed = TCon("ref", (result,))
    mutable = [i for i, type_ in enumerate(operands) if not isinstance(type_, TVar) and type_.args]
    generic = [i for i, type_ in enumerate(operands) if isinstance(type_, TVar) or not type_.size]

    def guarded(*values: P.args, **named: P.kwargs) -> R:
        given: _Given = {}
        for i in generic:
            _collect(values[i], operands[i], given)
        try:
            try:
                answer = Ref(function(*values, **named))
                _admit(answer, boxed, given, f"{name} must return")
                return answer.contents
            except PrimitiveError as error:
                raise _standard(error, name) from None
            finally:
                for i in mutable:
                    _admit(values[i], operands[i], given, f"{name} must leave in operand {i + 1}")
        except _BreachError as breach:
            raise StuckError(str(breach)) from None
        except (PrimitiveError, MemoryError, BrokenPipeError):
            raise
        except Exception as error:
            said = shorten(f"{type(error).__name__}: {error}".removesuffix(": "), 300)
            raise StuckError(f"the primitive {name} raised Python's {said}") from error

    guarded.__name__ = name
    return update_wrapper(guarded, function, assigned=(), updated=())


class _BreachError(Exception):
    pass


_Given: TypeAlias = dict[tuple[TVar, object], object]
"""The values that the operands held at each type variable. A function that knows nothing of their
type can only hand these back, and so each machine may represent them in its own way."""


def _identity(value: object) -> object:
    return (type(value), repr(value)) if isinstance(value, Scalar) else id(value)


def _collect(value: object, type_: Type, given: _Given) -> None:
    if isinstance(type_, TVar):
        given[type_, _identity(value)] = value
    elif isinstance(value, list | Ref) and type_.args:
        for item in value if isinstance(value, list) else [value.contents]:
            _collect(item, type_.args[0], given)


def _admit(value: object, type_: Type, given: _Given, duty: str) -> object:
    """The value as the machines hold it: of the very class of its type, and within its range."""
    if isinstance(type_, TVar):
        if (type_, _identity(value)) in given:
            return value
        raise _BreachError(f"{duty}, for a type variable, only what it was given at that variable")
    required = show_type(type_) if type_.args else type_.name
    match type_.name, value:
        case "int", int() if not isinstance(value, bool):
            if MIN_INT <= value <= MAX_INT:
                return int(value)
            required = "an int of 63 bits"
        case "float", float():
            return float(value)
        case "float", int() if not isinstance(value, bool) and value.bit_length() < 1024:
            return float(value)
        case "char", str():
            if len(value) == 1 and ord(value) < 256:
                return chr(ord(value))
            required = "a char (one character below 256; for a string, use bytes)"
        case "string", bytes():
            return bytes(value)
        case "array", list() if type(value) is list:
            value[:] = [_admit(item, type_.args[0], given, duty) for item in value]
            return value
        case "ref", Ref() if type(value) is Ref:
            value.contents = _admit(value.contents, type_.args[0], given, duty)
            return value
        case name, _ if type(value) is HOST_CLASSES.get(name):
            return value
    huge = isinstance(value, int) and value.bit_length() > 200
    raise _BreachError(f"{duty} {required}, found {'a huge int' if huge else reprlib.repr(value)}")


def _standard(error: PrimitiveError, name: str) -> PrimitiveError:
    """Every machine knows the standard exceptions, and only those, without a declaration."""
    known = STANDARD_EXCEPTIONS.get(error.name)
    if known is None or len(known.fields) != len(error.fields):
        choice = ", ".join(STANDARD_EXCEPTIONS)
        raise _BreachError(f"{name} may raise only {choice} with their fields, and raised {error}")
    for field, type_ in zip(error.fields, known.fields, strict=True):
        _admit(field, type_, {}, f"{name} must give {error.name}")
    return PrimitiveError(error.name, *error.fields)
