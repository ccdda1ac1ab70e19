"""How a module writes ZINC types and declares data types, in Python."""

from __future__ import annotations

import re
from collections import Counter
from typing import Final, NamedTuple

from typed_zinc.core import limits
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor
from typed_zinc.core.errors import LimitError
from typed_zinc.core.types import TCon, Type, ground, substitute
from typed_zinc.embedding.exceptions import STANDARD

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
_DEEPEST_INLINE: Final = 12
"""Each deeper type gets an alias. mypy compares aliases at once, and Python's parser would stop at
200 brackets."""


class Spelt(NamedTuple):
    """A Python type, with the size and depth that a checker sees behind any aliases."""

    text: str
    size: int = 1
    depth: int = 0


class Spelling:
    """Names what a module mentions, and collects the imports and declarations that this needs."""

    def __init__(self) -> None:
        self.imports = {"Code", "Nil", "main"}
        self.datatypes: list[str] = []
        self.declarations: list[str] = []
        self._taken: Counter[str] = Counter()
        self._grounded: dict[Type, Type] = {}
        self._types: dict[Type, Spelt] = {}
        self._aliases: dict[str, str] = {}
        self._constructors: dict[tuple[Constructor, TCon], str] = {}

    def imported(self, name: str) -> str:
        self.imports.add(name)
        return name

    def fresh(self, prefix: str, hint: str = "") -> str:
        """An unused identifier. A prefix that ends in `_` keeps users' names from Python's."""
        base = name = prefix + re.sub(r"[^A-Za-z0-9]+", "_", hint)[:48].strip("_")
        while self._taken[name]:
            self._taken[base] += 1
            name = f"{base}_{self._taken[base]}"
        self._taken[name] = 1
        return name

    def ground(self, type_: Type) -> TCon:
        return ground(type_, self._grounded)

    def type(self, type_: Type) -> Spelt:
        if (spelt := self._types.get(type_)) is None:
            known = self.ground(type_)
            spelt = self._types.get(known) or self._spell(known)
            self._types[type_] = self._types[known] = spelt
        return spelt

    def _spell(self, type_: TCon) -> Spelt:
        if name := _BUILT_IN.get(type_.name):
            name = self.imported(name) if name in ("Ref", "Exn", "Fn") else name
            return self.applied(name, [self.type(arg) for arg in type_.args])
        words = [self.type(arg).text.removeprefix("T_") for arg in type_.args]
        name = self.fresh("T_", "_".join([*words, type_.name]))
        self.datatypes.append(f"class {name}({self.imported('Data')}): ...")
        return Spelt(name)

    def applied(self, name: str, args: list[Spelt]) -> Spelt:
        if not args:
            return Spelt(name)
        text = f"{name}[{', '.join([arg.text for arg in args])}]"
        size, depth = 1 + sum([arg.size for arg in args]), 1 + max([arg.depth for arg in args])
        if size > limits.CERTIFIED_TYPE_NODES or depth > limits.CERTIFIED_TYPE_DEPTH:
            raise LimitError(
                "a type or a local stack here is past the size limit of an emitted module: "
                f"{limits.CERTIFIED_TYPE_NODES:,} nodes, {limits.CERTIFIED_TYPE_DEPTH} deep"
            )
        if depth <= _DEEPEST_INLINE:
            return Spelt(text, size, depth)
        if text not in self._aliases:
            self._aliases[text] = f"Long{len(self._aliases) + 1}"
            self.declarations.append(f"{self._aliases[text]} = {text}")
        return Spelt(self._aliases[text], size, depth)

    def cons(self, top: Type, rest: Spelt) -> Spelt:
        return self.applied(self.imported("Cons"), [self.type(top), rest])

    def constructor(self, constructor: Constructor, instance: Type) -> str:
        """The class of a constructor at one instance of its data type."""
        if constructor is STANDARD_EXCEPTIONS.get(constructor.name):
            return self.imported(STANDARD[constructor.name].__name__)
        key = constructor, (datatype := self.ground(instance))
        if key not in self._constructors:
            owner, fields = self.type(datatype).text, Spelt("Nil")
            arguments = dict(zip(constructor.datatype.params, datatype.args, strict=True))
            for field in reversed(constructor.fields):
                fields = self.cons(substitute(field, arguments), fields)
            name = self.fresh("K_", f"{constructor.name}_{owner.removeprefix('T_')}")
            self._constructors[key] = name
            self.declarations.append(
                f"class {name}({self.imported('Constructor')}[{owner}, {fields.text}], "
                f"name={constructor.name!a}, rank={constructor.rank}): ..."
            )
        return self._constructors[key]
