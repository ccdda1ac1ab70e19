"""From the annotations of a library's module to shapes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from types import UnionType
from typing import Annotated, Final, NoReturn, TypeVar, Union, get_args, get_origin

from typed_zinc.library.cells import ArrayShape, HandleShape, RecordShape, RefShape
from typed_zinc.library.crossing import Shape, Untyped
from typed_zinc.library.data import (
    BoxedShape,
    CaseShape,
    Declared,
    ListShape,
    OptionShape,
    TupleShape,
    VariantShape,
)
from typed_zinc.library.functions import Engine, FunctionShape
from typed_zinc.library.scalars import SCALARS, UNIT
from typed_zinc.library.values import Array, OCamlError, Ref, Some
from typed_zinc.library.variables import Parameter

_CONTAINERS: Final[dict[object, type[Shape]]] = {
    list: ListShape,
    Sequence: ListShape,
    tuple: TupleShape,
    Array: ArrayShape,
    Ref: RefShape,
}


class Hints:
    """Reads the annotations of one module, whose globals are `names`."""

    def __init__(self, names: dict[str, object], engine: Engine) -> None:
        self.declared: dict[type, Declared] = {}
        self._names = names
        self._engine = engine

    def evaluated(self, annotation: str) -> Untyped:
        """The module writes every annotation so that it means the same in any of its scopes."""
        return eval(annotation, self._names)

    def read(self, annotation: str) -> Shape:
        return self._shape(self.evaluated(annotation))

    def case(self, declared: Declared, *args: Shape) -> Shape:
        return (RecordShape if any(declared.mutable.values()) else CaseShape).of(declared, *args)

    def of_class(self, cls: type) -> Shape | None:
        """The shape of the type that a class belongs to, if that has no parameters."""
        if (declared := self.declared.get(cls)) is None or issubclass(cls, OCamlError):
            return None
        if any(one.parameters for one in declared.family):
            return None
        return _either([self.case(one) for one in declared.family])

    def _shape(self, hint: Untyped) -> Shape:
        origin: Untyped = get_origin(hint) or hint
        args = get_args(hint)
        if hint is None or hint is NoReturn:
            return UNIT
        if isinstance(hint, TypeVar):
            return Parameter.of(hint)
        if origin is Final:
            return self._shape(args[0])
        if origin is Annotated:
            shape = SCALARS.get(args[1]) or self._shape(args[0])
            return BoxedShape.of(None, shape) if args[-1] == "boxed" else shape
        if origin in (Union, UnionType):
            return self._union([arg for arg in args if arg is not type(None)], type(None) in args)
        if origin is Callable:
            return FunctionShape.of(self._engine, *map(self._shape, [*args[0], args[1]]))
        if origin is OCamlError:
            return self._engine.exceptions
        shapes = [self._shape(arg) for arg in args]
        if origin in _CONTAINERS:
            return _CONTAINERS[origin].of(None, *shapes)
        if origin in self.declared:
            return self.case(self.declared[origin], *shapes)
        return SCALARS.get(origin) or HandleShape.of(origin, *shapes)

    def _union(self, members: list[object], optional: bool) -> Shape:
        if get_origin(members[0]) is Some:
            return OptionShape.of(True, self._shape(*get_args(members[0])))
        shapes = [self._shape(member) for member in members]
        if len(shapes) > 1:  # `typing` may hand back an equal union in another order.
            shapes.sort(key=lambda case: case.tag.family.index(case.tag))
        return OptionShape.of(False, _either(shapes)) if optional else _either(shapes)


def _either(cases: list[Shape]) -> Shape:
    return cases[0] if len(cases) == 1 else VariantShape.of(None, *cases)
