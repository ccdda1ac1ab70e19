"""ZINC code as a person would write it in Python, in several spellings.

Data types are generic classes, every primitive is the user's own function, and `Let`, `Drop` and
`Add` may be the user's own instructions. Nothing here is shared with the emitter.
"""

import sys
from typing import NamedTuple

from typed_zinc.core.types import TVar, ground, head
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import infer


class Spelling(NamedTuple):
    notation: str
    """`chain` or `steps` of the forward notation; `statements` or a `function` of combinators."""
    annotations: str
    """`plain`, `postponed`, `quoted`, `aliased`, or Python 3.12's `parameters`."""
    primitives: str
    """`decorated`, `wrapped`, `objects` or `generic`."""
    bare: bool
    """Whether generic constructors go without their arguments, where the stack gives them."""
    own_instructions: bool


SPELLINGS = [
    Spelling("chain", "plain", "decorated", bare=True, own_instructions=False),
    Spelling("steps", "quoted", "objects", bare=False, own_instructions=True),
    Spelling("statements", "aliased", "generic", bare=True, own_instructions=True),
    Spelling("function", "postponed", "wrapped", bare=False, own_instructions=False),
    *[Spelling("chain", "parameters", "generic", True, True)] * (sys.version_info >= (3, 12)),
]

TYPES = {"unit": "None", "char": "str", "string": "bytes", "ref": "Ref", "exn": "Exn", "->": "Fn"}
CONSTANTS = {int: "int_", bool: "bool_", str: "char", bytes: "string", float: "float_"}
STANDARD = {"Division_by_zero": "DivisionByZero", "Failure": "Failure"}
BODIES = {"deref": "a.contents", "ref": "Ref(a)", "lt": "a < b"}
GENERIC = ("equal", "compare", "ref", "deref", "assign")

INSTRUCTIONS = {
    z.Let: ("Bind", "Cons[A, L]", "Cons[A, E], L", "Cons(local.head, env), local.tail"),
    z.Drop: ("Forget", "Cons[A, L]", "E, L", "env, local.tail"),
    z.Add: (
        "Plus",
        "Cons[int, Cons[int, L]]",
        "E, Cons[int, L]",
        "env, Cons(Con(local.head.value + local.tail.head.value), local.tail.tail)",
    ),
}
INSTRUCTION = """\
class {0}{parameters}(Code[E, {1}, T]):
    def __init__(self, k: {q}Code[{2}, T]{q}) -> None:
        self.k = k
    def step{dump}(self, env: E, local: {q}{1}{q}, spine: {q}SpineStk[T, D]{q}, dump: D) -> State:
        return At(self.k, {3}, spine, dump)"""


