"""Giving instructions their places in a source."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Source, Span, printable
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import listing


@deep
def placed(unit: z.Unit, mark: Callable[[z.Instruction], Span | None]) -> z.Unit:
    """The code with each mark as the place of its instruction and of all that follow, up to the
    next mark or the end of the block. Inner blocks begin with the place of their instruction."""

    def block(code: z.Block, span: Span | None) -> z.Block:
        out = []
        for instruction in code:
            span = mark(instruction) or span
            if inner := z.blocks_of(instruction):
                instruction = z.with_blocks(instruction, [block(each, span) for each in inner])
            moved = span is not None and span is not instruction.span
            out.append(replace(instruction, span=span) if moved else instruction)
        return tuple(out)

    return unit._replace(block=block(unit.block, None))


def with_source(unit: z.Unit, name: str | None) -> tuple[z.Unit, Source]:
    """Code that was built as data, and the source into which it points. If no instruction has a
    place, the source is the code's own listing, with an instruction on each line."""
    if first := next((i.span for i in z.instructions(unit.block) if i.span), None):
        source = first.source if name is None else Source(name, "")
        return placed(unit, lambda instruction: instruction.span), source
    lines, indices = listing(unit.block)
    lines = [printable(line) for line in lines]
    source = Source("<code>" if name is None else name, "\n".join(lines))

    def mark(instruction: z.Instruction) -> Span:
        line = lines[index := indices[instruction]]
        return source.at(index + 1, len(line) - len(line.lstrip()) + 1, len(line.strip()))

    return placed(unit, mark), source
