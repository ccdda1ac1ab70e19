"""Choose Python statements for each function's body.

A value that is used once waits, as an expression, to be written where it is used. Python evaluates
operands left to right and ZINC right to left, so what waits is either any number of reads or one
effect, never both: then the order within an expression cannot be seen.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, assert_never

from typed_zinc.core.source import Span
from typed_zinc.core.types import UNIT, TCon, Type, head
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.arity import Arities
from typed_zinc.engine.middle.effects import is_pure
from typed_zinc.engine.middle.ir import Atom, Body, Function, Label, Lit, Var
from typed_zinc.engine.middle.loops import counted_loops
from typed_zinc.engine.middle.scopes import Scopes
from typed_zinc.engine.python import inline
from typed_zinc.engine.python import statements as py
from typed_zinc.engine.python.calls import Calls
from typed_zinc.engine.python.constructors import build, is_built_by
from typed_zinc.engine.python.counters import Counters
from typed_zinc.engine.python.data import Data, Layout
from typed_zinc.engine.python.expressions import (
    ANY,
    DEEPEST,
    Binding,
    Bound,
    Effect,
    Expr,
    call,
    combine,
    conditional,
    infix,
    literal,
    negated,
    wrapped,
)
from typed_zinc.engine.python.names import Names
from typed_zinc.engine.runtime import Bounce

MARK: Final = "\0"
"""A pair of these, around an index of `Selector.spans`, follows text that may raise."""


def bounce_class(result: Type) -> type:
    """The class of a bounce: one that no value of the result's type has."""
    result = head(result)
    return tuple if isinstance(result, TCon) and result.name in ("array", "ref") else list


