"""Expressions that build and recognise constructed values, in the layouts of `data`."""

from __future__ import annotations

from collections.abc import Container

from typed_zinc.core.datatypes import Constructor
from typed_zinc.engine.python.data import Data, Layout
from typed_zinc.engine.python.expressions import Expr, combine, literal, relation
from typed_zinc.engine.runtime import tag


def _tag(constructor: Constructor) -> Expr:
    return Expr(ascii(tag(constructor)), constant=True)


def build(
    constructor: Constructor | None, fields: list[Expr], data: Data, identified: Container[str]
) -> Expr:
    """A value, or with no constructor a tuple. Values of the `identified` types are always new."""
    layout = data.layout(constructor) if constructor else Layout.BARE
    if constructor and layout is Layout.NUMBER:
        return literal(constructor.rank)
    if constructor and layout is Layout.TAGGED:
        if not fields:
            return Expr(f"({_tag(constructor).text},)", constant=True)
        fields = [_tag(constructor), *fields]
    if not fields:
        return literal(None)
    items = ", ".join([field.text for field in fields])
    value = combine(f"({items},)" if len(fields) == 1 else f"({items})", fields)
    if value.constant and constructor and constructor.datatype.name in identified:
        return combine(f"(*{value.text},)", [value])  # Python would share equal constants.
    return value


def is_built_by(constructor: Constructor | None, subject: Expr, data: Data) -> Expr:
    if constructor is None:
        return relation(subject, "is not", literal(None))
    match data.layout(constructor):
        case Layout.NUMBER:
            return relation(subject, "==", literal(constructor.rank))
        case Layout.BARE:
            return relation(subject, "is not" if constructor.fields else "is", literal(None))
        case Layout.TAGGED:
            return relation(combine(f"{subject.atomic()}[0]", [subject]), "==", _tag(constructor))
