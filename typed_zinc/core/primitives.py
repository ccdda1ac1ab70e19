"""The one table of primitives: each function of `ops`, typed by its annotations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from types import FunctionType
from typing import Final, TypeVar

from typed_zinc.core import ops
from typed_zinc.core.annotations import AnnotationError, Hint, Signature
from typed_zinc.core.errors import StuckError
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, TVar, Type, head, show_type, substitute
from typed_zinc.core.values import Function, Ref, Scalar, show_value

HOST_CLASSES: Final[dict[str, type]] = {
    "int": int,
    "bool": bool,
    "unit": type(None),
    "char": str,
    "string": bytes,
    "float": float,
    "array": list,
    "ref": Ref,
}
"""The built-in type constructors, each with the Python class of its values."""

_TYPE_NAMES: Final[dict[object, str]] = {cls: name for name, cls in HOST_CLASSES.items()}


def type_of(constant: Scalar) -> TCon:
    return TCon(_TYPE_NAMES[type(constant)])


def fits(value: object, type_: Type) -> bool:
    """Whether a value is of the right kind for a built-in type's outermost constructor."""
    type_ = head(type_)
    if isinstance(type_, TVar):
        return True
    if type_.name == "->":
        return isinstance(value, Function)
    return type(value) is HOST_CLASSES.get(type_.name)


def signature_of(signature: Signature) -> tuple[list[TVar], list[Type]]:
    """The type variables, and the types of the operands and then of the result."""
    params: dict[object, TVar] = {}

    def read(hint: Hint, depth: int) -> Type:
        if isinstance(hint.origin, TypeVar) and [a.origin for a in hint.args] == [object]:
            return params.setdefault(hint.origin, TVar())
        name = _TYPE_NAMES.get(hint.origin)
        if name is None or len(hint.args) != (name in ("array", "ref")) or depth > 100:
            raise AnnotationError(
                f"{signature.name} is annotated with {hint}, which is no type of the machine: "
                "int, bool, float, None, str (a char), bytes (a string), list[...], Ref[...] "
                "or a type variable with no bound is required"
            )
        return TCon(name, tuple([read(arg, depth + 1) for arg in hint.args]))

    types = [read(hint, 0) for hint in (*signature.operands, signature.result)]
    return list(params.values()), types


class Primitive:
    """An operation on values. Its operands are evaluated right to left."""

    def __init__(self, name: str, function: Callable[..., object]) -> None:
        self.name = name
        self.function = function

    @property
    def standard(self) -> bool:
        """Whether it is the function of `ops` that has its name, and not a user's."""
        return PRIMITIVES.get(self.name) is self

    @cached_property
    def _signature(self) -> tuple[list[TVar], list[Type]]:
        return signature_of(Signature(self.function))

    @cached_property
    def operands(self) -> list[Type]:
        """The declared types of the operands. Unify with `instantiate()`, not with these."""
        return self._signature[1][:-1]

    @property
    def polymorphic(self) -> bool:
        return bool(self._signature[0])

    def instantiate(self, level: int = 0) -> tuple[list[Type], Type]:
        """The types of the operands and of the result, at fresh variables."""
        params, types = self._signature
        fresh: dict[TVar, Type] = {param: TVar(level) for param in params}
        *operands, result = [substitute(type_, fresh) for type_ in types]
        return operands, result

    def apply(self, values: Sequence[object]) -> object:
        """Call the function on behalf of a machine whose program may be untyped."""
        if len(values) != len(self.operands) or not all(map(fits, values, self.operands)):
            required = " and ".join(show_type(type_) for type_ in self.operands)
            found = " and ".join(shorten(show_value(value), 60) for value in values)
            raise StuckError(f"{self.name} requires {required}, and found {found or 'nothing'}")
        return self.function(*values)

    def __repr__(self) -> str:
        return f"Primitive({self.name!r})"


PRIMITIVES: Final = {
    name: Primitive(name, function)
    for name, function in vars(ops).items()
    if isinstance(function, FunctionType)
}

OPERATORS: Final = {
    symbol: PRIMITIVES[name]
    for symbol, name in {
        "+": "add",
        "-": "sub",
        "*": "mul",
        "/": "div",
        "mod": "mod",
        "=": "eq",
        "<>": "ne",
        "<": "lt",
        "<=": "le",
        ">": "gt",
        ">=": "ge",
    }.items()
}
"""The infix operators of `.lam`. All take two integers."""

SYMBOLS: Final = {primitive: symbol for symbol, primitive in OPERATORS.items()}
