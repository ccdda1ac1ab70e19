"""The optimiser: four passes, written with public names only.

`remove_mark_tests` is the one that Sect. 5 of Choi and Park proposes. The others bring a `Push` and
its `Grab` into one block, and clear up afterwards.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Final, TypeAlias

from typed_zinc.passes.rewriting import Variables
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import infer

_SMALL: Final = 48
"""The most instructions that are copied to a call, or moved out of a `Reduce`."""

_SHALLOW: Final = 24
"""Nothing is moved into an environment or onto a local stack as deep as this."""

_PLAIN: Final = (
    z.Access,
    z.Const,
    z.Add,
    z.Prim,
    z.Drop,
    z.Field,
    z.Reduce,
    z.GetGlobal,
    z.SetGlobal,
)
"""These use only the top of the local stack, and go on to the next instruction."""

_Spine: TypeAlias = "tuple[z.Instruction, _Spine] | None"


def optimise(unit: z.Unit) -> z.Unit:
    """Code that does the same in no more steps. Ill-typed code is left for the judges to see."""
    if infer(unit := Variables(unit).unit).faults:
        return unit
    for _ in range(2):  # A function that was passed as an argument is known in the second round.
        for pass_ in (inline_calls, remove_frames, remove_mark_tests, remove_unread):
            unit = pass_(unit)
    return remove_frames(unit)


def remove_mark_tests(unit: z.Unit) -> z.Unit:
    """`Push · C · Grab` is `Let · C`, where every path from the `Push` that does not raise an
    exception meets a `Grab` for it. That `Grab` can only find its argument, never a mark.

    >>> remove_mark_tests(z.Unit((z.Const(1), z.Push(), z.Grab(), z.Access(0), z.Return())))
    Int(1) · Let · Access(0) · Return
    """
    variables = Variables(unit)
    supplier: dict[z.Instruction, z.Instruction] = {}
    needed: set[z.Instruction] = set()
    pending: list[tuple[z.Block, _Spine]] = [(variables.unit.block, None)]
    while pending:
        block, spine = pending.pop()
        for i in block:
            match i:
                case z.Push():
                    spine = i, spine
                case z.Grab() if spine:
                    supplier[i], spine = spine
                case z.Return():  # What is still on the spine goes to a closure.
                    while spine and spine[0] not in needed:
                        needed.add(spine[0])
                        spine = spine[1]
                case z.Branch(inner) | z.Case(_, inner):
                    pending.append((inner, spine))
                case z.Reduce(inner) | z.Rec(inner):
                    pending.append((inner, None))
                case z.Try(inner, handler):
                    pending += [(inner, None), (handler, spine)]

    lets: dict[z.Instruction, z.Instruction] = {}
    for grab, push in supplier.items():
        if push not in needed and isinstance(grab, z.Grab):
            variables.same(grab, lets.setdefault(push, z.Let(push.span, grab.name)))
    return variables.each_block(
        lambda block: [lets.get(i, i) for i in block if supplier.get(i) not in lets]
    )


def inline_calls(unit: z.Unit) -> z.Unit:
    """`Push · f · Return` is `Push` and the code of f, if f is known, small and not recursive."""
    variables = Variables(unit)
    judgements, outermost = infer(variables.unit).judgements, set(variables.unit.block)
    order = {i: n for n, i in enumerate(z.instructions(variables.unit.block))}
    stores = Counter([i.name for i in order if isinstance(i, z.SetGlobal)])

    # What each name stands for from some instruction on. Only the outermost block is sure to run.
    known: dict[z.Instruction | str, tuple[z.Block, int]] = {}
    for value, i in _neighbours(variables.unit):
        if isinstance(value, z.Reduce) and _is_function(value) and len(value.block) <= _SMALL:
            body = list(islice(z.instructions(value.block), _SMALL + 1))
            reads = [j.name for j in body if isinstance(j, z.GetGlobal)]
            match i:
                case z.Let() if len(body) <= _SMALL:
                    known[i] = value.block, order[i]
                case z.SetGlobal(slot) if len(body) <= _SMALL and slot not in reads:
                    if i in outermost and stores[slot] == 1:
                        known[slot] = value.block, order[i]

    def rewrite(block: z.Block) -> z.Block:
        match block[-3:]:
            case (z.Push(), z.Access() | z.GetGlobal() as f, z.Return()):
                name = f.name if isinstance(f, z.GetGlobal) else variables.of(f)
                if name in known and judgements[f].local is None and order[f] > known[name][1]:
                    return (*block[:-2], *known[name][0])
        return block

    return variables.each_block(rewrite)


def remove_frames(unit: z.Unit) -> z.Unit:
    """`Reduce(C) · Return` is C. `Reduce(C · Return)` is C if C only computes one value, since that
    `Return` can only find the mark."""
    variables = Variables(unit)
    judgements, outermost = infer(variables.unit).judgements, set(variables.unit.block)

    def height(i: z.Instruction) -> int:
        local = judgements[variables.of(i)].local
        return local.depth if local else 0

    def fits(i: z.Reduce, bound: int) -> bool:
        *body, last = i.block
        env = judgements[variables.of(i)].env
        may_bind = variables.of(i) not in outermost and (env.depth if env else 0) + bound < _SHALLOW
        return (
            isinstance(last, z.Return)
            and height(last) == 1
            and height(i) < _SHALLOW
            and all(
                isinstance(j, _PLAIN)
                or (isinstance(j, z.Let | z.Rec) and may_bind)
                or (isinstance(j, z.Make | z.Open) and height(i) == 0)  # They take the whole stack.
                for j in body
            )
        )

    def rewrite(block: z.Block) -> Iterator[z.Instruction]:
        bound = 0
        for i, following in pairwise(block):
            if isinstance(i, z.Reduce) and isinstance(following, z.Return) and height(i) == 0:
                yield from i.block
                return
            if isinstance(i, z.Reduce) and len(i.block) <= _SMALL and fits(i, bound):
                bound += sum(isinstance(j, z.Let | z.Rec) for j in i.block)
                yield from i.block[:-1]
            else:
                yield i
        yield block[-1]

    return variables.each_block(rewrite)


def remove_unread(unit: z.Unit) -> z.Unit:
    """`Access · Let` makes no new variable, and a constant or function that nothing reads goes."""
    variables = Variables(unit)
    everything = list(z.instructions(variables.unit.block))
    after = dict(_neighbours(variables.unit))
    gone: set[z.Instruction] = set()
    for i in everything:
        if isinstance(i, z.Access) and isinstance(after[i], z.Let):
            gone |= {i, variables.same(after[i], i)}
    read = {variables.of(i) for i in everything if isinstance(i, z.Access) and i not in gone}
    slots = {i.name for i in everything if isinstance(i, z.GetGlobal)}
    for i in everything:
        if i not in gone and (isinstance(i, z.Const | z.Access) or _is_function(i)):
            match after[i]:
                case z.Let() if after[i] in read:
                    pass
                case z.SetGlobal(name) if name in slots:
                    pass
                case z.Let() | z.SetGlobal() | z.Drop():
                    gone |= {i, after[i]}
    return variables.each_block(
        lambda block: [i for i in block if (variables.of(i) if z.blocks_of(i) else i) not in gone]
    )


def _is_function(i: z.Instruction) -> bool:
    return isinstance(i, z.Reduce) and isinstance(i.block[0], z.Grab)


def _neighbours(unit: z.Unit) -> Iterator[tuple[z.Instruction, z.Instruction]]:
    """Each instruction with the one that follows it in its block."""
    yield from pairwise(unit.block)
    for i in z.instructions(unit.block):
        for block in z.blocks_of(i):
            yield from pairwise(block)
