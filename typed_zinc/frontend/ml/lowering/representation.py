"""The core's data types for OCaml's tuples, records, variants and exceptions.

A tuple or a record is a type with one constructor, and a mutable field holds a `ref`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Final

from typed_zinc.core import types as core
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor, DataType, Written, exception
from typed_zinc.frontend.ml.checking import types as ty

_SPELLED: Final = {"[]": "Nil", "::": "Cons"}

_PREDEFINED: Final = {
    "Out_of_memory": -1,
    "Sys_error": -2,
    "Not_found": -7,
    "Stack_overflow": -9,
    "Sys_blocked_io": -10,
    "Assert_failure": -11,
}
"""OCaml's numbers for its predefined exceptions, which decide how they compare."""

_LINKED: Final = (
    *("Stdlib", "Pervasives", "Sys", "Stack", "Queue", "Lazy", "Stream", "Arg", "Fun", "Format"),
    *("Scanf", None),
)
"""The modules that have exceptions, from the oldest to the program's own."""


class Names:
    """Distinct names: `x`, then `x` with the separator and 2, 3 and so on."""

    def __init__(self, separator: str, taken: Sequence[str] = ()) -> None:
        self._separator = separator
        self._counts = dict.fromkeys(taken, 1)

    def fresh(self, hint: str) -> str:
        name = hint
        while name in self._counts:
            self._counts[hint] += 1
            name = f"{hint}{self._separator}{self._counts[hint]}"
        self._counts[name] = 1
        return name


class Representation:
    """Declares each type when a term first needs it, along with those that its fields mention."""

    def __init__(self, exceptions: Sequence[ty.Variant]) -> None:
        self.datatypes: list[DataType] = []
        self.stamps = {one: f"Stamp#{i}" for i, one in enumerate(exceptions) if one.local}
        """For each local exception, the variable whose `ref` is its values' first field."""
        self._type_names = Names("_", [declaration.name for declaration in ty.BUILT_IN])
        self._constructor_names = Names("_", list(STANDARD_EXCEPTIONS))
        self._declared: dict[ty.Declaration, DataType] = {}
        self._tuples: dict[int, DataType] = {}
        self._variants: dict[ty.Variant, Constructor] = {}
        self._indices: dict[ty.Declaration, dict[str, int]] = {}
        # Exceptions are named first, since an uncaught one is reported by its name.
        by_age = enumerate(sorted(exceptions, key=lambda variant: _LINKED.index(variant.module)))
        counts = Counter([variant.name for variant in exceptions])

        def name(variant: ty.Variant) -> str:
            shared = counts[variant.name] > 1
            return variant.home.qualified(variant.name) if shared else variant.name

        self._exceptions = {
            variant: (self._constructor_names.fresh(name(variant).replace(".", "_")), rank)
            for rank, variant in sorted(by_age, key=lambda e: bool(e[1].module))
            if not _is_standard(variant)
        }

    def tuple_of(self, size: int) -> Constructor:
        if size not in self._tuples:
            datatype = self._tuples[size] = self._new(f"tuple{size}", size)
            name = self._constructor_names.fresh(f"Tuple{size}")
            [constructor] = datatype.define([(name, datatype.params)])
            datatype.written, constructor.written = "*", Written("")
        return self._tuples[size].constructors[0]

    def record(self, declaration: ty.Declaration) -> Constructor:
        return self._datatype(declaration).constructors[0]

    def index(self, field: ty.Field) -> int:
        """The position of a field in its record."""
        if field.owner not in self._indices:
            self._indices[field.owner] = {name: i for i, name in enumerate(field.owner.fields)}
        return self._indices[field.owner][field.name]

    def variant(self, variant: ty.Variant) -> Constructor:
        if _is_standard(variant):
            return STANDARD_EXCEPTIONS[variant.name]
        if variant.owner is not ty.EXN:
            self._datatype(variant.owner)
        elif variant not in self._variants:
            name, rank = self._exceptions[variant]
            rank = _PREDEFINED.get(variant.name, rank) if variant.module == "Stdlib" else rank
            fields: list[core.Type] = [core.TCon("ref", (core.INT,))] if variant.local else []
            fields += [self.type(arg, {}) for arg in variant.args]
            arity = len(variant.inline.fields if variant.inline else variant.args)
            self._variants[variant] = exception(name, fields, rank, arity)
            self._variants[variant].written = Written(variant.name, hidden=int(variant.local))
        return self._variants[variant]

    def _new(self, name: str, arity: int) -> DataType:
        params = [core.TVar() for _ in range(arity)]
        self.datatypes.append(datatype := DataType(self._type_names.fresh(name), params))
        return datatype

    def _datatype(self, declaration: ty.Declaration) -> DataType:
        if declaration in self._declared:
            return self._declared[declaration]
        written = declaration.home.qualified(declaration.name)
        name = written.removesuffix(".t").replace("._", ".").replace(".", "_")
        name = name.lower() if name[0].isalpha() else f"t{name.lower()}"
        datatype = self._declared[declaration] = self._new(
            name, len(params := _params(declaration))
        )
        done: dict[ty.Type, core.Type] = dict(zip(params, datatype.params, strict=True))
        alternatives = [
            (_SPELLED.get(variant.name, variant.name), [self.type(a, done) for a in variant.args])
            for variant in declaration.variants.values()
        ]
        fields = []
        for field in declaration.fields.values():
            type_ = self.type(field.type, done)
            fields.append(core.TCon("ref", (type_,)) if field.mutable else type_)
        # An abstract type gets a constructor too, which no term can mention.
        alternatives = alternatives or [(name.capitalize(), fields)]
        constructors = datatype.define(
            [(self._constructor_names.fresh(n), f) for n, f in alternatives]
        )
        datatype.written = written
        if labels := tuple(declaration.fields):
            mutable = tuple([label for label in labels if declaration.fields[label].mutable])
            constructors[0].written = Written("", labels, mutable)
        for variant, constructor in zip(declaration.variants.values(), constructors, strict=False):
            self._variants[variant], constructor.written = constructor, Written(variant.name)
        return datatype

    def type(self, type_: ty.Type, done: dict[ty.Type, core.Type]) -> core.Type:
        """`done` says what the variables stand for, and the types of `(type a)`."""
        if (type_ := ty.find(type_)) in done:
            return done[type_]
        declaration = type_.declaration
        assert declaration is not None
        if declaration.captured == [declaration]:
            return done[declaration.type]
        args = tuple([self.type(arg, done) for arg in type_.args])
        args += tuple([done[captured.type] for captured in declaration.captured])
        if declaration.manifest:
            given = dict(zip(_params(declaration), args, strict=True))
            return self.type(declaration.manifest, given)
        if declaration is ty.TUPLE:
            name = self.tuple_of(len(args)).datatype.name
        else:
            name = (
                declaration.name if declaration in ty.BUILT_IN else self._datatype(declaration).name
            )
        core.variables(result := core.TCon(name, args))  # Refuses a type past the size limit.
        return result


def _params(declaration: ty.Declaration) -> list[ty.Type]:
    return [*declaration.params, *[captured.type for captured in declaration.captured]]


def _is_standard(variant: ty.Variant) -> bool:
    return variant.module == "Stdlib" and variant.name in STANDARD_EXCEPTIONS
