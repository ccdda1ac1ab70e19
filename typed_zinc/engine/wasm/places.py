"""Where each value is found: among the constants, in a global, in a closure, or else in a local."""

from __future__ import annotations

import struct
from collections.abc import Hashable, Sequence
from typing import Final

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import LimitError
from typed_zinc.core.types import EXN
from typed_zinc.core.values import PrimitiveError, Scalar
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Function, Lit, Var
from typed_zinc.engine.middle.scopes import Group, Scopes
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.shapes import Kind, Shape, Shapes


class Places:
    def __init__(self, scopes: Scopes, shapes: Shapes) -> None:
        self.scopes: Final = scopes
        self.shapes: Final = shapes
        self.constants: Final[dict[Var, float]] = {}
        self.texts: Final[dict[Atom, bytes]] = {}
        """The constants that are strings."""
        self.closures: Final[dict[Function, Shape]] = {}
        self.records: Final[dict[Atom, tuple[Shape, Atom]]] = {}
        """The shape of each tuple of gathered variables, and its first field."""
        self.roots_end = at.ROOTS
        self._scalars_end = at.SCALARS
        self._globals: dict[Hashable, int] = {}
        self._kinds: dict[Var, Kind] = {}
        self._free: dict[Group, list[Var]] = {}
        for function, group in scopes.groups.items():
            if scopes.is_value(function) and not group.closed:
                self.closures[function] = shapes.closure([])
                self.constants[function.var] = shapes.constant(self.closures[function], [])
        for nodes in scopes.nodes.values():
            for node in nodes:
                self._note(node)
        for function, group in scopes.groups.items():
            if group.closed:
                kinds = [self.kind(var) for var in self.captured(function)]
                self.closures[function] = shapes.closure(kinds)

    def kind(self, atom: Atom) -> Kind:
        if isinstance(atom, Lit):
            return self.shapes.kind(atom.type)
        if (kind := self._kinds.get(atom)) is None:
            of = self.shapes.element if atom in self.scopes.unboxed else self.shapes.kind
            kind = self._kinds[atom] = of(atom.type)
        return kind

    def constant(self, atom: Atom) -> float | None:
        """The number that stands for the atom, if it is always the same."""
        return self.constants.get(atom) if isinstance(atom, Var) else self._scalar(atom.value)

    def exception(self, error: PrimitiveError) -> int:
        shape = self.shapes.constructed(STANDARD_EXCEPTIONS[error.name], EXN)
        return self.shapes.constant(shape, [self._scalar(field) for field in error.fields])

    def address(self, name: Hashable, kind: Kind) -> int:
        """That of a global variable."""
        if name not in self._globals:
            if kind is Kind.POINTER:
                self._globals[name], self.roots_end = self.roots_end, self.roots_end + 4
            else:
                self._globals[name], self._scalars_end = self._scalars_end, self._scalars_end + 8
            if self.roots_end > at.SCALARS or self._scalars_end > at.CONSTANTS:
                raise LimitError("on WebAssembly, a program may have about a million globals")
        return self._globals[name]

    def free(self, group: Group) -> list[Var]:
        if group not in self._free:
            self._free[group] = [var for var in group.free if var not in self.constants]
        return self._free[group]

    def captured(self, function: Function) -> Sequence[Var]:
        """The fields of a closure. The first of a group holds all, and each other the first."""
        first, *others = (group := self.scopes.groups[function]).functions
        return [*self.free(group), *[f.var for f in others]] if function is first else [first.var]

    def hidden(self, callee: Function) -> Sequence[Var]:
        """What a known call passes before the function's own arguments."""
        group = self.scopes.groups[callee]
        return [callee.var] if group.closed else self.free(group)

    def reads(self, node: ir.Node) -> Sequence[Var]:
        """As `ir.reads`, with what calls and closures take unseen."""
        match node:
            case ir.Call(callee=Function() as callee):
                return [*self.hidden(callee), *ir.reads(node)]
            case ir.Define([first, *_]) if (group := self.scopes.groups[first]).closed:
                return self.free(group)
        return ir.reads(node)

    def objects(self, step: ir.Step) -> Sequence[Shape]:
        """What a step that is no primitive makes in the heap."""
        match step:
            case ir.Build(var, constructor) if var not in self.constants and self.scopes.uses[var]:
                if constructor is None:
                    return [self.records[var][0]]
                return [self.shapes.constructed(constructor, var.type)]
            case ir.Define(functions) if self.scopes.groups[functions[0]].closed:
                return [self.closures[function] for function in functions]
        return ()

    def _note(self, node: ir.Node) -> None:
        match node:
            case ir.Copy(var, [atom]) if (value := self.constant(atom)) is not None:
                self.constants[var] = value
                if isinstance(atom, Lit) and isinstance(atom.value, bytes):
                    self.texts[var] = atom.value
            case ir.Build(var, None, args):
                self.records[var] = self.shapes.closure([self.kind(arg) for arg in args]), args[0]
            case ir.Build(var, constructor, args) if constructor is not None:
                values = [value for arg in args if (value := self.constant(arg)) is not None]
                fresh = args and constructor.datatype.name in self.scopes.identified
                fresh = fresh or isinstance(constructor, ir.Mutable)
                if self.kind(var) is Kind.BYTE:
                    self.constants[var] = constructor.rank
                elif len(values) == len(args) and not fresh:
                    shape = self.shapes.constructed(constructor, var.type)
                    self.constants[var] = self.shapes.constant(shape, values)

    def _scalar(self, value: Scalar) -> float:
        shapes = self.shapes
        match value:
            case bool() | None:
                return int(bool(value))
            case int():
                return 2 * value
            case str():
                return ord(value)
            case bytes():
                return shapes.constant(shapes.string, value)
            case _:
                return shapes.constant(shapes.box, [value]) if shapes.boxed_floats else value


def literal(value: float, kind: Kind) -> str:
    if kind is Kind.FLOAT and value != value:
        [bits] = struct.unpack("<q", struct.pack("<d", value))
        return f"(f64.reinterpret_i64 (i64.const {bits}))"
    return f"({kind.type}.const {value!r})"
