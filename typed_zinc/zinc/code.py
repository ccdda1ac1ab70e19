"""ZINC code as data: a `Unit` of the instructions that `instruction_set` describes."""

from __future__ import annotations

from typing import NamedTuple

from typed_zinc.core.datatypes import DataType
from typed_zinc.core.source import preformatted
from typed_zinc.core.types import Type
from typed_zinc.zinc.instruction_set import (
    Access,
    Add,
    Block,
    Branch,
    Case,
    Const,
    Drop,
    Field,
    GetGlobal,
    Grab,
    Instruction,
    Let,
    Make,
    Open,
    Prim,
    Push,
    Raise,
    Rec,
    Reduce,
    Return,
    SetGlobal,
    Try,
    blocks_of,
    instructions,
    with_blocks,
)
from typed_zinc.zinc.printer import show_code
from typed_zinc.zinc.sameness import same_code

__all__ = [
    "Access",
    "Add",
    "Block",
    "Branch",
    "Case",
    "Const",
    "Drop",
    "Field",
    "GetGlobal",
    "Grab",
    "Instruction",
    "Let",
    "Make",
    "Open",
    "Prim",
    "Push",
    "Raise",
    "Rec",
    "Reduce",
    "Return",
    "SetGlobal",
    "Try",
    "Unit",
    "blocks_of",
    "instructions",
    "with_blocks",
]


class Unit(NamedTuple):
    """A whole program: a block that starts with every stack empty."""

    block: Block
    datatypes: tuple[DataType, ...] = ()
    """The declarations of the types that the constructors mention."""
    result: Type | None = None
    """The type that the code must have, at every instance, if the source calls for one."""

    def __repr__(self) -> str:
        """The text of a `.zinc` file."""
        return show_code(self)

    def _repr_html_(self) -> str:
        return preformatted(repr(self))

    def same_code(self, other: Unit) -> bool:
        """Whether the instructions are alike, spans and names apart. `==` asks for identity.

        >>> Unit((Const(1), Return())).same_code(Unit((Const(1), Return())))
        True
        """
        return same_code(self.block, other.block)
