"""What a callable takes and gives: a function, a method, a `partial`, a class or an object."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from functools import partial
from types import FunctionType, MethodType
from typing import TYPE_CHECKING, Final

from typed_zinc.core.annotations.hints import AnnotationError, Hint, Scope
from typed_zinc.core.annotations.names import Names

if TYPE_CHECKING:
    import inspect

MOST_OPERANDS: Final = 12
"""Checkers need an overload of `primitive` for each number of operands."""


class Signature:
    """The hints of a function's operands and of its result.

    The operands are the parameters that have no default, unless `operands` gives their number.
    If the function need not be `annotated`, what it leaves unsaid is `object`.
    """

    def __init__(
        self,
        function: object,
        operands: int | None = None,
        *,
        annotated: bool = True,
    ) -> None:
        from inspect import iscoroutinefunction, signature

        if not callable(function):
            raise AnnotationError(f"a primitive requires a function, found {function!r}")
        body = _body(function)
        self.name: str = _name(function)
        if (declared := _declared(function)) is None:  # It is written in C.
            if annotated:
                raise AnnotationError(f"a primitive requires annotations, and {self.name} has none")
            declared = signature(lambda *_: None)
        parameters = self._taken(declared, operands)
        written = [(p.name, p.annotation) for p in parameters]
        promised = Coroutine if iscoroutinefunction(function) else declared.return_annotation
        written.append(("return", body if isinstance(body, type) else promised))
        if annotated and (missing := [name for name, hint in written if hint is declared.empty]):
            raise AnnotationError(
                f"a primitive requires annotations, and {self.name} lacks {missing}"
            )
        scope = Scope(Names.of(body), self.name, {})
        hints = [scope.hint(object if hint is declared.empty else hint) for _, hint in written]
        self.operands: list[Hint] = hints[:-1]
        self.result: Hint = hints[-1]

    def _taken(self, declared: inspect.Signature, count: int | None) -> list[inspect.Parameter]:
        parameters = list(declared.parameters.values())
        named = [p for p in parameters if p.kind < p.VAR_POSITIONAL]
        starred = [p for p in parameters if p.kind is p.VAR_POSITIONAL]
        if count is None and starred:
            raise AnnotationError(
                f"a primitive requires `operands=` to say how many it takes, "
                f"since {self.name} has {declared}"
            )
        count = sum(p.default is p.empty for p in named) if count is None else count
        if type(count) is not int or not 0 <= count <= MOST_OPERANDS:
            raise AnnotationError(
                f"a primitive requires from 0 to {MOST_OPERANDS} operands, "
                f"and {self.name} has {count!r}"
            )
        try:
            declared.bind(*range(count))
        except TypeError:
            raise AnnotationError(
                f"a primitive requires a function that {count} positional arguments suffice for, "
                f"and {self.name} has {declared}"
            ) from None
        return (named + starred * count)[:count]


def _declared(function: Callable[..., object]) -> inspect.Signature | None:
    """A wrapper's own parameters, unless it just passes them on to the function that it wraps."""
    from inspect import signature

    for follow in (False, True):
        try:
            declared = signature(function, follow_wrapped=follow)
        except (TypeError, ValueError):
            continue
        if follow or all(p.kind is not p.VAR_POSITIONAL for p in declared.parameters.values()):
            return declared
        if isinstance(function, FunctionType) and hasattr(function, "__wrapped__"):
            return _declared(function.__wrapped__)
    return None


def _name(function: object) -> str:
    while isinstance(function, partial) and not hasattr(function, "__name__"):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__))


def _body(function: object) -> object:
    """The definition in whose scope the annotations were written."""
    if isinstance(function, partial):
        return _body(function.func)
    if isinstance(function, MethodType):
        return _body(function.__func__)
    if isinstance(function, type):
        return function
    if hasattr(function, "__wrapped__"):
        return _body(function.__wrapped__)
    call = type(function).__call__
    return _body(call) if isinstance(call, FunctionType) else function
