"""How a module writes environments, so that no type in it grows with their depth.

An environment that has grown long gets a nominal class, and those inside it start again from that
name. A slot that a name hides is reached by a typed path, and paths share their halves.
"""

from __future__ import annotations

from typing import Final

from typed_zinc.certify.spelling import Spelling, Spelt
from typed_zinc.core.types import TCon
from typed_zinc.zinc.rules import Slots

_MOST_SLOTS: Final = 4
_MOST_NODES: Final = 12


class Environment:
    """A ground Γ. `visible` counts the slots that its Python type spells out."""

    def __init__(self, spelt: Spelt, rest: Environment | None, *, named: bool = False) -> None:
        self.spelt = spelt
        self.rest = rest
        self.named = named
        self.depth: int = rest.depth + 1 if rest else 0
        self.visible: int = rest.visible + 1 if rest and not named else 0
        self.inner: dict[TCon, Environment] = {}


class Environments:
    def __init__(self, spelling: Spelling) -> None:
        self.paths: list[str] = []
        self._spelling = spelling
        self._known: dict[Slots | None, Environment] = {None: Environment(Spelt("Nil"), None)}
        self._names = 0
        self._paths: dict[tuple[Environment, int], str] = {}

    def of(self, slots: Slots | None) -> Environment:
        if slots is not None and slots not in self._known:
            rest, top = self.of(slots.rest), self._spelling.ground(slots.top)
            if top not in rest.inner:
                rest.inner[top] = self._extend(rest, top)
            self._known[slots] = rest.inner[top]
        return self._known[slots]

    def _extend(self, rest: Environment, top: TCon) -> Environment:
        spelt = self._spelling.cons(top, rest.spelt)
        if rest.visible < _MOST_SLOTS and spelt.size <= _MOST_NODES:
            return Environment(spelt, rest)
        self._names += 1
        name = f"Env{self._names}"
        self._spelling.declarations.append(f"class {name}({spelt.text}): ...")
        return Environment(Spelt(name), rest, named=True)

    def path(self, slots: Slots, length: int) -> str:
        """The variable that holds the path from an environment to its slot `length`."""
        key = self.of(slots), length
        if key not in self._paths:
            use = self._spelling.imported
            if length == 0:
                value = f"{use('top')}()"
            elif length == 1:
                value = f"{use('pop')}({use('top')}())"
            else:
                # Stop at the depth that is the roundest in binary, where other paths stop too.
                low = slots.depth - length
                shift = ((slots.depth - 1) ^ low).bit_length() - 1
                first = slots.depth - ((slots.depth - 1) >> shift << shift)
                middle = slots.drop(first)
                assert middle is not None
                halves = self.path(slots, first), self.path(middle, length - first)
                value = f"{use('chain')}({', '.join(halves)})"
            ends = f"{key[0].spelt.text}, {self.of(slots.drop(length)).spelt.text}"
            self._paths[key] = f"s{len(self._paths)}"
            self.paths.append(f"{self._paths[key]}: {use('Path')}[{ends}] = {value}")
        return self._paths[key]
