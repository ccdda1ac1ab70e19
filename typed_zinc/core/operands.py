"""What code and terms that were built as data may mention: literals, types, constructors,
primitives and positions. The front ends produce nothing that is refused here."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from typing import Final, TypeVar

from typed_zinc.core import limits
from typed_zinc.core.datatypes import EXCEPTIONS, STANDARD_EXCEPTIONS, Constructor, DataType
from typed_zinc.core.errors import LimitError, MalformedError
from typed_zinc.core.primitives import HOST_CLASSES, Primitive
from typed_zinc.core.source import Source, Span
from typed_zinc.core.types import TCon, TVar, Type, head, replace
from typed_zinc.core.values import MAX_INT, MIN_INT

A = TypeVar("A")

BUILT_IN: Final = {**dict.fromkeys(HOST_CLASSES, 0), "exn": 0, "array": 1, "ref": 1, "->": 2}
"""The types that need no declaration, each with its number of arguments."""


def refusal(required: str, found: object) -> MalformedError:
    if isinstance(found, type):
        shown = f"the class {found.__name__}"
    elif isinstance(found, int) and found.bit_length() > 200:
        shown = f"an int of {found.bit_length():,} bits"
    elif isinstance(found, int | float | str | bytes | None):
        shown = reprlib.repr(found)
    else:
        shown = f"an object of class {type(found).__name__}"
    return MalformedError(f"{required} is required, found {shown}")


def require(value: object, kind: type[A], required: str) -> A:
    if not isinstance(value, kind):
        raise refusal(required, value)
    return value


def sequence(value: Sequence[A], required: str) -> Sequence[A]:
    if not isinstance(value, tuple | list):
        raise refusal(required, value)
    return value


def literal(value: object) -> None:
    if type(value) is int and not MIN_INT <= value <= MAX_INT:
        raise refusal(f"an integer of 63 bits, from {MIN_INT} to {MAX_INT},", value)
    if type(value) is str and (len(value) != 1 or ord(value) > 255):
        raise refusal("a char (a str of one character below 256; a string is bytes)", value)
    if type(value) not in (int, bool, str, bytes, float, type(None)):
        raise refusal("a literal (exactly an int, bool, float, bytes, str or None)", value)


def remark(name: object) -> None:
    if name is not None:
        require(name, str, "a name or None")


def position(span: object) -> None:
    if span is not None:
        source, start, end = require(span, Span, "a Span or None")
        size = require(source, Source, "a Source in a Span").size
        if not (type(start) is type(end) is int and 0 <= start <= size and start <= end):
            raise MalformedError(
                f"a Span within the {size:,} characters of {source.name} is required, "
                f"found {start!r} to {end!r}"
            )


class Operands:
    """Checks what one program mentions. Types are told apart by their names alone, and text
    knows constructors and primitives by theirs, so no two of a kind may share one."""

    def __init__(self) -> None:
        self._datatypes: dict[str, DataType] = {}
        self._arities = dict(BUILT_IN)
        self._constructors = dict(STANDARD_EXCEPTIONS)
        self._ranks = {constructor.rank: name for name, constructor in STANDARD_EXCEPTIONS.items()}
        self._primitives: dict[str, Primitive] = {}
        self._fresh: dict[Type, Type] = {}
        self._types: set[Type] = set()
        self._repeats = 0

    def datatypes(self) -> tuple[DataType, ...]:
        """All that were mentioned. A type that was only named is declared with no constructors."""
        for name, arity in self._arities.items():
            if name not in BUILT_IN and name not in self._datatypes:
                self._datatypes[name] = DataType(name, [TVar() for _ in range(arity)])
        return tuple(self._datatypes.values())

    def repeated(self) -> None:
        """Count a node that is met again. A few shared blocks can stand for very many."""
        self._repeats += 1
        if self._repeats > limits.SHARED_NODES:
            raise LimitError(
                "writing out the shared parts adds more than the size limit of "
                f"{limits.SHARED_NODES:,} nodes"
            )

    def annotation(self, type_: Type) -> Type:
        """The type at fresh variables, so that inference does not solve the caller's own."""
        self._types.clear()
        self._type(type_, None)
        return replace(type_, lambda _: TVar(), self._fresh)

    def primitive(self, primitive: Primitive) -> None:
        require(primitive, Primitive, "a Primitive, such as primitive_of(function) gives,")
        if self._primitives.setdefault(primitive.name, primitive) != primitive:
            raise MalformedError(f"two different primitives are called {primitive.name}")

    def constructor(self, constructor: Constructor) -> None:
        name = require(constructor, Constructor, "a constructor of a DataType").name
        if isinstance(name, str) and self._constructors.get(name) is constructor:
            return
        if constructor.datatype is not EXCEPTIONS:
            self.datatype(constructor.datatype)
            if constructor not in constructor.datatype.constructors:
                raise MalformedError(f"{name} is not among the constructors that its type has now")
            return
        self._declare(constructor)
        if (other := self._ranks.setdefault(constructor.rank, name)) != name:
            raise MalformedError(f"the exceptions {other} and {name} have the same number")

    def field(self, constructor: Constructor, index: int) -> None:
        self.constructor(constructor)
        if type(index) is not int or not 0 <= index < len(constructor.fields):
            fields = len(constructor.fields)
            raise refusal(f"an index below {fields}, for the fields of {constructor.name},", index)

    def datatype(self, datatype: DataType) -> None:
        name = require(require(datatype, DataType, "a DataType").name, str, "a type's name")
        if self._datatypes.get(name) is datatype:
            return
        if name in BUILT_IN or self._datatypes.setdefault(name, datatype) is not datatype:
            raise MalformedError(f"two different types are called {name}")
        params = datatype.params
        if len({p for p in params if isinstance(p, TVar) and p.link is None}) != len(params):
            raise MalformedError(f"the parameters of {name} must be distinct type variables")
        self._applied(name, len(params))
        for constructor in datatype.constructors:
            self._declare(constructor)

    def _declare(self, constructor: Constructor) -> None:
        name = require(constructor.name, str, "a constructor's name")
        if self._constructors.setdefault(name, constructor) is not constructor:
            raise MalformedError(f"two different constructors are called {name}")
        self._types.clear()
        for field in constructor.fields:
            self._type(field, constructor)

    def _type(self, type_: Type, owner: Constructor | None) -> None:
        pending = [type_]
        while pending:
            if not isinstance(node := head(pending.pop()), TVar | TCon):
                raise refusal("a type, such as INT or a DataType's `type`,", node)
            if node in self._types:
                continue
            self._types.add(node)
            if isinstance(node, TCon):
                self._applied(node.name, len(node.args))
                pending += node.args
            elif owner is not None and node not in owner.datatype.params:
                raise MalformedError(
                    f"a field of {owner.name} has a type variable "
                    f"that is no parameter of {owner.datatype.name}"
                )

    def _applied(self, name: str, arguments: int) -> None:
        if (arity := self._arities.setdefault(name, arguments)) != arguments:
            raise MalformedError(f"{name} is given both {arity} and {arguments} type arguments")
