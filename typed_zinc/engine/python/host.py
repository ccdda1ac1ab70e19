"""Run a module, and carry values and errors between it and the Python that called it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from typed_zinc.core.errors import ExhaustedError, UncaughtError, ZincError
from typed_zinc.core.primitives import HOST_CLASSES
from typed_zinc.core.types import EXN, TCon, Type, head, show_type
from typed_zinc.core.values import MAX_INT, MIN_INT, Constructed, Function, Ref, show_value
from typed_zinc.engine import runtime
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.datatypes import field_types
from typed_zinc.engine.python.data import Layout
from typed_zinc.engine.python.module import Module
from typed_zinc.engine.python.selection import bounce_class


class _Foreign(NamedTuple):
    """A caller's value at a type variable, boxed so that it is not taken for a bounce."""

    value: object


class _CallbackError(Exception):
    """Carries what a caller's own function raised past the program's handlers."""


class Host:
    """One run of a module, which lasts as long as the functions that it returned."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._namespace: dict[str, Any] = module.load()

    def main(self, type_: Type) -> object:
        return self.call(self._namespace["main"], [], type_)

    def call(self, function: Callable[..., object], args: Sequence[object], result: Type) -> object:
        def attempt() -> object:
            value = function(*args)
            return self._namespace["land"](value) if type(value) is bounce_class(result) else value

        failure: BaseException
        try:
            return self.outward(runtime.start(attempt, self.module.frames), result)
        except _CallbackError as error:
            failure = error.args[0]
        except (*runtime.CAUGHT, RecursionError, MemoryError) as error:
            failure = self._diagnosis(error).at(self.module.locate(error.__traceback__))
        raise failure

    def _diagnosis(self, error: BaseException) -> ZincError:
        if isinstance(error, RecursionError):
            return ExhaustedError.of_stack(self.module.frames)
        if isinstance(error, MemoryError):
            return ExhaustedError("out of memory: the program asked for more than there is")
        return UncaughtError(show_value(self.outward(runtime.caught(error), EXN)))

    def outward(self, value: Any, type_: Type) -> object:
        """A value of the program as `core.values` has it. Arrays and `ref`s are copied."""
        type_ = head(type_)
        if not isinstance(type_, TCon):
            return value.value if isinstance(value, _Foreign) else value
        if type_.name == "->":
            return _Closure(self, value, type_, ())
        if type_.name == "array":
            return [self.outward(element, type_.args[0]) for element in value]
        if type_.name == "char":
            return chr(value)
        if type_.name == "ref":
            return Ref(self.outward(value[0], type_.args[0]))
        return value if type_.name in HOST_CLASSES else _Data(self, value, type_)

    def inward(self, value: Any, type_: Type) -> object:
        """A caller's value as the program has it. Nothing inside checks, so this does."""
        type_ = head(type_)
        if not isinstance(type_, TCon):
            return _Foreign(value) if type(value) is list else value
        if type_.name == "->" and callable(value):
            return self._callback(value, type_)
        if isinstance(value, _Data) and value.host is self and self._same(value.type, type_):
            return value.value
        if type(value) is HOST_CLASSES.get(type_.name) and _is_in_range(value):
            if isinstance(value, list | Ref):
                elements = value if isinstance(value, list) else [value.contents]
                return [self.inward(element, type_.args[0]) for element in elements]
            return ord(value) if isinstance(value, str) else value
        raise TypeError(f"a value of type {show_type(type_)} is required, found {value!r:.60}")

    def _same(self, a: Type, b: Type) -> bool:
        return self.module.arities.ground(a) is self.module.arities.ground(b)

    def _callback(self, function: Any, type_: TCon) -> object:
        def callback(*args: object) -> object:
            value, rest = function, head(type_)
            for argument in args:
                assert isinstance(rest, TCon)
                try:
                    value = value(self.outward(argument, rest.args[0]))
                except runtime.CAUGHT as error:
                    raise _CallbackError(error) from None
                rest = head(rest.args[1])
            return self.inward(value, rest)

        return callback


def _is_in_range(value: object) -> bool:
    if isinstance(value, str):
        return len(value) == 1 and ord(value) < 256
    return not isinstance(value, int) or MIN_INT <= value <= MAX_INT


class _Closure(Function):
    """A function of the program. It is curried, and `f(a, b)` is `f(a)(b)`."""

    __slots__ = ("_args", "_function", "_host", "_type")

    def __init__(
        self, host: Host, function: Callable[..., object], type_: TCon, args: tuple[object, ...]
    ) -> None:
        self._host = host
        self._function = function
        self._type = type_
        self._args = args

    def __call__(self, argument: object, *more: object) -> Any:
        result: Any = self._apply(argument)
        for following in more:
            result = result(following)
        return result

    def _apply(self, argument: object) -> object:
        host, rest = self._host, ir.applied(self._type, len(self._args))
        assert isinstance(rest, TCon)
        args = (*self._args, host.inward(argument, rest.args[0]))
        if len(args) < host.module.arities.of(self._type):
            return _Closure(host, self._function, self._type, args)
        return host.call(self._function, args, head(rest.args[1]))


class _Data(Constructed):
    """A constructed value, whose fields are converted when they are asked for."""

    __slots__ = ("host", "type", "value")

    def __init__(self, host: Host, value: Any, type_: TCon) -> None:
        self.host = host
        self.value = value
        self.type = type_

    def parts(self) -> tuple[str, int, Sequence[object]]:
        data, value = self.host.module.data, self.value
        fields: tuple[object, ...]
        constructors = data.constructors[self.type.name]
        match data.layouts[self.type.name]:
            case Layout.NUMBER:
                constructor, fields = constructors[value], ()
            case Layout.TAGGED:
                constructor, fields = constructors[runtime.rank_of(value[0])], value[1:]
            case Layout.BARE:
                [constructor] = [c for c in constructors.values() if bool(c.fields) == bool(value)]
                fields = value or ()
        typed = zip(fields, field_types(constructor, self.type), strict=True)
        return constructor.name, constructor.rank, [self.host.outward(*pair) for pair in typed]
