"""How a module writes environments and local stacks, so that no type grows with their depth.

A stack that has grown long gets a class, and those above it start again from that name. A slot or a
field that a name hides is reached by a typed path, and paths share their halves. A local stack also
shrinks, so there the name is taken off again before an instruction needs what it hides.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Final, TypeAlias

from typed_zinc.certify.spelling import Spelling, Spelt, applied
from typed_zinc.core.chain import Chain
from typed_zinc.core.types import TCon, Type
from typed_zinc.zinc.rules import Slots

_MOST_SLOTS: Final = 4
_MOST_NODES: Final = 12
"""An environment gets a class when it would spell out more slots, or more nodes, than these."""

_STRIDE: Final = 8
"""A local stack has a class at each multiple of this height."""

_LEAST_SHOWN: Final = 3
"""How many values of a local stack are always spelt out above its name."""

_NIL: Final = Spelt("Nil")

Cells: TypeAlias = Chain[TCon] | None
"""A stack of ground types. Equal stacks are one object."""


def height(stack: Cells | Slots) -> int:
    return stack.depth if stack else 0


def is_short(count: int) -> bool:
    """Whether a local stack of so many values has no class."""
    return count < _STRIDE + _LEAST_SHOWN


class Stacks:
    def __init__(self, spelling: Spelling, *, naming: bool) -> None:
        self.evidence: list[str] = []
        """The definitions of paths and renamings."""
        self._spelling = spelling
        self._naming = naming
        self._known: dict[Slots | None, Cells] = {None: None}
        self._cell: Callable[[TCon, Cells], Chain[TCon]] = cache(Chain)
        self._environments: dict[Cells, tuple[Spelt, int]] = {None: (_NIL, 0)}
        self._locals: dict[tuple[Cells, int], Spelt] = {(None, 0): _NIL}
        self._variables: dict[tuple[str, str], str] = {}

    def of(self, slots: Slots | None) -> Cells:
        if slots is not None and slots not in self._known:
            self._known[slots] = self._cell(self._spelling.ground(slots.top), self.of(slots.rest))
        return self._known[slots]

    def of_types(self, types: Sequence[Type]) -> Cells:
        return self.of(Chain.of(types))

    def _over(self, cells: Chain[TCon], rest: Spelt, kind: str = "Cons") -> Spelt:
        return applied(self._spelling.imported(kind), [self._spelling.type(cells.top), rest])

    # Environments

    def environment(self, cells: Cells) -> tuple[Spelt, int]:
        """The type, and how many slots it spells out: none, if it is a class."""
        if cells is not None and cells not in self._environments:
            rest, shown = self.environment(cells.rest)
            spelt, spelling = self._over(cells, rest), self._spelling
            if shown < _MOST_SLOTS and spelt.size <= _MOST_NODES:
                self._environments[cells] = spelling.shortened(spelt, "Env"), shown + 1
            else:
                self._environments[cells] = spelling.nominal(spelling.numbered("Env"), spelt), 0
        return self._environments[cells]

    def is_counted(self, env: Chain[TCon], index: int) -> bool:
        """Whether a number will do for a slot. A checker tries each smaller number first, so that
        is kept for the top slot and for environments that a reader sees on the line."""
        spelt, shown = self.environment(env)
        return index < shown and (index == 0 or "Env" not in spelt.text)

    def slot(self, env: Chain[TCon], index: int) -> str:
        """The path to a slot of an environment."""
        return self._path(env, index, lambda cells: self.environment(cells)[0])

    # Local stacks

    def hidden(self, count: int, needed: int = 0) -> int:
        """Of a local stack of `count` values, how many are named, where so many are `needed`."""
        if is_short(count) or not self._naming:
            return 0
        return max(count - max(needed, _LEAST_SHOWN), 0) // _STRIDE * _STRIDE

    def local(self, cells: Cells, hidden: int) -> Spelt:
        if cells is not None and (cells, hidden) not in self._locals:
            spelling = self._spelling
            if cells.depth == hidden:
                base = self._over(cells, self.local(cells.rest, hidden - _STRIDE), "Stack")
                spelt = spelling.nominal(spelling.numbered("Stack"), base)
            else:
                spelt = self._over(cells, self.local(cells.rest, hidden))
                spelt = spelling.shortened(spelt, "Stack")
            self._locals[cells, hidden] = spelt
        return self._locals[cells, hidden]

    def fields(self, cells: Cells) -> Spelt:
        return self.local(cells, self.hidden(height(cells)))

    def field(self, fields: Chain[TCon], index: int) -> str:
        """The path to one of a constructor's fields."""
        most = self.hidden(fields.depth)

        def spell(cells: Cells) -> Spelt:
            return self.local(cells, min(most, height(cells) - height(cells) % _STRIDE))

        return self._path(fields, index, spell)

    def renamed(self, code: str, cells: Cells, found: int, required: int) -> str:
        """Code whose local stack is named up to the height `required`, as code for `found`."""
        while cells is not None and found != required:
            other = required + (_STRIDE if found > required else -_STRIDE)
            verb, named = ("show", other) if found > required else ("hide", required)
            above = cells.depth - named
            value = f"{self.local(cells.drop(above), named).text}.{verb}()"
            for _ in range(above):
                value = f"{self._spelling.imported('under')}({value})"
            ends = self.local(cells, other), self.local(cells, required)
            code, required = f"{self._define(verb, 'Renaming', ends, value)}({code})", other
        return code

    # Evidence

    def _path(self, cells: Chain[TCon], length: int, spell: Callable[[Cells], Spelt]) -> str:
        use, ends = self._spelling.imported, (spell(cells), spell(cells.drop(length)))
        if known := self._variables.get((ends[0].text, ends[1].text)):
            return known
        if length <= 1:
            value = f"{use('pop')}({use('top')}())" if length else f"{use('top')}()"
            return self._define("path", "Path", ends, value)
        # Stop at the depth that is the roundest in binary, where other paths stop too.
        shift = ((cells.depth - 1) ^ (cells.depth - length)).bit_length() - 1
        first = cells.depth - ((cells.depth - 1) >> shift << shift)
        middle = cells.drop(first)
        assert middle is not None
        second = self._path(middle, length - first, spell)
        if first == 1:
            value = f"{use('pop')}({second})"
        else:
            value = f"{use('chain')}({self._path(cells, first, spell)}, {second})"
        return self._define("path", "Path", ends, value)

    def _define(self, stem: str, kind: str, ends: tuple[Spelt, Spelt], value: str) -> str:
        """A variable of evidence. Its two types are all that tells it from another."""
        key = ends[0].text, ends[1].text
        if key not in self._variables:
            name = self._variables[key] = self._spelling.numbered(stem)
            type_ = applied(self._spelling.imported(kind), ends)
            self.evidence.append(f"{name}: {type_.text} = {value}")
        return self._variables[key]
