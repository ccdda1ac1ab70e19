"""What a program could find out about how its values are stored, which here is not as in OCaml.

Three things depend on more than a value's structure: its address, its hash, and the order of
`bytes`. Each question is asked of the types that the operation may ever meet. Where that is one
type, the hash or the order goes through a mirror, and otherwise it is refused. A program could also
find out how much room it has, by catching the exception that OCaml raises at the end of it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Final, NamedTuple

from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.environment import Facts
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.checking.types import Type
from typed_zinc.frontend.ml.lowering.calls import PHYSICAL
from typed_zinc.frontend.ml.reading import syntax as s

if TYPE_CHECKING:
    from typed_zinc.frontend.ml.lowering.mirrors import Ground, Mirrors

_ORDERINGS: Final = {
    "<": "less",
    "<=": "less_equal",
    ">": "greater",
    ">=": "greater_equal",
    **{name: name for name in ("compare", "min", "max")},
}
_HASHING: Final = ("hash", "seeded_hash", "hash_param", "seeded_hash_param")
_MAKING_TABLES: Final = ("create", "of_seq")
_SHOWING_TABLES: Final = (
    *("iter", "fold", "filter_map_inplace", "stats"),
    *("to_seq", "to_seq_keys", "to_seq_values"),
)
_EXHAUSTIONS: Final = {"Stack_overflow": "stack", "Out_of_memory": "memory"}


def _parts(facts: Facts, type_: Type) -> list[Type]:
    """The types of what a value of this type holds."""
    declaration = type_.declaration
    if declaration is None or declaration is ty.ARROW:
        return []
    variants = facts.exceptions if declaration is ty.EXN else declaration.variants.values()
    held = [arg for variant in variants for arg in variant.args]
    return [*type_.args, *held, *[field.type for field in declaration.fields.values()]]


def _possible(facts: Facts, types: Sequence[Type], *, within: bool) -> Iterator[Type]:
    """What the types stand for in any use of a polymorphic name; `within`, their parts too."""
    seen: set[Type] = set()
    pending = list(types)
    while pending:
        if (type_ := ty.find(pending.pop())) in seen:
            continue
        seen.add(type_)
        if type_.declaration is None:
            pending += facts.instances.get(type_, [])
        elif type_.declaration.manifest and within:
            pending += [type_.declaration.manifest, *type_.args]
        elif type_.declaration.manifest:
            pending.append(ty.expand(type_))
        else:
            yield type_
            pending += _parts(facts, type_) if within else []


def _operand(function: Type) -> Type:
    return ty.expand(function).args[0]


def compared_by_address(facts: Facts) -> set[ty.Declaration | None]:
    """The types whose values `==` may see."""
    physical = {value for value in facts.values.values() if value.primitive in PHYSICAL}
    operands = [_operand(use) for value in physical for use in value.uses]
    return {type_.declaration for type_ in _possible(facts, operands, within=False)}


def _is_bytes(type_: Type) -> bool:
    declaration = type_.declaration
    return bool(declaration and declaration.module and declaration.name == "bytes")


def _hashes_differently(declaration: ty.Declaration, *, has_floats: bool) -> bool:
    """OCaml unboxes floats in arrays and records, and hashes the tags of constructors."""
    if declaration in (ty.ARROW, ty.EXN) or declaration.opaque or declaration.variant:
        return True
    if declaration is ty.ARRAY:
        return has_floats
    if declaration.fields and declaration is not ty.REF:
        fields = declaration.fields.values()
        unboxed = all(ty.expand(field.type).declaration is ty.FLOAT for field in fields)
        return unboxed or any(field.mutable for field in fields)
    blocks = sum(bool(variant.args) for variant in declaration.variants.values())
    return blocks > 1 or (blocks == 1 and len(declaration.variants) > 2)


def _key(name: str, function: Type) -> Type | None:
    """What a function of `Hashtbl` hashes: its last argument, or the keys of its table."""
    parts = [ty.expand(function)]
    while parts[-1].declaration is ty.ARROW:
        parts[-1:] = map(ty.expand, parts[-1].args)
    if name in _HASHING:
        return parts[-2]
    tables = [p for p in parts if p.declaration and p.declaration.module == "Hashtbl" and p.args]
    return tables[0].args[0] if tables else None


class Mirrored(NamedTuple):
    """A mention that stands for another function of the library, applied to a type's mirror."""

    mention: s.Path
    function: s.Path
    type: Ground


