"""Calls, in both directions, and the exceptions that come of them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from threading import RLock, get_ident
from types import SimpleNamespace
from typing import Final, TypeAlias

from typed_zinc.core import ops
from typed_zinc.core.recursion import headroom, with_usual_room
from typed_zinc.core.source import shorten
from typed_zinc.engine import runtime
from typed_zinc.library.crossing import (
    NOWHERE,
    Crossing,
    MisfitError,
    PythonError,
    Shape,
    Untyped,
    is_a,
)
from typed_zinc.library.data import VariantShape
from typed_zinc.library.values import OCamlError
from typed_zinc.library.variables import unify

_UNDECLARED: Final = "<value>"
"""Where a local exception, which has no class, keeps the engine's value."""


class Exceptions(Shape):
    """The type `exn` of one library. The tag gives the shapes of its exceptions' classes."""

    @cached_property
    def _declared(self) -> VariantShape:
        return VariantShape.of(None, *self.tag())

    def has(self, error: object) -> bool:
        if not is_a(error, OCamlError):
            return False
        known = any(is_a(error, case.tag.cls) for case in self._declared.args)
        return known or vars(error).get(_UNDECLARED, [None])[0] is self

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if not self.has(value):
            raise MisfitError(self, value)
        if _UNDECLARED in vars(value):
            return vars(value)[_UNDECLARED][1]
        return self._declared.inward(value, crossing)

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        if case := self._declared.case_of(value):
            return case.outward(value, crossing)
        error = OCamlError(value[0].rpartition("/")[0])
        vars(error)[_UNDECLARED] = self, value
        return error

    def __str__(self) -> str:
        return "an exception of this library"


class Engine:
    """Where a library's code runs. One thread is inside at a time, and leaves to call Python."""

    def __init__(self, exceptions: Exceptions) -> None:
        self.exceptions = exceptions
        self._frames = 0
        self._lock = RLock()
        self._thrown: dict[int, tuple[object, Exception]] = {}
        """By thread, what a callback last raised in OCaml: as the engine's value, and as itself."""

    def load(self, text: str, name: str, frames: int) -> Callable[[], object]:
        """The `main` of a module that the fast engine printed."""
        namespace: dict[str, Untyped] = {"__name__": name}
        exec(compile(text, name, "exec", dont_inherit=True), namespace)
        namespace["ops"] = SimpleNamespace(**{**vars(ops), "print_string": _print})
        self._frames = frames
        main: Callable[[], object] = namespace["main"]
        return main

    def run(self, function: Untyped, argument: object) -> Untyped:
        """Apply a function of the engine."""
        failure: Untyped
        try:
            with self._lock, headroom(self._frames):
                value = function(argument)
                while type(value) is runtime.Bounce:
                    value = _land(*value)
            return value
        except PythonError as carrier:
            failure = carrier.args[0]
        except runtime.CAUGHT as error:
            thrown, failure = self._thrown.get(get_ident(), (None, None))
            if (value := runtime.caught(error)) is not thrown:
                failure = Crossing("an exception").outward(self.exceptions, value)
        except RecursionError:
            failure = RecursionError("stack overflow: too many of OCaml's calls are pending")
        finally:
            if self._thrown:
                self._thrown.pop(get_ident(), None)
        raise failure

    def call_back(self, call: Callable[[], object], place: str) -> object:
        self._lock.release()
        try:
            return with_usual_room(call)
        except Exception as error:
            if not self.exceptions.has(error):
                raise PythonError(error) from None
            value = Crossing(f"{place}: its exception").inward(self.exceptions, error)
            self._thrown[get_ident()] = value, error
            raise runtime.Raised(value) from None
        finally:
            self._lock.acquire()


def _land(function: Untyped, *arguments: object) -> Untyped:
    return function(*arguments)


def _print(text: bytes) -> None:
    """Python's `print` has a buffer of its own, which must not be overtaken."""
    if sys.stdout is not None:
        sys.stdout.flush()
    ops.print_string(text)


class FunctionShape(Shape):
    """`Callable[[parameters], result]`, where no parameters stand for `unit`."""

    tag: Engine

    def inward(self, value: Untyped, crossing: Crossing) -> object:
        if type(value) is _Closure and unify(self, value.shape):
            return value.function
        if not callable(value):
            raise MisfitError(self, value)
        *parameters, result = self.args
        place = shorten(crossing.place, 200)  # In a `Seq`, each function is the last one's result.

        def call(given: tuple[object, ...]) -> object:
            out = Crossing(f"{place}: an argument")
            answer = value(*map(out.outward, parameters, given))
            return Crossing(f"{place}: its result").inward(result, answer)

        def taking(given: tuple[object, ...]) -> object:
            if len(given) < max(1, len(parameters)):
                return lambda argument: taking((*given, argument))
            return self.tag.call_back(lambda: call(given), place)

        return taking(())

    def outward(self, value: Untyped, crossing: Crossing) -> object:
        return _Closure(self, value, crossing.place)

    def __str__(self) -> str:
        return f"Callable[[{', '.join(map(str, self.args[:-1]))}], {self.args[-1]}]"


class _Closure:
    """A function of OCaml's that has come out as a value."""

    def __init__(self, shape: FunctionShape, function: object, place: str) -> None:
        self.shape = shape
        self.function = function
        self._place = place

    def __call__(self, *values: object) -> object:
        *parameters, result = self.shape.args
        if len(values) != len(parameters):
            raise TypeError(f"{self!r} takes {len(parameters)} arguments, found {len(values)}")
        places = [f"{self._place}: parameter {n}" for n in range(1, len(values) + 1)]
        value = self.function
        for argument in arguments_inward(planned(parameters, places), values) or [None]:
            value = self.shape.tag.run(value, argument)
        return Crossing(self._place).outward(result, value)

    def __repr__(self) -> str:
        return f"<OCaml's {self.shape}>"


Plan: TypeAlias = list[tuple[int, Shape, str]]
"""The index, shape and place of each parameter, in the order of conversion."""


def planned(shapes: Sequence[Shape], places: Sequence[str]) -> Plan:
    """A handle or a cell knows what its type variables stand for, so it goes first."""
    plan = zip(range(len(shapes)), shapes, places, strict=True)
    return sorted(plan, key=lambda step: not any(part.holds() for part in step[1].within()))


def arguments_inward(plan: Plan, values: Sequence[object]) -> tuple[object, ...]:
    arguments = [*values]
    for at, shape, place in plan:
        if shape.scalar:
            try:
                arguments[at] = shape.inward(values[at], NOWHERE)
                continue
            except MisfitError:
                pass
        arguments[at] = Crossing(place).inward(shape, values[at])
    return tuple(arguments)
