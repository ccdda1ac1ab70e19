"""How a module writes ZINC types in Python, and the names that it gives to long ones.

An alias is for the reader: it keeps lines short. A class is for the checker, which sees through
aliases and takes time with the square of what it sees.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Final, NamedTuple

from typed_zinc.core import limits
from typed_zinc.core.errors import LimitError
from typed_zinc.core.source import printable
from typed_zinc.core.types import (
    INT,
    TCon,
    Type,
    ground,
    head,
    is_rigid,
    replace,
    rigid,
    show_type,
    variables,
)

_BUILT_IN: Final = {
    "int": "int",
    "bool": "bool",
    "unit": "None",
    "char": "str",
    "string": "bytes",
    "float": "float",
    "array": "list",
    "ref": "Ref",
    "exn": "Exn",
    "->": "Fn",
}
_MODULES: Final = {
    "Callable": "collections.abc",
    **dict.fromkeys(["Generic", "TypeAlias", "TypeVar"], "typing"),
    **dict.fromkeys(["Arrow", "Renaming", "Stack", "under"], "typed_zinc.embedding.names"),
    "ops": "typed_zinc.core",
}
"""Where a module finds the names that are not `typed_zinc`'s own."""

_LONGEST_TEXT: Final = 36
"""A type that takes more characters gets an alias."""

_MOST_VARIABLES: Final = 4
_MOST_BRACKETS: Final = 90
"""An alias of many variables is no shorter, so it serves only to stay within Python's parser."""

_LONGEST_NAME: Final = 16
"""The name of a data type's class spells out its arguments, if that takes no more characters."""

_LARGEST_ARROW: Final = 24
"""A function type of more nodes gets a class."""

_ARROW_SIZE: Final = 18
"""What such a class counts for, so that the next follows soon: to pass to or from one takes mypy a
time that doubles with each arrow that it spells out."""

DEEPEST_VARIABLE: Final = 14
"""mypy's time for a call doubles with each level above a variable in the callee's signature. So no
class or primitive is given a type that is deeper than this."""

_LARGEST_RESULT: Final = 64
"""Up to this size the program's own type has no such class, so that importers can write it."""


class Spelt(NamedTuple):
    """A Python type, with the size that a checker sees behind any aliases."""

    text: str
    size: int = 1
    variables: tuple[str, ...] = ()
    """Its type variables, in the order in which they first appear."""
    depth: int = 0
    """How many levels a checker sees above the deepest of them."""


def _nodes(type_: TCon) -> set[TCon]:
    found, pending = set(), [type_]
    while pending:
        if (node := pending.pop()) not in found:
            found.add(node)
            pending += [arg for arg in node.args if isinstance(arg, TCon)]
    return found


def is_deeper(types: Iterable[Type], depth: int) -> bool:
    """Whether a variable lies beneath so many constructors of one of the types."""
    level = set(map(head, types))
    for _ in range(depth):
        level = {head(arg) for node in level if isinstance(node, TCon) for arg in node.args}
    return any(variables(node) or any(map(is_rigid, _nodes(ground(node)))) for node in level)


