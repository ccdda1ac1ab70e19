"""Names for a normal form. A binder keeps its name, unless that would capture a variable."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.scope import Scope


class Binder:
    """A variable of the normal form, known by its identity. As a symbol, it is λname."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name


class Head(NamedTuple):
    """A variable, applied to the next `arity` terms."""

    variable: Binder
    arity: int


Symbol: TypeAlias = Binder | Head


def named(symbols: Sequence[Symbol], free: Iterable[Binder], taken: set[str]) -> t.Term:
    """The term that the symbols spell in prefix notation. No new name is one of `taken`."""
    _avoid_capture(symbols, free, taken)
    terms: list[t.Term] = []
    for symbol in reversed(symbols):
        if isinstance(symbol, Binder):
            terms.append(t.Lam(symbol.name, terms.pop()))
        else:
            term: t.Term = t.Var(symbol.variable.name)
            for _ in range(symbol.arity):
                term = t.App(term, terms.pop())
            terms.append(term)
    return terms.pop()


def _avoid_capture(symbols: Sequence[Symbol], free: Iterable[Binder], taken: set[str]) -> None:
    """Rename each binder whose body uses the outer variable of the same name."""
    uses: defaultdict[Binder, list[int]] = defaultdict(list)
    for position, symbol in enumerate(symbols):
        if isinstance(symbol, Head):
            uses[symbol.variable].append(position)
    visible: Scope[Binder] = Scope()
    for variable in free:
        visible.bind(variable.name, variable)
    suffixes: defaultdict[str, count[int]] = defaultdict(lambda: count(1))

    def fresh(name: str) -> str:
        stem = name.rstrip("0123456789'")
        return next(new for n in suffixes[stem] if (new := f"{stem}{n}") not in taken)

    ends = _ends(symbols)
    enclosing: list[tuple[int, str]] = []
    for position, symbol in enumerate(symbols):
        while enclosing and enclosing[-1][0] < position:
            visible.unbind(enclosing.pop()[1])
        if isinstance(symbol, Binder):
            if (outer := visible.get(symbol.name)) is not None:
                used = uses[outer]
                if bisect_right(used, position) < bisect_right(used, ends[position]):
                    symbol.name = fresh(symbol.name)
            visible.bind(symbol.name, symbol)
            enclosing.append((ends[position], symbol.name))


def _ends(symbols: Sequence[Symbol]) -> list[int]:
    """For each symbol, the position of the last symbol of the term that it begins."""
    ends = list(range(len(symbols)))
    for position in reversed(range(len(symbols))):
        symbol = symbols[position]
        for _ in range(1 if isinstance(symbol, Binder) else symbol.arity):
            ends[position] = ends[ends[position] + 1]
    return ends
