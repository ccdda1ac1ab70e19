"""Whether two units hold the same code."""

from __future__ import annotations

from itertools import zip_longest

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.types import TVar, show_type
from typed_zinc.zinc import code as z
from typed_zinc.zinc.admission import admit


def same_code(left: z.Unit, right: z.Unit) -> bool:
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

    # Each block ends with its only Return or Raise, so the reading order fixes the nesting.
    pairs = zip_longest(*[z.instructions(admit(unit).block) for unit in (left, right)])
    return all(key(a) == key(b) for a, b in pairs)
