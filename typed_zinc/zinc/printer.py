"""ZINC code as `.zinc` text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Final, Protocol, TypeAlias

from typed_zinc.core.datatypes import EXCEPTIONS, STANDARD_EXCEPTIONS, Constructor, DataType
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, TVar, head, show_type
from typed_zinc.core.values import show_value
from typed_zinc.zinc import instruction_set as z

_WIDTH: Final = 88
_MOST_INDENTED: Final = 30

Remark: TypeAlias = Callable[[z.Instruction], str]
"""What to write after an instruction, or after its opening bracket."""


class Declared(Protocol):
    """A block with its data types, such as a `Unit`, which prints itself through this module."""

    @property
    def block(self) -> z.Block: ...

    @property
    def datatypes(self) -> tuple[DataType, ...]: ...


def _no_remark(_: z.Instruction) -> str:
    return ""


def _name_and_operand(instruction: z.Instruction) -> tuple[str, str]:
    name = type(instruction).__name__
    match instruction:
        case z.Access(index):
            return name, str(index)
        case z.Const(value):
            return "Int" if type(value) is int else name, show_value(value)
        case z.Prim(operand) | z.Make(operand) | z.Case(operand) | z.Open(operand):
            return name, operand.name
        case z.Field(constructor, index):
            return name, f"{constructor.name}, {index}"
        case z.SetGlobal(slot) | z.GetGlobal(slot):
            return name, slot
        case _:
            return name, ""


def label(instruction: z.Instruction) -> str:
    """The instruction without its blocks, as messages name it: `Access(1)`, `Reduce`."""
    name, operand = _name_and_operand(instruction)
    return f"{name}({shorten(operand, 60)})" if operand else name


def _opening(instruction: z.Instruction, remark: Remark) -> str:
    """The text up to the first block: all of it, if there is none."""
    name, operand = _name_and_operand(instruction)
    after = remark(instruction)
    if z.blocks_of(instruction):
        return f"{name}({operand}, " if operand else f"{name}({after}{after and ' '}"
    return f"{name}({operand}){after}" if operand else name + after


def _words(code: Sequence[z.Instruction], start: int, remark: Remark) -> Iterator[str]:
    """The text of the code on one line, a piece at a time."""
    pending: list[str | tuple[Sequence[z.Instruction], int]] = [(code, start)]
    while pending:
        if isinstance(item := pending.pop(), str):
            yield item
            continue
        block, at = item
        if at + 1 < len(block):
            pending += [(block, at + 1), " · "]
        yield _opening(block[at], remark)
        for i, inner in enumerate(reversed(z.blocks_of(block[at]))):
            pending += [", " if i else ")", (inner, 0)]


def show_block(
    code: Sequence[z.Instruction], width: int, start: int = 0, remark: Remark = _no_remark
) -> str:
    """The code from `start` on one line, cut to `width`, in a time that `width` bounds."""
    text = ""
    for word in _words(code, start, remark):
        if len(text := text + word) > width:
            break
    return shorten(text, width)


def filled(block: z.Block, remark: Remark = _no_remark) -> list[str]:
    """Fill lines with instructions. One too long for a line has its blocks indented beneath it."""
    lines: list[str] = []

    def write(block: z.Block, level: int) -> None:
        indent = "  " * min(level, _MOST_INDENTED)
        room, line = max(_WIDTH - len(indent), 40), ""
        for instruction in block:
            blocks, opening = z.blocks_of(instruction), _opening(instruction, remark)
            text = show_block([instruction], room + 1, 0, remark) if blocks else opening
            if line and len(line) + 3 + len(text) > room:
                lines.append(indent + line)
                line = ""
            if blocks and len(text) > room:
                for i, inner in enumerate(blocks):
                    lines.append(indent + ("," if i else opening.rstrip()))
                    write(inner, level + 1)
                text = ")"
            line = f"{line} · {text}" if line else text
            if isinstance(instruction, z.SetGlobal):
                lines.append(indent + line)
                line = ""
        lines.extend([indent + line] if line else [])

    write(block, 0)
    return lines


def _alternative(constructor: Constructor, names: dict[TVar, str]) -> str:
    fields = []
    for field in map(head, constructor.fields):
        text = show_type(field, names)
        fields.append(f"({text})" if isinstance(field, TCon) and field.name == "->" else text)
    return constructor.name + (f" of {' * '.join(fields)}" if fields else "")


def declarations(unit: Declared) -> Iterator[str]:
    for datatype in unit.datatypes:
        names: dict[TVar, str] = {}
        header = f"type {show_type(datatype.type, names)}"
        alternatives = " | ".join([_alternative(c, names) for c in datatype.constructors])
        yield f"{header} = {alternatives}" if alternatives else header
    exceptions = {
        i.constructor: None
        for i in z.instructions(unit.block)
        if isinstance(i, z.Make | z.Case | z.Open | z.Field)
        and i.constructor.datatype is EXCEPTIONS
    }
    for constructor in sorted(exceptions, key=lambda c: c.rank):
        if constructor is not STANDARD_EXCEPTIONS.get(constructor.name):
            yield f"exception {_alternative(constructor, {})}"


@deep
def show_code(unit: Declared) -> str:
    """The text that `parse_zinc` reads back as the same program."""
    return "\n".join([*declarations(unit), *filled(unit.block)])


@deep
def listing(
    block: z.Block, remark: Remark = _no_remark
) -> tuple[list[str], dict[z.Instruction, int]]:
    """The code with an instruction on each line, and the index of each instruction's line."""
    lines: list[str] = []
    places: dict[z.Instruction, int] = {}

    def write(block: z.Block, level: int) -> None:
        indent = "  " * min(level, _MOST_INDENTED)
        for instruction in block:
            places[instruction] = len(lines)
            lines.append(indent + _opening(instruction, remark).rstrip())
            for i, inner in enumerate(blocks := z.blocks_of(instruction), 1):
                write(inner, level + 1)
                lines.append(indent + (")" if i == len(blocks) else ","))

    write(block, 0)
    return lines, places
