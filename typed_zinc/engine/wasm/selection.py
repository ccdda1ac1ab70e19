"""Choose the instructions of one function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Final

from typed_zinc.core.errors import LimitError
from typed_zinc.core.source import Span
from typed_zinc.core.values import PrimitiveError
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Body, Function, Label
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.behaviour import Behaviour
from typed_zinc.engine.wasm.frame import SP
from typed_zinc.engine.wasm.linking import Linking, Operands
from typed_zinc.engine.wasm.places import Places, literal
from typed_zinc.engine.wasm.primitives import Operation, assignment
from typed_zinc.engine.wasm.shapes import Kind, Shape
from typed_zinc.engine.wasm.text import UNLIKELY, Code, i32, plus
from typed_zinc.engine.wasm.variables import Variables

_POLL: Final = "(if (i32.atomic.load (global.get $STOP)) (then (unreachable)))"
_NEW: Final = "(local.get $new)"
_MOST_MERGED: Final = 64
"""How many steps may share one test for room in the nursery."""
_MOST_LOCALS: Final = 49_000
"""WebAssembly's engines agree on 50,000."""


class Selector:
    def __init__(
        self, function: Function, places: Places, behaviour: Behaviour, linking: Linking
    ) -> None:
        self._function = function
        self._places = places
        self._shapes = places.shapes
        self._behaviour = behaviour
        self._linking = linking
        self._code = Code()
        self._vars = Variables(function, places, behaviour, self._code)
        self._frame, self._liveness = self._vars.frame, self._vars.liveness
        self._labels: dict[Label, str] = {}
        self._handlers: list[str] = []
        self.locals = 0
        """How many the definition has."""
        self._reserved = 0
        """How many bytes at `$new` are still to be made into objects."""

    def definition(self) -> list[str]:
        function, places, code, closure = (
            self._function,
            self._places,
            self._code,
            self._vars.closure,
        )
        given = [*([closure] if closure else places.hidden(function)), *function.params]
        params = {"$sp": "i32"} if function in self._behaviour.collecting else {}
        params |= {self._vars.locals(var): places.kind(var).type for var in given}
        if closure and closure is not function.var:
            name = self._vars.locals(closure)
            code.add(f"(local.set {name} (i32.load offset=4 (local.get {name})))")
        self._frame.enter(given)
        if function in self._linking.graph.cycles and not isinstance(function.body.end, ir.Loop):
            code.add(_POLL)
        result = places.kind(function.exit.params[0])
        if function in self._behaviour.unwinding:
            with code.nested("block $unwind"):
                self._body(function.body)
            code.add(literal(0, result))
        else:
            self._body(function.body)
            code.add("unreachable")
        declared = self._vars.locals.declared | ({"$new": "i32"} if "$sp" in params else {})
        self.locals = len(declared)
        if self.locals > _MOST_LOCALS:
            raise LimitError(f"on WebAssembly, at most {_MOST_LOCALS:,} values may be live at once")
        head = [f"(param {name} {type_})" for name, type_ in params.items()]
        others = [
            f"(local {name} {type_})" for name, type_ in declared.items() if name not in params
        ]
        return [
            " ".join([f"(func {self._linking.name(function)}", *head, f"(result {result.type})"]),
            *[f"  {' '.join(others[i : i + 6])}" for i in range(0, len(others), 6)],
            *code.lines,
            ")",
        ]

    # Bodies.

    def _body(self, body: Body) -> None:
        code, variables = self._code, self._vars
        for index, step in enumerate(body.steps):
            if not self._reserved and id(step) in self._behaviour.allocations:
                self._reserve(body.steps[index : index + _MOST_MERGED])
            self._step(step)
            variables.done_with(step)
        match end := body.end:
            case ir.If([test], yes, no):
                with code.nested(f"{variables.get(test)} if"), self._frame.aside():
                    variables.done_with(end)
                    self._body(yes)
                self._body(no)
                return
            case ir.Loop():
                self._loop(end)
                return
            case ir.Jump(label, args) if label is self._function.exit:
                code.add(f"(return {variables.get(args[0])})")
            case ir.Jump(label, args):
                variables.move(label.params, [variables.get(arg) for arg in args])
                code.add(f"br {self._labels[label]}")
            case ir.Call():
                self._call(end)
            case ir.Raise([value], span):
                code.add(f"(global.set $raised {variables.get(value)}) {self._escape(span)}")
        variables.done_with(end)

    def _loop(self, end: ir.Loop) -> None:
        (label, args, body), variables = end, self._vars
        variables.move(label.params, [variables.get(arg) for arg in args])
        self._frame.forget(label.params)
        if not (calling := label in self._liveness.calling):
            self._frame.refresh(self._liveness.at(end))
        with variables.locals.loop():
            variables.done_with(end)
            with self._region("loop", end):
                if calling:
                    self._frame.spoil()
                variables.bound(label.params)
                self._code.add(_POLL)
                self._body(body)

    def _attempt(self, step: ir.Attempt) -> None:
        code, name, [result] = self._code, self._vars.locals, step.label.params
        handler, done = f"$handler{len(self._labels)}", f"$done{len(self._labels)}"
        caught = name(step.var)
        with code.nested(f"block {done}"):
            with code.nested(f"block {handler}"):
                self._handlers.append(handler)
                with self._region("block", step):
                    self._body(step.body)
                self._handlers.pop()
                code.add(f"(local.set {caught} {i32(0)}) br {done}")
            code.add(f"(local.set {caught} (global.get $raised)) (global.set $raised {i32(0)})")
            code.add(f"(local.set {name(result)} {literal(0, self._places.kind(result))})")
        self._vars.bound([result, step.var])

    @contextmanager
    def _region(self, keyword: str, node: ir.Block | ir.Attempt | ir.Loop) -> Iterator[None]:
        """Every way to the label finds the pointers as they are on entry, or all of them saved."""
        label, calling = node.label, node.label in self._liveness.calling
        for param in label.params:
            self._vars.locals(param)
        if calling:
            self._frame.keep_only(self._liveness.at(node.body))
            self._frame.save(self._liveness.at(node))
        self._labels[label] = f"${keyword}{len(self._labels)}"
        with self._code.nested(f"{keyword} {self._labels[label]}"), self._frame.aside():
            yield
        if calling:
            self._frame.spoil()

    # Calls and exceptions.

    def _call(self, end: ir.Call) -> None:
        places, get, callee = self._places, self._vars.get, end.callee
        if isinstance(callee, Function) and not places.scopes.groups[callee].closed:
            closure, args = "", [get(arg) for arg in (*places.hidden(callee), *end.args)]
        else:
            closure = get(callee.var if isinstance(callee, Function) else callee)
            args = [get(arg) for arg in end.args]
        tail, collects = end.label is self._function.exit, id(end) in self._behaviour.collections
        top = i32(0) if not collects else SP if tail else self._frame.top(self._liveness.at(end))
        text = self._linking.call(end, Operands(top, closure, args), tail=tail)
        if tail:
            self._code.add(text)
            return
        self._vars.move(end.label.params, [text])
        if self._linking.graph.target(end) in self._behaviour.unwinding:
            handler = self._handlers[-1] if self._handlers else "$unwind"
            self._code.add(f"(global.get $raised) {UNLIKELY} br_if {handler}")
        self._code.add(f"br {self._labels[end.label]}")

    def _escape(self, span: Span | None) -> str:
        """Go to where `$raised` will be handled."""
        if self._handlers:
            return f"br {self._handlers[-1]}"
        leave = "br $unwind" if self._function in self._behaviour.awaited else "unreachable"
        return f"(global.set $site {i32(self._linking.site(span))}) {leave}"

    def _guard(self, condition: str, error: PrimitiveError, span: Span | None) -> None:
        raised = f"(global.set $raised {i32(self._places.exception(error))} (; {error.name} ;))"
        self._code.add(f"{condition} {UNLIKELY} if {raised} {self._escape(span)} end")

    # Steps.

    def _step(self, step: ir.Step) -> None:
        places, get, bind = self._places, self._vars.get, self._vars.bind
        match step:
            case ir.Compute(var, name, args):
                if operation := self._behaviour.operations.get(var):
                    self._compute(step, operation)
                elif name == "assign":
                    self._vars.assign(args[0], get(args[1]))
                else:
                    bind(var, get(args[0]))
            case ir.Block(label, body):
                with self._region("block", step):
                    self._body(body)
                self._vars.bound(label.params)
            case ir.Test():
                bind(step.var, self._test(step))
            case ir.Unpack(fields, constructor, [subject]):
                shape = self._shapes.constructed(constructor, subject.type)
                for index, var in enumerate(fields):
                    if self._vars.is_needed(var):
                        bind(var, shape.load(get(subject), index))
            case ir.Project(var, constructor, index, [subject]):
                shape = self._shapes.constructed(constructor, subject.type)
                bind(var, shape.load(get(subject), index))
            case ir.Update(constructor, index, [subject, value]):
                shape = self._shapes.constructed(constructor, subject.type)
                kind, offset = shape.kinds[index], shape.offsets[index]
                self._code.add(assignment(kind, get(subject), offset, get(value)))
            case ir.Copy(var, args) if var not in places.constants:
                bind(var, get(args[0]))
            case ir.Build(var, _, args):
                for shape in places.objects(step):
                    bind(var, self._object(shape, [get(arg) for arg in args]))
            case ir.Define(functions) if places.objects(step):
                self._define(functions)
            case ir.Attempt():
                self._attempt(step)
            case ir.Reach(var, hops, index, [record]):
                text = get(record)
                for _ in range(hops):
                    text, record = f"{text} i32.load offset=4", places.records[record][1]
                self._code.add(text)
                bind(var, places.records[record][0].load("", index))
            case ir.Load(var, slot, span):
                kind, flag = places.kind(var), i32(places.address((slot, "set"), Kind.BYTE))
                self._guard(f"(i32.eqz {Kind.BYTE.load(flag)})", PrimitiveError.unset(slot), span)
                bind(var, kind.load(i32(places.address(slot, kind))))
            case ir.Store(slot, [value]):
                kind, flag = places.kind(value), i32(places.address((slot, "set"), Kind.BYTE))
                self._code.add(kind.store(i32(places.address(slot, kind)), 0, get(value)))
                self._code.add(Kind.BYTE.store(flag, 0, i32(1)))

    def _compute(self, step: ir.Compute, operation: Operation) -> None:
        args = [self._vars.get(arg) for arg in step.args]
        if operation.guard:
            condition, error = operation.guard
            self._guard(condition.format(*args), error, step.span)
        top = self._frame.top(self._liveness.at(step)) if operation.collects else ""
        text = operation.text.format(*args, sp=top, new=self._take(operation.allocates))
        if operation.raises or not operation.gives:
            self._code.add(text)
            text = ""
        if operation.raises:
            self._code.add(f"(global.get $raised) {UNLIKELY} if {self._escape(step.span)} end")
        if operation.gives:
            self._vars.bind(step.var, text)

    def _test(self, step: ir.Test) -> str:
        _, constructor, [subject] = step
        value = self._vars.get(subject)
        if constructor is None:
            return f"(i32.ne {value} {i32(0)})"
        if self._places.kind(subject) is Kind.BYTE:
            return f"(i32.eq {value} {i32(constructor.rank)} (; {constructor.name} ;))"
        others = [c for c in constructor.datatype.constructors[:3] if c is not constructor]
        if constructor.fields and not (len(others) == 1 and not others[0].fields):
            number = self._shapes.constructed(constructor, subject.type).number
            return f"(i32.eq (i32.load {value}) {i32(number)} (; {constructor.name} ;))"
        relation, constant = ("ne", others[0]) if constructor.fields else ("eq", constructor)
        address = self._shapes.constant(self._shapes.constructed(constant, subject.type), [])
        return f"(i32.{relation} {value} {i32(address)} (; {constant.name} ;))"

    # Objects.

    def _reserve(self, steps: Sequence[ir.Step]) -> None:
        """Take the bytes of all the steps up to the first that may collect."""
        for step in steps:
            if isinstance(step, (ir.Block, ir.Attempt)) or id(step) in self._behaviour.collections:
                break
            self._reserved += self._behaviour.allocations.get(id(step), 0)
        code, size, live = self._code, i32(self._reserved), self._liveness.at(steps[0])
        code.add(f"(local.set $new (i32.sub (global.get $young) {size}))")
        with code.nested(f"(i32.lt_u {_NEW} {i32(at.NURSERY)}) {UNLIKELY} if"), self._frame.aside():
            current = self._frame.current(live)
            code.add(f"(local.set $new (call $collect {self._frame.top(live)} {size}))")
            self._frame.refresh(current)
        code.add(f"(global.set $young {_NEW})")

    def _take(self, size: int) -> str:
        """The address of so many of the reserved bytes."""
        self._reserved -= size
        return plus(_NEW, self._reserved)

    def _object(self, shape: Shape, values: Sequence[str]) -> str:
        address = self._take(shape.size)
        self._code.add(Kind.POINTER.store(_NEW, self._reserved, i32(shape.number)))
        for kind, offset, value in zip(shape.kinds, shape.offsets, values, strict=True):
            self._code.add(kind.store(_NEW, self._reserved + offset, value))
        return address

    def _define(self, functions: Sequence[Function]) -> None:
        closures, offset, addresses = self._places.closures, self._reserved, {}
        for function in functions:
            offset -= closures[function].size
            addresses[function.var] = plus(_NEW, offset)
        for function in functions:
            fields = [
                addresses.get(v) or self._vars.get(v) for v in self._places.captured(function)
            ]
            self._object(closures[function], fields)
        for var, address in addresses.items():
            self._vars.bind(var, address)
