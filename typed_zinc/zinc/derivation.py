"""The derivation, by the rules of Choi and Park's Fig. 2, that a typing of ZINC code stands for."""

from __future__ import annotations

import sys
from functools import partial
from typing import Final

from typed_zinc.core.recursion import deep
from typed_zinc.core.types import TVar, Type, show_type
from typed_zinc.text.latex import Abbreviations
from typed_zinc.text.proof import Proof
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import label, show_block
from typed_zinc.zinc.rules import Judgement, Slots, Typing, show_types

_CODE_WIDTH: Final = 60
_TYPE_WIDTH: Final = 200


@deep
def derive(unit: z.Unit, typing: Typing) -> Proof:
    """One rule for each instruction. Its premises are for its blocks, then for the code after it.
    A rule that fails is marked, and has none.

    >>> from typed_zinc.program import Program
    >>> program = Program.parse("Grab · Access(0) · Return", "zinc")
    >>> derive(program.code, program.typing)
    (Grab) ∅ | ∅ ▷ Grab · Access(0) · Return : 'a -> 'a
    └ (Access) 'a | ∅ ▷ Access(0) · Return : 'a
      └ (Return) 'a | 'a ▷ Return : 'a
    """
    names: dict[TVar, str] = {}
    show_type(typing.type, names)  # Name the variables as `check` does.

    def conclusion(block: z.Block, start: int) -> str:
        env, local, type_ = typing.judgements[block[start]]
        stacks = " | ".join([show_types(slots or (), names) for slots in (env, local)])
        code = show_block(block, _CODE_WIDTH, start)
        return f"{stacks} ▷ {code} : {show_type(type_, names, _TYPE_WIDTH)}"

    def proof(block: z.Block) -> Proof:
        faults = [start for start, instruction in enumerate(block) if instruction in typing.faults]
        conclusions = [
            conclusion(block, start) for start in range(min([*faults, len(block) - 1]) + 1)
        ]
        rest: tuple[Proof, ...] = ()
        for start in reversed(range(len(conclusions))):
            rule, fault = label(block[start]).partition("(")[0], typing.faults.get(block[start])
            inner = [] if fault else [proof(each) for each in z.blocks_of(block[start])]
            whole = partial(_whole, block, start, typing.judgements[block[start]], names)
            rest = (Proof(rule, conclusions[start], (*inner, *rest), fault, whole),)
        return rest[0]

    return proof(unit.block)


@deep
def _whole(
    block: z.Block, start: int, judgement: Judgement, names: dict[TVar, str], short: Abbreviations
) -> str:
    """The judgement with nothing cut. Code and stacks are written from their ends, which they
    share with the judgements around."""

    def code(block: z.Block, start: int) -> str:
        if (instruction := block[start]) not in short.texts:
            if inner := [code(each, 0) for each in z.blocks_of(instruction)]:
                operand = [instruction.constructor.name] if isinstance(instruction, z.Case) else []
                text = f"{type(instruction).__name__}({', '.join([*operand, *inner])})"
            else:
                text = show_block([instruction], sys.maxsize)
            if start + 1 < len(block):
                text += f" · {code(block, start + 1)}"
            short.texts[instruction] = short.fitted("C", text)
        return short.texts[instruction]

    def type_(shown: Type) -> str:
        return short.fitted("τ", show_type(shown, names))

    def stack(slots: Slots) -> str:
        if slots not in short.texts:
            text = f"({top})" if " " in (top := type_(slots.top)) else top
            text += f"·{stack(slots.rest)}" if slots.rest else ""
            short.texts[slots] = short.fitted("Γ", text)
        return short.texts[slots]

    env, local = [
        "∅" if not slots else stack(slots) if slots.rest else type_(slots.top)
        for slots in (judgement.env, judgement.local)
    ]
    return f"{env} | {local} ▷ {code(block, start)} : {type_(judgement.type)}"
