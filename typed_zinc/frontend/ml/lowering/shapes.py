"""Patterns as match compilation sees them: tests on the core's values, and variables."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, assert_never

from typed_zinc.core.datatypes import Constructor
from typed_zinc.frontend.ml.checking.environment import Facts, Value
from typed_zinc.frontend.ml.checking.infer_patterns import subpatterns
from typed_zinc.frontend.ml.checking.types import REF, equivalent
from typed_zinc.frontend.ml.lowering.representation import Representation
from typed_zinc.frontend.ml.reading import syntax as s


class Within(NamedTuple):
    """A character whose code is in this range."""

    low: int
    high: int


class Length(NamedTuple):
    """An array of this length."""

    length: int


class Cell(NamedTuple):
    """Any `ref`."""


class Stamp(NamedTuple):
    """The `ref` that this variable holds, and no other."""

    name: str


class Test(NamedTuple):
    """A constructor, a constant or one of the four above, and the shapes of the value's parts."""

    head: Hashable
    parts: Sequence[Shape] = ()


class Bind(NamedTuple):
    """shape as value. If the name is `retyped`, it needs a copy of the value at another type."""

    value: Value
    shape: Shape
    retyped: bool = False


class Either(NamedTuple):
    """p | q"""

    alternatives: Sequence[Shape]


Shape: TypeAlias = Test | Bind | Either | None
"""None matches everything."""


def shape_of(pattern: s.Pattern, facts: Facts, data: Representation) -> Shape:
    def convert(pattern: s.Pattern) -> Shape:
        match pattern:
            case s.Wildcard() | s.Constant(None):
                return None
            case s.Alias(s.Wildcard(), name):
                return Bind(facts.values[name], None)
            case s.Alias(inner, name):
                value = facts.values[name]
                retyped = not all(equivalent(use, facts.types[name]) for use in value.uses)
                return Bind(value, convert(inner), retyped)
            case s.Constant(value):
                return Test(Within(ord(value), ord(value)) if isinstance(value, str) else value)
            case s.Range(low, high):
                return Test(Within(ord(low), ord(high)))
            case s.TuplePattern(items):
                return Test(data.tuple_of(len(items)), [convert(item) for item in items])
            case s.ConstructorPattern(path):
                variant = facts.variants[path]
                stamp: list[Shape] = [Test(Stamp(data.stamps[variant]))] if variant.local else []
                args = [convert(arg) for arg in subpatterns(pattern, variant)]
                return Test(data.variant(variant), stamp + args)
            case s.RecordPattern(fields):
                record = facts.fields[fields[0][0]].owner
                written = {path.name: convert(inner) for path, inner in fields}
                parts: list[Shape] = []
                for field in record.fields.values():
                    part = written.get(field.name)
                    parts.append(Test(Cell(), [part]) if field.mutable and part else part)
                return parts[0] if record is REF else Test(data.record(record), parts)
            case s.ArrayPattern(items):
                return Test(Length(len(items)), [convert(item) for item in items])
            case s.OrPattern(alternatives):
                return Either([convert(alternative) for alternative in alternatives])
            case s.TypedPattern(inner):
                return convert(inner)
            case _:
                assert_never(pattern)

    return convert(pattern)


def _inside(shape: Shape) -> Sequence[Shape]:
    match shape:
        case Test(_, parts) | Either(parts):
            return parts
        case Bind(_, inner):
            return [inner]
        case _:
            return ()


def _walk(shape: Shape) -> Iterator[Shape]:
    pending = [shape]
    while pending:
        yield (shape := pending.pop())
        pending.extend(reversed(_inside(shape)))


def size(shape: Shape) -> int:
    return sum(1 for _ in _walk(shape))


def variables(shape: Shape) -> list[Value]:
    return list({part.value: None for part in _walk(shape) if isinstance(part, Bind)})


def choices(shapes: Sequence[Shape]) -> list[Test | None]:
    """The tests at the top of the shapes and of their alternatives."""
    found: list[Test | None] = []
    for shape in shapes:
        found += choices(_inside(shape)) if isinstance(shape, Bind | Either) else [shape]
    return found


def is_inactive(shape: Shape) -> bool:
    """Whether matching always succeeds and reads nothing mutable, so that it may be put off."""
    heads = [part.head for part in _walk(shape) if isinstance(part, Test)]
    return all(isinstance(h, Constructor) and len(h.datatype.constructors) == 1 for h in heads)


def only(shape: Shape, value: Value) -> Shape:
    """The same tests, binding just the one variable."""
    match shape:
        case Bind(own, inner):
            return shape._replace(shape=only(inner, value)) if own is value else only(inner, value)
        case Test(head, parts):
            return Test(head, [only(part, value) for part in parts])
        case Either(alternatives):
            return Either([only(alternative, value) for alternative in alternatives])
        case _:
            return None
