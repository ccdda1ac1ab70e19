"""The compile-time environment ρ: where each variable will be, and code that finds or copies it.

One structure serves every abstraction. A shared environment is all links, a copied one is a
vector, Ac3's is a local vector that begins with the global one, and Sect. 8.2 mixes them freely.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from typed_zinc.core.scope import Scope
from typed_zinc.core.source import Span
from typed_zinc.machines.taxonomy import combinators as c
from typed_zinc.machines.taxonomy.syntax import Comb, Expr, seq


@dataclass(frozen=True, slots=True)
class Structure:
    """The θ of Fig. 27: a vector or a list of variables and further structures, oldest first."""

    is_vector: bool
    items: tuple[str | Structure, ...]

    def __iter__(self) -> Iterator[str]:
        for item in self.items:
            yield from [item] if isinstance(item, str) else item

    def __str__(self) -> str:
        items = [str(item) for item in self.items]
        return f"[{' : '.join(items)}]" if self.is_vector else f"({', '.join(items)})"


def vector(items: Iterable[str | Structure]) -> Structure:
    """[x : y : …]"""
    return Structure(True, tuple(items))


def links(items: Iterable[str | Structure]) -> Structure:
    """(x, y, …)"""
    return Structure(False, tuple(items))


class _Place(NamedTuple):
    level: int
    """Which cell holds the variable, counting from the oldest."""
    inside: Expr | None = None
    """The path to it, if that cell holds a further structure."""


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """ρ. Layouts that extend one another share `scope`, so `release` each in reverse order."""

    scope: Scope[_Place] = field(default_factory=Scope)
    size: int = 0
    name: str = ""
    """The newest variable."""
    link: c.Link = "vector"
    """How the newest cell was added."""
    previous: Layout | None = None
    base: Layout | None = None
    """What the newest run of links, or the newest vector, extends."""
    sealed: bool = False
    """Whether a vector is closed to new cells, as Ac3's global one is."""

    def bind(self, name: str, *, in_vector: bool) -> Layout:
        self.scope.bind(name, _Place(self.size))
        link: c.Link = "list"
        if in_vector:
            link = "local" if self.size and (self.sealed or self.link == "list") else "vector"
        same_run = link == "vector" or link == self.link == "list"
        return Layout(self.scope, self.size + 1, name, link, self, self.base if same_run else self)

    def release(self, to: Layout) -> None:
        """Forget the variables bound since `to`."""
        self.scope.unbind(*self.variables(self.size - to.size))

    def seal(self) -> Layout:
        return replace(self, sealed=True)

    def variables(self, count: int) -> list[str]:
        """The newest variables, newest first."""
        found, layout = [], self
        for _ in range(count):
            found.append(layout.name)
            layout = layout.previous or layout
        return found

    def level(self, name: str) -> int:
        return self.scope.find(name, None).level

    def path(self, name: str, span: Span | None = None) -> Expr:
        """access_i, after whatever leads to the list or vector that holds the variable."""
        level, inside = self.scope.find(name, span)
        steps: list[Expr | None] = []
        layout = self
        while layout.base is not None and level < layout.base.size:
            steps.append(c.outer(layout.link, layout.size - layout.base.size))
            layout = layout.base
        steps.append(c.access(layout.link, layout.size - 1 - level).at(span))
        return seq(*steps, inside and c.STOE, inside)

    def copy(self, structure: Structure) -> Comb:
        """Copy ρ (Sect. 4.3), and Mix ρ θ (Fig. 27): replace the environment by a new one."""
        values = [
            self.path(item) if isinstance(item, str) else seq(self.copy(item), c.ETOS)
            for item in reversed(structure.items)
        ]
        flat = structure.is_vector and all(isinstance(item, str) for item in structure.items)
        code = seq(spread(values), gather(structure))
        return Comb(f"{'Copy' if flat else 'Mix'}{structure}", code)


def spread(paths: Sequence[Expr]) -> Expr:
    """Exchange the environment for the values that the paths find in it."""
    if not paths:
        return c.pop(0)
    return seq(*[part for path in paths[:-1] for part in (c.DUPL_E, path, c.SWAP_SE)], paths[-1])


def gather(structure: Structure) -> Expr:
    """Make an environment of values on the stack, the oldest uppermost."""
    link: c.Link = "vector" if structure.is_vector else "list"
    names = [item if isinstance(item, str) else None for item in structure.items]
    return seq(c.EMPTY, *[c.mkbind(link, name) for name in names])


def layout_of(structure: Structure) -> Layout:
    """The layout of an environment that has just been built."""
    layout = Layout()
    for item in structure.items:
        layout = layout.bind(item if isinstance(item, str) else "", in_vector=structure.is_vector)
        if isinstance(item, Structure):
            inner = layout_of(item)
            for name in item:
                layout.scope.bind(name, _Place(layout.size - 1, inner.path(name)))
    return layout
