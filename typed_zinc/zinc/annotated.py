"""`.zinc` text for readers: the source's names, and the judgements, as comments."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Final

from typed_zinc.core.recursion import deep
from typed_zinc.core.source import printable, shorten
from typed_zinc.core.terms import is_temporary
from typed_zinc.core.types import TVar, show_type
from typed_zinc.zinc import code as z
from typed_zinc.zinc.names import definitions, name_of, title
from typed_zinc.zinc.printer import declarations, filled, listing
from typed_zinc.zinc.rules import Typing, show_types

_COLUMN: Final = 36
"""Where Γ | Π begins, unless the instruction is wider."""


def _remark(instruction: z.Instruction) -> str:
    if (name := name_of(instruction)) is None:
        return ""
    text = printable(shorten(name.strip("()") if is_temporary(name) else name, 40))
    return f" (* {text.replace('(*', '( *').replace('*)', '* )')} *)"


def _judged(block: z.Block, typing: Typing, names: dict[TVar, str]) -> Iterator[str]:
    lines, places = listing(block, _remark)
    for instruction, place in places.items():
        env, local, _ = typing.judgements[instruction]
        stacks = " | ".join([show_types(slots or (), names) for slots in (env, local)])
        lines[place] = f"{lines[place]:{_COLUMN - 2}}  -- {printable(stacks)}"
    yield from lines


@deep
def show_annotated(unit: z.Unit, typing: Typing | None = None) -> str:
    r"""The text of the code, with each definition under its name and each variable named. Given the
    code's typing, it has an instruction on each line, beside the Γ | Π in which that runs.

    >>> from typed_zinc.program import Program
    >>> program = Program.parse(r"\x. x")
    >>> print(show_annotated(program.code))
    Grab (* x *) · Access(0) (* x *) · Return
    >>> print(show_annotated(program.code, program.typing))
    Grab (* x *)                        -- ∅ | ∅
    Access(0) (* x *)                   -- 'a | ∅
    Return                              -- 'a | 'a
    """
    names: dict[TVar, str] = {}
    if typing is not None:
        show_type(typing.type, names)  # Name the variables as `check` does.
    owners = definitions(unit.block)
    headed = any(owner and owner.written for owner in map(owners.get, unit.block))
    parts = [list(declarations(unit))]
    for owner, group in groupby(unit.block, owners.get if headed else lambda _: None):
        heading = "The program" if owner is None else title(owner)
        if owner is not None and typing is not None:
            heading += f" : {show_type(typing.globals[owner.name], names, 200)}"
        block = tuple(group)
        lines = filled(block, _remark) if typing is None else _judged(block, typing, names)
        parts.append([*[f"-- {printable(heading)}"] * headed, *lines])
    return ("\n\n" if headed else "\n").join(["\n".join(part) for part in parts if part])
