"""Choose the instructions of one function."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Final

from typed_zinc.core.errors import LimitError
from typed_zinc.core.source import Span
from typed_zinc.core.types import TCon
from typed_zinc.core.values import PrimitiveError
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Body, Function, Label, Var
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.behaviour import Behaviour
from typed_zinc.engine.wasm.frame import SP, Frame, Locals
from typed_zinc.engine.wasm.linking import Linking
from typed_zinc.engine.wasm.liveness import Liveness
from typed_zinc.engine.wasm.places import Places, literal
from typed_zinc.engine.wasm.primitives import UNLIKELY, Operation
from typed_zinc.engine.wasm.shapes import Kind, Shape, i32

_POLL: Final = "(if (i32.atomic.load (global.get $STOP)) (then (unreachable)))"
_MOST_INDENTS: Final = 24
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
        self._lines: list[str] = []
        self._depth = 1
        self._labels: dict[Label, str] = {}
        self._handlers: list[str] = []
        self._reserved = 0
        """How many bytes at `$new` are still to be made into objects."""
        group = places.scopes.groups[function]
        self._closure = group.functions[0].var if group.closed else None
        self._fields: dict[Var, int] = {}
        if group.closed:
            first = group.functions[0]
            offsets = places.closures[first].offsets
            self._fields = dict(zip(places.captured(first), offsets, strict=True))
        nodes = places.scopes.nodes[function]
        uses = Counter(var for node in nodes for var in self._reads(node))
        self._locals = Locals(uses, places.kind)
        self._liveness = Liveness(function, behaviour, self._pointers)
        resident = self._liveness.resident if function in behaviour.collecting else ()
        self._frame = Frame(self._locals, resident, self._emit)

    def definition(self) -> list[str]:
        function, linking, places = self._function, self._linking, self._places
        hidden = [self._closure] if self._closure else places.hidden(function)
        params = {"$sp": "i32"} if linking.takes_top(function) else {}
        params |= (
            {"$unused": "i32"} if linking.takes_closure(function) > bool(self._closure) else {}
        )
        params |= {self._locals(var): places.kind(var).type for var in (*hidden, *function.params)}
        if self._closure and self._closure is not function.var:
            name = self._locals(self._closure)
            self._emit(f"(local.set {name} (i32.load offset=4 (local.get {name})))")
        self._frame.enter([*hidden, *function.params])
        if function in linking.graph.cycles and not isinstance(function.body.end, ir.Loop):
            self._emit(_POLL)
        result = places.kind(function.exit.params[0])
        if function in self._behaviour.unwinding:
            with self._nested("block $unwind"):
                self._body(function.body)
            self._emit(literal(0, result))
        else:
            self._body(function.body)
            self._emit("unreachable")
        declared = self._locals.declared | {"$new": "i32"}
        if len(declared) > _MOST_LOCALS:
            raise LimitError(f"on WebAssembly, at most {_MOST_LOCALS:,} values may be live at once")
        head = [f"(param {name} {type_})" for name, type_ in params.items()]
        others = [f"(local {n} {type_})" for n, type_ in declared.items() if n not in params]
        return [
            " ".join([f"(func {linking.name(function)}", *head, f"(result {result.type})"]),
            *[f"  {' '.join(others[i : i + 6])}" for i in range(0, len(others), 6)],
            *self._lines,
            ")",
        ]

    # Bodies.

    def _body(self, body: Body) -> None:
        for index, step in enumerate(body.steps):
            if not self._reserved and self._behaviour.allocates(step):
                self._reserve(body.steps, index)
            self._step(step)
            self._locals.used(self._reads(step))
        match end := body.end:
            case ir.Jump(label, args):
                self._jump(label, [self._get(arg) for arg in args])
            case ir.Call():
                self._call(end)
            case ir.If([test], yes, no):
                with self._nested(f"{self._get(test)} if"), self._frame.aside():
                    self._locals.used(self._reads(end))
                    self._body(yes)
                self._body(no)
                return
            case ir.Loop():
                self._loop(end)
                return
            case ir.Raise([value], span):
                self._emit(f"(global.set $raised {self._get(value)}) {self._escape(span)}")
        self._locals.used(self._reads(end))

    def _jump(self, label: Label, values: Sequence[str]) -> None:
        if label is self._function.exit:
            self._emit(f"(return {values[0]})")
        else:
            self._emit(f"{self._moves(label, values)}(br {self._labels[label]})")

    def _moves(self, label: Label, values: Sequence[str]) -> str:
        """Give a label's parameters their values, all at once."""
        names = [self._locals(param) for param in label.params]
        moves = [(n, v) for n, v in zip(names, values, strict=True) if v != f"(local.get {n})"]
        if len(moves) == 1:
            return "(local.set {} {}) ".format(*moves[0])
        sets = [f"local.set {name} " for name, _ in reversed(moves)]
        return "".join([*[f"{value} " for _, value in moves], *sets])

    def _loop(self, end: ir.Loop) -> None:
        label, args, body = end
        self._emit(self._moves(label, [self._get(arg) for arg in args]))
        self._frame.forget(label.params)
        if label not in self._liveness.calling:
            self._frame.refresh(self._liveness.at(end))
        with self._locals.loop():
            self._locals.used(self._reads(end))
            with self._region("loop", end):
                if label in self._liveness.calling:
                    self._frame.spoil()
                self._bound(label.params)
                self._emit(_POLL)
                self._body(body)

    def _attempt(self, step: ir.Attempt) -> None:
        handler, done = f"$handler{len(self._labels)}", f"$done{len(self._labels)}"
        caught, [result] = self._locals(step.var), step.label.params
        with self._nested(f"block {done}"):
            with self._nested(f"block {handler}"):
                self._handlers.append(handler)
                with self._region("block", step):
                    self._body(step.body)
                self._handlers.pop()
                self._emit(f"(local.set {caught} {i32(0)}) (br {done})")
            self._emit(f"(local.set {caught} (global.get $raised)) (global.set $raised {i32(0)})")
            self._emit(
                f"(local.set {self._locals(result)} {literal(0, self._places.kind(result))})"
            )
        self._bound([result, step.var])

    @contextmanager
    def _region(self, keyword: str, node: ir.Block | ir.Attempt | ir.Loop) -> Iterator[None]:
        """Every way to the label finds the pointers as they are on entry, or all of them saved."""
        label, calling = node.label, node.label in self._liveness.calling
        for param in label.params:
            self._locals(param)
        if calling:
            self._frame.keep_only(self._liveness.at(node.body))
            self._frame.save(self._liveness.at(node))
        self._labels[label] = f"${keyword}{len(self._labels)}"
        with self._nested(f"{keyword} {self._labels[label]}"), self._frame.aside():
            yield
        if calling:
            self._frame.spoil()

    # Calls and exceptions.

    def _call(self, end: ir.Call) -> None:
        linking, places = self._linking, self._places
        callee, target = end.callee, linking.graph.target(end)
        if isinstance(callee, Function):
            closure = self._get(callee.var) if places.scopes.groups[callee].closed else i32(0)
            lifted = [] if linking.takes_closure(callee) else places.hidden(callee)
        else:
            closure, lifted = self._get(callee), []
        args = [self._get(arg) for arg in (*lifted, *end.args)]
        tail, collects = end.label is self._function.exit, self._behaviour.collects(end)
        top = i32(0) if not collects else SP if tail else self._frame.top(self._liveness.at(end))
        call, result = "return_call" if tail else "call", places.kind(end.label.params[0]).type

        def direct(function: Function) -> str:
            first = [top] * linking.takes_top(function) + [closure] * linking.takes_closure(
                function
            )
            return f"({' '.join([call, linking.name(function), *first, *args])})"

        if not isinstance(target, TCon):
            text = direct(target)
        elif (candidates := linking.candidates(target)) is None:
            types = ["i32"] * (1 + collects) + [places.kind(arg).type for arg in end.args]
            operands = " ".join([*[top] * collects, closure, *args, f"(i32.load {closure})"])
            text = f"({call}_indirect (param {' '.join(types)}) (result {result}) {operands})"
        else:
            text = direct(candidates[-1]) if candidates else "(unreachable)"
            for function in reversed(candidates[:-1]):
                test = f"(i32.eq (i32.load {closure}) {i32(places.closures[function].number)})"
                text = f"(if (result {result}) {test} (then {direct(function)}) (else {text}))"
        if tail:
            self._emit(f"(return {text})" if text.startswith("(if") else text)
            return
        self._emit(self._moves(end.label, [text]))
        if target in self._behaviour.unwinding:
            exit_ = self._handlers[-1] if self._handlers else "$unwind"
            self._emit(f"(global.get $raised) {UNLIKELY} br_if {exit_}")
        self._emit(f"(br {self._labels[end.label]})")

    def _escape(self, span: Span | None) -> str:
        """Go to where `$raised` will be handled."""
        if self._handlers:
            return f"(br {self._handlers[-1]})"
        leave = "(br $unwind)" if self._function in self._behaviour.awaited else "(unreachable)"
        return f"(global.set $site {i32(self._linking.site(span))}) {leave}"

    def _guard(self, condition: str, error: PrimitiveError, span: Span | None) -> None:
        raised = f"(global.set $raised {i32(self._places.exception(error))} (; {error.name} ;))"
        self._emit(f"{condition} {UNLIKELY} if {raised} {self._escape(span)} end")

    # Steps.

    def _step(self, step: ir.Step) -> None:
        places = self._places
        match step:
            case ir.Compute(var, name, args):
                if operation := self._behaviour.operation(step):
                    self._compute(step, operation)
                elif name == "assign":
                    self._assign(args[0], self._get(args[1]))
                else:
                    self._set(var, self._get(args[0]))
            case ir.Copy(var) | ir.Build(var) if (
                var in places.constants or not places.scopes.uses[var]
            ):
                pass
            case ir.Copy(var, args):
                self._set(var, self._get(args[0]))
            case ir.Build(var, _, args):
                [shape] = places.objects(step)
                self._set(var, self._object(shape, [self._get(arg) for arg in args]))
            case ir.Test():
                self._set(step.var, self._test(step))
            case ir.Unpack(fields, constructor, [subject]):
                shape = self._shapes.constructed(constructor, subject.type)
                for index, var in enumerate(fields):
                    if self._is_needed(var):
                        self._set(var, shape.load(self._get(subject), index))
            case ir.Project(var, constructor, index, [subject]):
                shape = self._shapes.constructed(constructor, subject.type)
                self._set(var, shape.load(self._get(subject), index))
            case ir.Reach(var, hops, index, [record]):
                text = self._get(record)
                for _ in range(hops):
                    text, record = Kind.POINTER.load(text, 4), places.records[record][1]
                self._set(var, places.records[record][0].load(text, index))
            case ir.Load(var, slot, span):
                is_set = Kind.BYTE.load(i32(places.address((slot, "is set"), Kind.BYTE)))
                self._guard(f"(i32.eqz {is_set})", PrimitiveError.unset(slot), span)
                self._set(var, places.kind(var).load(i32(places.address(slot, places.kind(var)))))
            case ir.Store(slot, [value]):
                kind, flag = places.kind(value), places.address((slot, "is set"), Kind.BYTE)
                self._emit(kind.store(i32(places.address(slot, kind)), 0, self._get(value)))
                self._emit(Kind.BYTE.store(i32(flag), 0, i32(1)))
            case ir.Define(functions):
                if places.objects(step):
                    self._define(functions)
            case ir.Block(label, body):
                with self._region("block", step):
                    self._body(body)
                self._bound(label.params)
            case ir.Attempt():
                self._attempt(step)

    def _compute(self, step: ir.Compute, operation: Operation) -> None:
        args = [self._get(arg) for arg in step.args]
        if operation.guard:
            condition, error = operation.guard
            self._guard(condition.format(*args), error, step.span)
        top = self._frame.top(self._liveness.at(step)) if operation.collects else ""
        text = operation.text.format(*args, sp=top, new=self._take(operation.allocates))
        if operation.raises:
            self._emit(text)
            text = ""  # The result waits on WebAssembly's own stack.
            self._emit(f"(global.get $raised) {UNLIKELY} if {self._escape(step.span)} end")
        if operation.gives:
            self._set(step.var, text)
        else:
            self._emit(text)

    def _test(self, step: ir.Test) -> str:
        _, constructor, [subject] = step
        value = self._get(subject)
        if constructor is None:
            return f"(i32.ne {value} {i32(0)})"
        if self._places.kind(subject) is Kind.BYTE:
            return f"(i32.eq {value} {i32(constructor.rank)})"
        others = [c for c in constructor.datatype.constructors[:3] if c is not constructor]
        if constructor.fields and not (len(others) == 1 and not others[0].fields):
            number = self._shapes.constructed(constructor, subject.type).number
            return f"(i32.eq (i32.load {value}) {i32(number)} (; {constructor.name} ;))"
        relation, constant = ("ne", others[0]) if constructor.fields else ("eq", constructor)
        address = self._shapes.constant(self._shapes.constructed(constant, subject.type), [])
        return f"(i32.{relation} {value} {i32(address)} (; {constant.name} ;))"

    # Objects.

    def _reserve(self, steps: Sequence[ir.Step], start: int) -> None:
        """Take the bytes of all the steps from here to the next that may collect."""
        for index in range(start, min(start + 64, len(steps))):
            step = steps[index]
            if isinstance(step, ir.Block | ir.Attempt) or self._behaviour.collects(step):
                break
            self._reserved += self._behaviour.allocates(step)
        size, live = i32(self._reserved), self._liveness.at(steps[start])
        new = f"(local.tee $new (i32.sub (global.get $young) {size}))"
        with self._nested(f"(i32.lt_u {new} {i32(at.NURSERY)}) {UNLIKELY} if"), self._frame.aside():
            current = self._frame.current(live)
            self._emit(f"(local.set $new (call $collect {self._frame.top(live)} {size}))")
            self._frame.refresh(current)
        self._emit("(global.set $young (local.get $new))")

    def _take(self, size: int) -> str:
        """The address of so many of the reserved bytes."""
        self._reserved -= size
        return _new(self._reserved)

    def _object(self, shape: Shape, values: Sequence[str]) -> str:
        address = self._take(shape.size)
        start, new = self._reserved, _new(0)
        self._emit(Kind.POINTER.store(new, start, i32(shape.number)))
        for kind, offset, value in zip(shape.kinds, shape.offsets, values, strict=True):
            self._emit(kind.store(new, start + offset, value))
        return address

    def _define(self, functions: Sequence[Function]) -> None:
        closures, offset, addresses = self._places.closures, self._reserved, {}
        for function in functions:
            offset -= closures[function].size
            addresses[function.var] = _new(offset)
        for function in functions:
            captured = self._places.captured(function)
            self._object(closures[function], [addresses.get(v) or self._get(v) for v in captured])
        for var, address in addresses.items():
            self._set(var, address)

    # Variables.

    def _home(self, var: Var) -> Var | None:
        """The local that holds the variable, or holds the closure that does."""
        if var is self._closure or var in self._fields:
            return self._closure
        return None if var in self._places.constants or var in self._places.scopes.globals else var

    def _reads(self, node: ir.Node) -> list[Var]:
        return [home for var in self._places.reads(node) if (home := self._home(var))]

    def _pointers(self, node: ir.Node) -> list[Var]:
        return [var for var in self._reads(node) if self._places.kind(var) is Kind.POINTER]

    def _is_needed(self, var: Var) -> bool:
        return self._locals.is_used(var) or var in self._places.scopes.globals

    def _get(self, atom: Atom) -> str:
        kind = self._places.kind(atom)
        if (value := self._places.constant(atom)) is not None:
            return literal(value, kind)
        assert isinstance(atom, Var)
        if (home := self._home(atom)) is None:
            return kind.load(i32(self._places.address(atom, kind)))
        text = self._frame.get(home)
        return text if home is atom else kind.load(text, self._fields[atom])

    def _set(self, var: Var, value: str) -> None:
        if self._is_needed(var):
            self._emit(f"(local.set {self._locals(var)} {value})".replace(" )", ")"))
            self._bound([var])
        else:
            self._emit(f"(drop {value})")

    def _assign(self, cell: Atom, value: str) -> None:
        assert isinstance(cell, Var)
        if self._home(cell) is None:
            kind = self._places.kind(cell)
            self._emit(kind.store(i32(self._places.address(cell, kind)), 0, value))
        else:
            self._emit(f"(local.set {self._locals(cell)} {value})")
            self._frame.assigned(cell)

    def _bound(self, variables: Sequence[Var]) -> None:
        """Each has its value in its local."""
        for var in variables:
            if self._home(var) is None:
                self._assign(var, f"(local.get {self._locals(var)})")
                self._locals.discard(var)
            else:
                self._frame.bound(var)

    # Text.

    def _emit(self, text: str) -> None:
        if text:
            self._lines.append("  " * min(self._depth, _MOST_INDENTS) + text.rstrip())

    @contextmanager
    def _nested(self, opening: str) -> Iterator[None]:
        self._emit(opening)
        self._depth += 1
        yield
        self._depth -= 1
        self._emit("end")


def _new(offset: int) -> str:
    return f"(i32.add (local.get $new) {i32(offset)})" if offset else "(local.get $new)"
