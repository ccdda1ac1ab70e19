"""Static code as a Python module, in which mypy checks one annotated statement per instruction.

The annotations are the judgements of Fig. 6, and no error is planted where a rule fails.
"""

from __future__ import annotations

from types import ModuleType
from typing import Final, assert_never

from typed_zinc.certify import Certificate, Line
from typed_zinc.certify.spelling import Spelling, Spelt
from typed_zinc.core.errors import LimitError, UsageError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine import embedding
from typed_zinc.machines.spine.compiler import compile_static
from typed_zinc.machines.spine.environment import Env, bindings
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import StaticTyping
from typed_zinc.machines.spine.types import Arrow, SpineType, Types, stack
from typed_zinc.program import Program

__all__ = ["certify"]

REACH: Final = 1_000
"""How many newer bindings may lie between a variable and its binder. mypy recurses on each."""

WEIGHT: Final = 5_000_000
"""What mypy's time follows: nodes × depth for each type in an annotation, and the paths' steps."""

_WEIGHT_OF_A_STEP: Final = 25

_HEADER: Final = '''\
"""Typed code of the static Krivine machine, emitted by typed_zinc. `code` is the program.

Each statement is one instruction, annotated Code[environment, spine, local stack, type] and
followed by its place in the source. An instruction holds the code after it, so read upward.
"""
'''


def certify(program: Program) -> Certificate:
    """The module of a `.lam` program. Without a type there is no code, and it is refused."""
    derivation = derivation_of(program)
    typing = StaticTyping(compile_static(derivation), derivation.conclusion.type)
    return certify_typing(typing, program.source.name)


@deep
def certify_typing(typing: StaticTyping, name: str) -> Certificate:
    """The module of static code, whether it is well typed or not."""
    emitter = _Emitter(typing)
    statements = {i: emitter.statement(i) for i in typing.judgements}
    imports = [f"    {used}," for used in sorted(emitter.spelling.imports)]
    lines = [*_HEADER.splitlines(), "", f"from {embedding.__name__} import (", *imports, ")", ""]
    for section in (emitter.spelling.declarations, emitter.evidence):
        lines += [*section, ""] if section else []
    places = {}
    for i, statement in reversed(statements.items()):
        lines.append(statement)
        agreed = f"the checker refuses {shorten(c.label(i), 60)}, though Fig. 6 accepts it"
        places[len(lines)] = Line(emitter.variables[i], i.span, typing.faults.get(i, agreed))
    lines += ["", "code = c0", "", 'if __name__ == "__main__":', "    main(code)", ""]
    return _StaticCertificate(name, "\n".join(lines), places)


class _StaticCertificate(Certificate):
    def run(self, checked: bool = False, *, fuel: int | None = None) -> object:
        if checked:
            raise UsageError("beartype guards the machine zinc only, and this is static-krivine")
        module = ModuleType("certificate")
        exec(compile(self.text, "<certificate>", "exec"), vars(module))
        return embedding.run(module.code, fuel=fuel)


