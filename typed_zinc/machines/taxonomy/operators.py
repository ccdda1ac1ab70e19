"""The combinators of Fig. 23: plus_s, cons_s, head_s and their like."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Final, TypeVar

from typed_zinc.core.errors import StuckError
from typed_zinc.core.predefined import Builder, Operation, Selector
from typed_zinc.core.primitives import SYMBOLS, Primitive
from typed_zinc.core.source import Span
from typed_zinc.machines.taxonomy.combinators import Slot, X, Y, d, define, e, x, y
from typed_zinc.machines.taxonomy.syntax import MARK, Comb, Data, Push, Var
from typed_zinc.machines.taxonomy.values import Closure, Paired

A = TypeVar("A")


def _unmark(value: A, mark: A) -> A:
    if mark is not MARK:
        raise StuckError("a constant or data is required here, found a function or a wrong call")
    return value


UNMARK: Final = Primitive("unmark", _unmark)
"""Takes a result from above its mark. It is stuck if the code took the mark, or left more."""


def operator(primitive: Primitive, span: Span | None, *, paired: bool = False) -> Comb:
    """A primitive's combinator. Under Fig. 18 each value is `paired` with an environment."""
    return _operator(primitive, paired).at(span)


@lru_cache(maxsize=128)
def _operator(primitive: Primitive, paired: bool) -> Comb:
    name = f"{'plus' if primitive.name == 'add' else primitive.name}_s"
    if isinstance(primitive, Builder):
        definition = _builder(name, primitive, paired)
    elif isinstance(primitive, Selector) and paired:
        environment = Data(f"({primitive.name} {{}}).e", _half(primitive, "environment"), (X,))
        code = Data(f"({primitive.name} {{}})", _half(primitive, "code"), (X,))
        definition = define(name, [x, d], Push("e", environment), Push("s", code))
    elif isinstance(primitive, Operation):
        result = Data(f"({primitive.name} {{}})", primitive.apply, (X,))
        definition = define(name, [x], Push("s", result))
    else:
        result = Data(f"({{}} {SYMBOLS.get(primitive, 'above')} {{}})", primitive.apply, (X, Y))
        definition = define(name, [x, d, y] if paired else [x, y], Push("s", result))
    return Comb(name, definition.definition, primitive)


def _builder(name: str, builder: Builder, paired: bool) -> Comb:
    """cons_s = λs h. λs t. push_s (tag, h, t)"""
    first, second = [Slot("s", param) for param in builder.params]
    h, t = map(Var, builder.params)
    if not paired:
        cell = Data(f"({builder.name}, {{}}, {{}})", builder.apply, (h, t))
        return define(name, [first, second], Push("s", cell))

    def build(parts: list[object]) -> object:
        halves = zip(parts[::2], parts[1::2], strict=True)
        return builder.apply([Paired(v, env) if isinstance(v, Closure) else v for v, env in halves])

    cell = Data(f"({builder.name}, {{}}, {{}}, {{}}, {{}})", build, (h, Var("d"), t, Var("e")))
    return define(name, [first, d, second, e], e, Push("s", cell))


def _half(selector: Selector, half: str) -> Callable[[list[object]], object]:
    def read(parts: list[object]) -> object:
        if isinstance(field := selector.apply(parts), Paired):
            return field.code if half == "code" else field.environment
        return field if half == "code" else None

    return read
