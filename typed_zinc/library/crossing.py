"""What a shape is, and the loop that takes a value across the boundary, to any depth.

A shape converts one level of a value. If there is more beneath, it answers with `Parts`.
"""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, Final, Self, TypeAlias
from weakref import WeakValueDictionary

from typed_zinc.core.source import printable, shorten
from typed_zinc.library.values import LINKING, BoundaryError

Untyped: TypeAlias = Any
"""A value as the engine lays it out, or one that is yet to be checked. Only its shape says more."""

_SHOWN_STEPS: Final = 8


class MisfitError(Exception):
    """A value does not have a shape. The crossing knows where, and makes a `BoundaryError`."""

    def __init__(self, required: object, found: object, hint: str = "") -> None:
        shown = shorten(printable(reprlib.repr(found)), 80)
        named = shown.startswith(("<", type(found).__qualname__))
        kind = "" if named else f" ({type(found).__qualname__})"
        super().__init__(f"requires {required}, found {shown}{kind}{hint and '; '}{hint}")


class PythonError(Exception):
    """Carries what Python raised, when OCaml called it, past OCaml's handlers."""


def is_a(value: object, cls: Untyped) -> bool:
    """beartype's verdict on one level of a value. The very class needs no asking."""
    if type(value) is cls:
        return True
    from beartype.door import is_bearable

    return is_bearable(value, cls)


class Shape:
    """A type, as a way to convert values. Shapes that `of` makes alike are one object."""

    scalar = False
    """Whether it has no parts, so that it needs no crossing but to say where a misfit is."""

    def __init__(self, tag: Untyped = None, args: tuple[Shape, ...] = ()) -> None:
        self.tag = tag
        self.args = args
        self.generic: bool = any(arg.generic for arg in args)

    @classmethod
    def of(cls, tag: Hashable = None, *args: Shape) -> Self:
        key = cls, tag, args
        shape = _shapes.get(key) or _shapes.setdefault(key, cls(tag, args))
        assert isinstance(shape, cls)
        return shape

    def at(self, instance: dict[object, Shape]) -> Shape:
        """The shape with these shapes for its type parameters."""
        if not self.generic:
            return self
        return self.of(self.tag, *[arg.at(instance) for arg in self.args])

    def holds(self) -> bool:
        """Whether a value of this shape keeps its arguments' values in OCaml between calls."""
        return False

    def within(self) -> Iterator[Shape]:
        yield self
        for arg in self.args:
            yield from arg.within()

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        """A Python value as the engine has it, or `Parts`, or a `MisfitError`."""
        raise MisfitError(self, value)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        """A value of the engine as Python has it, or `Parts`."""
        return value

    def named(self, name: str) -> str:
        return f"{name}[{', '.join(map(str, self.args))}]" if self.args else name


_shapes: Final[WeakValueDictionary[tuple[object, ...], Shape]] = WeakValueDictionary()


class Parts:
    """What is still to convert of a value, and how to build it then."""

    __slots__ = ("build", "done", "names", "pending")

    def __init__(
        self,
        shapes: Iterable[Shape],
        values: Iterable[object],
        build: Callable[[list[object]], object],
        names: tuple[str, ...] | None = None,
    ) -> None:
        self.pending = zip(shapes, values, strict=False)
        self.done: list[object] = []
        self.build = build
        self.names = names

    def step(self) -> str:
        """How Python gets to the part that is being converted."""
        if self.names is None:
            return f"[{len(self.done)}]"
        return f".{self.names[len(self.done)]}" if self.names else ""


class Crossing:
    """One value's way across. `place` says what it is, as in `sum(): parameter xs`.

    `lists` makes each list that comes out. `outer` is a crossing that this one is a part of.
    """

    __slots__ = ("later", "lists", "new", "outer", "place", "seen")

    def __init__(
        self, place: str, lists: type[list[object]] = list, outer: Crossing | None = None
    ) -> None:
        self.place, self.lists, self.outer = place, lists, outer
        self.seen: dict[tuple[int, Shape], tuple[object, object]] = {}
        """What has become of each value with parts, so that what is shared stays shared."""
        self.later: list[Parts] = []
        """The contents of new cells. They wait, since they may lead back to their owner."""
        self.new: dict[int, tuple[Shape, object, Callable[[], object]]] = {}
        """For each mutable object that is new to OCaml: its shape, its cells, and how to link it
        to them, which is done once nothing has been refused."""

    def inward(self, shape: Shape, value: object) -> object:
        stack: list[Parts] = []
        with LINKING:
            try:
                if type(value := shape.inward(value, self)) is Parts:
                    value = self._finish(value, stack, inward=True)
                while self.later:
                    self._finish(self.later.pop(), stack, inward=True)
            except MisfitError as misfit:
                steps = [step for parts in stack if (step := parts.step())]
                if len(steps) > 2 * _SHOWN_STEPS:
                    steps[_SHOWN_STEPS:-_SHOWN_STEPS] = ["…"]
                raise BoundaryError(f"{self.place}{''.join(steps)} {misfit}") from None
            for _, _, link in self.new.values():
                link()
        return value

    def outward(self, shape: Shape, value: object) -> object:
        value = shape.outward(value, self)
        return self._finish(value, [], inward=False) if type(value) is Parts else value

    def _finish(self, parts: Parts, stack: list[Parts], *, inward: bool) -> object:
        stack.append(parts)
        while True:
            done = (parts := stack[-1]).done
            for shape, value in parts.pending:
                value = shape.inward(value, self) if inward else shape.outward(value, self)
                if type(value) is Parts:
                    stack.append(value)
                    break
                done.append(value)
            else:
                stack.pop()
                value = parts.build(done)
                if not stack:
                    return value
                stack[-1].done.append(value)

    def once(self, shape: Shape, value: object, parts: Parts) -> object:
        """The parts of a value that is met for the first time, or else what it became."""
        if (key := (id(value), shape)) in self.seen:
            if type(known := self.seen[key][1]) is Parts:
                raise MisfitError(f"a finite {shape}", value, "it contains itself")
            return known
        self.seen[key], build = (value, parts), parts.build

        def remember(done: list[object]) -> object:
            self.seen[key] = value, (built := build(done))
            return built

        parts.build = remember
        return parts


NOWHERE: Final = Crossing("")
"""For scalars, which leave it as it is."""
