"""Constants and patterns, from the concrete tree."""

from __future__ import annotations

from typing import Final

from tree_sitter import Node

from typed_zinc.core.errors import MalformedError
from typed_zinc.core.source import Span
from typed_zinc.core.values import Scalar
from typed_zinc.frontend.ml.reading import literals
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.read_types import read_path, read_type
from typed_zinc.frontend.ml.reading.tree import Tree, field, parts, tokens

CONSTANTS: Final = frozenset(
    {"number", "signed_number", "string", "quoted_string", "character", "boolean", "unit"}
)


def read_constant(tree: Tree, node: Node) -> s.Constant:
    span = tree.span(node)
    value: Scalar = None
    match node.type:
        case "number" | "signed_number":
            value = literals.number(tree.text(node), span)
        case "string":
            value = literals.string(tree.stored(node)[1:-1], span)
        case "quoted_string":
            stored = tree.stored(node)
            delimiter = stored.index(b"|") + 1
            value = stored[delimiter:-delimiter]
        case "character":
            value = literals.character(tree.stored(node)[1:-1], span)
        case "boolean":
            value = tree.text(node) == "true"
    return s.Constant(value, span)


def read_pattern(tree: Tree, node: Node) -> s.Pattern:
    if node.type == "cons_pattern":
        head, tail = [read_pattern(tree, part) for part in parts(node)]
        return _cons(head, tail, tree.span(node))
    wraps = node.type == "parenthesized_pattern" and parts(node)[0].type != node.type
    if wraps or not node.child_count:  # Brackets and the pattern inside them are one level.
        return _pattern(tree, node)
    tree.enter(node)
    pattern = _pattern(tree, node)
    tree.leave()
    return pattern


def _pattern(tree: Tree, node: Node) -> s.Pattern:
    span = tree.span(node)
    match node.type:
        case "value_pattern" | "value_name" | "parenthesized_operator":
            return s.Alias(s.Wildcard(span), read_path(tree, node), span)
        case "any_pattern":
            return s.Wildcard(span)
        case kind if kind in CONSTANTS and (boxed := literals.boxed(tree.text(node), span)):
            return _boxed(boxed, span)
        case kind if kind in CONSTANTS:
            return read_constant(tree, node)
        case "parenthesized_pattern":
            return read_pattern(tree, tree.only(node))._replace(span=span)
        case "constructor_path" | "empty_list":
            return s.ConstructorPattern(read_path(tree, node), None, span)
        case "constructor_pattern":
            name, argument, *more = parts(node)
            if more:
                raise tree.refusal(argument)
            return s.ConstructorPattern(read_path(tree, name), read_pattern(tree, argument), span)
        case "tuple_pattern" if ".." not in tokens(node):
            return s.TuplePattern([read_pattern(tree, part) for part in parts(node)], span)
        case "array_pattern":
            return s.ArrayPattern([read_pattern(tree, part) for part in parts(node)], span)
        case "or_pattern":
            return s.OrPattern([read_pattern(tree, part) for part in parts(node)], span)
        case "list_pattern":
            rest: s.Pattern = s.ConstructorPattern(s.Path(None, "[]", span), None, span)
            for item in reversed([read_pattern(tree, part) for part in parts(node)]):
                rest = _cons(item, rest, span)
            return rest
        case "record_pattern":
            return s.RecordPattern([_field(tree, part) for part in parts(node)], span)
        case "alias_pattern":
            pattern = read_pattern(tree, field(node, "pattern"))
            return s.Alias(pattern, read_path(tree, field(node, "alias")), span)
        case "typed_pattern" if node.child_by_field_name("type"):
            pattern = read_pattern(tree, field(node, "pattern"))
            return s.TypedPattern(pattern, read_type(tree, field(node, "type")), span)
        case "lazy_pattern":
            force = s.Path(s.INTERNAL, "_force", span)
            return s.LazyPattern(read_pattern(tree, tree.only(node)), force, span)
        case "local_open_pattern":
            module, inner = parts(node)
            opened = s.Open(read_path(tree, module), tree.span(module))
            return s.TypedPattern(read_pattern(tree, inner), opened, span)
        case "range_pattern":
            low, high = [read_constant(tree, part).value for part in parts(node)]
            if not (isinstance(low, str) and isinstance(high, str)):
                raise MalformedError("a range pattern requires two characters", span)
            return s.Range(min(low, high), max(low, high), span)
        case "exception_pattern":
            raise MalformedError("an exception pattern must be a whole case of a `match`", span)
        case _:
            raise tree.refusal(node)


def _boxed(boxed: literals.Boxed, span: Span) -> s.Pattern:
    name, args = boxed
    items = [s.Constant(arg, span) if isinstance(arg, int) else _boxed(arg, span) for arg in args]
    argument = items[0] if len(items) == 1 else s.TuplePattern(items, span)
    return s.ConstructorPattern(s.Path(s.INTERNAL, name, span), argument, span)


def _cons(head: s.Pattern, tail: s.Pattern, span: Span) -> s.Pattern:
    return s.ConstructorPattern(s.Path(None, "::", span), s.TuplePattern([head, tail], span), span)


def _field(tree: Tree, node: Node) -> tuple[s.Path, s.Pattern]:
    label = read_path(tree, parts(node)[0])
    pattern: s.Pattern
    if written := node.child_by_field_name("pattern"):
        pattern = read_pattern(tree, written)
    else:
        pattern = s.Alias(s.Wildcard(label.span), s.Path(None, label.name, label.span), label.span)
    if annotation := node.child_by_field_name("type"):
        pattern = s.TypedPattern(pattern, read_type(tree, annotation), tree.span(node))
    return label, pattern


def read_outcomes(tree: Tree, node: Node) -> tuple[s.Pattern | None, s.Pattern | None]:
    """The pattern of a `match` case: what it says of a value, and what of an exception."""
    values: list[s.Pattern] = []
    raised: list[s.Pattern] = []
    pending = [node]
    while pending:
        part = pending.pop()
        if part.type in ("or_pattern", "parenthesized_pattern"):
            pending += reversed(parts(part))
        elif part.type == "exception_pattern":
            raised.append(read_pattern(tree, tree.only(part)))
        else:
            values.append(read_pattern(tree, part))

    def either(patterns: list[s.Pattern]) -> s.Pattern | None:
        if len(patterns) > 1:
            return s.OrPattern(patterns, tree.span(node))
        return patterns[0] if patterns else None

    return either(values), either(raised)
