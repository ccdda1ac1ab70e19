"""The derivation, by the rules of Choi and Park's Fig. 2, that a typing of ZINC code stands for."""

from __future__ import annotations

from typing import Final

from typed_zinc.core.recursion import deep
from typed_zinc.core.types import TVar, show_type
from typed_zinc.text.proof import Proof
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import label, show_block
from typed_zinc.zinc.rules import Typing, show_types

_CODE_WIDTH: Final = 60
_TYPE_WIDTH: Final = 200


@deep
def derive(unit: z.Unit, typing: Typing) -> Proof:
    """One rule for each instruction. Its premises are for its blocks, then for the code after it.

    >>> from typed_zinc.program import Program
    >>> program = Program.parse("Grab · Access(0) · Return", "zinc")
    >>> derive(program.code, program.typing)
    (Grab) ∅ | ∅ ▷ Grab · Access(0) · Return : 'a -> 'a
    └ (Access) 'a | ∅ ▷ Access(0) · Return : 'a
      └ (Return) 'a | 'a ▷ Return : 'a
    """
    names: dict[TVar, str] = {}
    show_type(typing.require().type, names)  # Name the variables as `check` does.

    def conclusion(block: z.Block, start: int) -> str:
        env, local, type_ = typing.judgements[block[start]]
        stacks = " | ".join([show_types(slots or (), names) for slots in (env, local)])
        code = show_block(block, _CODE_WIDTH, start)
        return f"{stacks} ▷ {code} : {show_type(type_, names, _TYPE_WIDTH)}"

    def proof(block: z.Block) -> Proof:
        conclusions = [conclusion(block, start) for start in range(len(block))]
        rest: tuple[Proof, ...] = ()
        for instruction in reversed(block):
            rule = label(instruction).partition("(")[0]
            inner = [proof(each) for each in z.blocks_of(instruction)]
            rest = (Proof(rule, conclusions.pop(), (*inner, *rest)),)
        return rest[0]

    return proof(unit.block)