class Selector:
    def __init__(self, scopes: Scopes, arities: Arities, calls: Calls, data: Data) -> None:
        self.spans: Final[list[Span | None]] = []
        self.bounce_sizes: Final[set[int]] = set()
        self.supplied: Final[list[ir.Supplied]] = []
        self.has_slots = False
        self.name: Final = Names(scopes)
        self._scopes = scopes
        self._arities = arities
        self._calls = calls
        self._data = data
        self._counters = Counters(scopes)
        self._scope: list[Var] = []
        self._ranges: dict[Var, tuple[int, int]] = {}
        self._pure: dict[Var, Expr] = {}
        self._impure: dict[Var, Expr] = {}
        self._targeted: set[Label] = set()
        self._attempts: list[ir.Attempt] = []
        self._counted = counted_loops(scopes)
        self._function = scopes.main
        self._out: list[py.Statement] = []
        self._assigned: dict[Var, None] = {}

    def function(self, function: Function) -> list[py.Statement]:
        self._function, self._assigned = function, {}
        statements = self._statements(function.body)
        self.name.leave_function()
        if assigned := [var for var in self._assigned if var in self._scopes.globals]:
            statements.insert(0, py.Line(f"global {self.name(*assigned)}"))
        return statements

    # Bodies.

    def _statements(self, body: Body) -> list[py.Statement]:
        return self._arm(body, None)[0]

    def _arm(
        self, body: Body, target: Label | None, facts: Sequence[Bound] = ()
    ) -> tuple[list[py.Statement], Expr | None]:
        """Translate a body, in which the facts hold, into a list of its own."""
        outer, self._out = self._out, []
        enclosing, self._scope = self._scope, []
        before = [(var, self._range(var)) for var, _, _ in facts]
        for var, low, high in facts:
            self._narrow(var, low, high)
        value = self._body(body, target)
        self._flush()
        self._ranges.update(before)
        self.name.release(self._scope)
        self._scope = enclosing
        statements, self._out = self._out, outer
        return statements, value

    def _body(self, body: Body, target: Label | None) -> Expr | None:
        """Write a body. If it ends by passing an expression to the target, return that instead."""
        for step in body.steps:
            self._scope += ir.binds(step)
            self._step(step)
        match end := body.end:
            case ir.Jump(label, args):
                return self._jump(label, self._operands(args), target)
            case ir.Call(label):
                return self._jump(label, [self._call(end)], target)
            case ir.If():
                return self._if(end, target)
            case ir.Loop():
                self._loop(end)
            case ir.Raise(args, span):
                [value] = self._operands(args)
                self._flush()
                if self._attempts:
                    self._set([self._attempts[-1].var], value.text)
                    self._out.append(py.Goto(self._attempts[-1].label))
                else:
                    self._out.append(py.Exit(f"raise Raised({value.text}){self._mark(span)}"))
            case _:
                assert_never(end)
        return None

    def _jump(self, label: Label, values: list[Expr], target: Label | None) -> Expr | None:
        if label is target:
            return values[0]
        if label is self._function.exit:
            self._flush()
            self._out.append(py.Exit(f"return {values[0].text}"))
        else:
            self._assign(label.params, values)
            self._targeted.add(label)
            self._out.append(py.Goto(label))
        return None

    def _if(self, end: ir.If, target: Label | None) -> Expr | None:
        [test] = self._operands(end.args)
        if test.text in ("True", "False"):
            return self._body(end.yes if test.text == "True" else end.no, target)
        self._flush()
        yes, then = self._arm(end.yes, target, test.if_true)
        no, otherwise = self._arm(end.no, target, test.if_false)
        if then and otherwise and not yes and not no and max(then.depth, otherwise.depth) < DEEPEST:
            return conditional(test, then, otherwise)
        outer = self._out
        for self._out, value in ((yes, then), (no, otherwise)):
            if value and target:
                self._jump(target, [value], None)
        self._out = outer
        outer.append(py.choice(test.text, negated(test).text, yes, no))
        return None

    def _loop(self, end: ir.Loop) -> None:
        label, args, body = end
        self._scope += label.params
        values = self._operands(args)
        if label not in self._counted:
            self._assign(label.params, values)
            self._out.append(py.Repeat(label, self._statements(body)))
            return
        [counter], [first], (limit, step) = label.params, values, self._counted[label]
        last, name = self._take(limit), self.name(counter)
        self._flush()
        low, high = (first.low, last.high) if step > 0 else (last.low, first.high)
        code, _ = self._arm(body, None, [Bound(counter, low, high)])
        if isinstance(code[-1], py.Choice) and code[-1].yes[-1] == py.Goto(label):
            stop = infix(
                last, "+" if step > 0 else "-", literal(1), (last.low + step, last.high + step)
            )
            rest = stop.text if step > 0 else f"{stop.text}, -1"
            self._out.append(py.Repeat(label, code, py.Counted(name, first.text, rest)))
        else:  # The ranges have settled the loop's test.
            self._out += [py.Line(f"{name} = {first.text}"), py.Repeat(label, code)]

    def _call(self, end: ir.Call) -> Expr:
        callee, args = end.callee, self._operands(end.args)
        if isinstance(callee, Function):
            args = [*[Expr(self.name(var)) for var in self._scopes.lifted(callee)], *args]
            function = Expr(self.name(callee.var))
        else:
            [function] = self._operands([callee])
        parts = [function, *args]
        result = ir.applied(end.type, len(end.args))
        kind = Bounce if self._arities.uniform else bounce_class(result)
        if self._calls.bounces(self._function, end):
            self.bounce_sizes.add(len(args))
            items = ", ".join([part.text for part in parts])
            text = f"[{items}]" if kind is list else f"({items})"
            return combine(f"Bounce({text})" if kind is Bounce else text, parts)
        text = call(function.atomic(), args, Effect.ACTS, self._mark(end.span)).text
        passes_on = end.label is self._function.exit and self._function is not self._scopes.main
        value = combine(text, parts, Effect.ACTS)
        if self._calls.may_return_bounce(end) and not passes_on:
            text = f"land(t) if type(t := {text}) is {kind.__name__} else t"
            value = combine(text, [value], binding=Binding.CONDITIONAL)
        return self._ordered(value)

    # Steps.

    def _step(self, step: ir.Step) -> None:
        match step:
            case ir.Compute():
                self._compute(step)
            case ir.Supplied(var, _, args, span):
                self.supplied.append(step)
                callee = f"supplied[{len(self.supplied) - 1}]"
                self._bind(var, call(callee, self._operands(args), Effect.ACTS, self._mark(span)))
            case ir.Block(label, body):
                self._block(label, body)
            case ir.Copy(var, args):
                self._bind(var, self._operands(args)[0])
            case ir.Build(var, _, []) if var not in self._scopes.shared:
                pass  # A constant is written wherever it is used.
            case ir.Build(var, constructor, args):
                fields, fresh = self._operands(args), self._scopes.identified
                self._bind(var, build(constructor, fields, self._data, fresh))
            case ir.Test(var, constructor, [subject]):
                self._bind(var, is_built_by(constructor, self._subject(subject), self._data))
            case ir.Unpack(fields, constructor, [subject]):
                self._unpack(fields, self._data.layout(constructor) is Layout.TAGGED, subject)
            case ir.Project(var, constructor, field, [subject]):
                at = field + (self._data.layout(constructor) is Layout.TAGGED)
                whole = self._subject(subject)
                self._bind(var, combine(f"{whole.atomic()}[{at}]", [whole]))
            case ir.Reach(var, hops, field, args):
                parts = self._operands(args)
                self._bind(var, combine(f"reach({parts[0].text}, {hops})[{field}]", parts))
            case ir.Load(var, slot, span):
                self.has_slots = True
                self._bind(
                    var, Expr(f"load(slots, {slot!a}){self._mark(span)}", Effect.ACTS, depth=1)
                )
            case ir.Store(slot, args):
                self.has_slots = True
                parts = self._operands(args)
                self._bind(
                    Var(UNIT), combine(f"slots[{slot!a}] = {parts[0].text}", parts, Effect.ACTS)
                )
            case ir.Define(functions):
                if (group := self._scopes.groups[functions[0]]).closed:
                    self._set([function.var for function in functions], self.name.factory(group))
            case ir.Attempt(label, body, var):
                self._flush()
                self._assigned[var] = None
                self._attempts.append(step)
                caught = self.name(var)
                self._out.append(py.Guard(label, self._statements(body), caught))
                self._attempts.pop()

    def _block(self, label: Label, body: Body) -> None:
        start = len(self._out)
        is_value = len(label.params) == 1 and self._scopes.uses[label.params[0]] > 0
        value = self._body(body, label if is_value else None)
        if value and label not in self._targeted:
            self._bind(label.params[0], value)
            return
        if value:
            self._jump(label, [value], None)
        self._out[start:] = [py.Region(label, self._out[start:])]

    def _compute(self, step: ir.Compute) -> None:
        var, name, args, type_, span = step
        cell = var if name == "ref" else args[0]
        if isinstance(cell, Var) and cell in self._scopes.unboxed:
            if name == "deref":
                self._bind(var, Expr(self.name(cell), Effect.READS, *self._counters.bounds(cell)))
            else:
                [contents] = self._operands(args[-1:])
                self._ordered(contents._replace(effect=Effect.ACTS))
                self._set([cell], contents.text)
            return
        operands = [self._subject(arg) if name == "same" else self._take(arg) for arg in args]
        mark = "" if is_pure(name) else self._mark(span)
        ground = self._arities.ground
        self._bind(var, inline.primitive(name, operands, lambda: ground(type_), self._data, mark))

    def _unpack(self, fields: Sequence[Var], tagged: bool, atom: Atom) -> None:
        used = {at: var for at, var in enumerate(fields, tagged) if self._scopes.uses[var]}
        subject = self._subject(atom)
        if len(used) == 1:
            [(at, var)] = used.items()
            self._bind(var, combine(f"{subject.atomic()}[{at}]", [subject]))
        else:
            self._assigned.update(dict.fromkeys(used.values()))
            names = [
                self.name(used[at]) if at in used else "_" for at in range(tagged + len(fields))
            ]
            self._out.append(py.Line(f"{', '.join(names)} = {self._ordered(subject).text}"))

    # Values.

    def _take(self, atom: Atom) -> Expr:
        if isinstance(atom, Lit):
            return literal(atom.value)
        if (made := atom.made) is not None and not made.args:
            return build(made.constructor, [], self._data, ())
        waiting = self._pure.pop(atom, None) or self._impure.pop(atom, None)
        return waiting or Expr(self.name(atom), Effect.NONE, *self._range(atom), var=atom)

    def _operands(self, atoms: Sequence[Atom]) -> list[Expr]:
        return [wrapped(self._take(atom)) for atom in atoms]

    def _subject(self, atom: Atom) -> Expr:
        """An operand of `is` or of indexing, which Python warns of if it is a literal."""
        if isinstance(atom, Var) and atom in self._pure and self._pure[atom].constant:
            self._name_now(atom, self._pure.pop(atom))
        return self._take(atom)

    def _ordered(self, value: Expr) -> Expr:
        """Write out what waits and must happen before the value is computed."""
        if value.effect and self._impure:
            first = next(iter(self._impure.values()))
            if Effect.ACTS in (value.effect, first.effect):
                self._write(self._impure)
        return value

    def _bind(self, var: Var, value: Expr) -> None:
        uses = self._scopes.uses[var]
        self._ordered(value)
        if uses == 1 and var not in self._scopes.shared and value.depth < DEEPEST:
            if (value.low, value.high) == ANY:
                low, high = self._counters.bounds(var)
                value = value._replace(low=low, high=high)
            (self._impure if value.effect else self._pure)[var] = value
        elif uses:
            self._name_now(var, value)
        elif value.effect:
            self._out.append(py.Line(value.text))

    def _name_now(self, var: Var, value: Expr) -> None:
        value = wrapped(value)
        self._narrow(var, value.low, value.high)
        self._set([var], value.text)

    def _write(self, waiting: dict[Var, Expr]) -> None:
        for var, value in waiting.items():
            self._name_now(var, value)
        waiting.clear()

    def _flush(self) -> None:
        self._write(self._impure)
        self._write(self._pure)

    def _assign(self, params: Sequence[Var], values: Sequence[Expr]) -> None:
        """Give a label's parameters their values all at once, one by one where that is the same."""
        self._flush()
        moves: dict[Var, str] = {}
        for param, value in zip(params, values, strict=True):
            if not self._scopes.uses[param]:
                self._bind(param, value)
            elif value.text != self.name(param):
                moves[param] = value.text
        while moves:
            free = [
                param
                for param in moves
                if not any(self.name(param) in text for p, text in moves.items() if p is not param)
            ]
            group = free[:1] or list(moves)
            self._set(group, ", ".join([moves.pop(param) for param in group]))

    def _set(self, variables: Sequence[Var], text: str) -> None:
        self._assigned.update(dict.fromkeys(variables))
        self._out.append(py.Line(f"{self.name(*variables)} = {text}"))

    def _range(self, var: Var) -> tuple[int, int]:
        return self._ranges.get(var) or self._counters.bounds(var)

    def _narrow(self, var: Var, low: int, high: int) -> None:
        least, most = self._range(var)
        self._ranges[var] = max(low, least), min(high, most)

    def _mark(self, span: Span | None) -> str:
        self.spans.append(span)
        return f"{MARK}{len(self.spans) - 1}{MARK}"
