"""What a program could find out about how its values are stored, which here is not as in OCaml.

Three things depend on more than a value's structure: its address, its hash, and the order of
`bytes`. Each question is asked of the types that the operation may ever meet. A program could
also find out how much room it has, by catching the exception that OCaml raises at the end of it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from typed_zinc.core.errors import UnsupportedError
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.environment import Facts
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.checking.types import Type
from typed_zinc.frontend.ml.lowering.calls import PHYSICAL
from typed_zinc.frontend.ml.reading import syntax as s

_ORDERINGS: Final = ("<", "<=", ">", ">=", "compare", "min", "max")
_SHOWING_HASHES: Final = (
    *("hash", "iter", "fold", "filter_map_inplace"),
    *("to_seq", "to_seq_keys", "to_seq_values"),
)
_EXHAUSTIONS: Final = {"Stack_overflow": "stack", "Out_of_memory": "memory"}


def _parts(type_: Type) -> list[Type]:
    """The types of what a value of this type holds."""
    declaration = type_.declaration
    if declaration is None or declaration is ty.ARROW:
        return []
    held = [arg for variant in declaration.variants.values() for arg in variant.args]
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
            pending += _parts(type_) if within else []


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
    if declaration in (ty.ARROW, ty.EXN) or declaration.private or "." in declaration.name:
        return True
    if declaration is ty.ARRAY:
        return has_floats
    if declaration.fields and declaration is not ty.REF:
        fields = declaration.fields.values()
        unboxed = all(ty.expand(field.type).declaration is ty.FLOAT for field in fields)
        return unboxed or any(field.mutable for field in fields)
    blocks = sum(bool(variant.args) for variant in declaration.variants.values())
    return blocks > 1 or (blocks == 1 and len(declaration.variants) > 2)


def refuse_differences(facts: Facts) -> None:
    """Refuse a use of the library whose result would not be OCaml's."""
    for path in facts.matched:
        variant = facts.variants[path]
        if variant.module and variant.name in _EXHAUSTIONS and variant not in facts.built:
            reason = f"running out of {_EXHAUSTIONS[variant.name]} stops the run"
            raise UnsupportedError(f"catching {variant.name} is not supported: {reason}", path.span)
    has_bytes = any(value.module == "Bytes" for value in facts.values.values())
    for path in facts.mentions:
        value = facts.values[path]
        if has_bytes and value.module == "Stdlib" and value.name in _ORDERINGS:
            operand = _operand(facts.types[path])
            if any(map(_is_bytes, _possible(facts, [operand], within=True))):
                message = f"{path} on bytes is not supported; Bytes.compare is"
                raise UnsupportedError(message, path.span)
        elif value.module == "Hashtbl" and value.name in _SHOWING_HASHES:
            _require_same_hash(facts, path)


def _require_same_hash(facts: Facts, path: s.Path) -> None:
    key = _operand(facts.types[path])
    if path.name != "hash":  # A function of a key, or a table.
        key = ty.expand(key).args[0]
    parts = list(_possible(facts, [key], within=True))
    has_floats = any(part.declaration is ty.FLOAT for part in parts)
    for part in parts:
        if part.declaration and _hashes_differently(part.declaration, has_floats=has_floats):
            [shown] = Printer().lines(part)
            message = f"{path} is not supported for keys that hold the type {shown}"
            raise UnsupportedError(f"{message}: their hashes differ from OCaml's", path.span)
