"""A module's signature, as `ocamlc -i` prints it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import dropwhile, takewhile
from typing import Final

from typed_zinc.core.errors import LimitError
from typed_zinc.core.source import Span
from typed_zinc.core.types import too_large
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.boxes import SPACE, Box, Break, Part, box, joined, lines
from typed_zinc.frontend.ml.checking.inclusion import applied
from typed_zinc.frontend.ml.checking.modules import (
    NOWHERE,
    Entry,
    Functor,
    Key,
    Module,
    ModuleType,
    Room,
    Structure,
    forced,
)
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.checking.types import Declaration, Place, Type, Variant

_KEYWORD_OPERATORS: Final = ("or", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr")


def listing(structure: Structure, end: Span) -> str:
    return "\n".join(map(lines, _Lister(structure, end).items(structure)))


class _Lister:
    def __init__(self, place: Place, end: Span) -> None:
        self._printer = Printer(place)
        self._end = end

    @contextmanager
    def _inside(self, place: Place) -> Iterator[None]:
        printer = self._printer
        outside = printer.around, printer.visible
        printer.around, printer.visible = {*printer.around, place}, dict(printer.visible)
        yield
        printer.around, printer.visible = outside

    def items(self, structure: Structure) -> list[Box]:
        printer, members, boxes = self._printer, list(structure.public()), []
        for i, (key, own, span) in enumerate(members):
            if isinstance(own, Variant) and own.joined:
                continue
            for later in range(i, len(members)):  # A group of types knows all its names.
                (_, name), member, _ = members[later]
                if not isinstance(member, Declaration) or (later > i) != (member.keyword == "and"):
                    break
                if member.keyword != "type nonrec":
                    printer.visible[Declaration, name] = member
            try:
                boxes.append(
                    self._told_apart(
                        partial(self._item, structure, key, i and members[i - 1][0][0])
                    )
                )
            except LimitError as error:
                raise error.at(self._end if span is NOWHERE else span) from None
        return boxes

    def _told_apart(self, item: Callable[[], Box]) -> Box:
        """Once a name is found to stand for two things, each of its mentions says for which."""
        self._printer.hidden = set()
        made = item()
        made = item() if self._printer.hidden else made
        self._printer.hidden = set()
        if self._printer.room < 0:
            raise too_large()
        return made

    def _item(self, home: Structure, key: Key, previous: object) -> Box:
        printer, (kind, name), member = self._printer, key, home.members[key]
        if kind is Module:
            module = forced(Module, member, self._end)
            if module.same and module.same.is_static and (alias := printer.path(module.same)):
                made = box(2, f"module {name} =", SPACE, alias)
            else:
                made = box(2, f"module {name} :", SPACE, *self._module(module))
            printer.visible[key] = module
            return made
        if kind is ModuleType:
            named = forced(ModuleType, member, self._end)
            made = box(2, f"module type {name} =", SPACE, *self._module(named.template))
            printer.visible[key] = named
            return made
        if isinstance(member, Declaration):
            made = self._declaration(member, previous is Declaration)
            printer.visible[key] = member
            return made
        if isinstance(member, Variant):
            return self._extension(home, member)
        assert isinstance(member, Entry)
        printer.name_variables([scheme := member.scheme(self._end)], weak=True)
        if name in _KEYWORD_OPERATORS or not re.fullmatch(r"[\w']+", name):
            name = f"( {name} )"
        if member.external:
            primitive = f'= "{member.external}"'
            return box(2, f"external {name} :", SPACE, printer.layout(scheme), SPACE, primitive)
        return box(2, f"val {name} :", SPACE, printer.layout(scheme))

    # Modules

    def _module(self, module: Module) -> list[Part]:
        if module.written and (path := self._printer.path(module.written)):
            return [path]
        with self._inside(module):
            if isinstance(module, Functor):
                return [box(2, *self._functor(module, []))]
            assert isinstance(module, Structure)
            if not (items := self.items(module)):
                return ["sig end"]
        return [box(2, "sig", SPACE, *joined(items, SPACE), Break(1, -2), "end", together=True)]

    def _functor(self, module: Module, named: list[Part]) -> list[Part]:
        """`named` are the parameters after a `functor` that is not yet printed."""
        is_functor = isinstance(module, Functor) and not module.written
        if isinstance(module, Functor) and is_functor:
            self._printer.around.add(module.result.parent or module)
            if not (parameter := module.parameter):
                return self._functor(module.result, [*named, SPACE, "()"])
            type_, result = self._module(parameter), module.result
            if module.same and parameter.name != "_":  # Its types are those of the other's results.
                result = applied(module, parameter, module, Room(), module.level, self._end)
            if parameter.name != "_" or (named and self._has_names(module.result)):
                self._printer.visible[Module, parameter.name or ""] = parameter
                return self._functor(result, [*named, SPACE, f"({parameter.name} : ", *type_, ")"])
            type_ = (
                ["(", *type_, ")"]
                if isinstance(parameter, Functor) and not parameter.written
                else type_
            )
            rest = [*type_, " ->", SPACE, *self._functor(module.result, [])]
        else:
            rest = self._module(module)
        return [box(2, "functor", *named), SPACE, "->", SPACE, *rest] if named else rest

    def _has_names(self, module: Module) -> bool:
        while isinstance(module, Functor) and not module.written:
            if not module.parameter or module.parameter.name != "_":
                return True
            module = module.result
        return False

    # Types

    def _declaration(self, declaration: Declaration, follows: bool) -> Box:
        printer, meaning = self._printer, declaration.manifest or declaration.bound
        printer.name_variables([p for p in declaration.params if p.name or meaning], weak=False)
        if meaning and not self._is_nameable(meaning):
            meaning = None
        shown = not declaration.opaque and bool(declaration.variants or declaration.fields)
        shown = shown and all(map(self._is_nameable, declaration.held()))
        private = " private" if declaration.private and not declaration.opaque else ""
        keyword = declaration.keyword if follows or declaration.keyword != "and" else "type"
        signed = bool(private) or not (meaning or shown)
        parts: list[Part] = [f"{keyword} ", self._defined(declaration, meaning, signed=signed)]
        if meaning and (shown or declaration.mark):
            parts += [" =", SPACE, printer.layout(meaning)]
        if shown and declaration.fields:
            parts += [f" ={private} ", *self._record(declaration)]
        elif shown:
            variants = map(self._constructor, declaration.variants.values())
            parts += [f" ={private}", Break(1, 2), *joined(variants, SPACE, "| ")]
        elif declaration.mark:
            parts.append(f" = {declaration.mark}")
        elif meaning:
            parts += [f" ={private}", Break(1, 2), printer.layout(meaning)]
        return box(2, box(2, *parts, together=True))

    def _is_nameable(self, type_: Type) -> bool:
        type_ = self._printer.nameable(type_)
        if type_.declaration and self._printer.path(type_.declaration) is None:
            return False
        return all(map(self._is_nameable, type_.args))

    def _defined(self, declaration: Declaration, meaning: Type | None, *, signed: bool) -> Part:
        params: list[Part] = []
        for i, param in enumerate(declaration.params):
            sign = "".join(sorted(declaration.variances[i], key="+-!".index)) if signed else ""
            unused = not param.name and not (meaning and param in ty.nodes(meaning))
            params.append(box(0, sign, "_" if unused else self._printer.layout(param)))
        if len(params) > 1:
            params = ["(", box(0, *joined(params, ",", SPACE), ")")]
        return box(0, *params, SPACE, declaration.name) if params else declaration.name

    def _record(self, declaration: Declaration) -> list[Part]:
        parts: list[Part] = ["{"]
        for field in declaration.fields.values():
            name = f"{'mutable ' * field.mutable}{field.name} :"
            parts += [SPACE, box(2, name, SPACE, self._printer.layout(field.type)), ";"]
        return [*parts, Break(1, -2), "}"]

    def _extension(self, home: Structure, first: Variant) -> Box:
        self._printer.name_variables([], weak=False)
        later = dropwhile(lambda member: member is not first, home.members.values())
        group = takewhile(lambda x: x is first or (isinstance(x, Variant) and x.joined), later)
        parts = [self._constructor(one) for one in group if isinstance(one, Variant)]
        if first.owner is ty.EXN and len(parts) == 1:
            return box(2, "exception ", *parts)
        head = f"type {self._printer.path(first.owner)} +="
        return box(2, head, Break(1, 2), *joined(parts, SPACE, "| "), together=True)

    def _constructor(self, variant: Variant) -> Part:
        name = "(::)" if variant.name == "::" else variant.name
        if not variant.args:
            return name
        args = (
            self._record(variant.inline) if variant.inline else self._printer.product(variant.args)
        )
        return box(2, f"{name} of", SPACE, *args)
