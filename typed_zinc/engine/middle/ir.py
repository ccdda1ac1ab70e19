"""What is left of ZINC code once its stacks have been run: variables, functions and jumps.

A `Body` is a list of steps and an end. Every variable is bound once, and every operand is an
atom. An end names the `Label` that receives its result, so a call is a tail call exactly when its
label is the exit of the function that it is in. Each node's `args` are the atoms that it reads.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.primitives import Primitive, type_of
from typed_zinc.core.source import Span
from typed_zinc.core.types import TCon, Type, head
from typed_zinc.core.values import Scalar

GATHERED: Final = TCon("<gathered>")
"""The type of a plain tuple, in which a function gathers variables for those far within it."""


class Var:
    """A variable, with what is known of its value where it is bound."""

    __slots__ = ("function", "hint", "level", "made", "type")

    def __init__(self, type_: Type, level: int = 0) -> None:
        self.type = type_
        self.level = level
        """How many functions enclose the binding in the ZINC code."""
        self.hint = ""
        """The name of the global slot that holds the value, if one does."""
        self.function: Function | None = None
        self.made: Build | None = None


class Lit(NamedTuple):
    value: Scalar

    @property
    def type(self) -> Type:
        return type_of(self.value)


Atom: TypeAlias = Var | Lit


class Label:
    """A place to jump to, which binds its parameters."""

    __slots__ = ("params",)

    def __init__(self, params: Sequence[Var]) -> None:
        self.params = params


class Body:
    __slots__ = ("end", "steps")
    end: End

    def __init__(self, steps: list[Step], end: End | None = None) -> None:
        self.steps = steps
        if end is not None:
            self.end = end


class Function:
    """A function of all its `params` at once. `var` is the function as a value."""

    __slots__ = ("body", "exit", "params", "type", "var")

    def __init__(self, var: Var, params: Sequence[Var]) -> None:
        var.function = self
        self.var = var
        self.params = params
        self.type = var.type
        self.exit = Label([Var(applied(var.type, len(params)))])
        self.body = Body([])


class Mutable(Constructor):
    """That of a record which has fields that change. Only `fields` makes one."""


# Steps.


class Compute(NamedTuple):
    """var = primitive(args), where `type` is that of the first operand."""

    var: Var
    primitive: str
    args: Sequence[Atom]
    type: Type
    span: Span | None


class Supplied(NamedTuple):
    """var = primitive(args), for a user's Python function"""

    var: Var
    primitive: Primitive
    args: Sequence[Atom]
    span: Span | None


class Copy(NamedTuple):
    """var = args[0]"""

    var: Var
    args: Sequence[Atom]


class Build(NamedTuple):
    """var = constructor(args), or a plain tuple if there is no constructor."""

    var: Var
    constructor: Constructor | None
    args: Sequence[Atom]


class Test(NamedTuple):
    """var = whether the constructor built args[0], or with none, whether it is not `None`"""

    var: Var
    constructor: Constructor | None
    args: Sequence[Atom]


class Unpack(NamedTuple):
    """constructor(fields) = args[0]"""

    fields: Sequence[Var]
    constructor: Constructor
    args: Sequence[Atom]


class Project(NamedTuple):
    """var = one field of args[0], which the constructor built"""

    var: Var
    constructor: Constructor
    field: int
    args: Sequence[Atom]


class Update(NamedTuple):
    """one field of args[0] = args[1]"""

    constructor: Mutable
    field: int
    args: Sequence[Atom]


class Reach(NamedTuple):
    """var = a field of the tuple that lies `hops` first fields away from args[0]"""

    var: Var
    hops: int
    field: int
    args: Sequence[Atom]


class Load(NamedTuple):
    """var = a global slot that may be unset, or set more than once"""

    var: Var
    slot: str
    span: Span | None
    args: Sequence[Atom] = ()


class Store(NamedTuple):
    """slot = args[0]"""

    slot: str
    args: Sequence[Atom]


