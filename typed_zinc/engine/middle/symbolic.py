"""Run the machine at translation time, on atoms in place of values.

The environment, the local stack and the spine hold atoms, so `Access`, `Push`, `Let`, `Drop` and a
`Grab` that finds its argument leave nothing behind. Within a body the spine is known, as in Choi
and Ohori's static machine: a `Grab` that finds it empty begins a function, and a `Return` that
finds it full is a call with all of it. No mark is ever tested.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice, takewhile
from typing import Final, TypeAlias, assert_never

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS, Constructor
from typed_zinc.core.source import Span
from typed_zinc.core.types import BOOL, EXN, INT, UNIT, Type, head
from typed_zinc.core.values import PrimitiveError
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Body, Function, Label, Lit, Var
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import Slots, Typing

MOST_PARAMS: Final = 20
"""A longer run of `Grab` is several functions. Python passes over 30 arguments through C."""

_INLINED_SIZE: Final = 32
"""A function of at most this many instructions is run in place of a call of it."""

_INLINED_CALLS: Final = 4
"""How many calls may be replaced on behalf of one call in the code."""

_FAR: Final = 32
"""At every such depth of functions, outer variables are gathered in a tuple, so that the closures
of a deep nest do not each copy them all."""

_Stack: TypeAlias = "tuple[Atom, _Stack] | None"


def _stack(atoms: Sequence[Atom], rest: _Stack = None) -> _Stack:
    for atom in reversed(atoms):
        rest = (atom, rest)
    return rest


def _pop(stack: _Stack, count: int = -1) -> tuple[list[Atom], _Stack]:
    """The top `count` atoms, or all, and what lies beneath."""
    atoms: list[Atom] = []
    while stack is not None and len(atoms) != count:
        atom, stack = stack
        atoms.append(atom)
    return atoms, stack


def _top(stack: _Stack) -> Var:
    """The top of a stack that holds a constructed value there, which no literal is."""
    assert stack is not None and isinstance(stack[0], Var)
    return stack[0]


class _Machine:
    def __init__(self, typing: Typing) -> None:
        self.typing = typing
        self.judgements = typing.judgements
        self.env: dict[Slots | None, Atom] = {}
        """The atom of each slot. The typing gives every binder its own `Slots`."""
        self.sets = Counter(i.name for i in self.judgements if isinstance(i, z.SetGlobal))
        self.globals: dict[str, Atom] = {}
        """The slots that are set once, and surely before the present code runs."""
        self.small: dict[Function, z.Block] = {}
        self.running: set[Function] = set()
        self.inlined = 0
        self.level = 0
        self.records: list[tuple[Var, list[Atom]]] = []

    def run(
        self, block: z.Block, body: Body, label: Label, local: _Stack, spine: _Stack, start: int = 0
    ) -> None:
        """Translate `block[start:]` into the body, and have it pass its result to the label."""
        known = len(self.globals)
        refused: defaultdict[Var, set[Constructor]] = defaultdict(set)
        for at in range(start, len(block)):
            match i := block[at]:
                case z.Access(index):
                    env = self.judgements[i].env
                    local = (self.near(self.env[env and env.drop(index)], body), local)
                case z.Const(value):
                    atom: Atom = Lit(value)
                    if isinstance(value, bytes | float):  # These have an identity.
                        body.steps.append(ir.Copy(atom := self.var(atom.type), [Lit(value)]))
                    local = (atom, local)
                case z.Push():
                    [atom], local = _pop(local, 1)
                    spine = (atom, spine)
                case z.Return():
                    [atom], _ = _pop(local, 1)
                    self.apply(atom, _pop(spine)[0], body, label, self.judgements[i].type, i.span)
                case z.Grab():
                    if spine is None:
                        function = self.declare(block, at)
                        body.steps.append(ir.Define([function]))
                        self.define(function, block, at)
                        body.end = ir.Jump(label, [function.var])
                        break
                    self.env[self.judgements[block[at + 1]].env], spine = spine
                case z.Let():
                    [self.env[self.judgements[block[at + 1]].env]], local = _pop(local, 1)
                case z.Drop():
                    _, local = _pop(local, 1)
                case z.Reduce():
                    local = (self.reduce(block, at, i.block, body), local)
                case z.Add():
                    args, local = _pop(local, 2)
                    body.steps.append(ir.Compute(var := self.var(INT), "add", args, INT, i.span))
                    local = (var, local)
                case z.Prim(primitive):
                    args, local = _pop(local, len(primitive.operands))
                    before, after = self.judgements[i].local, self.judgements[block[at + 1]].local
                    assert after is not None
                    var = self.var(after.top)
                    if primitive.standard and before is not None:
                        body.steps.append(ir.Compute(var, primitive.name, args, before.top, i.span))
                    else:
                        body.steps.append(ir.Supplied(var, primitive, args, i.span))
                    local = (Lit(None) if head(after.top) is UNIT else var, local)
                case z.Branch():
                    args, local = _pop(local, 1)
                    body.end = end = ir.If(args, Body([]), Body([]))
                    self.run(i.block, end.yes, label, local, spine)
                    body = end.no
                case z.Rec():
                    self.rec(i.block, body)
                case z.SetGlobal(name):
                    [atom], local = _pop(local, 1)
                    body.steps.append(ir.Store(name, [atom]))
                    self.remember(name, atom)
                case z.GetGlobal(name):
                    if name in self.globals:
                        local = (self.globals[name], local)
                    else:
                        var = self.var(self.typing.globals[name])
                        body.steps.append(ir.Load(var, name, i.span))
                        local = (var, local)
                case z.Make(constructor):
                    type_ = self.typing.instances[i]
                    local = (self.build(constructor, _pop(local)[0], type_, body), None)
                case z.Case(constructor):
                    subject = _top(local)
                    yes, no = self.split(subject, constructor, refused[subject], body)
                    if yes is not None:
                        fields = self.fields(subject, constructor, i.block[0], yes)
                        self.run(i.block, yes, label, fields, spine)
                    if no is None:
                        break
                    refused[subject].add(constructor)
                    body = no
                case z.Open() | z.Field():
                    subject, constructor = _top(local), i.constructor
                    yes, no = self.split(subject, constructor, refused[subject], body)
                    if no is not None:
                        self.fail_to_open(no, i.span)
                    if yes is None:
                        break
                    body, following = yes, block[at + 1]
                    if isinstance(i, z.Field):
                        local = (self.field(subject, i, following, body), _pop(local, 1)[1])
                    else:
                        local = self.fields(subject, constructor, following, body)
                case z.Try():
                    attempt = ir.Attempt(self.label(i.block), Body([]), self.var(EXN))
                    self.run(i.block, attempt.body, attempt.label, None, None)
                    raised = self.var(BOOL)
                    body.steps += [attempt, ir.Test(raised, None, [attempt.var])]
                    body.end = end = ir.If([raised], Body([]), Body([]))
                    self.run(i.handler, end.yes, label, (attempt.var, local), spine)
                    body, local = end.no, (attempt.label.params[0], local)
                case z.Raise():
                    body.end = ir.Raise(_pop(local, 1)[0], i.span)
                case _:
                    assert_never(i)
        while len(self.globals) > known:
            self.globals.popitem()

    def reduce(self, outer: z.Block, at: int, block: z.Block, body: Body) -> Atom:
        """The value of the block of `outer[at]`, a `Reduce`."""
        slot = _defined_slot(outer, at)
        if slot is not None and self.is_constant(slot):
            if slot not in self.globals:
                # No code runs within a row of definitions, so each may count on the later ones.
                while (later := _defined_slot(outer, at)) is not None and self.is_constant(later):
                    self.remember(later, self.declare(z.blocks_of(outer[at])[0], 0, later).var)
                    at += 2
            var = self.globals[slot]
            assert isinstance(var, Var) and var.function is not None
            body.steps.append(ir.Define([var.function]))
            self.define(var.function, block)
            return var
        start, inner, label = len(body.steps), Body(body.steps), self.label(block)
        self.run(block, inner, label, None, None)
        if isinstance(inner.end, ir.Jump):
            return inner.end.args[0]
        inner.steps = body.steps[start:]
        body.steps[start:] = [ir.Block(label, inner)]
        return label.params[0]

    def apply(
        self, value: Atom, args: list[Atom], body: Body, label: Label, type_: Type, at: Span | None
    ) -> None:
        """End the body by applying a value of this type to the spine, if there is one."""
        if not args:
            body.end = ir.Jump(label, [value])
            return
        assert isinstance(value, Var)
        function = value.function
        if function is None:
            body.end = ir.Call(label, value, args, type_, at)
        elif len(args) < len(function.params):
            params = [self.var(param.type) for param in function.params[len(args) :]]
            partial = Function(self.var(ir.applied(type_, len(args))), params)
            self.apply(value, [*args, *params], partial.body, partial.exit, type_, at)
            body.steps.append(ir.Define([partial]))
            body.end = ir.Jump(label, [partial.var])
        elif self.may_inline(function):
            self.inline(function, args, body, label)
        elif len(args) == (count := len(function.params)):
            body.end = ir.Call(label, function, args, type_, at)
        else:
            result = self.var(ir.applied(type_, count))
            first = ir.Call(Label([result]), function, args[:count], type_, at)
            body.steps.append(ir.Block(first.label, Body([], first)))
            body.end = ir.Call(label, result, args[count:], result.type, at)

    def may_inline(self, function: Function) -> bool:
        idle = function in self.small and function not in self.running
        return idle and self.inlined < _INLINED_CALLS

    def inline(self, function: Function, args: list[Atom], body: Body, label: Label) -> None:
        outermost = not self.inlined
        self.inlined += 1
        self.running.add(function)
        self.run(self.small[function], body, label, None, _stack(args))
        self.running.remove(function)
        if outermost:
            self.inlined = 0

    def declare(self, block: z.Block, start: int = 0, slot: str | None = None) -> Function:
        """The function that a closure of `block[start:]` stands for, still without its body."""
        block = block[start : start + MOST_PARAMS + _INLINED_SIZE + 1]
        grabs = len(list(takewhile(lambda i: isinstance(i, z.Grab), block[:MOST_PARAMS])))
        var = self.var(self.judgements[block[0]].type)
        function = Function(var, ir.parameters(var.type, max(grabs, 1), self.level + 1))
        if _is_small(block[grabs:], slot):
            self.small[function] = block
        return function

    def define(self, function: Function, block: z.Block, start: int = 0) -> None:
        self.level += 1
        self.running.add(function)
        if gathers := self.level % _FAR == 0:
            gathered: list[Atom] = [self.records[-1][0] if self.records else Lit(None)]
            function.body.steps.append(ir.Build(record := self.var(ir.GATHERED), None, gathered))
            self.records.append((record, gathered))
        self.run(block, function.body, function.exit, None, _stack(function.params), start)
        if gathers:
            self.records.pop()
        self.running.remove(function)
        self.level -= 1

    def rec(self, block: z.Block, body: Body) -> None:
        function = self.declare(block)
        self.small.pop(function, None)
        self.env[self.judgements[block[0]].env] = function.var
        body.steps.append(ir.Define([function]))
        self.define(function, block)

    def near(self, atom: Atom, body: Body) -> Atom:
        """An atom of the same value that is bound within a few functions of here."""
        if isinstance(atom, Lit) or not atom.level:
            return atom
        hops = len(self.records) - 1 - atom.level // _FAR
        if hops <= 0:
            return atom
        gathered = self.records[-1 - hops][1]
        var = self.var(atom.type)
        body.steps.append(ir.Reach(var, hops, len(gathered), [self.records[-1][0]]))
        gathered.append(atom)
        return var

    def build(
        self, constructor: Constructor, fields: Sequence[Atom], type_: Type, body: Body
    ) -> Var:
        var = self.var(type_)
        var.made = ir.Build(var, constructor, fields)
        body.steps.append(var.made)
        return var

    def split(
        self, subject: Var, constructor: Constructor, refused: set[Constructor], body: Body
    ) -> tuple[Body | None, Body | None]:
        """Where to go on if the constructor built the subject, and if not. None is "never"."""
        if subject.made is not None:
            return (body, None) if subject.made.constructor is constructor else (None, body)
        if constructor in refused:
            return None, body
        if len(refused) + 1 == len(constructor.datatype.constructors):
            return body, None
        body.steps.append(ir.Test(var := self.var(BOOL), constructor, [subject]))
        body.end = ir.If([var], yes := Body([]), no := Body([]))
        return yes, no

    def fields(
        self, subject: Var, constructor: Constructor, following: z.Instruction, body: Body
    ) -> _Stack:
        """The local stack of the instruction that follows the opening of a value."""
        if subject.made is not None:
            return _stack([self.near(field, body) for field in subject.made.args])
        fields = [self.var(type_) for type_ in self.judgements[following].local or ()]
        body.steps.append(ir.Unpack(fields, constructor, [subject]))
        return _stack(fields)

    def field(self, subject: Var, i: z.Field, following: z.Instruction, body: Body) -> Atom:
        if subject.made is not None:
            return self.near(subject.made.args[i.index], body)
        [type_] = islice(self.judgements[following].local or (), 1)
        body.steps.append(ir.Project(var := self.var(type_), i.constructor, i.index, [subject]))
        return var

    def fail_to_open(self, body: Body, span: Span | None) -> None:
        error = PrimitiveError.unmatched()
        fields = [Lit(field) for field in error.fields]
        body.end = ir.Raise([self.build(STANDARD_EXCEPTIONS[error.name], fields, EXN, body)], span)

    def is_constant(self, slot: str) -> bool:
        """Whether the instruction that sets the slot here is the only one, and runs only once."""
        return self.level == 0 and self.sets[slot] == 1

    def remember(self, slot: str, atom: Atom) -> None:
        if self.is_constant(slot):
            self.globals[slot] = atom
            if isinstance(atom, Var):
                atom.hint = atom.hint or slot

    def var(self, type_: Type) -> Var:
        return Var(type_, self.level)

    def label(self, block: z.Block) -> Label:
        """A place for the block's result."""
        return Label([self.var(self.judgements[block[0]].type)])


def _is_closure(i: z.Instruction) -> bool:
    return isinstance(i, z.Reduce) and isinstance(i.block[0], z.Grab)


def _defined_slot(block: z.Block, at: int) -> str | None:
    """The name, if `Reduce(Grab·…)·SetGlobal(name)` begins here."""
    if _is_closure(block[at]) and isinstance(following := block[at + 1], z.SetGlobal):
        return following.name
    return None


def _is_small(body: z.Block, slot: str | None) -> bool:
    """Whether the code is short, binds no function or slot, and does not name its own slot."""
    code = list(islice(z.instructions(body), _INLINED_SIZE + 1))
    return len(code) <= _INLINED_SIZE and not any(
        isinstance(i, (z.Grab, z.Rec, z.SetGlobal))
        or (isinstance(i, z.GetGlobal) and i.name == slot)
        for i in code
    )


def run_stacks(unit: z.Unit, typing: Typing) -> Function:
    """A well-typed program as a function of no arguments."""
    main = Function(Var(typing.type), [])
    main.var.hint = "main"
    _Machine(typing).run(unit.block, main.body, main.exit, None, None)
    return main
