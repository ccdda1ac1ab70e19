"""The state (E, S, L, C, D) of the two code machines, and the transitions that both have."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Final, NamedTuple

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError
from typed_zinc.core.machine import Cell, Run, Snapshot, Stack
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, INT
from typed_zinc.core.values import show_value
from typed_zinc.machines.environment import Env, bindings, lookup
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.rules import Typing
from typed_zinc.machines.spine.types import SpineType, closure_type, show_type
from typed_zinc.machines.spine.values import CELL_WIDTH, Closure, Values, depth_of, saved, show

SHARED_RULES: Final = {
    "Acc": "(E{x : v}, S, L, Acc(x)·C, D) ⟶ (E{x : v}, S, v·L, C, D)",
    "Push": "(E, S, v·L, Push·C, D) ⟶ (E, v·S, L, C, D)",
    "Const": "(E, S, L, Const(c)·C, D) ⟶ (E, S, c·L, C, D)",
    "Rec": "(E, S, L, Rec(f, C₀)·C, D) ⟶ (E', S, L, C, D), where E' = E{f : cls(E', C₀)}",
} | {
    name: (f"(E, S, m·n·L, {name}·C, D) ⟶ (E, S, (m {symbol} n)·L, C, D)")
    for symbol, operator in OPERATORS.items()
    for name in [operator.name.capitalize()]
}


class Dump(NamedTuple):
    """(env, spine, local, code)·rest. The static machine never saves a spine."""

    env: Env[object] | None
    spine: Values
    local: Values
    code: c.Code
    rest: Dump | None
    depth: int
    """The frames of the dump, and the values on the stacks that they saved."""


class CodeRun(Run):
    """Code of type `type_`, or with None untyped code, in the initial state (∅, ∅, ∅, code, ∅)."""

    def __init__(self, code: c.Code, type_: SpineType | None) -> None:
        super().__init__()
        self.env: Env[object] | None = None
        self.spine: Values = None
        self.local: Values = None
        self.code = self._program = code
        self.dump: Dump | None = None
        self._type = type_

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
            case c.Prim(primitive) if self.local is not None and self.local.rest is not None:
                value = primitive.apply([self.local.top, self.local.rest.top])
                self.local, self.code = Chain(value, self.local.rest.rest), i.next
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
        self.dump = Dump(self.env, spine, local, code, self.dump, depth)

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

    def show(self) -> Snapshot:
        env = (self._cell(value, f"{shorten(x, 60)} = ") for x, value in bindings(self.env))
        stacks = (
            Stack.of("environment", env),
            Stack.of("local stack", map(self._cell, self.local or ())),
            Stack.of("spine", map(self._cell, self.spine or ())),
            Stack.of("dump", self._frames()),
        )
        type_ = show_type(self.typing.judgements[self.code].type) if self.typing else None
        line = self._lines[self.code]
        return Snapshot(c.show_code(self.code), stacks, self.code.span, line, type_)

    def _cell(self, value: object, prefix: str = "") -> Cell:
        type_ = show_type(value_type(value, self.typing)) if self.typing else None
        return Cell(prefix + show(value), type_)

    def _frames(self) -> Iterator[Cell]:
        """Each frame's code and saved stacks, with the type that it awaits and the one it gives."""
        frame = self.dump
        while frame is not None:
            notes = saved("local", frame.local) + saved("spine", frame.spine)
            type_ = None
            if self.typing and (judgement := self.typing.judgements[frame.code]).local:
                type_ = f"{show_type(judgement.local.top)} ⇒ {show_type(judgement.type)}"
            yield Cell(c.show_code(frame.code, CELL_WIDTH) + notes, type_)
            frame = frame.rest


def value_type(value: object, typing: Typing) -> SpineType:
    """The τ for which ⊨ value : τ."""
    if isinstance(value, Closure):
        judgement = typing.judgements[value.code]
        return closure_type(judgement.spine, judgement.type)
    return BOOL if isinstance(value, bool) else INT
