"""The modules that are files: the program's own, and the standard library's in `library/`.

A file is read at its first mention, so the program's files run in the order of their dependencies.
Of the library a program pays only for what it names: a value or an inner module is read and checked
at its own first mention. In those files a name means its last definition, wherever that is, and:

- `external name : type = "primitive"` names a primitive, or one of the forms in `calls`;
- `let[@inline]` marks a function whose body replaces each call that has all its arguments;
- a name that starts with `_`, and the inside of a `private` type, are hidden from programs;
- signatures, and the `+` of a private type's parameter, are trusted;
- `[@@@absent "names"]` lists what OCaml has besides, which is refused by name.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Final

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import Source, Span
from typed_zinc.frontend.ml.checking.environment import Environment, Facts
from typed_zinc.frontend.ml.checking.infer_modules import check_item, check_items, seal, signatures
from typed_zinc.frontend.ml.checking.listed import LISTED
from typed_zinc.frontend.ml.checking.locations import unit_name
from typed_zinc.frontend.ml.checking.modules import (
    NOWHERE,
    Module,
    ModuleType,
    Room,
    Site,
    Structure,
)
from typed_zinc.frontend.ml.checking.signatures import require_structure
from typed_zinc.frontend.ml.checking.types import BUILT_IN, PREDEFINED, Declaration
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.read import read_interface, read_program
from typed_zinc.frontend.ml.reading.tree import Tree
from typed_zinc.system import files

LIBRARY: Final = os.path.join(os.path.dirname(os.path.dirname(__file__)), "library")

_ABSENT: Final = """
    Bigarray Callback Condition Dynlink Ephemeron Event Genlex Graphics Marshal Mutex
    Num Obj Oo Parsing Semaphore Str Thread Unix UnixLabels Weak"""
"""Modules that come with OCaml and have no file here. They are refused by name."""


def _modules_in(folder: str) -> dict[str, str]:
    names = sorted(name for name in os.listdir(folder) if name.endswith(".ml"))
    return {name[0].upper() + name[1:-3]: name for name in names}


@cache
def standard_modules() -> dict[str, str]:
    """The file of each module of the library."""
    return _modules_in(LIBRARY)


class Units:
    """The files that one program has mentioned. Its own lie beside it, or in `folders`."""

    def __init__(self, main: Source, folders: Sequence[str], *, externals: bool) -> None:
        self.facts = Facts()
        self.room = Room()
        self.externals = externals
        self.site = Site(repeated=False)
        """The definitions of all the program's files."""
        self._main = main
        self._folders = [os.path.dirname(main.name)] * _is_file(main) + [*folders]
        self._standard: dict[str, Structure] = {}
        self._own: dict[str, Module] = {}
        self._open: list[str] = []

    def names(self) -> list[str]:
        found = [*standard_modules()]
        for folder in self._folders:
            with suppress(OSError):
                found += _modules_in(folder or ".")
        return found

    def standard(self, name: str) -> Structure | None:
        if name in self._standard or name not in standard_modules():
            return self._standard.get(name)
        with open(os.path.join(LIBRARY, standard_modules()[name]), encoding="utf-8") as file:
            tree = Tree(Source(standard_modules()[name], file.read()), library=True)
        structure = self._standard[name] = Structure(PREDEFINED, 0, name)
        structure.name = "" if name == "Stdlib" else name
        env = Environment(self, self.facts, structure)
        env.prefix = "Stdlib." if name == "Stdlib" else f"Stdlib.{name}."
        if name == "Stdlib":
            for declaration in BUILT_IN:
                structure.define(declaration.name, declaration, NOWHERE)
            check_item(env, s.Absent(_ABSENT.split()))
        check_items(env, read_program(tree))
        structure.arrange(LISTED.get(name, ""))
        return structure

    def path(self, name: str) -> str | None:
        stems = [name[0].lower() + name[1:], name]
        paths = [os.path.join(folder, stem) for folder in self._folders for stem in stems]
        return next(
            filter(os.path.isfile, [x + end for end in (".ml", ".mli") for x in paths]), None
        )

    def own(self, name: str, mention: Span) -> Module | None:
        if name in self._open:
            cycle = " -> ".join([*self._open[self._open.index(name) :], name])
            raise IllTypedError(f"the modules depend on each other in a cycle: {cycle}", mention)
        if name not in self._own and (path := self.path(name)):
            self._own[name] = self._unit(files.read_source(path), name)[1]
        return self._own.get(name)

    def main(self) -> tuple[Structure, Structure]:
        self.standard("Stdlib")
        return self._unit(self._main, unit_name(self._main))

    def _unit(self, source: Source, name: str) -> tuple[Structure, Structure]:
        """What a file defines, and what other files see of that through its `.mli`."""
        self._open.append(name)
        env = Environment(self, self.facts, Structure(None, 0))
        env.site, env.prefix = Site(repeated=False), f"{name}."
        env.structure.name = "" if source is self._main else name
        seen = self.externals or source is not self._main  # Nothing looks at a program's main file.
        interface = source if source.name.endswith(".mli") else None
        interface = interface or (_interface_of(source) if seen else None)
        view = env.structure
        if interface:
            outside = Environment(self, self.facts, Structure(None, 0))
            written = read_interface(Tree(interface, interface=True))
            view = require_structure(signatures(outside).module(written), written.span)
            view.name, view.parent = env.structure.name, None
        if source is interface:
            self._require_only_types(view, source)
        else:
            check_items(env, read_program(Tree(source)))
        if interface and source is not interface:
            lead = f"{source.name} does not match {interface.name}"
            seal(env, env.structure, view, Span(source, 0, 0), lead)
        self.site.items.append(env.site)
        self._open.pop()
        return env.structure, view

    def _require_only_types(self, view: Structure, source: Source) -> None:
        for (kind, name), _, span in view.public():
            if kind not in (Declaration, ModuleType):
                raise IllTypedError(
                    f"{name} requires a file {source.name[:-1]}, and has none", span
                )


def _is_file(source: Source) -> bool:
    """A text that was given some other way has nothing beside it."""
    return source.raw is not None and os.path.isfile(source.name)


def _interface_of(source: Source) -> Source | None:
    path = f"{os.path.splitext(source.name)[0]}.mli"
    return files.read_source(path) if _is_file(source) and os.path.isfile(path) else None
