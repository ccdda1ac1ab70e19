"""The state (E, S, L, C, D) of the two code machines, and the transitions that both have."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import islice
from typing import ClassVar, Final, NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.blocks import Block
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError
from typed_zinc.core.machine import Cell, Inside, Position, Run, Snapshot, Stack
from typed_zinc.core.predefined import Builder
from typed_zinc.core.primitives import OPERATORS, Primitive
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, INT
from typed_zinc.core.values import show_value
from typed_zinc.machines.cells import LEVELS
from typed_zinc.machines.environment import Env, bindings, lookup
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.rules import Typing
from typed_zinc.machines.spine.types import Data, SpineType, closure_type, show_type
from typed_zinc.machines.spine.values import (
    CELL_WIDTH,
    Closure,
    ValueCells,
    Values,
    depth_of,
    saved,
)

SHARED_RULES: Final = {
    "Acc": "(E{x : v}, S, L, Acc(x)·C, D) ⟶ (E{x : v}, S, v·L, C, D)",
    "Push": "(E, S, v·L, Push·C, D) ⟶ (E, v·S, L, C, D)",
    "Const": "(E, S, L, Const(c)·C, D) ⟶ (E, S, c·L, C, D)",
    "Rec": "(E, S, L, Rec(f, C₀)·C, D) ⟶ (E', S, L, C, D), where E' = E{f : cls(E', C₀)}",
    "Nil": "(E, S, L, Nil·C, D) ⟶ (E, S, []·L, C, D)",
    "Cons": "(E, S, h·t·L, Cons·C, D) ⟶ (E, S, (h :: t)·L, C, D)",
    "Null": "(E, S, l·L, Null·C, D) ⟶ (E, S, (l = [])·L, C, D)",
    "Head": "(E, S, (h :: t)·L, Head·C, D) ⟶ (E, S, h·L, C, D)",
    "Tail": "(E, S, (h :: t)·L, Tail·C, D) ⟶ (E, S, t·L, C, D)",
    "Pair": "(E, S, a·b·L, Pair·C, D) ⟶ (E, S, (a, b)·L, C, D)",
    "Fst": "(E, S, (a, b)·L, Fst·C, D) ⟶ (E, S, a·L, C, D)",
    "Snd": "(E, S, (a, b)·L, Snd·C, D) ⟶ (E, S, b·L, C, D)",
} | {
    name: (f"(E, S, m·n·L, {name}·C, D) ⟶ (E, S, (m {symbol} n)·L, C, D)")
    for symbol, operator in OPERATORS.items()
    for name in [operator.name.capitalize()]
}

_APART: Final = re.compile(r"(?<=.)~\d+\Z")


class Dump(NamedTuple):
    """(env, spine, local, code)·rest. The static machine never saves a spine."""

    env: Env[object] | None
    spine: Values
    local: Values
    code: c.Code
    rest: Dump | None
    depth: int
    """The frames of the dump, and the values on the stacks that they saved."""
    frames: int


class _Built(Block):
    """A list or a pair that remembers its type, as a closure's code does. No rule reads it."""

    __slots__ = ("type",)
    type: Data


