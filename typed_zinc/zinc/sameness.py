"""Whether two blocks hold the same code."""

from __future__ import annotations

from itertools import zip_longest

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.types import TVar, show_type
from typed_zinc.zinc import instruction_set as z


def same_code(left: z.Block, right: z.Block) -> bool:
    """Constructors are alike if their declarations are, and constants if they print alike."""
    declarations: dict[Constructor, tuple[object, ...]] = {}

    def declared(constructor: Constructor) -> tuple[object, ...]:
        if constructor not in declarations:
            names: dict[TVar, str] = {}
            types = [show_type(t, names) for t in (constructor.datatype.type, *constructor.fields)]
            rank = constructor.rank if constructor.datatype.constructors else None
            declarations[constructor] = constructor.name, rank, *types
        return declarations[constructor]

    def key(i: z.Instruction | None) -> tuple[object, ...]:
        match i:
            case z.Const(value):
                return z.Const, repr(value)
            case z.Access(operand) | z.Prim(operand) | z.SetGlobal(operand) | z.GetGlobal(operand):
                return type(i), operand
            case z.Make(constructor) | z.Case(constructor) | z.Open(constructor):
                return type(i), declared(constructor)
            case z.Field(constructor, index):
                return z.Field, declared(constructor), index
        return (type(i),)

    pending, seen = [(left, right)], set[tuple[int, int]]()
    while pending:
        for a, b in zip_longest(*pending.pop()):
            if key(a) != key(b):
                return False
            if (pair := (id(a), id(b))) not in seen:  # Shared code is compared once.
                seen.add(pair)
                pending += zip(z.blocks_of(a), z.blocks_of(b), strict=True)
    return True
