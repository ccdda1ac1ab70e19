"""Static code as a Python module, in which mypy checks one annotated statement per instruction.

The annotations are the judgements of Fig. 6, and no error is planted where a rule fails.
"""

from __future__ import annotations

from types import ModuleType
from typing import Final, NamedTuple, assert_never

from typed_zinc.certify import Certificate, Line
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import LimitError, UsageError
from typed_zinc.core.predefined import LIST
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon
from typed_zinc.machines.environment import Env, bindings
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine import embedding
from typed_zinc.machines.spine.compiler import compile_static
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import StaticTyping
from typed_zinc.machines.spine.types import Arrow, SpineType, Types
from typed_zinc.machines.spine.values import depth_of
from typed_zinc.program import Program

REACH: Final = 1_000
"""How many newer bindings may lie between a variable and its binder. mypy recurses on each."""

WEIGHT: Final = 5_000_000
"""What mypy's time follows: nodes × depth for each type in an annotation, and the paths' steps."""

TYPE_NODES: Final = 2_000
"""The size of one type. mypy's time grows with its square."""

TYPE_DEPTH: Final = 400
"""How deep one type may nest. mypy recurses on it."""

_WEIGHT_OF_A_STEP: Final = 25

_DEEPEST_INLINE: Final = 12
"""Each deeper type gets an alias, since Python's parser would stop at 200 brackets."""

_NAMED_EVERY: Final = 8
"""A class names each local stack whose depth is a multiple of this, to keep the types short."""

_HEADER: Final = '''\
"""Typed code of the static Krivine machine, emitted by typed_zinc. `code` is the program.

Each statement is one instruction, annotated Code[environment, spine, local stack, type] and
followed by its place in the source. An instruction holds the code after it, so read upward.
"""
'''


class Spelt(NamedTuple):
    """A Python type, with the size and depth that a checker sees behind any aliases."""

    text: str
    size: int = 1
    depth: int = 0


def certify(program: Program) -> Certificate:
    """The module of a `.lam` program. Without a type there is no code, and it is refused."""
    derivation = derivation_of(program)
    typing = StaticTyping(compile_static(derivation), derivation.conclusion.type)
    return certify_typing(typing, program.source.name)


