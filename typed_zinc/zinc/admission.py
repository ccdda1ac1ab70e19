"""The door by which code that was built as data comes in.

Past it, every block ends with its only `Return` or `Raise`, every operand is of the right kind, and
no instruction object occurs twice, so a table can hold a fact about each occurrence.
"""

from __future__ import annotations

from operator import is_
from typing import Final, get_args

from typed_zinc.core.errors import MalformedError, ZincError
from typed_zinc.core.operands import Operands, literal, position, refusal, remark, require, sequence
from typed_zinc.core.recursion import deep
from typed_zinc.zinc import code as z

_KINDS: Final = frozenset(get_args(z.Instruction))
_LAST: Final = (z.Return, z.Raise)


class _Admission:
    def __init__(self) -> None:
        self.operands = Operands()
        self.seen: set[z.Instruction] = set()
        self.path: list[int] = []
        """The index of the present instruction in its block, and of each that encloses it."""

    def block(self, block: z.Block) -> z.Block:
        if not sequence(block, "a block (a tuple of instructions)"):
            raise MalformedError("a block must end with Return or Raise, and this is empty")
        out: list[z.Instruction] = []
        self.path.append(0)
        for at, instruction in enumerate(block):
            self.path[-1] = at
            if type(instruction) not in _KINDS:
                raise refusal("an instruction of typed_zinc.zinc.code", instruction)
            position(instruction.span)
            try:
                if out and isinstance(out[-1], _LAST):
                    last, name = type(out[-1]).__name__, type(instruction).__name__
                    raise MalformedError(f"{last} must end its block, and {name} follows it")
                out.append(self.instruction(instruction))
            except ZincError as error:
                raise error.at(instruction.span).with_traceback(None) from None
        if not isinstance(out[-1], _LAST):
            name = type(out[-1]).__name__
            message = f"a block must end with Return or Raise, and this ends with {name}"
            raise MalformedError(message, out[-1].span)
        self.path.pop()
        return block if type(block) is tuple and all(map(is_, out, block)) else tuple(out)

    def instruction(self, instruction: z.Instruction) -> z.Instruction:
        match instruction:
            case z.Access(index) if type(index) is not int or index < 0:
                raise refusal("a slot from 0 up", index)
            case z.Const(value):
                literal(value)
            case z.Prim(primitive):
                self.operands.primitive(primitive)
            case z.SetGlobal(name) | z.GetGlobal(name):
                require(name, str, "a global slot's name")
            case z.Make(constructor) | z.Case(constructor) | z.Open(constructor):
                self.operands.constructor(constructor)
            case z.Field(constructor, index):
                self.operands.field(constructor, index)
        remark(getattr(instruction, "name", None))
        remark(getattr(instruction, "written", None))
        if repeated := instruction in self.seen:
            self.operands.repeated()
        self.seen.add(instruction)
        given = z.blocks_of(instruction)
        blocks = [self.block(block) for block in given]
        if repeated or not all(map(is_, blocks, given)):
            return z.with_blocks(instruction, blocks)
        return instruction

    def place(self) -> str:
        shown = [str(at) for at in self.path]
        if len(shown) > 12:
            shown[6:-6] = ["…"]
        return f"at index {', then '.join(shown)} of the code"


@deep
def admit(unit: z.Unit) -> z.Unit:
    """The same code with its repeated instructions copied and all its types declared, or else a
    `MalformedError`. A unit that needs no change is returned itself, unless its result is open.

    >>> one = z.Const(1)
    >>> first, second, *_ = admit(z.Unit((one, one, z.Add(), z.Return()))).block
    >>> first is one, second is one
    (True, False)
    """
    require(unit, z.Unit, "a Unit")
    admission = _Admission()
    operands = admission.operands
    try:
        for datatype in sequence(unit.datatypes, "a tuple of DataTypes"):
            operands.datatype(datatype)
        result = None if unit.result is None else operands.annotation(unit.result)
        block = admission.block(unit.block)
    except ZincError as error:
        error.notes += (admission.place(),) if admission.path else ()
        raise
    datatypes = operands.datatypes()
    if block is unit.block and datatypes == unit.datatypes and result is unit.result:
        return unit
    return z.Unit(block, datatypes, result)
