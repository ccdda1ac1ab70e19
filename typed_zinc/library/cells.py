"""The shapes of values that stay in OCaml: abstract ones, and all that either side may change."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import repeat
from typing import Final, NoReturn
from weakref import WeakValueDictionary

from typed_zinc.library.crossing import Crossing, MisfitError, Parts, Shape, Untyped, is_a
from typed_zinc.library.data import CaseShape
from typed_zinc.library.values import LINK, LINKING, Array, Ref
from typed_zinc.library.variables import require_same, unify

_views: Final[WeakValueDictionary[int, object]] = WeakValueDictionary()
"""By the address of each mutable value, the one Python object that is linked to it."""


class HandleShape(Shape):
    """An abstract type, whose class is the tag."""

    def holds(self) -> bool:
        return True

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if not is_a(value, self.tag):
            raise MisfitError(self, value)
        require_same(self, value._shape, value)
        return value._value

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        handle = object.__new__(self.tag)
        handle._shape, handle._value = self, value
        return handle

    def __str__(self) -> str:
        return self.named(self.tag.__qualname__)


class _Copy(list[object]):
    """A list that was read from a cell, at any depth. To change it would not change the cell."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("this list is a copy of an OCaml list: assign a new list to its place")

    append = extend = insert = remove = pop = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[object, ...]:
        return list, (list(self),)


class _Mutable(Shape, ABC):
    """A shape whose Python objects are linked to their cells in OCaml."""

    def holds(self) -> bool:
        return True

    @abstractmethod
    def part(self, value: Untyped, index: int) -> tuple[str, Shape, Untyped, int]:
        """One part's name and shape, and the sequence and the index at which it lies."""

    def known(self, view: object, crossing: Crossing) -> object:
        """The engine's value for an object that OCaml has met, and else None."""
        if (link := vars(view).get(LINK)) is not None:
            shape, value = link.shape, link.value
        elif id(view) in crossing.new:
            shape, value, _ = crossing.new[id(view)]
        else:
            return crossing.outer and self.known(view, crossing.outer)
        require_same(self, shape, view)
        return value

    def introduce(self, view: object, value: object, crossing: Crossing) -> object:
        crossing.new[id(view)] = self, value, lambda: self._link(view, value)
        return value

    def view(self, cls: type[object], value: object) -> object:
        """An interface may show one cell at two types, and then each has its view."""
        with LINKING:
            view = _views.get(id(value))
            if view is None or not unify(self, vars(view)[LINK].shape):
                view = self._link(cls.__new__(cls), value)
            return view

    def _link(self, view: object, value: object) -> object:
        vars(view)[LINK] = _Link(self, value)
        for name in self.tag.names if isinstance(self, CaseShape) else ["contents"]:
            vars(view).pop(name, None)  # It would go stale.
        if isinstance(view, Array):
            vars(view)["_elements"] = value
        if value:  # One empty array may serve for every type.
            _views[id(value)] = view
        return view


class _Link:
    def __init__(self, shape: _Mutable, value: object) -> None:
        self.shape = shape
        self.value = value

    def get(self, index: int) -> object:
        place, shape, cells, at = self.shape.part(self.value, index)
        return Crossing(place, _Copy).outward(shape, cells[at])

    def set(self, index: int, value: object) -> None:
        place, shape, cells, at = self.shape.part(self.value, index)
        cells[at] = Crossing(place).inward(shape, value)


def _cells(
    shape: Shape, contents: Sequence[object], name: str | None, crossing: Crossing
) -> list[object]:
    """New cells, which get their contents at the end of the crossing."""
    cells: list[object] = []
    names = None if name is None else (name,)
    crossing.later.append(Parts(repeat(shape), contents, cells.extend, names))
    return cells


class ArrayShape(_Mutable):
    def part(self, value: Untyped, index: int) -> tuple[str, Shape, Untyped, int]:
        return f"Array[{index}]", self.args[0], value, index

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if not is_a(value, Array):
            hint = "OCaml may change an array, so pass an Array, which shows the change"
            raise MisfitError(self, value, hint * isinstance(value, Sequence))
        if (known := self.known(value, crossing)) is not None:
            return known
        return self.introduce(value, _cells(self.args[0], list(value), None, crossing), crossing)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return self.view(Array, value)

    def __str__(self) -> str:
        return self.named("Array")


class RefShape(_Mutable):
    def part(self, value: Untyped, index: int) -> tuple[str, Shape, Untyped, int]:
        return "Ref.contents", self.args[0], value, 0

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if not is_a(value, Ref):
            raise MisfitError("the Ref of typed_zinc.library", value)
        if (known := self.known(value, crossing)) is not None:
            return known
        cell = _cells(self.args[0], [value.contents], "contents", crossing)
        return self.introduce(value, cell, crossing)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return self.view(Ref, value)

    def __str__(self) -> str:
        return self.named("Ref")


class RecordShape(_Mutable, CaseShape):
    """A record with a mutable field, which the engine keeps in a cell."""

    def part(self, value: Untyped, index: int) -> tuple[str, Shape, Untyped, int]:
        declared, name = self.tag, self.tag.names[index]
        fields, place = declared.opened(value), f"{declared.cls.__qualname__}.{name}"
        cells, at = (fields[index], 0) if declared.mutable[name] else (fields, index)
        return place, self.fields[index], cells, at

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        declared = self.tag
        if not is_a(value, declared.cls):
            raise MisfitError(self, value)
        if (known := self.known(value, crossing)) is not None:
            return known
        shapes = dict(zip(declared.names, self.fields, strict=True))
        fixed = tuple([name for name in shapes if not declared.mutable[name]])

        def build(done: list[object]) -> object:
            fields = dict(zip(fixed, done, strict=True))
            for name in shapes:
                if name not in fields:
                    fields[name] = _cells(shapes[name], [getattr(value, name)], name, crossing)
            return self.introduce(value, declared.built([fields[n] for n in shapes]), crossing)

        values = [getattr(value, name) for name in fixed]
        return crossing.once(
            self, value, Parts(map(shapes.__getitem__, fixed), values, build, fixed)
        )

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return self.view(self.tag.cls, value)
