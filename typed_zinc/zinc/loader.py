"""From ZINC code as data to the embedding's combinators.

The indices of code that is read at run time are unknown to mypy, so this is the one place where
they are `Any`. The code need not be well typed: a checked run stops where it goes wrong.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from types import GenericAlias, new_class
from typing import Any, TypeAlias, assert_never

import typed_zinc as e
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor
from typed_zinc.core.primitives import HOST_CLASSES, Primitive
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import TVar, Type, head
from typed_zinc.embedding.exceptions import STANDARD
from typed_zinc.embedding.gadts import Instruction
from typed_zinc.embedding.instructions import Const
from typed_zinc.embedding.numbered import path_of
from typed_zinc.zinc import code as z

Loaded: TypeAlias = e.Code[Any, Any, Any]


@lru_cache(maxsize=1024)
def _combinator(primitive: Primitive) -> Callable[[Loaded], Loaded]:
    combinator: Callable[[Loaded], Loaded] = e.primitive(primitive.function)
    return combinator


class _Loader:
    def __init__(self, sources: dict[Instruction, z.Instruction]) -> None:
        self.sources = sources
        self.globals: dict[str, e.Global[Any]] = {}
        self.classes: dict[str, type] = {**HOST_CLASSES, "->": e.Fn, "exn": e.Exn}
        self.constructors: dict[Constructor, Any] = {
            STANDARD_EXCEPTIONS[name]: constructor for name, constructor in STANDARD.items()
        }

    def block(self, block: z.Block) -> Loaded:
        code: Any = None
        for instruction in reversed(block):
            code = self.instruction(instruction, code)
            code.origin = instruction.span
            self.sources[code] = instruction
        loaded: Loaded = code
        return loaded

    def instruction(self, instruction: z.Instruction, k: Loaded) -> Loaded:
        match instruction:
            case z.Return():
                return e.ret()
            case z.Grab():
                return e.grab(k)
            case z.Push():
                return e.push(k)
            case z.Access(index):
                path: Any = path_of(index)
                return e.access_at(path, k)
            case z.Reduce(block):
                return e.reduce(self.block(block), k)
            case z.Const(value):
                return Const(type(value), value, k)
            case z.Add():
                return e.add(k)
            case z.Prim(primitive):
                return _combinator(primitive)(k)
            case z.Branch(block):
                return e.branch(self.block(block), k)
            case z.Let():
                return e.let(k)
            case z.Drop():
                return e.drop(k)
            case z.Rec(block):
                return e.rec(self.block(block), k)
            case z.SetGlobal(name):
                return e.set_global(self.globals.setdefault(name, e.Global(name)), k)
            case z.GetGlobal(name):
                return e.get_global(self.globals.setdefault(name, e.Global(name)), k)
            case z.Make(constructor):
                return e.make(self.constructor(constructor), k)
            case z.Case(constructor, block):
                return e.case(self.constructor(constructor), self.block(block), k)
            case z.Open(constructor):
                return e.open_(self.constructor(constructor), k)
            case z.Field(constructor, index):
                path = path_of(index)
                return e.field_at(self.constructor(constructor), path, k)
            case z.Try(block, handler):
                return e.try_(self.block(block), self.block(handler), k)
            case z.Raise():
                return e.raise_()
            case _:
                assert_never(instruction)

    def constructor(self, constructor: Constructor) -> Any:
        if constructor not in self.constructors:
            fields: object = e.Nil
            for field in reversed(constructor.fields):
                fields = GenericAlias(e.Cons, (self.hint(field), fields))
            base = GenericAlias(e.Constructor, (self.hint(constructor.datatype.type), fields))
            made = new_class(
                "Constructor", (base,), {"name": constructor.name, "rank": constructor.rank}
            )
            self.constructors[constructor] = made
        return self.constructors[constructor]

    def hint(self, type_: Type) -> type:
        """The class of a type's values. All the instances of a data type share one."""
        if isinstance(type_ := head(type_), TVar):
            return object
        if type_.name not in self.classes:
            self.classes[type_.name] = type(type_.name, (e.Data,), {"__slots__": ()})
        return self.classes[type_.name]


@deep
def embed(unit: z.Unit, sources: dict[Instruction, z.Instruction] | None = None) -> Loaded:
    """The program as a value of the embedding. `sources` learns where each part came from."""
    return _Loader({} if sources is None else sources).block(unit.block)