class _Emitter:
    def __init__(self, typing: StaticTyping) -> None:
        self.judgements = typing.judgements
        self.variables = {i: f"c{n}" for n, i in enumerate(typing.judgements)}
        self.spelling = Spelling()
        self.evidence: list[str] = []
        self._arrows: dict[Arrow, Spelt] = {}
        self._envs: dict[Env[SpineType] | None, Spelt] = {None: Spelt("Nil")}
        self._stacks: dict[Types, Spelt] = {None: Spelt("Nil")}
        self._splits: dict[tuple[Spelt, Spelt], str] = {}
        self._weight = 0

    def statement(self, i: c.Code) -> str:
        env, spine, local, type_ = self.judgements[i]
        try:
            indices = self.env(env), self.stack(spine), self.stack(local), self.type(type_)
            annotation = self.annotation("Code", *indices)
            combinator, operands = self.combinator(i)
        except LimitError as error:
            raise error.at(i.span) from None
        following = [] if isinstance(i, c.Return) else [*c.blocks(i), i.next]
        call = self.call(combinator, *operands, *[self.variables[k] for k in following])
        place = f"{i.span.line}:{i.span.column} " if i.span else ""
        return f"{self.variables[i]}: {annotation} = {call}  # {place}{_comment(c.label(i))}"

    def combinator(self, i: c.Code) -> tuple[str, list[str]]:
        """The function to call, and its arguments before the blocks and the rest of the code."""
        env, _, local, _ = self.judgements[i]
        match i:
            case c.Return():
                return "ret", []
            case c.Push() | c.MkCls():
                return c.label(i).lower(), []
            case c.Acc(x):
                return "acc", [f"lambda env: env{'.tail' * self.distance(env, x)}.head"]
            case c.Grab() | c.Rec():
                return type(i).__name__.lower(), [self.env(self.judgements[i.next].env).text]
            case c.Install():
                taken = local.top.spine if local and isinstance(local.top, Arrow) else ()
                return "install", [self.split(stack(taken), self.judgements[i.next].spine)[0]]
            case c.If():
                return "if_", [self.split(stack(i.spine), self.judgements[i.next].spine)[0]]
            case c.Const(value):
                return "bool_" if isinstance(value, bool) else "int_", [repr(value)]
            case c.Prim(primitive):
                return primitive.name, []
            case c.Reduce() | c.Branch():
                raise AssertionError("Fig. 6 gives no judgement to the dynamic machine's code")
            case _:
                assert_never(i)

    def type(self, type_: SpineType) -> Spelt:
        if isinstance(type_, TCon):
            return Spelt(type_.name)
        if type_ not in self._arrows:
            whole = self.applied("Closure", self.stack(stack(type_.spine)), self.type(type_.result))
            name = f"Fun{len(self._arrows) + 1}"
            self._arrows[type_] = Spelt(name, whole.size, whole.depth)
            self.spelling.declarations.append(f"{name} = {whole.text}")
        return self._arrows[type_]

    def stack(self, types: Types) -> Spelt:
        if types is not None and types not in self._stacks:
            self._stacks[types] = self.applied("Cons", self.type(types.top), self.stack(types.rest))
        return self._stacks[types]

    def env(self, env: Env[SpineType] | None) -> Spelt:
        """A class names each environment, so that no annotation grows with their length."""
        if env is not None and env not in self._envs:
            base = self.applied("Cons", self.type(env.meaning), self.env(env.rest)).text
            name = f"Env{len(self._envs)}"
            self._envs[env] = Spelt(name)
            self.spelling.declarations.append(f"class {name}({base}): ...  # {_comment(env.name)}")
        return self._envs[env]

    def split(self, taken: Types, rest: Types) -> tuple[str, Spelt]:
        """The variable that holds the evidence for taken·rest, and that spine."""
        parts = self.stack(taken), self.stack(rest)
        if taken is None:
            whole, evidence = parts[1], self.call("take_none")
        else:
            shorter, whole = self.split(taken.rest, rest)
            whole = self.applied("Cons", self.type(taken.top), whole)
            evidence = self.call("take", shorter)
        if parts not in self._splits:
            self._splits[parts] = name = f"s{len(self._splits)}"
            self.evidence.append(f"{name}: {self.annotation('Split', *parts, whole)} = {evidence}")
        return self._splits[parts], whole

    def distance(self, env: Env[SpineType] | None, name: str) -> int:
        """How many bindings are newer than the name's: all of them, if it has none."""
        distance = 0
        for bound, _ in bindings(env):
            if bound == name:
                break
            if (distance := distance + 1) > REACH:
                raise _past(f"{REACH:,} bindings between a variable and its binder")
        self.weigh(distance * _WEIGHT_OF_A_STEP)
        return distance

    def annotation(self, name: str, *indices: Spelt) -> str:
        self.weigh(sum(index.size * index.depth for index in indices))
        return f"{self.spelling.imported(name)}[{', '.join(index.text for index in indices)}]"

    def weigh(self, weight: int) -> None:
        self._weight += weight
        if self._weight > WEIGHT:
            raise _past(f"{WEIGHT:,} for the weight of its types and of the paths to its variables")

    def applied(self, name: str, *args: Spelt) -> Spelt:
        return self.spelling.applied(self.spelling.imported(name), list(args))

    def call(self, name: str, *arguments: str) -> str:
        return f"{self.spelling.imported(name)}({', '.join(arguments)})"


def _comment(text: str) -> str:
    return ascii(shorten(text, 60))[1:-1]


def _past(limit: str) -> LimitError:
    return LimitError(f"the static machine's module is past its size limit of {limit}")