class Observations:
    """Refuses the uses of the library whose result would not be OCaml's, or finds them mirrors."""

    def __init__(self, facts: Facts, mention: Callable[[str, Span], s.Path]) -> None:
        self._facts, self._mention = facts, mention
        self.mirrored: list[Mirrored] = []
        self.helpers: dict[str, s.Path] = {}
        self._unhashed: set[ty.Declaration | None] = set()
        """The types within the keys of some table that is not ordered as in OCaml."""
        self._refuse_exhaustions()
        mentions = [(path, facts.values[path]) for path in facts.mentions]
        has_bytes = any(value.module == "Bytes" for value in facts.values.values())
        for path, value in mentions:
            if has_bytes and value.module == "Stdlib" and value.name in _ORDERINGS:
                self._order(path, value.name)
            elif value.module == "Hashtbl" and value.name in _HASHING + _MAKING_TABLES:
                self._hash(path, value.name)
        for path, value in mentions if self._unhashed else []:
            shows = value.module in ("Hashtbl", "MoreLabels") and value.name in _SHOWING_TABLES
            if shows and (key := _key(value.name, facts.types[path])):
                self._refuse(
                    path, [p for p in self._unlike(key) if p.declaration in self._unhashed]
                )

    @cached_property
    def mirrors(self) -> Mirrors:
        from typed_zinc.frontend.ml.lowering.mirrors import Mirrors

        return Mirrors(self._facts)

    def _refuse_exhaustions(self) -> None:
        for path in self._facts.matched:
            variant = self._facts.variants[path]
            if variant.module and variant.name in _EXHAUSTIONS and variant not in self._facts.built:
                reason = f"running out of {_EXHAUSTIONS[variant.name]} stops the run"
                message = f"catching {variant.name} is not supported: {reason}"
                raise UnsupportedError(message, path.span)

    def _mirror(self, path: s.Path, module: str, name: str, type_: Type) -> bool:
        if not (ground := self.mirrors.require(type_, hashed=module == "Hashtbl")):
            return False
        for helper in () if self.helpers else self.mirrors.HELPERS:
            self.helpers[helper] = self._mention(f"Hashtbl.{helper}", path.span)
        function = self._mention(f"{module}._mirrored_{name}", path.span)
        self.mirrored.append(Mirrored(path, function, ground))
        return True

    def _order(self, path: s.Path, name: str) -> None:
        operand = _operand(self._facts.types[path])
        holds_bytes = any(map(_is_bytes, _possible(self._facts, [operand], within=True)))
        if holds_bytes and not self._mirror(path, "Bytes", _ORDERINGS[name], operand):
            where = "where it has several types or meets functions"
            message = f"{path} on bytes is not supported {where}; Bytes.compare is"
            raise UnsupportedError(message, path.span)

    def _unlike(self, key: Type) -> list[Type]:
        """The parts of a key that `structural_hash` does not hash as OCaml does."""
        parts = list(_possible(self._facts, [key], within=True))
        floats = any(part.declaration is ty.FLOAT for part in parts)
        return [
            p
            for p in parts
            if p.declaration and _hashes_differently(p.declaration, has_floats=floats)
        ]

    def _hash(self, path: s.Path, name: str) -> None:
        facts, key = self._facts, _key(name, self._facts.types[path])
        assert key is not None
        unlike, only_mirrored = self._unlike(key), facts.values[path].primitive == "%mirrored"
        if not (unlike or only_mirrored):
            return
        if facts.values[path] is not facts.values[self._mention(f"Hashtbl.{name}", path.span)]:
            return  # A functor's tables are given their hash.
        if self._mirror(path, "Hashtbl", name, key):
            return
        if name in _HASHING:
            self._refuse(path, unlike or [key])
        self._unhashed.update(part.declaration for part in unlike)

    def _refuse(self, path: s.Path, unlike: list[Type]) -> None:
        if unlike:
            [shown] = Printer().lines(unlike[-1])
            reason = (
                "their hashes differ from OCaml's in code that is used at several types of key, "
                "and for functions, exceptions and the library's abstract types"
            )
            message = f"{path} is not supported for these keys, which hold the type {shown}"
            raise UnsupportedError(f"{message}: {reason}", path.span)
