"""One loaded library. Only the modules that `compile --to library` writes use this.

They call `declare`, `load`, `call` and `supply`, which therefore never change their meaning. Each
function or value is known by its path within the module, such as `Stack.push`.
"""

from __future__ import annotations

import atexit
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import reduce
from typing import TypeVar

from typed_zinc.library.crossing import NOWHERE, Crossing, Shape, Untyped
from typed_zinc.library.data import Declared
from typed_zinc.library.functions import Engine, Exceptions, arguments_inward, planned
from typed_zinc.library.hints import Hints
from typed_zinc.library.objects import RANKS
from typed_zinc.library.values import OCamlError, link_fields
from typed_zinc.library.variables import Parameter, Variable

R = TypeVar("R")


class _Signature:
    """The shapes of a function's parameters and result, from its annotations."""

    def __init__(self, path: str, annotations: Mapping[str, str], hints: Hints) -> None:
        shapes = {name: hints.read(annotation) for name, annotation in annotations.items()}
        parts = [part for shape in shapes.values() for part in shape.within()]
        held = {inner for part in parts if part.holds() for inner in part.within()}
        self.variables = {
            part.tag: hints.of_class if part in held else None
            for part in parts
            if isinstance(part, Parameter)
        }
        self.name = f"{path}()"
        self.result = shapes.pop("return")
        self.plan = planned([*shapes.values()], [f"{self.name}: parameter {n}" for n in shapes])


class Library:
    """The OCaml side of the module whose globals are `names`."""

    def __init__(self, names: dict[str, object]) -> None:
        self._names = names
        self._engine = Engine(Exceptions(self._exception_shapes))
        self._hints = Hints(names, self._engine)
        self._exports: dict[str, Untyped] = {}
        self._values: Collection[str] = ()
        self._annotations: dict[str, Mapping[str, str]] = {}
        """Those of each function, taken before a caller can replace it with a mock or a cache."""
        self._functions: dict[str, tuple[_Signature, object]] = {}
        self._setup = ""
        self._supplied: Sequence[Untyped] = ()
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
        values: Collection[str] = (),
        aliases: Collection[str] = (),
        setup: str = "",
    ) -> None:
        """Take the engine's code, which gives the `exports`: the `values`, and functions.

        The `aliases` are written as text, since they may mention what is defined after them. The
        code runs now, unless the function `setup` must first supply its externals.
        """
        self._exports, self._values, self._setup = dict.fromkeys(exports), set(values), setup
        self._main = self._engine.load(code, f"<{self._names['__name__']}>", frames)
        for path in aliases:
            self._define(path, self._hints.evaluated(self._found(path)))
        for path in {*exports, setup} - {*values, ""}:
            self._annotations[path] = self._found(path).__annotations__
        if setup:
            self._names["__getattr__"] = self._missing
        else:
            self._start()

    def call(self, path: str, /, *values: object) -> R:  # type: ignore[type-var]
        """Call an export, with a value for each parameter of its function."""
        signature, export = self._functions.get(path) or self._prepare(path)
        plan, result = signature.plan, signature.result
        if signature.variables:
            instance: dict[object, Shape] = {
                variable: Variable(classes) for variable, classes in signature.variables.items()
            }
            plan = [(at, shape.at(instance), place) for at, shape, place in plan]
            result = result.at(instance)
        value = self._engine.run(export, arguments_inward(plan, values))
        answer: Untyped
        if result.scalar:
            answer = result.outward(value, NOWHERE)
        else:
            answer = Crossing(signature.name).outward(result, value)
        typed: R = answer
        return typed

    def supply(self, *externals: object) -> None:
        """Run the code with these externals, or if that has been done, replace them."""
        self._supplied = arguments_inward(self._signature(self._setup).plan, externals)
        self._start(tuple([self._external(at) for at in range(len(externals))]))

    def _start(self, externals: object = None) -> None:
        if (main := self._main) is None:
            return
        value = self._engine.run(lambda _: main(), None)
        *exports, ending = self._engine.run(value, externals) if externals else value
        self._exports = dict(zip(self._exports, exports, strict=True))
        self._main = None
        if ending is not None:
            atexit.register(self._engine.run, ending, None)
        for path in self._values:
            owner, dot, name = path.rpartition(".")
            shape = self._hints.read(self._found(f"{owner}{dot}__annotations__")[name])
            self._define(path, Crossing(path).outward(shape, self._exports[path]))

    def _found(self, path: str) -> Untyped:
        first, *rest = path.split(".")
        return reduce(getattr, rest, self._names[first])

    def _define(self, path: str, value: object) -> None:
        owner, _, name = path.rpartition(".")
        if owner:
            setattr(self._found(owner), name, value)
        else:
            self._names[name] = value

    def _signature(self, path: str) -> _Signature:
        return _Signature(path, self._annotations[path], self._hints)

    def _prepare(self, path: str) -> tuple[_Signature, object]:
        if self._main is not None:
            raise RuntimeError(self._not_ready(f"{path}()"))
        return self._functions.setdefault(path, (self._signature(path), self._exports[path]))

    def _external(self, at: int) -> Callable[[object], object]:
        return lambda argument: self._supplied[at](argument)

    def _missing(self, name: str) -> object:
        absent = f"module {self._names['__name__']!r} has no attribute {name!r}"
        raise AttributeError(self._not_ready(name) if name in self._values else absent)

    def _not_ready(self, name: str) -> str:
        return f"{name} requires that {self._names['__name__']}.{self._setup}() has run to its end"

    def _fields(self, cls: type) -> list[Shape]:
        return [self._hints.read(annotation) for annotation in cls.__annotations__.values()]

    def _exception_shapes(self) -> list[Shape]:
        declared = self._hints.declared.values()
        return [self._hints.case(one) for one in declared if issubclass(one.cls, OCamlError)]
