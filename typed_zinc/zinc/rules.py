"""The typing rules of Choi and Park's Fig. 2 and of the added instructions, read as inference.

Each rule takes the judgement Γ | Π ▷ I·C : τ of an instruction to the judgement of the code C
after it. A rule that fails records a fault and goes on as if it had held, so every instruction of
ill-typed code still gets a judgement, which mypy can then be asked about.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias, assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError, LimitError
from typed_zinc.core.primitives import type_of
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import SHOWN_ENTRIES, dotted, missing_slot
from typed_zinc.core.types import (
    BOOL,
    EXN,
    INT,
    TCon,
    TVar,
    Type,
    arrow,
    head,
    rigid,
    show_type,
    substitute,
    variables,
)
from typed_zinc.core.unify import MismatchError, field_of, unify
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import label

Slots: TypeAlias = Chain[Type]
"""An environment Γ or a local stack Π that is not ∅, which is None."""


def show_types(types: Iterable[Type], names: dict[TVar, str]) -> str:
    """`int·(int -> int)`, or ∅."""
    shown = [show_type(type_, names, 80) for type_ in islice(types, SHOWN_ENTRIES + 1)]
    if len(shown) > 1:
        shown = [f"({text})" if " " in text else text for text in shown]
    return dotted(shown)


class Judgement(NamedTuple):
    """Γ | Π ▷ C : τ"""

    env: Slots | None
    local: Slots | None
    type: Type


class Typing:
    """The principal typing of a program. Its types may hold variables; `ground` removes them."""

    def __init__(self, result: Type) -> None:
        self.type = result
        self.judgements: dict[z.Instruction, Judgement] = {}
        """For each instruction, the judgement of the code that begins with it."""
        self.instances: dict[z.Instruction, Type] = {}
        """For each `Make`, `Case`, `Open` and `Field`, the instance of the data type."""
        self.signatures: dict[z.Instruction, tuple[Type, ...]] = {}
        """For each `Prim`, the types of the operands and then of the result."""
        self.globals: dict[str, Type] = {}
        self.faults: dict[z.Instruction, str] = {}
        """Why each rule that failed did so, in reading order."""

    def require(self) -> Typing:
        """Raise the first fault, if there is one."""
        for instruction, message in self.faults.items():
            raise IllTypedError(message, instruction.span)
        return self


@deep
def infer(unit: z.Unit) -> Typing:
    """Type a program as far as it goes. `infer(unit).require()` refuses an ill-typed one."""
    required = unit.result or TVar()
    fresh: dict[TVar, Type] = {var: TVar() for var in variables(required)}
    typing = _infer_at(substitute(required, fresh), unit.block)
    unsolved = {found for found in map(head, fresh.values()) if isinstance(found, TVar)}
    if unit.result is not None and len(unsolved) < len(fresh):
        # The code is less general than its result requires. Find the rule that makes it so.
        typing = _infer_at(substitute(required, rigid(required)), unit.block)
    try:
        variables(typing.type)  # Refuses a type past the size limit.
    except LimitError as error:
        raise error.at(unit.block[0].span) from None
    return typing


def _infer_at(result: Type, block: z.Block) -> Typing:
    Rules(typing := Typing(result)).block(block, Judgement(None, None, result))
    return typing


class Rules:
    """Applies the rules to blocks, and writes what it finds into a `Typing`."""

    def __init__(self, typing: Typing) -> None:
        self.typing = typing

    def block(self, block: z.Block, judgement: Judgement) -> None:
        for instruction in block:
            self.typing.judgements[instruction] = judgement
            try:
                judgement = self.rule(instruction, judgement)
            except LimitError as error:
                error.at(instruction.span)
                raise

    def rule(self, i: z.Instruction, judgement: Judgement) -> Judgement:
        env, local, result = judgement
        match i:
            case z.Return():
                self.pop(i, local, [result])
            case z.Grab():
                if local is not None:
                    self.fault(i, "an empty local stack, which holds {}", local or ())
                argument, rest = self.function(i, result)
                return Judgement(Chain(argument, env), None, rest)
            case z.Push():
                top, local = self.take(i, local)
                result = arrow(top, head(result))
            case z.Access(index):
                slot = env and env.drop(index)
                if slot is None:
                    self.fault(i, missing_slot(index, env.depth if env else 0, "{}"), env or ())
                local = Chain(slot.top if slot else TVar(), local)
            case z.Reduce(block):
                self.block(block, Judgement(env, None, a := TVar()))
                local = Chain(head(a), local)
            case z.Const(value):
                local = Chain(type_of(value), local)
            case z.Add():
                local = Chain(INT, self.pop(i, local, [INT, INT]))
            case z.Prim(primitive):
                operands, returned = primitive.instantiate()
                self.typing.signatures[i] = (*operands, returned)
                local = Chain(returned, self.pop(i, local, operands))
            case z.Branch(block):
                local = self.pop(i, local, [BOOL])
                self.block(block, Judgement(env, local, result))
            case z.Let():
                top, local = self.take(i, local)
                env = Chain(top, env)
            case z.Drop():
                _, local = self.take(i, local)
            case z.Rec(block):
                env = Chain(arrow(TVar(), TVar()), env)
                self.block(block, Judgement(env, None, env.top))
            case z.SetGlobal(name):
                local = self.pop(i, local, [self.typing.globals.setdefault(name, TVar())])
            case z.GetGlobal(name):
                local = Chain(self.typing.globals.setdefault(name, TVar()), local)
            case z.Make():
                fields, data = self.instantiate(i)
                if self.pop(i, local, fields) is not None:
                    message = "exactly {} on the local stack, which holds {}"
                    self.fault(i, message, fields, local or ())
                local = Chain(data, None)
            case z.Case(_, block):
                fields, data = self.instantiate(i)
                local = Chain(data, self.pop(i, local, [data]))
                self.block(block, Judgement(env, Chain.of(fields), result))
            case z.Open():
                fields, data = self.instantiate(i)
                self.pop(i, local, [data])
                local = Chain.of(fields)
            case z.Field(constructor, index):
                field, data = field_of(constructor, index, local.top if local else TVar())
                self.typing.instances[i] = data
                local = Chain(field, self.pop(i, local, [data]))
            case z.Try(block, handler):
                self.block(block, Judgement(env, None, a := TVar()))
                self.block(handler, Judgement(env, Chain(EXN, local), result))
                local = Chain(head(a), local)
            case z.Raise():
                self.pop(i, local, [EXN])
            case _:
                assert_never(i)
        return Judgement(env, local, result)

    def pop(self, i: z.Instruction, local: Slots | None, required: Sequence[Type]) -> Slots | None:
        """Match Π with required·Π', and return Π'."""
        rest, held, note = local, True, ""
        for type_ in required:
            if rest is None:
                held = False
                break
            try:
                unify(type_, rest.top)
            except MismatchError as mismatch:
                held = False
                note = " (a type would have to contain itself)" if mismatch.cyclic else note
            rest = rest.rest
        if not held:
            self.fault(i, "{} on the local stack, which holds {}" + note, required, local or ())
        return rest

    def take(self, i: z.Instruction, local: Slots | None) -> tuple[Type, Slots | None]:
        """Match Π with α·Π', and return both."""
        if local is None:
            return (a := TVar()), self.pop(i, local, [a])
        return head(local.top), local.rest

    def function(self, i: z.Instruction, result: Type) -> tuple[Type, Type]:
        """Match τ with α → β."""
        match result := head(result):
            case TCon("->", (argument, rest)):
                return argument, rest
            case TVar():
                unify(result, arrow(argument := TVar(), rest := TVar()))
                return argument, rest
            case _:
                self.fault(i, "code of a function type, and the code here has type {}", [result])
                return TVar(), TVar()

    def instantiate(self, i: z.Make | z.Case | z.Open) -> tuple[list[Type], Type]:
        fields, self.typing.instances[i] = i.constructor.instantiate()
        return fields, self.typing.instances[i]

    def fault(self, i: z.Instruction, template: str, *stacks: Iterable[Type]) -> None:
        if i not in self.typing.faults:
            names: dict[TVar, str] = {}
            shown = [show_types(types, names) for types in stacks]
            self.typing.faults[i] = f"{label(i)} requires {template.format(*shown)}"