class Spelling:
    """Names what a module mentions, and collects the imports and declarations that this needs.

    If `general`, the variables of the program's type stay variables. Every other unknown is `int`.
    """

    def __init__(self, result: Type, *, general: bool) -> None:
        self.imports: dict[str, set[str]] = {"typed_zinc": {"Code", "Nil", "main"}}
        self.variables: list[str] = []
        self.datatypes: list[str] = []
        self.names: list[str] = []
        self.hints: dict[TCon, str] = {}
        """What to call a type, should it need an alias."""
        self._rigid = rigid(result) if general else {}
        self._taken: Counter[str] = Counter()
        self._grounded: dict[Type, Type] = {}
        self._types: dict[Type, Spelt] = {}
        self._aliases: dict[str, Spelt] = {}
        self._generic_classes: dict[str, str] = {}
        self._arrows: set[str] = set()
        """The classes that name function types."""
        self._plain: set[TCon] = set()
        """The function types that may not have one."""
        self.generic = any(map(is_rigid, _nodes(self.ground(result))))
        if self.ground(result).size <= _LARGEST_RESULT:
            self.keep_plain([result], throughout=True)

    def imported(self, name: str) -> str:
        self.imports.setdefault(_MODULES.get(name, "typed_zinc"), set()).add(name)
        return name

    def fresh(self, prefix: str, hint: str = "") -> str:
        """An unused identifier. A prefix that ends in `_` keeps users' names from Python's."""
        base = name = prefix + re.sub(r"[^A-Za-z0-9]+", "_", hint)[:40].strip("_")
        while self._taken[name]:
            self._taken[base] += 1
            name = f"{base}_{self._taken[base]}"
        self._taken[name] = 1
        return name

    def numbered(self, stem: str) -> str:
        """`Env1`, then `Env2`."""
        self._taken[stem] += 1
        return f"{stem}{self._taken[stem]}"

    def ground(self, type_: Type) -> TCon:
        found = self._grounded.get(type_ := head(type_))
        found = found or replace(type_, lambda var: self._rigid.get(var, INT), self._grounded)
        assert isinstance(found, TCon)
        return found

    def keep_plain(self, types: Iterable[Type], *, throughout: bool) -> None:
        """Write these as `Fn[…]`, because a signature that they must fit does so."""
        for type_ in set(map(self.ground, types)):
            self._plain |= _nodes(type_) if throughout else {type_}

    def type(self, type_: Type) -> Spelt:
        if (spelt := self._types.get(type_)) is None:
            known = self.ground(type_)
            spelt = self._types.get(known) or self._spell(known)
            self._types[type_] = self._types[known] = spelt
        return spelt

    def in_full(self, type_: Type) -> str:
        """The type of a generic program as an importer would write it: with no alias, if short."""
        text, known = self.type(type_).text, self.ground(type_)
        if not known.args or known.size > _LARGEST_RESULT:
            return text
        name = _BUILT_IN.get(known.name) or self._generic_classes[known.name]
        return instance(name, [self.in_full(arg) for arg in known.args])

    def arrow_class(self, type_: Type) -> str | None:
        """The class that names a function type, if it has one."""
        text = self.type(type_).text
        return text if text in self._arrows else None

    def _spell(self, type_: TCon) -> Spelt:
        if is_rigid(type_):
            self.variables.append(name := type_.name[1:].capitalize())
            return Spelt(name, 1, (name,))
        args = [self.type(arg) for arg in type_.args]
        if not (name := _BUILT_IN.get(type_.name, "")):
            return self._data(type_, args)
        whole = applied(name, args)
        large = whole.size > _LARGEST_ARROW and whole.depth <= DEEPEST_VARIABLE
        if name == "Fn" and large and type_ not in self._plain:
            spelt = self.nominal(self.numbered("Arrow"), applied(self.imported("Arrow"), args))
            self._arrows.add(spelt.text)
            return spelt._replace(size=_ARROW_SIZE)
        if name in ("Ref", "Exn", "Fn"):
            self.imported(name)
        return self._compound(type_, whole)

    def _compound(self, type_: TCon, spelt: Spelt) -> Spelt:
        if spelt.size > limits.CERTIFIED_TYPE_NODES:
            raise LimitError(
                "a type here is past the size limit of an emitted module: "
                f"{limits.CERTIFIED_TYPE_NODES:,} nodes that no class can name"
            )
        return self.shortened(spelt, "Type", self.hints.get(type_))

    def _data(self, type_: TCon, args: Sequence[Spelt]) -> Spelt:
        """Each instance of a data type is a class, unless importers may choose the instance."""
        word, base = "pair" if type_.name == "*" else type_.name, self.imported("Data")
        if self.generic and args:
            if type_.name not in self._generic_classes:
                name = self._generic_classes[type_.name] = self.fresh("T_", word)
                params = [self.type(param) for param in parameters(len(args))]
                generic = applied(self.imported("Generic"), params)
                self.datatypes.append(f"class {name}({base}, {generic.text}): ...")
            return self._compound(type_, applied(self._generic_classes[type_.name], args))
        full = "_".join([*[arg.text.removeprefix("T_") for arg in args], word])
        name = self.fresh("T_", full if len(full) <= _LONGEST_NAME else word)
        remark = f"  # {printable(show_type(type_, None, 60))}" if args else ""
        self.datatypes.append(f"class {name}({base}): ...{remark}")
        return Spelt(name)

    def shortened(self, spelt: Spelt, stem: str, hint: str | None = None) -> Spelt:
        """The type under an alias, if it is long."""
        if len(spelt.text) <= _LONGEST_TEXT:
            return spelt
        if len(spelt.variables) > _MOST_VARIABLES and spelt.text.count("[") <= _MOST_BRACKETS:
            return spelt
        if spelt.text not in self._aliases:
            name = self.fresh(f"{stem}_", hint) if hint else self.numbered(stem)
            self.names.append(f"{name}: {self.imported('TypeAlias')} = {spelt.text}")
            self._aliases[spelt.text] = spelt._replace(text=instance(name, spelt.variables))
        return self._aliases[spelt.text]

    def nominal(self, name: str, base: Spelt) -> Spelt:
        """A class that stands for its base."""
        self.names.append(f"class {name}({base.text}): ...")
        return Spelt(instance(name, base.variables), 1, base.variables)


def applied(name: str, args: Sequence[Spelt]) -> Spelt:
    found = {variable: None for arg in args for variable in arg.variables}
    text = instance(name, [arg.text for arg in args])
    depth = max([arg.depth + 1 for arg in args if arg.variables], default=0)
    return Spelt(text, 1 + sum([arg.size for arg in args]), tuple(found), depth)


def instance(name: str, args: Sequence[str]) -> str:
    return f"{name}[{', '.join(args)}]" if args else name


def parameters(count: int) -> list[Type]:
    """The variables with which a generic data type is declared."""
    return [TCon(f"'param{number}") for number in range(1, count + 1)]