@deep
def certify_typing(typing: StaticTyping, name: str) -> Certificate:
    """The module of static code, whether it is well typed or not."""
    emitter = _Emitter(typing)
    statements = {i: emitter.statements(i) for i in typing.judgements}
    imports = [f"    {used}," for used in sorted(emitter.imports)]
    lines = [*_HEADER.splitlines(), "", f"from {embedding.__name__} import (", *imports, ")", ""]
    for section in (emitter.declarations, emitter.evidence):
        lines += [*section, ""] if section else []
    places = {}
    for i, (before, statement, after) in reversed(statements.items()):
        lines += [*before, statement]
        agreed = f"the checker refuses {shorten(c.label(i), 60)}, though Fig. 6 accepts it"
        places[len(lines)] = Line(emitter.variables[i], i.span, typing.faults.get(i, agreed))
        lines += after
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
        self.imports = {"Code", "Nil", "main"}
        self.declarations: list[str] = []
        self.evidence: list[str] = []
        self._aliases: dict[SpineType, Spelt] = {}
        self._envs: dict[Env[SpineType] | None, Spelt] = {None: Spelt("Nil")}
        self._stacks: dict[Types, Spelt] = {None: Spelt("Nil")}
        self._locals: dict[Types, Spelt] = {None: Spelt("Nil")}
        self._splits: dict[tuple[Spelt, Spelt], str] = {}
        self._long: dict[str, str] = {}
        self._weight = 0

    def statements(self, i: c.Code) -> tuple[list[str], str, list[str]]:
        """The instruction's statement, between those that open any name that hides its operands."""
        try:
            return self._statements(i)
        except LimitError as error:
            raise error.at(i.span) from None

    def _statements(self, i: c.Code) -> tuple[list[str], str, list[str]]:
        variable, local = self.variables[i], self.judgements[i].local
        combinator, operands = self.combinator(i)
        operands += [self.variables[block] for block in c.blocks(i)]
        popped = min(_operands(i), depth_of(local))
        before, after = [], []
        if not isinstance(i, c.Return):
            k, left = self.variables[i.next], self.judgements[i.next].local
            pushed = depth_of(left) - depth_of(local) + popped
            if (named := self.local(left)) != (opened := self.opened(left, pushed)):
                view = self.call("respell", f"lambda s: {named.text}(s.head, s.tail)", k)
                k = f"{k}_in"
                before.append(f"{k}: {self.code(i.next, opened)} = {view}")
            operands.append(k)
        if (named := self.local(local)) != (opened := self.opened(local, popped)):
            view = self.call("respell", "lambda s: Cons(s.head, s.tail)", f"{variable}_out")
            after.append(f"{variable}: {self.code(i, named)} = {view}")
            variable += "_out"
        place = f"{i.span.line}:{i.span.column} " if i.span else ""
        statement = f"{variable}: {self.code(i, opened)} = {self.call(combinator, *operands)}"
        return before, f"{statement}  # {place}{_comment(c.label(i))}", after

    def code(self, i: c.Code, local: Spelt) -> str:
        env, spine, _, type_ = self.judgements[i]
        return self.annotation("Code", self.env(env), self.stack(spine), local, self.type(type_))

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
                return "install", [self.split(Chain.of(taken), self.judgements[i.next].spine)[0]]
            case c.If():
                return "if_", [self.split(Chain.of(i.spine), self.judgements[i.next].spine)[0]]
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
        if type_ not in self._aliases:
            if isinstance(type_, Arrow):
                spine = self.stack(Chain.of(type_.spine))
                stem, whole = "Fun", self.applied("Closure", spine, self.type(type_.result))
            else:
                stem = "List" if type_.name == LIST.name else "Pair"
                whole = self.applied(stem, *[self.type(arg) for arg in type_.args])
            name = f"{stem}{len(self._aliases) + 1}"
            self._aliases[type_] = Spelt(name, whole.size, whole.depth)
            self.declarations.append(f"{name} = {whole.text}")
        return self._aliases[type_]

    def stack(self, types: Types) -> Spelt:
        if types is not None and types not in self._stacks:
            self._stacks[types] = self.applied("Cons", self.type(types.top), self.stack(types.rest))
        return self._stacks[types]

    def local(self, types: Types) -> Spelt:
        if types is not None and types not in self._locals:
            spelt = self.opened(types, 1)
            if types.depth % _NAMED_EVERY == 0:
                name = f"Local{len(self._locals)}"
                self.declarations.append(f"class {name}({spelt.text}): ...")
                spelt = Spelt(name)
            self._locals[types] = spelt
        return self._locals[types]

    def opened(self, types: Types, count: int) -> Spelt:
        """A local stack with its first `count` types spelt out."""
        if types is None or count == 0:
            return self.local(types)
        return self.applied("Cons", self.type(types.top), self.opened(types.rest, count - 1))

    def env(self, env: Env[SpineType] | None) -> Spelt:
        """A class names each environment, so that no annotation grows with their length."""
        if env is not None and env not in self._envs:
            base = self.applied("Cons", self.type(env.meaning), self.env(env.rest)).text
            name = f"Env{len(self._envs)}"
            self._envs[env] = Spelt(name)
            self.declarations.append(f"class {name}({base}): ...  # {_comment(env.name)}")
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
        return f"{self.imported(name)}[{', '.join(index.text for index in indices)}]"

    def weigh(self, weight: int) -> None:
        self._weight += weight
        if self._weight > WEIGHT:
            raise _past(f"{WEIGHT:,} for the weight of its types and of the paths to its variables")

    def applied(self, name: str, *args: Spelt) -> Spelt:
        text = f"{self.imported(name)}[{', '.join([arg.text for arg in args])}]"
        size, depth = 1 + sum([arg.size for arg in args]), 1 + max([arg.depth for arg in args])
        if size > TYPE_NODES or depth > TYPE_DEPTH:
            raise _past(f"{TYPE_NODES:,} nodes, {TYPE_DEPTH} deep, for one type")
        if depth > _DEEPEST_INLINE and text not in self._long:
            self._long[text] = f"Long{len(self._long) + 1}"
            self.declarations.append(f"{self._long[text]} = {text}")
        return Spelt(self._long.get(text, text), size, depth)

    def imported(self, name: str) -> str:
        self.imports.add(name)
        return name

    def call(self, name: str, *arguments: str) -> str:
        return f"{self.imported(name)}({', '.join(arguments)})"


def _operands(i: c.Code) -> int:
    """How many values an instruction takes from the local stack."""
    if isinstance(i, c.Prim):
        return len(i.primitive.operands)
    return int(isinstance(i, c.Push | c.Install | c.If))


def _comment(text: str) -> str:
    return ascii(shorten(text, 60))[1:-1]


def _past(limit: str) -> LimitError:
    return LimitError(f"the static machine's module is past its size limit of {limit}")
