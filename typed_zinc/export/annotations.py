"""OCaml's types as Python's annotations, each of which means the same in every scope."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from typed_zinc.core import limits
from typed_zinc.core.types import too_large
from typed_zinc.export.members import Named, is_native, uncurried
from typed_zinc.export.names import Names
from typed_zinc.export.surface import Surface
from typed_zinc.frontend.ml.checking import types as ty

_ORIGINS: Final = {
    "builtins": "int float bool str list tuple staticmethod globals AssertionError",
    "collections.abc": "Callable Sequence",
    "dataclasses": "dataclass",
    "typing": "Annotated Final Generic NoReturn TypeAlias TypeVar",
    "typed_zinc.library": "Array Char Handle Int32 Int64 Library Nativeint OCamlError Ref Some",
}

_PLAIN: Final = {
    **{name: name for name in ("int", "float", "bool")},
    "string": "str",
    "char": "Char",
    "exn": "OCamlError",
    "int32": "Int32",
    "int64": "Int64",
    "nativeint": "Nativeint",
}
_CONTAINERS: Final = {"*": "tuple", "array": "Array", "ref": "Ref"}


class Speller:
    """Spells types, and keeps what the module must import and define for them.

    `inner` has every name that some class or function binds. What one of those could hide is
    reached by a private name instead. `nullable` has the parameters of records and variants for
    which a type with `None` is given somewhere, and gains those that are met.
    """

    def __init__(self, surface: Surface, inner: set[str], nullable: set[ty.Type]) -> None:
        self._nullable = nullable
        self._surface = surface
        self._inner = inner
        self._names = Names({*inner, *surface.top.names.taken})
        self._imported: dict[str, str] = {}
        self.aliases: dict[str, str] = {}
        """The private name of each global that is hidden somewhere."""
        self.variables: list[str] = []
        self._assigned: dict[ty.Type, str] = {}

    def private(self, name: str) -> str:
        return self._names.fresh(f"_{name}")

    def imported(self, name: str) -> str:
        if name not in self._imported:
            self._imported[name] = self.private(name) if name in self._names.taken else name
        return self._imported[name]

    def imports(self) -> list[str]:
        lines = []
        for module, names in _ORIGINS.items():
            used = {name: self._imported[name] for name in names.split() if name in self._imported}
            written = [
                name if name == own else f"{name} as {own}"
                for name, own in used.items()
                if name != own or module != "builtins"
            ]
            gap = "\n" * module.startswith("typed_zinc")
            lines += [f"{gap}from {module} import {', '.join(written)}"] * bool(written)
        return lines

    def offered(self) -> list[str]:
        """The run-time classes that a caller needs, which the module passes on."""
        return [n for n in ("Array", "OCamlError", "Ref", "Some") if self._imported.get(n) == n]

    def reference(self, named: Named) -> str:
        first, *rest = named.path
        if first in self._inner and first not in self.aliases:
            self.aliases[first] = self.private(first)
        return ".".join([self.aliases.get(first, first), *rest])

    def begin(self) -> None:
        """Start on another class or function, whose type variables are named afresh."""
        self._assigned = {}

    def variable(self, node: ty.Type) -> str:
        if (node := ty.find(node)) not in self._assigned:
            if len(self._assigned) == len(self.variables):
                lap, letter = divmod(len(self.variables), 26)
                self.variables.append(self.private(f"{chr(ord('A') + letter)}{lap or ''}"))
            self._assigned[node] = self.variables[len(self._assigned)]
        return self._assigned[node]

    def is_mentioned(self, node: ty.Type) -> bool:
        return ty.find(node) in self._assigned

    def _has_none(self, type_: ty.Type) -> bool:
        if (declaration := (node := ty.expand(type_)).declaration) is None:
            return node in self._nullable
        return is_native(declaration) and declaration.name in ("unit", "option")

    def spell(self, type_: ty.Type, *, given: bool | None = None) -> str:
        """`given` says whether Python gives the value or gets it. None stands for both."""
        node = ty.expand(type_)
        if (declaration := node.declaration) is None:
            return self.variable(node)
        if not is_native(declaration):
            one = self._surface.types[declaration]
            instance = dict(zip(declaration.params, node.args, strict=True))
            if not one.is_abstract:
                self._nullable |= {ty.find(p) for p in instance if self._has_none(instance[p])}
            args = [self.spell(instance[param]) for param in one.params]
            return subscript(self.reference(one), args)
        match declaration.name:
            case "unit":
                return "None"
            case "bytes":
                array = f"{self.imported('Array')}[{self.imported('Char')}]"
                return f"{self.imported('Annotated')}[{array}, 'boxed']"
            case "list":
                element = self.spell(node.args[0], given=given)
                return subscript(self.imported("Sequence" if given else "list"), [element])
            case "option":
                some = self.spell(node.args[0], given=given)
                ambiguous = self._has_none(node.args[0])
                return f"{subscript(self.imported('Some'), [some]) if ambiguous else some} | None"
            case "->":
                parameters, result = uncurried(node)
                other = None if given is None else not given
                taken = [self.spell(parameter.type, given=other) for parameter in parameters]
                listed = "" if taken == ["None"] else ", ".join(taken)
                answer = self.spell(result, given=given)
                return subscript(self.imported("Callable"), [f"[{listed}]", answer])
            case name if name in _CONTAINERS:
                args = [self.spell(arg, given=given if name == "*" else None) for arg in node.args]
                return subscript(self.imported(_CONTAINERS[name]), args)
            case name:
                return self.imported(_PLAIN[name])


def subscript(name: str, args: Sequence[str]) -> str:
    text = f"{name}[{', '.join(args)}]" if args else name
    if len(text) > limits.TYPE_NODES:
        raise too_large()
    return text
