"""The source's names for the parts of code: for the slots of environments, and for definitions."""

from __future__ import annotations

from typing import TypeAlias

from typed_zinc.core.chain import Chain
from typed_zinc.zinc import code as z

Names: TypeAlias = Chain[str | None]
"""For each slot of an environment, its name in the source, or a description such as `(part)`."""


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


def definitions(block: z.Block) -> dict[z.Instruction, z.SetGlobal | None]:
    """For each instruction of a program, the outermost definition that it belongs to: the one that
    sets the slot that it helps to compute. None stands for the code between and after these."""
    found: dict[z.Instruction, z.SetGlobal | None] = {}
    owner = None
    for i in reversed(block):
        if isinstance(i, z.SetGlobal):
            owner = i
        elif isinstance(i, z.Drop):
            owner = None
        found.update(dict.fromkeys(z.instructions((i,)), owner))
    return found


def title(definition: z.SetGlobal) -> str:
    """What the source calls a definition: `List.iter`, where the slot is `List_iter_2`."""
    return definition.written or definition.name
