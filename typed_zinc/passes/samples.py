"""Arguments on which to try a function."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from random import Random
from typing import Final

from typed_zinc.core.blocks import Block as Built
from typed_zinc.core.chain import Chain
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor, DataType
from typed_zinc.core.primitives import type_of
from typed_zinc.core.types import EXN, INT, TCon, ground, substitute
from typed_zinc.core.values import MAX_INT, MIN_INT, Ref, Scalar
from typed_zinc.zinc import code as z
from typed_zinc.zinc import machine

_DEPTH: Final = 3

_LARGEST: Final = 100_000
"""A constant above this is no sample: as a length, it would take all memory."""

_EDGES: Final[tuple[Scalar, ...]] = (
    *(0, 1, -1, MAX_INT, MIN_INT, False, True, None, "\0", "\xff", b""),
    *(0.0, -0.0, float("nan"), float("inf")),
)


def edges(*units: z.Unit) -> dict[str, list[Scalar]]:
    """By type, the values at which code tends to change course: its own constants among them."""
    found: dict[str, dict[str, Scalar]] = {}
    for value in (*_EDGES, *[value for unit in units for value in _constants(unit)]):
        found.setdefault(type_of(value).name, {})[repr(value)] = value
    return {name: [*values.values()] for name, values in found.items()}


def _constants(unit: z.Unit) -> Iterator[Scalar]:
    for value in [i.value for i in z.instructions(unit.block) if isinstance(i, z.Const)]:
        if type(value) is not int:
            yield value
        elif abs(value) <= _LARGEST:
            yield from (value, value - 1, value + 1)


def fields_at(constructor: Constructor, type_: TCon) -> list[TCon]:
    instance = dict(zip(constructor.datatype.params, type_.args, strict=True))
    return [ground(substitute(field, instance)) for field in constructor.fields]


class Samples:
    """Two of these that are asked alike give equal values, which share nothing.

    The `Grab` of each function is entered in `watched`.
    """

    def __init__(
        self,
        datatypes: Mapping[str, DataType],
        edges: Mapping[str, Sequence[Scalar]],
        watched: dict[z.Instruction, tuple[int, TCon]],
    ) -> None:
        self._datatypes, self._edges, self._watched = datatypes, edges, watched
        self._numbers, self._random = count(), Random(0)

    def of(self, type_: TCon, edge: int | None, depth: int = _DEPTH) -> tuple[object] | None:
        """A value that is made of the edges of that number, or else of small values that differ.

        None if the type has no value so shallow.
        """
        number = next(self._numbers) % 89 + 2
        turn = self._random.randrange(720) if edge is None else edge
        if values := self._edges.get(type_.name):
            ordinary = {
                "int": number,
                "char": chr(97 + number % 26),
                "string": b"s%d" % number,
                "float": number / 4,
            }
            chosen = values[turn % len(values)]
            return (ordinary.get(type_.name, chosen) if edge is None else chosen,)
        if depth < 0:
            return None
        if type_.name == "->":
            return self._function(type_, number, edge, depth)
        if type_.name in ("ref", "array"):
            size = 1 if type_.name == "ref" else 3 if edge is None else turn % 3
            items = self._each([ground(type_.args[0])] * size, edge, depth)
            return items and (Ref(*items[0]) if type_.name == "ref" else items[0],)
        constructors = self._constructors(type_)
        for step in range(min(4, len(constructors))):
            constructor = constructors[(turn + step) % len(constructors)]
            if fields := self._each(fields_at(constructor, type_), edge, depth):
                return (Built(constructor, *fields),)
        return None

    def _constructors(self, type_: TCon) -> Sequence[Constructor]:
        if type_ is EXN:
            return [*STANDARD_EXCEPTIONS.values()]
        return datatype.constructors if (datatype := self._datatypes.get(type_.name)) else []

    def _each(self, types: list[TCon], edge: int | None, depth: int) -> tuple[list[object]] | None:
        values: list[object] = []
        for type_ in types:
            if not (value := self.of(type_, edge, depth - 1)):
                return None
            values += value
        return (values,)

    def _function(
        self, type_: TCon, number: int, edge: int | None, depth: int
    ) -> tuple[object] | None:
        """One that adds to an integer, or else is constant."""
        argument, result = map(ground, type_.args)
        if not (constant := self.of(result, edge, depth - 1)):
            return None
        adding = (z.Access(0), z.Const(number), z.Add())
        code = z.Grab(), *(adding if argument is result is INT else [z.Access(1)]), z.Return()
        self._watched[code[0]] = number, argument
        return (machine.Closure(Chain(constant[0], None), machine.Suffix(code)),)