class Define(NamedTuple):
    """A function, to which `arity` may add one that stands for it as a value."""

    functions: list[Function]
    args: Sequence[Atom] = ()


class Block(NamedTuple):
    """Run the body. The steps after this one are the label's code."""

    label: Label
    body: Body
    args: Sequence[Atom] = ()


class Attempt(NamedTuple):
    """A `Block` that also binds `var`: to what the body raised, or else to `None`."""

    label: Label
    body: Body
    var: Var
    args: Sequence[Atom] = ()


# Ends.


class Jump(NamedTuple):
    label: Label
    args: Sequence[Atom]


class Call(NamedTuple):
    """Pass callee(args) to the label. `type` is the callee's."""

    label: Label
    callee: Function | Var
    args: Sequence[Atom]
    type: Type
    span: Span | None


class If(NamedTuple):
    args: Sequence[Atom]
    yes: Body
    no: Body


class Loop(NamedTuple):
    """Jump to the label, whose code is the body."""

    label: Label
    args: Sequence[Atom]
    body: Body


class Raise(NamedTuple):
    args: Sequence[Atom]
    span: Span | None


Step: TypeAlias = (Compute | Supplied | Copy | Build | Test | Unpack | Project | Reach) | (
    Update | Load | Store | Define | Block | Attempt
)
End: TypeAlias = Jump | Call | If | Loop | Raise
Node: TypeAlias = Step | End


def bodies(body: Body) -> Iterator[Body]:
    """A body and those within it, not those of the functions that it defines."""
    pending = [body]
    while pending:
        body = pending.pop()
        pending += [step.body for step in body.steps if isinstance(step, (Block, Attempt))]
        if isinstance(end := body.end, If):
            pending += (end.no, end.yes)
        elif isinstance(end, Loop):
            pending.append(end.body)
        yield body


def within(node: Node) -> Sequence[Body]:
    """The bodies just within a node, those of the functions that it defines too."""
    if isinstance(node, (Block, Attempt, Loop)):
        return (node.body,)
    if isinstance(node, Define):
        return [function.body for function in node.functions]
    return (node.yes, node.no) if isinstance(node, If) else ()


def nodes_by_function(main: Function) -> dict[Function, list[Node]]:
    """The steps and ends of every function, each function before those that it defines."""
    found: dict[Function, list[Node]] = {}
    functions = [main]
    for function in functions:
        nodes = found[function] = []
        for body in bodies(function.body):
            nodes += body.steps
            nodes.append(body.end)
        for node in nodes:
            if isinstance(node, Define):
                functions += node.functions
    return found


def reads(node: Node) -> list[Var]:
    """The variables whose values a node needs. To call a known function is not to read it."""
    found = [arg for arg in node.args if isinstance(arg, Var)]
    if isinstance(node, Call) and isinstance(node.callee, Var):
        found.append(node.callee)
    return found


def binds(node: Node) -> Sequence[Var]:
    if isinstance(node, (Compute, Supplied, Copy, Build, Test, Project, Reach, Load)):
        return (node.var,)
    match node:
        case Unpack():
            return node.fields
        case Block() | Loop():
            return node.label.params
        case Attempt():
            return (*node.label.params, node.var)
        case Define():
            return [function.var for function in node.functions]
        case _:
            return ()


def applied(type_: Type, count: int) -> Type:
    """The type of a function's result after `count` arguments."""
    for _ in range(count):
        type_ = head(type_)
        assert isinstance(type_, TCon)
        type_ = type_.args[1]
    return head(type_)


def parameters(type_: Type, count: int, level: int = 0) -> list[Var]:
    """New variables for the first `count` arguments of a function of this type."""
    params = []
    for _ in range(count):
        type_ = head(type_)
        assert isinstance(type_, TCon)
        argument, type_ = type_.args
        params.append(Var(argument, level))
    return params
