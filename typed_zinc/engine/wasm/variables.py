"""How one function reads and sets variables, wherever they are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Final

from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Function, Var
from typed_zinc.engine.wasm.behaviour import Behaviour
from typed_zinc.engine.wasm.frame import Frame, Locals
from typed_zinc.engine.wasm.liveness import Liveness
from typed_zinc.engine.wasm.places import Places, literal
from typed_zinc.engine.wasm.shapes import Kind
from typed_zinc.engine.wasm.text import Code, i32


class Variables:
    def __init__(
        self, function: Function, places: Places, behaviour: Behaviour, code: Code
    ) -> None:
        self._places = places
        self._code = code
        group = places.scopes.groups[function]
        first = group.functions[0]
        self.closure: Final = first.var if group.closed else None
        """What holds the function's free variables."""
        self._offsets: dict[Var, int] = {}
        if group.closed:
            offsets = places.closures[first].offsets
            self._offsets = dict(zip(places.captured(first), offsets, strict=True))
        self._reads = {
            id(node): [home for var in places.reads(node) if (home := self._home(var))]
            for node in places.scopes.nodes[function]
        }
        uses = Counter([var for reads in self._reads.values() for var in reads])
        self.locals: Final = Locals(uses, places.kind)
        self.liveness: Final = Liveness(function, behaviour, self._pointers)
        self.frame: Final = Frame(self.locals, self.liveness.resident, code)

    def is_needed(self, var: Var) -> bool:
        return self.locals.is_used(var) or var in self._places.scopes.globals

    def done_with(self, node: ir.Node) -> None:
        self.locals.used(self._reads[id(node)])

    def get(self, atom: Atom) -> str:
        kind = self._places.kind(atom)
        if (value := self._places.constant(atom)) is not None:
            return literal(value, kind)
        assert isinstance(atom, Var)
        if (home := self._home(atom)) is None:
            return kind.load(i32(self._places.address(atom, kind)))
        text = self.frame.get(home)
        return text if home is atom else kind.load(text, self._offsets[atom])

    def bind(self, var: Var, value: str) -> None:
        """With no text, the value is on WebAssembly's own stack."""
        if self.is_needed(var):
            name = self.locals(var)
            self._code.add(f"(local.set {name} {value})" if value else f"local.set {name}")
            self.bound([var])
        else:
            self._code.add(f"(drop {value})" if value else "drop")

    def bound(self, variables: Sequence[Var]) -> None:
        """Each has just been given its value in its local."""
        for var in variables:
            if self._home(var) is None:
                self.assign(var, f"(local.get {self.locals(var)})")
                self.locals.discard(var)
            else:
                self.frame.bound(var)

    def assign(self, cell: Atom, value: str) -> None:
        assert isinstance(cell, Var)
        if self._home(cell) is None:
            kind = self._places.kind(cell)
            self._code.add(kind.store(i32(self._places.address(cell, kind)), 0, value))
        else:
            self._code.add(f"(local.set {self.locals(cell)} {value})")
            self.frame.assigned(cell)

    def move(self, params: Sequence[Var], values: Sequence[str]) -> None:
        """Give the locals of a label's parameters their values, all at once."""
        names = [self.locals(param) for param in params]
        moves = [(n, v) for n, v in zip(names, values, strict=True) if v != f"(local.get {n})"]
        if len(moves) == 1:
            self._code.add("(local.set {} {})".format(*moves[0]))
        else:
            sets = [f"local.set {name}" for name, _ in reversed(moves)]
            self._code.add(" ".join([*[value for _, value in moves], *sets]))

    def _home(self, var: Var) -> Var | None:
        """The local that holds the variable, or holds the closure that does."""
        if var is self.closure or var in self._offsets:
            return self.closure
        return None if var in self._places.constants or var in self._places.scopes.globals else var

    def _pointers(self, node: ir.Node) -> list[Var]:
        return [var for var in self._reads[id(node)] if self._places.kind(var) is Kind.POINTER]
