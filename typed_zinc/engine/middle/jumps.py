"""Drop what is never used, and turn functions into labels where their calls can be jumps.

A function's tail calls of itself are a loop. A local function that is only ever called, and always
with the same label for its result, needs no frame at all: that covers `for` and `while` loops and
the shared arms of a match. A block whose result is only passed on, as in `let r = f x in r`, passes
it on itself. One walk from the end of the program sees every use before its binder.
"""

from __future__ import annotations

from collections import defaultdict

from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.effects import is_pure
from typed_zinc.engine.middle.ir import Body, Function, Label, Var


def _passes_on(end: ir.End, label: Label) -> bool:
    return isinstance(end, ir.Jump) and list(end.args) == list(label.params)


class _Survey:
    """Removes dead steps, and chooses the functions that become labels."""

    def __init__(self, loaded: set[str]) -> None:
        self.loaded = loaded
        self.live: set[Var] = set()
        self.calls: defaultdict[Function, list[Label]] = defaultdict(list)
        self.merged: dict[Label, Label] = {}
        """For a label that is no more, such as the exit of a function that has become one, where
        its result now goes."""
        self.at_call: set[Function] = set()
        """Called from one place: the body goes there."""
        self.at_definition: set[Function] = set()
        """Called from several: the body follows the code that may jump to it."""

    def find(self, label: Label) -> Label:
        path = []
        while label in self.merged:
            path.append(label)
            label = self.merged[label]
        self.merged.update(dict.fromkeys(path, label))
        return label

    def body(self, body: Body, label: Label) -> None:
        match end := body.end:
            case ir.If():
                self.body(end.yes, label)
                self.body(end.no, label)
            case ir.Call(callee=Function() as callee):
                self.calls[callee].append(label)
        self.live.update(ir.reads(end))
        kept: list[ir.Step] = []
        while body.steps:
            step = body.steps.pop()
            if not kept and isinstance(step, ir.Block) and _passes_on(end, step.label):
                self.merged[step.label] = label
                self.body(step.body, label)
                kept, end = step.body.steps[::-1], step.body.end
                body.end = end
            elif self.keeps(step, label):
                self.live.update(ir.reads(step))
                kept.append(step)
        body.steps = kept[::-1]

    def keeps(self, step: ir.Step, label: Label) -> bool:
        match step:
            case ir.Compute():
                return step.var in self.live or not is_pure(step.primitive)
            case ir.Block() | ir.Attempt():
                self.body(step.body, step.label)
                return True
            case ir.Store():
                return step.slot in self.loaded
            case ir.Load() | ir.Supplied() | ir.Update():
                return True
            case ir.Define([function]):
                return self.define(function, label)
            case _:
                return not self.live.isdisjoint(ir.binds(step))

    def define(self, function: Function, label: Label) -> bool:
        """Whether the function is needed. One with a name may be, by an earlier definition."""
        outside = len(self.calls[function])
        if needed := bool(outside or function.var.hint or function.var in self.live):
            self.body(function.body, function.exit)
            self.place(function, outside, label)
        return needed

    def place(self, function: Function, outside: int, label: Label) -> None:
        """Choose for a function whose first `outside` calls are not from its own body."""
        if function.var.hint or function.var in self.live:
            return
        labels = [self.find(call) for call in self.calls[function]]
        if any(call is not function.exit for call in labels[outside:]):
            return
        if outside == 1:
            self.at_call.add(function)
        elif all(call is label for call in labels[:outside]):
            self.at_definition.add(function)
        else:
            return
        self.merged[function.exit] = labels[0]


class _Rewrite:
    def __init__(self, survey: _Survey) -> None:
        self.survey = survey
        self.entries: dict[Function, Label] = {}
        """The label that stands for a function, within the code that may jump to it."""
        self.entered: set[Label] = set()

    def function(self, function: Function) -> None:
        function.params, function.body = self.enter(function)
        del self.entries[function]

    def enter(self, function: Function) -> tuple[list[Var], Body]:
        """The parameters and the body, which is a loop if the function tail-calls itself."""
        again = self.entries[function] = Label(function.params)
        body = self.body(function.body)
        if again not in self.entered:
            return list(function.params), body
        return list(function.params), Body([], ir.Loop(again, function.params, body))

    def body(self, body: Body) -> Body:
        survey = self.survey
        whole = current = Body([])
        joins: list[tuple[Function, Body]] = []
        for step in body.steps:
            match step:
                case ir.Define([function]) if function in survey.at_call:
                    continue
                case ir.Define([function]) if function in survey.at_definition:
                    label = self.entries[function] = Label(function.params)
                    joins.append((function, current))
                    current.steps.append(ir.Block(label, current := Body([])))
                    continue
                case ir.Define(functions):
                    for function in functions:
                        self.function(function)
                case ir.Block() | ir.Attempt():
                    step = step._replace(body=self.body(step.body))
            current.steps.append(step)
        self.end(body.end, current)
        for function, before in reversed(joins):
            label, (_, code) = self.entries[function], self.enter(function)
            if isinstance(loop := code.end, ir.Loop) and loop.label is self.entries[function]:
                label.params = [Var(param.type) for param in label.params]  # The loop rebinds.
                code.end = loop._replace(args=label.params)
            before.steps += code.steps
            before.end = code.end
        return whole

    def end(self, end: ir.End, body: Body) -> None:
        survey = self.survey
        match end:
            case ir.If():
                body.end = ir.If(end.args, self.body(end.yes), self.body(end.no))
            case ir.Jump():
                body.end = ir.Jump(survey.find(end.label), end.args)
            case ir.Call(label, callee, args):
                body.end = end._replace(label=survey.find(label))
                if isinstance(callee, Var):
                    return
                if callee in self.entries and body.end.label is survey.find(callee.exit):
                    self.entered.add(self.entries[callee])
                    body.end = ir.Jump(self.entries[callee], args)
                elif callee in survey.at_call:
                    again = self.entries[callee] = Label(callee.params)
                    code = self.body(callee.body)
                    if again in self.entered:
                        body.end = ir.Loop(again, args, code)
                    else:
                        body.steps += [
                            ir.Copy(p, [a]) for p, a in zip(again.params, args, strict=True)
                        ]
                        body.steps += code.steps
                        body.end = code.end
            case _:
                body.end = end


def make_jumps(main: Function) -> None:
    nodes = ir.nodes_by_function(main).values()
    survey = _Survey({node.slot for each in nodes for node in each if isinstance(node, ir.Load)})
    survey.body(main.body, main.exit)
    _Rewrite(survey).function(main)
