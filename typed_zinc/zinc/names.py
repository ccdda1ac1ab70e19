"""The source's names for the parts of code: for the slots of environments, and for definitions."""

from __future__ import annotations

from typing import TypeAlias

from typed_zinc.core.chain import Chain
from typed_zinc.zinc import code as z

Names: TypeAlias = Chain[str | None]
"""A name, if it has one, for each slot of an environment."""


def name_of(instruction: z.Instruction) -> str | None:
    """The variable that the instruction binds, or the variable or field that it reads."""
    if isinstance(instruction, z.Access | z.Grab | z.Let | z.Rec | z.Field):
        return instruction.name
    return None


def slot_names(block: z.Block) -> dict[z.Instruction, Names | None]:
    """For each instruction, the names of the environment in which it runs. None is ∅."""
    found: dict[z.Instruction, Names | None] = {}
    pending: list[tuple[z.Block, Names | None]] = [(block, None)]
    while pending:
        block, names = pending.pop()
        for i in block:
            found[i] = names
            if isinstance(i, z.Grab | z.Let | z.Rec):
                names = Chain(i.name, names)
            pending += [(inner, names) for inner in z.blocks_of(i)]
    return found


def definitions(block: z.Block) -> dict[z.Instruction, str | None]:
    """For each instruction of a program, the outermost definition that it belongs to: the global
    slot that it helps to compute. None stands for the code between and after the definitions."""
    found: dict[z.Instruction, str | None] = {}
    owner = None
    for i in reversed(block):
        if isinstance(i, z.SetGlobal):
            owner = i.name
        elif isinstance(i, z.Drop):
            owner = None
        found.update(dict.fromkeys(z.instructions((i,)), owner))
    return found
