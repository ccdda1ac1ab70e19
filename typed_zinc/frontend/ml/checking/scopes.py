"""What names and paths stand for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Final, Protocol, TypeVar

from typed_zinc.core.errors import IllTypedError, ZincError
from typed_zinc.core.source import Span, shorten
from typed_zinc.frontend.ml.checking.inclusion import Inclusion
from typed_zinc.frontend.ml.checking.modules import (
    NOUNS,
    Entry,
    Functor,
    Key,
    Meaning,
    Missing,
    Module,
    Room,
    Structure,
    forced,
    kind_of,
    unsupported_name,
)
from typed_zinc.frontend.ml.checking.substitution import shared
from typed_zinc.frontend.ml.checking.types import Declaration, Field, Variant
from typed_zinc.frontend.ml.reading import syntax as s

A = TypeVar("A")

_OVERLOADED: Final = (Variant, Field)
"""The kinds of name whose earlier meanings a type can still select."""


class Units(Protocol):
    """The modules that are files."""

    room: Room
    externals: bool
    """Whether the program may declare an `external`."""

    def standard(self, name: str) -> Structure | None:
        """A module of the library."""

    def own(self, name: str, mention: Span) -> Module | None:
        """A file of the program."""

    def path(self, name: str) -> str | None:
        """Where the program has a file for a module."""

    def names(self) -> list[str]: ...


class Scope:
    """The names of one structure or functor, in the program or in a `module` of the library.

    A scope of the program remembers what each name meant outside it. A functor's body is checked
    again for each application, and so finds the meanings of the place where it was defined.
    """

    def __init__(self, units: Units, outer: Scope | None, module: str | None) -> None:
        self.units = units
        self.module = module
        self.level = 0
        self.defining: list[s.Values] = []
        """The definitions that lie around here."""
        self._outer = outer
        self._own: dict[Key, list[Meaning]] = {}
        self._outside: dict[Key, Sequence[Meaning]] = {}
        self._undo: list[list[Meaning]] = []

    def mark(self) -> int:
        return len(self._undo)

    def restore(self, mark: int) -> None:
        """Forget what was bound or opened since the mark."""
        while len(self._undo) > mark:
            self._undo.pop().pop()

    def add(self, name: str, meaning: Meaning, kind: type | None = None) -> None:
        meanings = self._own.setdefault((kind or kind_of(meaning), name), [])
        meanings.append(meaning)
        self._undo.append(meanings)

    def open(self, structure: Structure) -> None:
        for (kind, name), meanings in structure.meanings.items():
            for meaning in meanings if kind in _OVERLOADED else meanings[-1:]:
                if isinstance(meaning, Missing) and kind is not Entry:
                    continue  # The library's lists do not say of what kind a name is.
                if self.module or not structure.is_hidden(name, meaning):
                    self.add(name, meaning, kind)

    def _stdlib(self) -> Structure:
        stdlib = self.units.standard("Stdlib")
        assert stdlib is not None
        return stdlib

    def standard(self, name: str) -> Declaration:
        """A type of `Stdlib`, whatever the program calls by that name."""
        declaration = self._stdlib().members[Declaration, name]
        assert isinstance(declaration, Declaration)
        return declaration

    def _unqualified(self, key: Key) -> Sequence[Meaning]:
        own = self._own.get(key)
        if own and key[0] not in _OVERLOADED:
            return own[-1:]
        outside = self._outside.get(key)
        if outside is None:
            outside = self._outer._unqualified(key) if self._outer else self._in(None, key)
            if not self.module:
                self._outside[key] = outside
        return [*outside, *own] if own else outside

    def _in(self, home: Structure | None, key: Key, *, internal: bool = False) -> Sequence[Meaning]:
        home = home or self._stdlib()
        meanings = home.meanings.get(key, ())
        if self.module or internal:
            return meanings
        return [meaning for meaning in meanings if not home.is_hidden(key[1], meaning)]

    def meanings(self, kind: type, path: s.Path) -> Sequence[Meaning]:
        """All that a path may stand for, the latest last."""
        if path.module is None:
            return self._unqualified((kind, path.name))
        home = self.structure_at(path.module, path.span)
        return self._in(home, (kind, path.name), internal=path.module.startswith(s.INTERNAL))

    def find(self, kind: type[A], path: s.Path) -> A:
        found = self.meanings(kind, path)
        if not found or isinstance(found[-1], Missing):
            raise self.unbound(kind, path)
        return forced(kind, found[-1], path.span)

    def entry(self, path: s.Path) -> Entry:
        kind: type = Entry
        entry: Entry = self.find(kind, path)
        return entry

    # Modules

    def module_at(self, path: s.Path) -> Module:
        return self._module(f"{path.module}.{path.name}" if path.module else path.name, path.span)

    def structure_at(self, route: str, span: Span) -> Structure:
        if not isinstance(module := self._module(route, span), Structure):
            raise IllTypedError(
                f"the module {shorten(route, 60)} is a functor, with no members", span
            )
        return module

    def _module(self, route: str, span: Span) -> Module:
        """A.B, or F(A).B"""
        words = re.findall(r"[()]|[^.()]+", route)[::-1]

        def module() -> Module:
            found = self._step(None, passed := words.pop(), span)
            while words and words[-1] != ")":
                if (word := words.pop()) == "(":
                    found, _ = self._applied(found, module(), span), words.pop()
                elif isinstance(found, Structure):
                    found = self._step(found, word, span, passed)
                    passed = f"{passed}.{word}"
                else:
                    raise IllTypedError(f"the module {passed} is a functor, with no members", span)
            return found

        return module()

    def _step(self, home: Structure | None, name: str, span: Span, route: str = "") -> Module:
        if name == s.INTERNAL:
            return self._stdlib()
        found = self._in(home, (Module, name)) if home else self._unqualified((Module, name))
        if found and not isinstance(found[-1], Missing):
            return forced(Module, found[-1], span)
        if not home or (home.same or home) is self._stdlib():
            unit = self.units.standard(name)
            if module := unit or (None if home or self.module else self.units.own(name, span)):
                return module
        raise self.unbound(Module, s.Path(route or None, name, span), home)

    def _applied(self, functor: Module, argument: Module, span: Span) -> Module:
        if not (isinstance(functor, Functor) and functor.parameter):
            raise IllTypedError("a functor with a parameter is required in this path", span)
        lead = "the argument does not match the functor's parameter"
        Inclusion(self.units.room, self.level, span, lead).require(argument, functor.parameter)
        return shared(functor, argument, self.units.room, span)

    # Errors

    def unbound(self, kind: type, path: s.Path, home: Structure | None = None) -> ZincError:
        home = home or (self.structure_at(path.module, path.span) if path.module else None)
        key = kind, path.name
        found = self._in(home, key) if home else self._unqualified(key)
        if found and isinstance(found[-1], Missing):
            return unsupported_name(NOUNS[kind], str(path), path.span)
        message = f"unbound {NOUNS[kind]} {path}"
        if kind is Entry and not home and (let := self._lacking_rec(path.name)):
            message += f"; `rec` may be missing after the `let` on line {let.span.line}"
        elif home and home.module and (file := self.units.path(home.module)):
            message += f"; {home.module} is the standard module, so {file} is not read"
        elif hint := suggestion(path.name, self._names(kind, home)):
            message += hint
        elif kind is Module and not home:
            message += f"; no file {path.name[0].lower()}{path.name[1:60]}.ml was found either"
        return IllTypedError(message, path.span)

    def _scopes(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope._outer

    def _lacking_rec(self, name: str) -> s.Values | None:
        """The definition around here that makes a function of this name."""
        for item in [item for scope in self._scopes() for item in reversed(scope.defining)]:
            for pattern, value, _ in item.bindings:
                own = s.variable(pattern)
                if own and own.name == name and isinstance(s.bare(value), s.Function):
                    return item
        return None

    def _names(self, kind: type, home: Structure | None) -> Iterator[str]:
        for key in (home or self._stdlib()).meanings:
            if key[0] is kind and not all(isinstance(x, Missing) for x in self._in(home, key)):
                yield key[1]
        for scope in () if home else self._scopes():
            yield from [name for (own, name), found in scope._own.items() if own is kind and found]
        if kind is Module and home in (None, self._stdlib()):
            yield from self.units.names()


def suggestion(name: str, names: Iterable[str]) -> str:
    """The names that the fewest slips would turn into this one, if those are few for its length."""
    most = min((len(name) - 1) // 2, 3) if len(name) < 100 else 0
    near = [
        other for other in set(names) if abs(len(other) - len(name)) <= most and other[0] != "%"
    ]
    distances = {other: _distance(name, other) for other in near}
    least = min([most, *distances.values()])
    nearest = sorted(other for other in near if distances[other] == least)[:3]
    return f"; did you mean {' or '.join(nearest)}?" if nearest else ""


def _distance(a: str, b: str) -> int:
    """How many letters must be added, dropped, changed or swapped."""
    rows = [list(range(len(b) + 1))]
    for i, x in enumerate(a, 1):
        rows.append(row := [i])
        for j, y in enumerate(b, 1):
            row.append(min(rows[-2][j] + 1, row[-1] + 1, rows[-2][j - 1] + (x != y)))
            if i > 1 and j > 1 and (x, a[i - 2]) == (b[j - 2], y):
                row[j] = min(row[j], rows[-3][j - 2] + 1)
    return rows[-1][-1]
