"""Types and paths as OCaml prints them."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Final, TypeAlias

from typed_zinc.core import limits
from typed_zinc.core.source import shorten
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.boxes import SPACE, Part, box, flat, joined
from typed_zinc.frontend.ml.checking.modules import Module, Structure, kind_of
from typed_zinc.frontend.ml.checking.types import Declaration, Place, Type

_PREDEFINED: Final = """
    int bool unit char string float exn bytes array list option int32 int64 nativeint lazy_t"""
"""The standard types that have no module to tell them from a program's own."""

Named: TypeAlias = Declaration | Place


class Printer:
    """Names the variables of the types that it prints. Paths are as seen from a `place`."""

    def __init__(self, place: Place | None = None) -> None:
        self.around: set[Place] = set(place.chain()) if place else set()
        self.visible: dict[tuple[type, str], Named] = {}
        """What the program means by the names that it has defined."""
        self.hidden: set[tuple[type, str]] = set()
        """The names that were printed for something that they no longer mean."""
        self.room = 0
        self._weak: dict[Type, str] = {}
        self._names: dict[Type, str] = {}

    def lines(self, *types: Type, weak: bool = False) -> list[str]:
        """Each type on one line, cut short if it is huge."""
        self.name_variables(types, weak=weak)
        shown = []
        for type_ in types:
            self.room = 200
            shown.append(shorten(flat(self.layout(type_)), 400))
        return shown

    def name_variables(self, types: Iterable[Type], *, weak: bool) -> None:
        found = [node for type_ in types for node in ty.nodes(type_)]
        variables = list(dict.fromkeys(node for node in found if node.declaration is None))
        reserved = {variable.name for variable in variables}
        letters = (f"{chr(ord('a') + n % 26)}{n // 26 or ''}" for n in count())
        unused = (name for name in letters if name not in reserved)
        taken: set[str] = set()
        self.room = limits.TYPE_NODES
        for variable in variables:
            mark = "'_" if weak and variable.level != ty.GENERIC else "'"
            if written := variable.name:
                suffixes = ("" if n < 0 else n for n in count(-1))
                name = next(f"{written}{n}" for n in suffixes if f"{written}{n}" not in taken)
            elif mark == "'_":
                name = self._weak.setdefault(variable, f"weak{len(self._weak) + 1}")
            else:
                name = next(unused)
            taken.add(name)
            gap = " " if name[1:2] == "'" else ""  # 'a' would be a character.
            self._names[variable] = mark + gap + name

    # Paths

    def path(self, named: Named) -> str | None:
        """None if there is no way to write it."""
        head, words = named, []
        if isinstance(named, Declaration):
            words, places = [named.name], named.home.chain()
        else:
            places = named.chain()
        for place in places:
            if place in self.around and place is not named:
                break
            if isinstance(place, Module) and place.applied:
                functor, argument = [self.path(one) for one in place.applied]
                prefix = functor and argument and f"{functor}({argument})"
                return prefix and ".".join([prefix, *reversed(words)])
            if place.name is None:
                return None
            if place.name:
                head, words = place, [*words, place.name]
        return ".".join([self._head(head, words[-1]), *reversed(words[:-1])]) if words else "Stdlib"

    def _head(self, head: Named, name: str) -> str:
        """The first name of a path, told apart from a later one that hides it."""
        key = kind_of(head), name
        if self.visible.get(key, head) is head:
            return f"{name}/1" if key in self.hidden else name
        if isinstance(head, Structure) and head.module:
            return name  # OCaml does not mark a module of the library that is hidden.
        home = head.home if isinstance(head, Declaration) else head
        standard = head is ty.REF or (isinstance(home, Structure) and home.module)
        if standard and name not in _PREDEFINED.split():
            return f"Stdlib.{name}"
        self.hidden.add(key)
        return f"{name}/2"

    def nameable(self, type_: Type) -> Type:
        """The type, or what it abbreviates if no path leads to the abbreviation."""
        type_ = ty.find(type_)
        while (head := type_.declaration) and head.manifest and self.path(head) is None:
            type_ = ty.unfold(type_, head.manifest)
        return type_

    # Types

    def layout(self, type_: Type, binding: int = 0) -> Part:
        """`binding` is 1 on the left of an arrow, and 2 in a tuple or before a type's name."""
        type_ = self.nameable(type_)
        declaration, args = type_.declaration, type_.args
        self.room -= 1
        if self.room < 0:
            return "…"
        if declaration is None:
            return self._names.get(type_, "_")
        if declaration is ty.ARROW:
            label = f"{type_.label}:" if type_.label else ""
            param = ty.expand(args[0]).args[0] if label.startswith("?") else args[0]
            inner = box(0, label, self.layout(param, 1), " ->", SPACE, self.layout(args[1]))
            return box(1, "(", inner, ")") if binding > 0 else inner
        if declaration is ty.TUPLE:
            inner = box(0, *self.product(args))
            return box(1, "(", inner, ")") if binding > 1 else inner
        name = self.path(declaration) or declaration.name
        if len(args) > 1:
            listed = joined([self.layout(arg) for arg in args], ",", SPACE)
            return box(0, box(1, "(", *listed, ")"), SPACE, name)
        return box(0, self.layout(args[0], 2), SPACE, name) if args else box(0, name)

    def product(self, types: Iterable[Type]) -> list[Part]:
        return joined([self.layout(type_, 2) for type_ in types], " *", SPACE)
