"""Patterns as match compilation sees them: tests on the core's values, and variables."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias, assert_never

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.source import Span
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


class Through(NamedTuple):
    """Any value. Its one part is what this function gives for it."""

    function: str


class Test(NamedTuple):
    """A constructor, a constant or one of the five above, and by their positions the shapes of
    those parts of the value that matter."""

    head: Hashable
    parts: Mapping[int, Shape]
    span: Span | None = None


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


def _test(head: Hashable, parts: Iterable[Shape] = ()) -> Test:
    return Test(head, {i: part for i, part in enumerate(parts) if part is not None})


def shape_of(
    pattern: s.Pattern, facts: Facts, data: Representation, variable: Callable[[s.Path], str]
) -> Shape:
    """`variable` gives the core's name for a function of the library."""

    def convert(pattern: s.Pattern) -> Shape:
        shape = unplaced(pattern)
        return shape._replace(span=pattern.span) if isinstance(shape, Test) else shape

    def unplaced(pattern: s.Pattern) -> Shape:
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
                return _test(Within(ord(value), ord(value)) if isinstance(value, str) else value)
            case s.Range(low, high):
                return _test(Within(ord(low), ord(high)))
            case s.TuplePattern(items):
                return _test(data.tuple_of(len(items)), [convert(item) for item in items])
            case s.ConstructorPattern(path):
                variant = facts.variants[path]
                stamp: list[Shape] = [_test(Stamp(data.stamps[variant]))] if variant.local else []
                args = [convert(arg) for arg in subpatterns(pattern, variant)]
                for i in [i for i in variant.carried if args[i] is not None]:
                    args[i] = _test(Through(f"{data.stamps[variant]}.take{i}"), [args[i]])
                return _test(data.variant(variant), stamp + args)
            case s.LazyPattern(inner, force):
                return _test(Through(variable(force)), [convert(inner)])
            case s.RecordPattern(fields):
                record = facts.fields[fields[0][0]].owner
                parts: dict[int, Shape] = {}
                for path, inner in fields:
                    if (part := convert(inner)) is not None:
                        field = facts.fields[path]
                        parts[data.index(field)] = _test(Cell(), [part]) if field.mutable else part
                if record is REF:
                    return parts.get(0)
                return Test(data.record(record), dict(sorted(parts.items())))
            case s.ArrayPattern(items):
                return _test(Length(len(items)), [convert(item) for item in items])
            case s.OrPattern(alternatives):
                return Either([convert(alternative) for alternative in alternatives])
            case s.TypedPattern(inner):
                return convert(inner)
            case _:
                assert_never(pattern)

    return convert(pattern)


def _inside(shape: Shape) -> Sequence[Shape]:
    match shape:
        case Test(_, parts):
            return list(parts.values())
        case Either(alternatives):
            return alternatives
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
