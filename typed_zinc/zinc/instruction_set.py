"""The instructions, as data. Each instruction's docstring is its `.zinc` syntax.

A block is a tuple of instructions whose last, and only last, is `Return` or `Raise`. Instructions
compare and hash by identity, and none appears twice in a `Program`'s code; `Program.of_code` copies
those that do.

Two things on an instruction are for readers, and change nothing that it does: its `span` in the
source, and the `name` of the variable that it binds or of the variable or field that it reads.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.source import Span
from typed_zinc.core.values import Scalar

# The paper's seven.


@dataclass(frozen=True, slots=True, eq=False)
class Return:
    """Return"""

    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Grab:
    """Grab"""

    span: Span | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Push:
    """Push"""

    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Access:
    """Access(index)"""

    index: int
    span: Span | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Reduce:
    """Reduce(block)"""

    block: Block
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Const:
    """Int(42), and for the other scalars Const(true), Const("text"), Const(()), …"""

    value: Scalar
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Add:
    """Add"""

    span: Span | None = None


# What `.lam` needs besides.


@dataclass(frozen=True, slots=True, eq=False)
class Prim:
    """Prim(name): replace the operands, the first on top, with the result."""

    primitive: Primitive
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Branch:
    """Branch(block): pop a bool. If it is true, go on with the block instead of the rest."""

    block: Block
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Let:
    """Let: move the top of the local stack to the environment."""

    span: Span | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Drop:
    """Drop: forget the top of the local stack."""

    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Rec:
    """Rec(block): add to the environment a closure of the block that has itself in slot 0."""

    block: Block
    span: Span | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class SetGlobal:
    """SetGlobal(name): pop into a global slot. `written` is the source's name for it."""

    name: str
    span: Span | None = None
    written: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class GetGlobal:
    """GetGlobal(name): push a global slot, or raise `Failure` if nothing has set it."""

    name: str
    span: Span | None = None


# What `.ml` needs besides.


@dataclass(frozen=True, slots=True, eq=False)
class Make:
    """Make(C): replace the *whole* local stack, C's fields with the first on top, by a value."""

    constructor: Constructor
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Case:
    """Case(C, block): if C built the top value, go on with the block instead of the rest, with
    the fields as the whole local stack. Otherwise leave the stack as it is."""

    constructor: Constructor
    block: Block
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Open:
    """Open(C): make the top value's fields the whole local stack. If another constructor built
    it, raise `Match_failure("Open", 0, 0)`."""

    constructor: Constructor
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Field:
    """Field(C, index): replace the top value by one of its fields, counted from 0. If another
    constructor built it, raise what `Open` does."""

    constructor: Constructor
    index: int
    span: Span | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Try:
    """Try(block, handler): `Reduce(block)`, but if the block raises an exception, push that and
    go on with the handler instead of the rest."""

    block: Block
    handler: Block
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Raise:
    """Raise: pass the top value to the innermost handler."""

    span: Span | None = None


Instruction: TypeAlias = (
    (Return | Grab | Push | Access | Reduce | Const | Add)
    | (Prim | Branch | Let | Drop | Rec | SetGlobal | GetGlobal)
    | (Make | Case | Open | Field | Try | Raise)
)
Block: TypeAlias = tuple[Instruction, ...]


def blocks_of(instruction: Instruction) -> tuple[Block, ...]:
    match instruction:
        case Reduce() | Branch() | Rec() | Case():
            return (instruction.block,)
        case Try():
            return (instruction.block, instruction.handler)
        case _:
            return ()


def with_blocks(instruction: Instruction, blocks: Sequence[Block]) -> Instruction:
    """A copy of the instruction with other blocks."""
    match instruction:
        case Reduce() | Branch() | Rec() | Case():
            return replace(instruction, block=blocks[0])
        case Try():
            return replace(instruction, block=blocks[0], handler=blocks[1])
        case _:
            return replace(instruction)


def instructions(block: Block) -> Iterator[Instruction]:
    """Every instruction in reading order: each before its blocks, and they before the rest."""
    pending = list(reversed(block))
    while pending:
        yield (instruction := pending.pop())
        for inner in reversed(blocks_of(instruction)):
            pending.extend(reversed(inner))
