"""The typed compilation of Choi and Park's Fig. 7, into Python.

Each instruction becomes one statement, annotated with its judgement Γ | Π ▷ C : τ. The checker is
thereby asked about one rule at a time, and it infers nothing that it could get wrong. Where the
code is ill typed, the annotations are those that inference reached, and no error is planted.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from textwrap import wrap
from typing import Final, assert_never

from typed_zinc.certify.certificate import Certificate, Line
from typed_zinc.certify.environments import Environments
from typed_zinc.certify.spelling import Spelling, Spelt
from typed_zinc.core.errors import LimitError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import printable
from typed_zinc.core.values import Scalar
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc.printer import label
from typed_zinc.zinc.rules import Slots, Typing, infer

_CONSTANTS: Final = {int: "int_", bool: "bool_", str: "char", bytes: "string", float: "float_"}

_HEADER: Final = '''\
"""Typed ZINC code, emitted by typed_zinc. `code` is the program.

Each statement is one instruction, annotated Code[environment, local stack, type] and followed by
its line and column in the source. An instruction holds the code after it, so read upward.
"""
'''


class _Emitter:
    def __init__(self, unit: z.Unit, typing: Typing) -> None:
        self.typing = typing
        self.spelling = Spelling()
        self.environments = Environments(self.spelling)
        self.order = list(z.instructions(unit.block))
        self.variables = {i: f"c{n}" for n, i in enumerate(self.order)}
        blocks = [unit.block, *[block for i in self.order for block in z.blocks_of(i)]]
        self.after = {i: block[at + 1] for block in blocks for at, i in enumerate(block[:-1])}
        self.locals: dict[Slots | None, Spelt] = {None: Spelt("Nil")}
        self.globals: dict[str, str] = {}
        self.primitives: dict[tuple[str, tuple[str, ...]], str] = {}
        self.instantiates = False
        self.definitions: list[str] = []

    def statement(self, i: z.Instruction) -> str:
        env, local, type_ = self.typing.judgements[i]
        try:
            indices = self.environments.of(env).spelt, self.local(local), self.spelling.type(type_)
            combinator, operands = self.combinator(i)
            following = [block[0] for block in z.blocks_of(i)]
            following += [self.after[i]] if i in self.after else []
            operands += [self.reference(k, env) for k in following]
        except LimitError as error:
            raise error.at(i.span) from None
        annotation = f"Code[{', '.join([index.text for index in indices])}]"
        place = f"  # {i.span.line}:{i.span.column}" if i.span else ""
        return f"{self.variables[i]}: {annotation} = {combinator}({', '.join(operands)}){place}"

    def local(self, slots: Slots | None) -> Spelt:
        if slots is not None and slots not in self.locals:
            self.locals[slots] = self.spelling.cons(slots.top, self.local(slots.rest))
        return self.locals[slots]

    def reference(self, k: z.Instruction, outer: Slots | None) -> str:
        """The code that begins at k, as the instruction before it sees it."""
        env = self.typing.judgements[k].env
        if env is not outer and (inner := self.environments.of(env)).named:
            return f"{self.spelling.imported('named')}({inner.spelt.text}, {self.variables[k]})"
        return self.variables[k]

    def combinator(self, i: z.Instruction) -> tuple[str, list[str]]:
        """The function to call, and its arguments before the blocks and the rest of the code."""
        use = self.spelling.imported
        match i:
            case z.Return():
                return use("ret"), []
            case (
                z.Grab()
                | z.Push()
                | z.Reduce()
                | z.Add()
                | z.Branch()
                | z.Let()
                | z.Drop()
                | z.Rec()
            ):
                return use(type(i).__name__.lower()), []
            case z.Try() | z.Raise():
                return use(f"{type(i).__name__.lower()}_"), []
            case z.Access(index):
                env = self.typing.judgements[i].env
                if env is not None and self.environments.of(env).visible <= index < env.depth:
                    return use("access_at"), [self.environments.path(env, index)]
                return use("access"), [str(index)]
            case z.Const(None):
                return use("unit"), []
            case z.Const(value):
                return use(_CONSTANTS[type(value)]), [_literal(value)]
            case z.Prim():
                return self.primitive(i), []
            case z.SetGlobal(name):
                return use("set_global"), [self.slot(name)]
            case z.GetGlobal(name):
                return use("get_global"), [self.slot(name)]
            case z.Make(constructor) | z.Case(constructor) | z.Open(constructor):
                name = "open_" if isinstance(i, z.Open) else type(i).__name__.lower()
                return use(name), [self.spelling.constructor(constructor, self.typing.instances[i])]
            case z.Field(constructor, index):
                class_ = self.spelling.constructor(constructor, self.typing.instances[i])
                return use("field_"), [class_, str(index)]
            case _:
                assert_never(i)

    def primitive(self, i: z.Prim) -> str:
        """A polymorphic primitive is first given its type: mypy would lose its variables."""
        name = i.primitive.name
        types = tuple([self.spelling.type(type_).text for type_ in self.typing.signatures[i]])
        if (name, types) not in self.primitives:
            function = f"ops.{name}"
            variable = self.primitives[name, types] = self.spelling.fresh("p_", name)
            if i.primitive.polymorphic:
                instance = f"Callable[[{', '.join(types[:-1])}], {types[-1]}]"
                self.definitions.append(f"f{variable[1:]}: {instance} = {function}")
                function, self.instantiates = f"f{variable[1:]}", True
            self.definitions.append(
                f"{variable} = {self.spelling.imported('primitive')}({function})"
            )
        return self.primitives[name, types]

    def slot(self, name: str) -> str:
        if name not in self.globals:
            variable = self.globals[name] = self.spelling.fresh("g_", name)
            type_, kind = (
                self.spelling.type(self.typing.globals[name]),
                self.spelling.imported("Global"),
            )
            self.definitions.append(f"{variable}: {kind}[{type_.text}] = {kind}({name!a})")
        return self.globals[name]

    def module(self, name: str, *, prints: bool) -> Certificate:
        statements = [self.statement(i) for i in self.order]
        lines = [*_HEADER.splitlines(), "", f"# Source: {printable(name)!a}", ""]
        lines += ["from __future__ import annotations", ""]
        lines += ["from collections.abc import Callable", ""] if self.instantiates else []
        lines += _import(self.spelling.imports)
        lines += ["from typed_zinc.core import ops"] if self.primitives else []
        spelling, paths = self.spelling, self.environments.paths
        for section in (spelling.datatypes, spelling.declarations, self.definitions, paths):
            lines += ["", *section] if section else []
        lines.append("")
        places = {}
        for i, statement in zip(reversed(self.order), reversed(statements), strict=True):
            lines.append(statement)
            agreed = f"the checker refuses {label(i)}, though the typing rules accept it"
            places[len(lines)] = Line(self.variables[i], i.span, self.typing.faults.get(i, agreed))
        lines += ["", "code = c0", "", 'if __name__ == "__main__":']
        lines += ["    main(code)" if prints else "    main(code, show=False)", ""]
        return Certificate(name, "\n".join(lines), places)


def _literal(value: Scalar) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    return ascii(value)


def _import(names: Iterable[str]) -> list[str]:
    line = f"from typed_zinc import {', '.join(sorted(names))}"
    if len(line) <= 100:
        return [line]
    filled = wrap(
        ", ".join(sorted(names)) + ",", 100, initial_indent="    ", subsequent_indent="    "
    )
    return ["from typed_zinc import (", *filled, ")"]


@deep
def certify(program: Program) -> Certificate:
    """The module of a program. It is ill typed if the program is and `typecheck` is off."""
    emitter = _Emitter(program.code, program.typing)
    return emitter.module(program.source.name, prints=program.language != "ml")


@deep
def certify_code(unit: z.Unit, name: str = "<code>") -> Certificate:
    """The module of ZINC code that you built as data, whether it is well typed or not."""
    return _Emitter(unit, infer(unit)).module(name, prints=True)
