"""The optimiser."""

from __future__ import annotations

from typed_zinc.core.recursion import deep
from typed_zinc.zinc import code as z


@deep
def optimise(unit: z.Unit) -> z.Unit:
    """`Push · Grab` is `Let`."""

    def block(code: z.Block) -> z.Block:
        out: list[z.Instruction] = []
        for i in code:
            if isinstance(i, z.Grab) and out and isinstance(out[-1], z.Push):
                out[-1] = z.Let(i.span, i.name)
            else:
                out.append(z.with_blocks(i, [block(inner) for inner in z.blocks_of(i)]))
        return tuple(out)

    return unit._replace(block=block(unit.block))