class Writer:
    """`text` is the module, and `instructions` says which instruction each line holds."""

    def __init__(self, unit, spelling):
        self.spelling, self.typing = spelling, infer(unit)
        self.quote = '"' * (spelling.annotations == "quoted")
        self.new = spelling.annotations == "parameters"
        self.declared, self.body, self.names = {}, [], {}
        if spelling.notation in ("chain", "steps"):
            self.forward(unit.block)
        else:
            self.combinators(unit.block)
        lines = ["from __future__ import annotations"] * (spelling.annotations == "postponed")
        lines += [
            "from collections.abc import Callable",
            "from typing import Generic, TypeAlias, TypeVar",
            "from typed_zinc import *",
            "from typed_zinc.core import ops",
            "from typed_zinc.embedding import At, State",
            "from typed_zinc.forward import *",
            *[f"{name} = TypeVar({name!r})" for name in "ADELTXY" if not self.new],
            *"\n".join(self.declared.values()).split("\n"),
        ]
        self.instructions = {len(lines) + n: i for n, (_, i) in enumerate(self.body, 1)}
        self.text = "\n".join([*lines, *[line for line, _ in self.body], ""])

    def declare(self, key, prefix, declaration):
        """The name of something that `declaration(name)` defines at its first use."""
        if key not in self.names:
            self.names[key] = name = prefix.format(len(self.names))
            self.declared[name] = declaration(name)
        return self.names[key]

    def type(self, type_, variables=None):
        type_ = head(type_) if variables else ground(type_)
        if isinstance(type_, TVar):
            return variables[type_]
        name = TYPES.get(type_.name, type_.name)
        if type_.name in ("list", "pair", "shape"):
            names = ", ".join("XY"[: len(type_.args)])
            heading = f"[{names}](Data)" if self.new else f"(Data, Generic[{names}])"
            heading = heading if names else "(Data)"
            name = self.declare(name, name.title(), lambda name: f"class {name}{heading}: ...")
        arguments = ", ".join([self.type(argument, variables) for argument in type_.args])
        text = f"{name}[{arguments}]" if arguments else name
        if arguments and not variables and self.spelling.annotations == "aliased":
            return self.declare(text, "Alias{}", lambda name: f"{name}: TypeAlias = {text}")
        return text

    def stack(self, types, variables=None):
        texts = [self.type(type_, variables) for type_ in types or ()]
        return "".join([f"Cons[{text}, " for text in texts]) + "Nil" + "]" * len(texts)

    def constructor(self, i):
        constructor, instance = i.constructor, ground(self.typing.instances[i])
        variables = dict(zip(constructor.datatype.params, "XY", strict=False))

        def declaration(name):
            owner = self.type(constructor.datatype.type, variables)
            fields = self.stack(constructor.fields, variables)
            if self.quote and not variables:
                fields = f'"{fields}"'
            name += f"[{', '.join(variables.values())}]" * bool(self.new and variables)
            labels = f"name={constructor.name!r}, rank={constructor.rank}"
            return f"class {name}(Constructor[{owner}, {fields}], {labels}): ..."

        name = STANDARD.get(constructor.name) or self.declare(constructor, "K{}", declaration)
        given = constructor.fields or not isinstance(i, z.Make)
        if not instance.args or (self.spelling.bare and given):
            return name
        return f"{name}[{', '.join([self.type(argument) for argument in instance.args])}]"

    def primitive(self, i):
        function, style = i.primitive.name, self.spelling.primitives
        *operands, result = types = [self.type(type_) for type_ in self.typing.signatures[i]]
        names, q = "ab"[: len(operands)], self.quote
        parameters = ", ".join([f"{x}: {q}{t}{q}" for x, t in zip(names, operands, strict=True)])
        body = BODIES.get(function) or f"ops.{function}({', '.join(names)})"
        rest = f"{parameters}) -> {q}{result}{q}: return {body}"

        def declaration(name):
            if style == "generic" and function in GENERIC:
                instance = f"Callable[[{', '.join(operands)}], {result}]"
                return f"_{name}: {instance} = ops.{function}\n{name} = primitive(_{name})"
            if style == "objects":
                return (
                    f"class _{name}:\n    def __call__(self, {rest}\n{name} = primitive(_{name}())"
                )
            if style == "wrapped":
                return f"def _{name}({rest}\n{name} = primitive(_{name})"
            return f"@primitive\ndef {name}({rest}"

        return self.declare((function, *types), function + "{}", declaration)

    def slot(self, i):
        type_ = self.type(self.typing.globals[i.name])
        return self.declare(("g", i.name), "g{}", lambda g: f"{g} = Global[{type_}]({i.name!r})")

    def own(self, i):
        """The user's own combinator for an instruction, if there is one."""
        if isinstance(i, z.Prim):
            return self.primitive(i)
        if not self.spelling.own_instructions or type(i) not in INSTRUCTIONS:
            return None
        parts = INSTRUCTIONS[type(i)]
        parameters = "[E, L, T]" if isinstance(i, z.Add) else "[E, A, L, T]"
        new = {"parameters": parameters * self.new, "dump": "[D]" * self.new, "q": self.quote}
        return self.declare(type(i), parts[0], lambda _: INSTRUCTION.format(*parts, **new))

    def operands(self, i):
        match i:
            case z.Access(index):
                return [str(index)]
            case z.Const(value):
                return [ascii(value)]
            case z.SetGlobal() | z.GetGlobal():
                return [self.slot(i)]
            case z.Make() | z.Case() | z.Open():
                return [self.constructor(i)]
            case z.Field(_, index):
                return [self.constructor(i), str(index)]
        return []

    def forward(self, block):
        start = f"begin({self.type(self.typing.judgements[block[0]].type)})"
        words = list(self.words(block))
        if self.spelling.notation == "chain":
            chain = [(f"    >> {word}", i) for word, i in words]
            self.body = [(f"code = ({start}", None), *chain, (")", None)]
        else:
            steps = [(f"b{n + 1} = b{n} >> {word}", i) for n, (word, i) in enumerate(words)]
            self.body = [(f"b0 = {start}", None), *steps, (f"code = b{len(words)}", None)]

    def words(self, block):
        for i in block:
            name, operands = type(i).__name__, self.operands(i)
            if isinstance(i, z.Reduce | z.Rec | z.Try):
                operands = [self.type(self.typing.judgements[i.block[0]].type)]
            if isinstance(i, z.Const) and type(i.value) is int:
                name = "Int"
            if own := self.own(i):
                name, operands = "word", [own]
            yield name + f"({', '.join(operands)})" * bool(operands), i
            for inner in z.blocks_of(i):
                yield from self.words(inner)

    def combinators(self, block):
        first = self.statements(block)
        if self.spelling.notation == "statements":
            self.body.append((f"code = {first}", None))
            return
        heading = f"def build() -> {self.judgement(block[0])}:"
        inner = [(f"    {line}", i) for line, i in [*self.body, (f"return {first}", None)]]
        self.body = [(heading, None), *inner, ("code = build()", None)]

    def judgement(self, i):
        env, local, type_ = self.typing.judgements[i]
        return f"Code[{self.stack(env)}, {self.stack(local)}, {self.type(type_)}]"

    def statements(self, block):
        following = []
        for i in reversed(block):
            name = (
                type(i).__name__.lower().replace("etglobal", "et_global").replace("return", "ret")
            )
            name += "_" * isinstance(i, z.Open | z.Try | z.Raise | z.Field)
            operands = self.operands(i)
            if isinstance(i, z.Const):
                name, operands = (
                    ("unit", []) if i.value is None else (CONSTANTS[type(i.value)], operands)
                )
            operands += [*[self.statements(inner) for inner in z.blocks_of(i)], *following]
            following = [f"k{len(self.body)}"]
            call = f"{self.own(i) or name}({', '.join(operands)})"
            self.body.append((f"{following[0]}: {self.judgement(i)} = {call}", i))
        return following[0]
