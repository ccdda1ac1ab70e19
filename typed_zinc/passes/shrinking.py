"""From code that shows a fault to smaller code that still shows it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Final

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import ZincError
from typed_zinc.core.types import BOOL, INT, STRING, UNIT, Type, ground
from typed_zinc.core.values import Scalar
from typed_zinc.passes.optimiser import optimise
from typed_zinc.passes.rewriting import Variables
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import Typing, infer

_CONSTANTS: Final[dict[Type, tuple[Scalar, ...]]] = {
    INT: (0, 1),
    BOOL: (False, True),
    UNIT: (None,),
    STRING: (b"",),
}


def shrink(unit: z.Unit, fails: Callable[[z.Unit], bool], patient: Callable[[], bool]) -> z.Unit:
    """Greedily, while `patient`. Only well-typed code is offered to `fails`."""
    unit, improved = unit._replace(result=None), True
    while improved and patient():
        improved, at = False, 0
        while at < len(blocks := _blocks(unit)) and patient():
            for smaller in _candidates(unit, blocks[at]):
                if not patient():
                    break
                if smaller is not None and not infer(smaller).faults and fails(smaller):
                    unit, improved = smaller, True
                    at -= 1
                    break
            at += 1
        if not improved and _size(shorter := optimise(unit)) < _size(unit) and fails(shorter):
            unit, improved = shorter, True  # No edit of one block can remove a call.
    return unit


def _size(unit: z.Unit) -> int:
    return sum(map(len, _blocks(unit)))


def _blocks(unit: z.Unit) -> list[z.Block]:
    return [unit.block, *[inner for i in z.instructions(unit.block) for inner in z.blocks_of(i)]]


def _candidates(unit: z.Unit, block: z.Block) -> Iterator[z.Unit | None]:
    """The unit with each edit of one block, or None where that leaves a variable unbound."""
    variables = Variables(unit)

    def edit(found: z.Block) -> z.Block:
        return edited if found[-1] is block[-1] else found

    for edited in _edits(block, infer(unit)):  # noqa: B007 - `edit` reads it
        try:
            yield variables.each_block(edit)
        except ZincError:
            yield None


def _edits(block: z.Block, typing: Typing) -> Iterator[z.Block]:
    """Smaller blocks, the boldest first."""
    last = len(block) - 1
    for value in _CONSTANTS.get(ground(typing.judgements[block[0]].type), ()) if last > 1 else ():
        yield z.Const(value), z.Return()
    if last > 1:
        yield z.Make(STANDARD_EXCEPTIONS["End_of_file"]), z.Raise()
    for at, i in enumerate(block):
        for inner in z.blocks_of(i):
            yield inner
            yield *block[:at], *inner
            yield *block[:at], *inner[:-1], *block[at + 1 :]
    widths = {last >> halvings for halvings in range(last.bit_length())} | {1, 2, 3, 4, 5}
    for width in sorted(widths, reverse=True):
        for start in range(last - width, -1, -max(1, width // 4)):
            end = start + width
            yield *block[:start], *block[end:]
            if end == last and isinstance(block[last], z.Raise):
                yield *block[:start], z.Return()
            local = typing.judgements[block[end]].local
            if width > 1 or z.blocks_of(block[start]):
                for value in _CONSTANTS.get(ground(local.top), (0,)) if local else ():
                    yield *block[:start], z.Const(value), *block[end:]
    for at, i in enumerate(block):
        if isinstance(i, z.Const) and type(i.value) is int and i.value not in (0, 1):
            for value in _CONSTANTS[INT]:
                yield *block[:at], z.Const(value), *block[at + 1 :]
