"""What passes are written with: a walk over blocks, and variables in place of slots.

Neither recurses, so a pass that uses them takes code of any depth.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Final, TypeAlias

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import MalformedError
from typed_zinc.core.operands import require
from typed_zinc.zinc import code as z
from typed_zinc.zinc.admission import admit

Pass: TypeAlias = Callable[[z.Unit], z.Unit]

_BINDERS: Final = (z.Grab, z.Let, z.Rec)

_Rewrite: TypeAlias = Callable[[z.Block], Iterable[z.Instruction]]


def each_block(unit: z.Unit, rewrite: _Rewrite) -> z.Unit:
    """The code with every block rewritten, inner blocks first.

    >>> code = z.Unit((z.Reduce((z.Const(1), z.Const(2), z.Return())), z.Return()))
    >>> each_block(code, lambda block: block[-2:])
    Reduce(Int(2) · Return) · Return
    """
    require(unit, z.Unit, "a Unit")
    return unit._replace(block=_bottom_up(unit.block, rewrite, lambda new, old: new))


def _bottom_up(
    block: z.Block,
    rewrite: _Rewrite,
    copied: Callable[[z.Instruction, z.Instruction], z.Instruction],
) -> z.Block:
    def rebuilt(block: z.Block) -> z.Block:
        return tuple(rewrite(tuple([done.get(i, i) for i in block])))

    done: dict[z.Instruction, z.Instruction] = {}
    pending = [(i, False) for i in reversed(block)]
    while pending:
        i, ready = pending.pop()
        if ready:
            done[i] = copied(z.with_blocks(i, [rebuilt(inner) for inner in z.blocks_of(i)]), i)
        elif i not in done and (blocks := z.blocks_of(i)):
            pending.append((i, True))
            pending += [(j, False) for inner in reversed(blocks) for j in reversed(inner)]
    return rebuilt(block)


class Variables:
    """The variables of a unit.

    A variable is the `Grab`, `Let` or `Rec` that binds it. With these a pass may add, drop, move
    and repeat binders, and leave the numbers in `Access` to be put right afterwards.

    >>> code = z.Unit((z.Const(1), z.Let(), z.Const(2), z.Let(), z.Access(1), z.Return()))
    >>> Variables(code).each_block(lambda block: block[:2] + block[4:])
    Int(1) · Let · Access(0) · Return
    """

    def __init__(self, unit: z.Unit) -> None:
        self.unit = unit = admit(unit)
        """The code to look at: the same, with any shared instructions copied."""
        self._of: dict[z.Instruction, z.Instruction] = {}
        pending: list[tuple[z.Block, Chain[z.Instruction] | None]] = [(unit.block, None)]
        while pending:
            block, env = pending.pop()
            for i in block:
                if isinstance(i, _BINDERS):
                    env = Chain(i, env)
                elif isinstance(i, z.Access) and (slot := env and env.drop(i.index)):
                    self._of[i] = slot.top
                pending += [(inner, env) for inner in z.blocks_of(i)]

    def of(self, instruction: z.Instruction) -> z.Instruction:
        """The variable that an instruction binds or reads."""
        while instruction in self._of:
            instruction = self._of[instruction]
        return instruction

    def same(self, new: z.Instruction, old: z.Instruction) -> z.Instruction:
        """Let `new` bind or read the variable of `old`, and return it."""
        if (variable := self.of(old)) is not new:
            self._of[new] = variable
        return new

    def each_block(self, rewrite: _Rewrite) -> z.Unit:
        """`each_block` of the unit, with every `Access` then pointing to its variable's slot."""
        return self.unit._replace(
            block=self._numbered(_bottom_up(self.unit.block, rewrite, self.same))
        )

    def _numbered(self, block: z.Block) -> z.Block:
        levels: dict[z.Instruction, list[int]] = {}
        scope: list[z.Instruction] = []
        # Each open block: what is left of it, its copy so far, and the scope that it began in.
        blocks = [(iter(block), list[z.Instruction](), 0)]
        finished: list[z.Block] = []
        waiting: list[tuple[z.Instruction, int]] = []
        while blocks:
            rest, out, outer = blocks[-1]
            if (i := next(rest, None)) is None:
                while len(scope) > outer:
                    levels[scope.pop()].pop()
                finished.append(tuple(blocks.pop()[1]))
                if waiting and waiting[-1][1] == len(blocks):
                    owner = waiting.pop()[0]
                    inner = [finished.pop() for _ in z.blocks_of(owner)]
                    blocks[-1][1].append(z.with_blocks(owner, inner))
                continue
            if isinstance(i, _BINDERS):
                levels.setdefault(variable := self.of(i), []).append(len(scope))
                scope.append(variable)
            if isinstance(i, z.Access):
                if not (found := levels.get(self.of(i))):
                    raise MalformedError("this Access reads a variable that is not bound", i.span)
                out.append(z.Access(len(scope) - 1 - found[-1], i.span, i.name))
            elif z.blocks_of(i):
                waiting.append((i, len(blocks)))
                blocks += [(iter(inner), [], len(scope)) for inner in z.blocks_of(i)]
            else:
                out.append(replace(i))
        return finished.pop()