class CodeRun(Run):
    """Code of type `type_`, or with None untyped code, in the initial state (∅, ∅, ∅, code, ∅)."""

    saves_spine: ClassVar[bool] = True

    def __init__(self, code: c.Code, type_: SpineType | None) -> None:
        super().__init__()
        self.env: Env[object] | None = None
        self.spine: Values = None
        self.local: Values = None
        self.code = self._program = code
        self.dump: Dump | None = None
        self._type = type_
        self._value: object = None
        self._cells = _CodeCells(self)

    @abstractmethod
    def check(self, code: c.Code, type_: SpineType) -> Typing:
        """The machine's type system."""

    def shared(self) -> str:
        """The transitions that Figs. 5 and 9 have in common, and those for the rest of `.lam`."""
        match i := self.code:
            case c.Acc(x):
                if (value := lookup(self.env, x)) is None:
                    raise StuckError(f"unbound variable {shorten(x, 60)}")
                self.produce(value, i.next)
            case c.Push() if self.local is not None:
                self.spine = Chain(self.local.top, self.spine)
                self.local, self.code = self.local.rest, i.next
            case c.Const(constant):
                self.produce(constant, i.next)
            case c.Prim(primitive) if depth_of(self.local) >= (arity := _arity(primitive)):
                value = primitive.apply(list(islice(self.local or (), arity)))
                if i.data and isinstance(primitive, Builder) and isinstance(value, Block):
                    value = _Built(value.constructor, value.fields)
                    value.type = i.data
                self.local = self.local and self.local.drop(arity)
                self.produce(value, i.next)
                return c.label(i)
            case c.Rec(f, body):
                closure = self.close(body)
                self.env = closure.env = Env(f, closure, self.env)
                self.code = i.next
            case _:
                raise self.stuck()
        return type(i).__name__

    def close(self, code: c.Code) -> Closure[c.Code]:
        self.counts.closures += 1
        return Closure(self.env, code)

    def produce(self, value: object, code: c.Code) -> None:
        """Go on to `code` with a new value on the local stack."""
        self.local, self.code = Chain(value, self.local), code
        self.measure()

    def suspend(self, spine: Values, local: Values, code: c.Code) -> None:
        depth = 1 + depth_of(spine) + depth_of(local) + depth_of(self.dump)
        self.dump = Dump(self.env, spine, local, code, self.dump, depth, self.pending_frames() + 1)

    def halt(self, value: object) -> None:
        self._value, self.result = value, show_value(value)

    def measure(self) -> None:
        self.counts.reach(depth_of(self.spine) + depth_of(self.local) + depth_of(self.dump))

    def stuck(self, required: str | None = None) -> StuckError:
        """The rule that yields `wrong`."""
        name = shorten(c.label(self.code), 60)
        if required is None:
            return StuckError(f"no rule applies to {name} in this state")
        found = "nothing" if self.local is None else show_value(self.local.top)
        return StuckError(f"{name} requires {required}, and found {found}")

    def listing(self) -> list[str]:
        return [text for text, _ in c.layout(self._program)]

    @cached_property
    def _lines(self) -> dict[c.Code | None, int]:
        return {code: line for line, (_, code) in enumerate(c.layout(self._program))}

    @cached_property
    def typing(self) -> Typing | None:
        return None if self._type is None else self.check(self._program, self._type)

    def position(self, code: c.Code) -> Position:
        return Position(code.span, self._lines[code])

    def next_position(self) -> Position:
        return self.position(self.code)

    def pending_frames(self) -> int:
        return 0 if self.dump is None else self.dump.frames

    def show(self) -> Snapshot:
        cells = self._cells
        stacks = (
            cells.slots(self.env),
            cells.stack("local stack", self.local),
            cells.stack("spine", self.spine),
            cells.stack("dump", _frames(self.dump)),
        )
        type_ = show_type(self.typing.judgements[self.code].type) if self.typing else None
        line = self._lines[self.code]
        return Snapshot(c.show_code(self.code), stacks, self.code.span, line, type_)

    def show_result(self) -> Cell | None:
        return self._cells.cell(self._value)


@cache
def _arity(primitive: Primitive) -> int:
    return len(primitive.operands)


def _frames(dump: Dump | None) -> Iterator[Dump]:
    while dump is not None:
        yield dump
        dump = dump.rest


class _CodeCells(ValueCells):
    def __init__(self, run: CodeRun) -> None:
        super().__init__()
        self._run = run

    def type(self, value: object) -> str | None:
        return show_type(value_type(value, self._run.typing)) if self._run.typing else None

    def position(self, code: t.Term | c.Code) -> Position:
        assert isinstance(code, c.Code)
        return self._run.position(code)

    def slots(self, env: Env[object] | None, levels: int = LEVELS) -> Stack:
        """By their names in the source, where the code has `x~2`."""
        return self.environment(((_APART.sub("", x), v) for x, v in bindings(env)), levels)

    def describe(self, value: object, levels: int) -> Cell:
        """A frame has all that it saved, the type that it awaits and the one that it gives."""
        if not isinstance(value, Dump):
            return super().describe(value, levels)
        env, spine, local, code, *_ = value
        typing, type_ = self._run.typing, None
        if typing and (judgement := typing.judgements[code]).local:
            type_ = f"{show_type(judgement.local.top)} ⇒ {show_type(judgement.type)}"
        parts = [self.slots(env, levels - 1)]
        parts += [self.stack("spine", spine, levels - 1)] if self._run.saves_spine else []
        parts += [self.stack("local stack", local, levels - 1)]
        inside = Inside.of("frame", *parts, c.show_code(code), at=self.position(code))
        notes = saved("local", local) + saved("spine", spine)
        return Cell(c.show_code(code, CELL_WIDTH) + notes, type_, inside=inside)


def value_type(value: object, typing: Typing) -> SpineType:
    """The τ for which ⊨ value : τ."""
    if isinstance(value, Closure):
        judgement = typing.judgements[value.code]
        return closure_type(judgement.spine, judgement.type)
    if isinstance(value, _Built):
        return value.type
    return BOOL if isinstance(value, bool) else INT
