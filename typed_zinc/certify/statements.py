"""The typed compilation of Choi and Park's Fig. 7, into Python.

Each instruction becomes one statement, annotated with its judgement Γ | Π ▷ C : τ. The checker is
thereby asked about one rule at a time, and it infers nothing that it could get wrong. Where the
code is ill typed, the annotations are those that inference reached, and no error is planted.
"""

from __future__ import annotations

import math
from typing import Final, assert_never

from typed_zinc.certify.operands import Operands, fields_at
from typed_zinc.certify.spelling import DEEPEST_VARIABLE, Spelling, is_deeper, parameters
from typed_zinc.certify.stacks import Stacks, height, is_short
from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.errors import LimitError
from typed_zinc.core.source import printable, shorten
from typed_zinc.core.types import Type
from typed_zinc.core.values import Scalar
from typed_zinc.zinc import code as z
from typed_zinc.zinc.names import name_of
from typed_zinc.zinc.rules import Typing

_CONSTANTS: Final = {int: "int_", bool: "bool_", str: "char", bytes: "string", float: "float_"}

_EXAMINING: Final = (z.Make, z.Case, z.Open, z.Field)


class Statements:
    """The statement of each instruction, and all that these mention."""

    def __init__(self, unit: z.Unit, typing: Typing) -> None:
        self.typing = typing
        self.order = list(z.instructions(unit.block))
        self.variables = {i: f"c{n}" for n, i in enumerate(self.order)}
        blocks = [unit.block, *[block for i in self.order for block in z.blocks_of(i)]]
        self.after = {i: block[at + 1] for block in blocks for at, i in enumerate(block[:-1])}
        operands = [type_ for signature in typing.signatures.values() for type_ in signature]
        self.spelling = Spelling(typing.type, general=not is_deeper(operands, DEEPEST_VARIABLE))
        self.stacks = Stacks(self.spelling, naming=self._prepare())
        self.operands = Operands(self.spelling, self.stacks)

    def _prepare(self) -> bool:
        """Find the types that must not have a class, and say whether local stacks may."""
        spelling, typing = self.spelling, self.typing
        instances: set[tuple[Constructor, tuple[Type, ...]]] = set()
        for i in self.order:
            try:
                if isinstance(i, z.Rec):
                    spelling.keep_plain([typing.judgements[i.block[0]].type], throughout=False)
                elif isinstance(i, z.SetGlobal):
                    spelling.hints.setdefault(spelling.ground(typing.globals[i.name]), i.name)
                elif spelling.generic and isinstance(i, _EXAMINING):
                    instances.add((i.constructor, spelling.ground(typing.instances[i]).args))
            except LimitError as error:
                raise error.at(i.span) from None
        # A class in the fields of a generic constructor would differ from that of its instance.
        generic = [(constructor, args) for constructor, args in instances if args]
        for constructor, args in generic:
            for each in (args, parameters(len(args))):
                spelling.keep_plain(fields_at(constructor, each), throughout=True)
        return all(is_short(len(constructor.fields)) for constructor, _ in generic)

    def statement(self, i: z.Instruction) -> str:
        env, local, type_ = self.typing.judgements[i]
        stacks = self.stacks
        try:
            indices = [
                stacks.environment(stacks.of(env))[0].text,
                stacks.local(stacks.of(local), self._hidden(i)).text,
                self.spelling.type(type_).text,
            ]
            combinator, operands = self._combinator(i)
            operands += [self._reference(i, block[0]) for block in z.blocks_of(i)]
            operands += [self._reference(i, self.after[i])] if i in self.after else []
        except LimitError as error:
            raise error.at(i.span) from None
        call = f"{combinator}({', '.join(operands)})"
        if isinstance(i, z.Grab) and (arrow := self.spelling.arrow_class(type_)):
            call = f"{arrow}.hide({call})"
        remarks = [printable(shorten(name, 40))] if (name := name_of(i)) else []
        remarks += [f"{i.span.line}:{i.span.column}"] if i.span else []
        comment = f"  # {' at '.join(remarks)}" if remarks else ""
        return f"{self.variables[i]}: Code[{', '.join(indices)}] = {call}{comment}"

    def _hidden(self, i: z.Instruction) -> int:
        """How much of the instruction's local stack its annotation hides behind a name."""
        needed = len(i.primitive.operands) if isinstance(i, z.Prim) else 0
        return self.stacks.hidden(height(self.typing.judgements[i].local), needed)

    def _reference(self, i: z.Instruction, k: z.Instruction) -> str:
        """The code that begins at k, with its indices as the rule of i gives them."""
        stacks, code, outer = self.stacks, self.variables[k], self.typing.judgements[i]
        env, local, type_ = self.typing.judgements[k]
        if isinstance(i, z.Push) and (arrow := self.spelling.arrow_class(type_)):
            code = f"{arrow}.show({code})"
        if not is_short(max(height(local), height(outer.local))):
            found = stacks.hidden(height(local)) if _replaces_stack(i, k) else self._hidden(i)
            code = stacks.renamed(code, stacks.of(local), found, self._hidden(k))
        if env is not outer.env:
            spelt, shown = stacks.environment(stacks.of(env))
            if not shown:
                code = f"{self.spelling.imported('named')}({spelt.text}, {code})"
        return code

    def _combinator(self, i: z.Instruction) -> tuple[str, list[str]]:
        """The function to call, and its arguments before the blocks and the rest of the code."""
        use, typing, operands = self.spelling.imported, self.typing, self.operands
        match i:
            case z.Return():
                return use("ret"), []
            case z.Grab() | z.Push() | z.Reduce() | z.Add():
                return use(type(i).__name__.lower()), []
            case z.Branch() | z.Let() | z.Drop() | z.Rec():
                return use(type(i).__name__.lower()), []
            case z.Try() | z.Raise():
                return use(f"{type(i).__name__.lower()}_"), []
            case z.Access(index):
                env = self.stacks.of(typing.judgements[i].env)
                if env is None or index >= env.depth or self.stacks.is_counted(env, index):
                    return use("access"), [str(index)]
                return use("access_at"), [self.stacks.slot(env, index)]
            case z.Const(None):
                return use("unit"), []
            case z.Const(value):
                return use(_CONSTANTS[type(value)]), [_literal(value)]
            case z.Prim(primitive):
                return operands.primitive(primitive, typing.signatures[i]), []
            case z.SetGlobal(name):
                return use("set_global"), [operands.slot(name, typing.globals[name])]
            case z.GetGlobal(name):
                return use("get_global"), [operands.slot(name, typing.globals[name])]
            case z.Make(constructor) | z.Case(constructor) | z.Open(constructor):
                name = "open_" if isinstance(i, z.Open) else type(i).__name__.lower()
                return use(name), [operands.constructor(constructor, typing.instances[i])]
            case z.Field(constructor, index):
                fields = operands.fields(constructor, typing.instances[i])
                assert fields is not None
                class_ = operands.constructor(constructor, typing.instances[i])
                return use("field_at"), [class_, self.stacks.field(fields, index)]
            case _:
                assert_never(i)


def _replaces_stack(i: z.Instruction, k: z.Instruction) -> bool:
    """Whether k begins with a local stack that keeps nothing of the one before i."""
    if isinstance(i, z.Reduce | z.Rec | z.Case | z.Try):
        return k is i.block[0]
    return isinstance(i, z.Grab | z.Make | z.Open)


def _literal(value: Scalar) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    return ascii(value)
