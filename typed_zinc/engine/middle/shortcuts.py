"""Where a block's result is only taken apart, have each way out of the block go on by itself.

`if a && b then …` then makes no boolean, `let x, y = if … then (…, …) else …` no pair, and a match
on a search that has been inlined no option.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from typed_zinc.core.datatypes import Constructor
from typed_zinc.core.types import BOOL
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Body, Function, Label, Lit, Var


class _Use(NamedTuple):
    """Test a value for the constructor, or with none for truth, and give `yes` its fields."""

    constructor: Constructor | None
    yes: Label
    no: Label | None


class _Shortcuts:
    def __init__(self, bodies: Sequence[Body]) -> None:
        self._uses = Counter(v for b in bodies for n in (*b.steps, b.end) for v in ir.reads(n))
        self._called = {body.end.label for body in bodies if isinstance(body.end, ir.Call)}
        self._ways: defaultdict[Label, dict[Body, None]] = defaultdict(dict)
        """The bodies that end by jumping to each label."""
        for body in bodies:
            if isinstance(body.end, ir.Jump):
                self._ways[body.end.label][body] = None

    def body(self, body: Body) -> None:
        """Outer blocks go first, since each leaves tests at the ends of those within it."""
        at = 0
        while at < len(body.steps):
            if isinstance(block := body.steps[at], ir.Block) and len(block.label.params) == 1:
                self._block(body, at, block)
            if isinstance(step := body.steps[at], (ir.Block, ir.Attempt)):
                self.body(step.body)
            at += 1
        if isinstance(body.end, ir.If):
            self.body(body.end.yes)
            self.body(body.end.no)
        elif isinstance(body.end, ir.Loop):
            self.body(body.end.body)

    def _block(self, body: Body, at: int, block: ir.Block) -> None:
        [result], ways = block.label.params, self._ways[block.label]
        built = any(isinstance(a, Var) and a.made for way in ways for a in way.end.args)
        match body.steps[at + 1 : at + 3], body.end:
            case [], ir.If([test], yes, no) if test is result and self._uses[result] == 1 and ways:
                self._choose(body, at, block, None, [], yes, no)
            case [ir.Unpack(fields, constructor, [subject]), *_], _ if built and subject is result:
                if self._uses[result] == 1:
                    use = _Use(constructor, Label(fields), None)
                    body.steps[at : at + 2] = [self._leading(block, use)]
            case [ir.Test(var, Constructor() as constructor, [subject])], ir.If(
                [test], yes, no
            ) if built and subject is result and test is var and self._uses[var] == 1:
                if not constructor.fields and len(both := constructor.datatype.constructors) == 2:
                    constructor, yes, no = both[both[0] is constructor], no, yes
                match yes.steps[:1], self._uses[result]:
                    case _, 1:
                        self._choose(body, at, block, constructor, [], yes, no)
                    case [ir.Unpack(fields, _, [subject])], 2 if subject is result:
                        del yes.steps[0]
                        self._choose(body, at, block, constructor, fields, yes, no)

    def _choose(
        self,
        body: Body,
        at: int,
        block: ir.Block,
        constructor: Constructor | None,
        fields: Sequence[Var],
        yes: Body,
        no: Body,
    ) -> None:
        """Each arm of the body's `If` becomes the code of a label."""
        yes.steps.insert(
            0, self._leading(block, _Use(constructor, Label(fields), out := Label([])))
        )
        body.steps[at:], body.end = [ir.Block(out, yes), *no.steps], no.end
        if isinstance(no.end, ir.Jump):
            self._ways[no.end.label].pop(no, None)
            self._ways[no.end.label][body] = None

    def _leading(self, block: ir.Block, use: _Use) -> ir.Block:
        """The block, with each way out of it leading through the use."""
        for way in self._ways.pop(block.label):
            self._lead(way, way.end.args[0], use)
        if block.label not in self._called:
            return ir.Block(use.yes, block.body)
        self._lead(body := Body([block]), block.label.params[0], use)
        return ir.Block(use.yes, body)

    def _lead(self, way: Body, value: ir.Atom, use: _Use) -> None:
        constructor, yes, no = use
        found = Body([], ir.Jump(yes, []))
        if isinstance(value, Lit):
            fits = bool(value.value)
        elif value.made is not None:
            fits = value.made.constructor is constructor
            found.end = ir.Jump(yes, value.made.args[: len(yes.params)])
        else:
            fits = None
            if constructor is not None and yes.params:
                fields = [Var(param.type) for param in yes.params]
                found = Body([ir.Unpack(fields, constructor, [value])], ir.Jump(yes, fields))
                self._uses[value] += no is not None
        if no is None or fits:
            way.steps += found.steps
            way.end = found.end
        elif fits is None:
            if constructor is not None:
                way.steps.append(ir.Test(test := Var(BOOL), constructor, [value]))
                self._uses[value := test] = 1
            way.end = ir.If([value], found, Body([], ir.Jump(no, [])))
        else:
            way.end = ir.Jump(no, [])


def take_shortcuts(main: Function) -> None:
    functions = ir.nodes_by_function(main)
    shortcuts = _Shortcuts([body for function in functions for body in ir.bodies(function.body)])
    for function in functions:
        shortcuts.body(function.body)
