"""One loaded library. Only the modules that `compile --to library` writes use this."""

from __future__ import annotations

import atexit
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NoReturn, TypeAlias, TypeVar

from typed_zinc.library.crossing import NOWHERE, Crossing, Shape, Untyped
from typed_zinc.library.data import Declared
from typed_zinc.library.functions import Engine, Exceptions, arguments_inward, holders_first
from typed_zinc.library.hints import Hints
from typed_zinc.library.values import OCamlError, link_fields
from typed_zinc.library.variables import RANKS, Parameter, Variable

R = TypeVar("R")

Function: TypeAlias = Callable[..., object]


class _Signature:
    """The shapes of a function's parameters and result, from its annotations."""

    def __init__(self, function: Function, hints: Hints) -> None:
        annotations = dict(function.__annotations__)
        self.name = f"{function.__qualname__}()"
        self.result = hints.read(annotations.pop("return"))
        self.shapes = [hints.read(annotation) for annotation in annotations.values()]
        self.places = [f"{self.name}: parameter {name}" for name in annotations]
        self.order = holders_first(self.shapes)
        parts = [part for shape in (*self.shapes, self.result) for part in shape.within()]
        held = {inner for part in parts if part.holds for inner in part.within()}
        self.parameters = {
            part.tag: hints.of_class if part in held else None
            for part in parts
            if isinstance(part, Parameter)
        }


class Library:
    """The OCaml side of the module whose globals are `names`."""

    def __init__(self, names: dict[str, object]) -> None:
        self._names = names
        self._engine = Engine(Exceptions(self._exception_shapes))
        self._hints = Hints(names, self._engine)
        self._exports: dict[str, Untyped] = {}
        self._values: Sequence[str] = ()
        self._functions: dict[object, tuple[_Signature, object]] = {}
        self._supplied: list[Untyped] = []
        self._main: Callable[[], object] | None = None

    def declare(
        self,
        heads: Mapping[type, object],
        *,
        inline: Collection[type] = (),
        mutable: Mapping[type, Collection[str]] | None = None,
    ) -> None:
        """Say how the engine lays out the classes of one type, or the exceptions."""
        family = [Declared(c, heads[c], self._fields, inline=c in inline) for c in heads]
        for declared in family:
            cls = declared.cls
            self._hints.declared[cls], declared.family = declared, tuple(family)
            RANKS[cls] = declared.rank
            if mutable and cls in mutable:
                declared.mutable.update(dict.fromkeys(mutable[cls], True))
                link_fields(cls, declared.mutable)

    def load(
        self,
        code: str,
        *,
        frames: int,
        exports: Sequence[str] = (),
        values: Sequence[str] = (),
        aliases: Sequence[str] = (),
    ) -> None:
        """Take the engine's code, which gives the `exports`: the `values`, and functions.

        The `aliases` are written as text, since they may mention what is defined after them.
        """
        self._exports, self._values = dict.fromkeys(exports), values
        self._main = self._engine.load(code, f"<{self._names['__name__']}>", frames)
        for path in aliases:
            self._define(path, self._hints.evaluated(self._hints.evaluated(path)))
        if values:
            self._names["__getattr__"] = self._missing

    def start(self, *externals: object) -> None:
        """Run the OCaml program's top level, given a tuple of its externals if it has any."""
        if (main := self._main) is None:
            return
        *exports, ending = self._engine.run(lambda _: main(), [None, *externals])
        self._exports = dict(zip(self._exports, exports, strict=True))
        self._main = None
        if ending is not None:
            atexit.register(self._engine.run, ending, [None])
        for path in self._values:
            owner, _, name = path.rpartition(".")
            annotation = self._hints.evaluated(f"{owner}{owner and '.'}__annotations__")[name]
            value = Crossing(path).outward(self._hints.read(annotation), self._exports[path])
            self._define(path, value)

    def _define(self, path: str, value: object) -> None:
        owner, _, name = path.rpartition(".")
        if owner:
            setattr(self._hints.evaluated(owner), name, value)
        else:
            self._names[name] = value

    def supply(self, setup: Function, /, **externals: object) -> None:
        """Start with these externals, or if that has been done, replace them."""
        signature = _Signature(setup, self._hints)
        values = list(externals.values())
        self._supplied = arguments_inward(
            signature.shapes, values, signature.places, signature.order
        )
        self.start(tuple([self._external(at) for at in range(len(values))]))

    def call(self, function: Function, /, *args: object, **kwargs: object) -> R:  # type: ignore[type-var]
        """Call the export that a function stands for, with a value for each of its parameters."""
        signature, export = self._functions.get(function) or self._prepare(function)
        shapes, result = signature.shapes, signature.result
        if signature.parameters:
            instance: dict[object, Shape] = {
                parameter: Variable(classes) for parameter, classes in signature.parameters.items()
            }
            shapes, result = [shape.at(instance) for shape in shapes], result.at(instance)
        values = (*args, *kwargs.values()) if kwargs else args
        arguments = arguments_inward(shapes, values, signature.places, signature.order)
        value = self._engine.run(export, [tuple(arguments)])
        answer: Untyped = (NOWHERE if result.scalar else Crossing(signature.name)).outward(
            result, value
        )
        typed: R = answer
        return typed

    def fail(self, function: Function, /, *args: object, **kwargs: object) -> NoReturn:
        """Call an export whose result has every type, and so never comes."""
        raise AssertionError(self.call(function, *args, **kwargs))

    def _prepare(self, function: Function) -> tuple[_Signature, object]:
        if self._main is not None:
            raise RuntimeError(self._not_ready(f"{function.__qualname__}()"))
        prepared = _Signature(function, self._hints), self._exports[function.__qualname__]
        return self._functions.setdefault(function, prepared)

    def _external(self, at: int) -> Callable[[object], object]:
        return lambda argument: self._supplied[at](argument)

    def _missing(self, name: str) -> object:
        absent = f"module {self._names['__name__']!r} has no attribute {name!r}"
        raise AttributeError(self._not_ready(name) if name in self._values else absent)

    def _not_ready(self, name: str) -> str:
        return f"{name} requires that {self._names['__name__']}.setup() has run to its end"

    def _fields(self, cls: type) -> list[Shape]:
        return [self._hints.read(annotation) for annotation in cls.__annotations__.values()]

    def _exception_shapes(self) -> list[Shape]:
        declared = self._hints.declared.values()
        return [self._hints.case(one) for one in declared if issubclass(one.cls, OCamlError)]
