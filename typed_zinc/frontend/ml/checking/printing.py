"""Types as OCaml prints them: on one line for errors, and in boxes of 78 columns for `val`."""

from __future__ import annotations

import re
from collections.abc import Container
from itertools import count
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core import limits
from typed_zinc.core.source import shorten
from typed_zinc.core.types import too_large
from typed_zinc.frontend.ml.checking.types import (
    ARROW,
    BUILT_IN,
    GENERIC,
    TUPLE,
    Declaration,
    Type,
    find,
    nodes,
)

_MARGIN: Final = 78
_MAX_INDENT: Final = 68
_PREDEFINED: Final = (
    "int",
    "bool",
    "unit",
    "char",
    "string",
    "float",
    "exn",
    "bytes",
    "array",
    "list",
    "option",
)
"""The standard types that have no module to tell them from a program's own."""
_KEYWORD_OPERATORS: Final = ("or", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr")


class _Break(NamedTuple):
    """This many spaces, or a new line."""

    width: int


class _Box(NamedTuple):
    """Parts whose new lines are indented from the column where the box opens."""

    indent: int
    parts: list[_Part]
    width: int


_Part: TypeAlias = str | _Break | _Box
_SPACE: Final = _Break(1)


def _width(part: _Part) -> int:
    return len(part) if isinstance(part, str) else part.width


def _box(indent: int, parts: list[_Part]) -> _Box:
    return _Box(indent, parts, sum(map(_width, parts)))


class Printer:
    """Names the variables of the types that it prints."""

    def __init__(self) -> None:
        self._weak: dict[Type, str] = {}
        self._names: dict[Type, str] = {}
        self._labels: dict[Declaration, str] = {}
        self._room = 0

    def lines(self, *types: Type) -> list[str]:
        """Each type on one line, cut short if it is huge."""
        self._name([node for type_ in types for node in nodes(type_)], weak=False)
        shown = []
        for type_ in types:
            self._room = 200
            shown.append(shorten("".join(_flat(self._layout(type_, 0), [])), 400))
        return shown

    def value(self, name: str, scheme: Type, redefined: Container[str]) -> str:
        """val name : type, at a place where the program has `redefined` these names of types"""
        self._name(found := nodes(scheme), weak=True)
        self._labels = {}
        declarations = {node.declaration for node in found if node.declaration}
        standard = {one for one in declarations if one.module == "Stdlib" or one in BUILT_IN}
        for hidden in [one for one in standard if one.name in redefined]:
            if hidden.name not in _PREDEFINED:
                self._labels[hidden] = f"Stdlib.{hidden.name}"
                continue
            for one in [one for one in declarations if one.name == hidden.name]:
                self._labels[one] = f"{one.name}/{1 + (one is hidden)}"
        self._room = limits.TYPE_NODES
        layout = self._layout(scheme, 0)
        if self._room < 0:
            raise too_large()
        if name in _KEYWORD_OPERATORS or not re.fullmatch(r"[\w']+", name):
            name = f"( {name} )"
        return _fill(_box(2, [f"val {name} :", _SPACE, layout]))

    def _name(self, found: list[Type], *, weak: bool) -> None:
        variables = list(dict.fromkeys(node for node in found if node.declaration is None))
        reserved = {variable.name for variable in variables}
        letters = (f"{chr(ord('a') + n % 26)}{n // 26 or ''}" for n in count())
        unused = (name for name in letters if name not in reserved)
        taken: set[str] = set()
        for variable in variables:
            mark = "'_" if weak and variable.level != GENERIC else "'"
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

    def _layout(self, type_: Type, binding: int) -> _Part:
        type_ = find(type_)
        declaration, args = type_.declaration, type_.args
        self._room -= 1
        if self._room < 0:
            return "…"
        if declaration is None:
            return self._names[type_]
        if declaration is ARROW:
            box = _box(0, [self._layout(args[0], 1), " ->", _SPACE, self._layout(args[1], 0)])
            return _box(1, ["(", box, ")"]) if binding > 0 else box
        if declaration is TUPLE:
            box = _box(0, self._separated(type_, " *", 2))
            return _box(1, ["(", box, ")"]) if binding > 1 else box
        qualified = declaration.module not in (None, "Stdlib")
        name = f"{declaration.module}.{declaration.name}" if qualified else declaration.name
        name = self._labels.get(declaration, name)
        if len(args) > 1:
            return _box(0, [_box(1, ["(", *self._separated(type_, ",", 0), ")"]), _SPACE, name])
        return _box(0, [self._layout(args[0], 2), _SPACE, name] if args else [name])

    def _separated(self, type_: Type, separator: str, binding: int) -> list[_Part]:
        parts: list[_Part] = []
        for arg in type_.args:
            parts += [separator, _SPACE, self._layout(arg, binding)]
        return parts[2:]


def _flat(part: _Part, words: list[str]) -> list[str]:
    if isinstance(part, _Box):
        for inner in part.parts:
            _flat(inner, words)
    else:
        words.append(part if isinstance(part, str) else " " * part.width)
    return words


def _fill(layout: _Box) -> str:
    """Break the lines where OCaml's `Format` would."""
    lines = [""]
    line_indent = 0

    def new_line(indent: int) -> None:
        nonlocal line_indent
        line_indent = min(indent, _MAX_INDENT)
        lines.append(" " * line_indent)

    def write(box: _Box, outer_start: int, outer_indent: int) -> None:
        if len(lines[-1]) > max(_MAX_INDENT, outer_start):
            new_line(outer_indent)
        start = len(lines[-1])
        if start + box.width < _MARGIN:
            lines[-1] += "".join(_flat(box, []))
            return
        indent = start + box.indent
        for i, part in enumerate(box.parts):
            if isinstance(part, str):
                lines[-1] += part
            elif isinstance(part, _Box):
                write(part, start, indent)
            else:
                ahead = part.width + sum(map(_width, box.parts[i + 1 : i + 3]))
                if len(lines[-1]) + ahead >= _MARGIN or line_indent > indent:
                    new_line(indent)
                else:
                    lines[-1] += " " * part.width

    write(layout, 0, 0)
    return "\n".join(lines)
