"""Put the bodies of functions in place of their calls, where calls cost more than code does.

One walk rewrites each function after those that it can see, and a finished function may be copied:
if it is small, or if it is passed a known function, whose calls then become known too. The copy of
a recursive function is a local function, without the known functions that it would only pass on to
itself. So `List.iter (fun x -> …)` becomes, after `jumps`, a loop with no closure and no call.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, NamedTuple

from typed_zinc.core.types import arrow
from typed_zinc.engine.middle import ir
from typed_zinc.engine.middle.ir import Atom, Body, Function, Label, Lit, Var

# Sizes are in steps and ends.
_SMALL: Final = 36
_SMALL_LOCAL: Final = 10
"""A local function is likely to become a label anyway."""
_TINY: Final = 24
_SPECIALISED: Final = 200
_DEEPEST: Final = 6
_SPARE_GROWTH: Final = 1500
"""A program may grow by this much, and by its own size again."""


class _Finished(NamedTuple):
    size: int
    recursion: list[ir.Call]
    """Its calls of itself."""


class _Renaming:
    """What stands for each name of the code that is being read. Only a copy needs new names."""

    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.atoms: dict[Var, Atom] = {}
        self.labels: dict[Label, Label] = {}
        self.narrowed: dict[Function, tuple[Function, list[int]]] = {}
        """A recursive function's copy, and which of its parameters that keeps."""

    def atom(self, atom: Atom) -> Atom:
        return self.atoms.get(atom, atom) if isinstance(atom, Var) else atom

    def bind(self, var: Var) -> Var:
        if self.depth:
            self.atoms[var] = var = Var(var.type)
        return var


class _Inliner:
    def __init__(self, size: int) -> None:
        self._finished: dict[Function, _Finished] = {}
        self._open: dict[Function, list[ir.Call]] = {}
        self._escaping: set[Var] = set()
        """The functions that read themselves as values."""
        self._unrolling: Function | None = None
        self._size = 0
        self._growth = size + _SPARE_GROWTH

    def function(self, source: Function, target: Function, names: _Renaming) -> None:
        start, body = self._size, Body([])
        names.labels[source.exit] = target.exit
        self._open[target] = []
        self._body(source.body, body, names)
        target.body = body
        self._finished[target] = _Finished(self._size - start, self._open.pop(target))

    def _unroll(self, function: Function) -> None:
        """Copy a tiny recursive function into itself once, which spares half of its calls."""
        size, recursion = self._finished[function]
        inner = [call for call in recursion if call.label is not function.exit]
        if len(inner) > 1 and size <= min(_TINY, self._growth) and not _defines(function):
            self._growth -= size * len(inner)
            self._unrolling = function
            self.function(function, function, _Renaming(0))
            self._unrolling = None

    def _body(self, source: Body, out: Body, names: _Renaming) -> None:
        for step in source.steps:
            self._step(step, out, names)
        self._size += 1
        args = self._atoms(source.end.args, names)
        match end := source.end:
            case ir.Jump(label):
                out.end = ir.Jump(names.labels.get(label, label), args)
            case ir.If(_, yes, no) if isinstance(test := args[0], Lit):
                self._body(yes if test.value else no, out, names)
            case ir.If(_, yes, no):
                out.end = ir.If(args, then := Body([]), otherwise := Body([]))
                self._body(yes, then, names)
                self._body(no, otherwise, names)
            case ir.Call(label):
                self._call(
                    end._replace(label=names.labels.get(label, label), args=args), out, names
                )
            case ir.Raise():
                out.end = end._replace(args=args)

    def _atoms(self, atoms: Sequence[Atom], names: _Renaming) -> list[Atom]:
        found = [names.atom(atom) for atom in atoms]
        for atom in found:
            self._note_use(atom)
        return found

    def _note_use(self, atom: Atom) -> None:
        if isinstance(atom, Var) and atom.function in self._open:
            self._escaping.add(atom)

    def _step(self, step: ir.Step, out: Body, names: _Renaming) -> None:
        args = self._atoms(step.args, names)
        made = args[0].made if args and isinstance(args[0], Var) else None
        match step:
            case ir.Block(label, body):
                self._block(label, body, out, names)
                return
            case ir.Attempt(label, body, var):
                inner = names.labels[label] = Label([names.bind(label.params[0])])
                step = ir.Attempt(inner, Body([]), names.bind(var))
                self._body(body, step.body, names)
            case ir.Define(functions):
                step = ir.Define([self._declared(function, names) for function in functions])
                for source, target in zip(functions, step.functions, strict=True):
                    self.function(source, target, names)
                    self._unroll(target)
            case ir.Test(var, constructor) if made and constructor:
                names.atoms[var] = Lit(made.constructor is constructor)
                return
            case ir.Unpack(fields, constructor) if made and made.constructor is constructor:
                names.atoms.update(zip(fields, made.args, strict=True))
                return
            case ir.Project(var, constructor, field) if made and made.constructor is constructor:
                names.atoms[var] = made.args[field]
                return
            case ir.Unpack(fields):
                step = step._replace(fields=[names.bind(var) for var in fields], args=args)
            case ir.Store() | ir.Update():
                step = step._replace(args=args)
            case ir.Build(var, constructor):
                step = ir.Build(var := names.bind(var), constructor, args)
                var.made = None if isinstance(constructor, ir.Mutable | None) else step
            case _:
                step = step._replace(var=names.bind(step.var), args=args)
        self._size += 1
        out.steps.append(step)

    def _block(self, label: Label, body: Body, out: Body, names: _Renaming) -> None:
        """A block that has only one way out is no block."""
        [param], start, inner = label.params, len(out.steps), Body(out.steps)
        target = names.labels[label] = Label([names.bind(param)])
        self._body(body, inner, names)
        if isinstance(inner.end, ir.Jump):
            names.atoms[param] = inner.end.args[0]
        else:
            inner.steps = out.steps[start:]
            out.steps[start:] = [ir.Block(target, inner)]

    def _declared(self, function: Function, names: _Renaming) -> Function:
        if not names.depth:
            return function
        return Function(names.bind(function.var), [names.bind(var) for var in function.params])

    def _call(self, call: ir.Call, out: Body, names: _Renaming) -> None:
        """The call's label and arguments have been renamed."""
        label, callee, args, type_, span = call
        if callee in names.narrowed:
            assert isinstance(callee, Function)
            function, kept = names.narrowed[callee]
            self._known(ir.Call(label, function, [args[i] for i in kept], function.type, span), out)
            return
        value = names.atom(callee.var if isinstance(callee, Function) else callee)
        assert isinstance(value, Var)
        if value.function is None or len(args) < (count := len(value.function.params)):
            self._note_use(value)
            out.end = call._replace(callee=value)
        elif len(args) > count:
            result, here = Var(ir.applied(type_, count)), _Renaming(names.depth + 1)
            first = ir.Call(Label([result]), value, args[:count], type_, span)
            self._block(first.label, Body([], first), out, here)
            self._call(ir.Call(label, result, args[count:], result.type, span), out, here)
        elif not self._copied(value.function, call, out, names.depth + 1):
            self._known(call._replace(callee=value.function), out)

    def _known(self, call: ir.Call, out: Body) -> None:
        out.end = call
        if isinstance(call.callee, Function) and call.callee in self._open:
            self._open[call.callee].append(call)

    def _copied(self, function: Function, call: ir.Call, out: Body, depth: int) -> bool:
        """End the body with a copy of the function, if that is worth its size."""
        if function is self._unrolling:
            if wanted := depth == 1 and call.label is not function.exit:
                self._copy(function, call, out, depth)
            return wanted
        if function not in self._finished or function.var in self._escaping or depth > _DEEPEST:
            return False
        size, recursion = self._finished[function]
        params, args = function.params, call.args
        given = [
            i
            for i, arg in enumerate(args)
            if isinstance(arg, Var) and arg.function is not None
            if all(inner.args[i] is params[i] for inner in recursion)
        ]
        most = _SMALL if function.var.hint or isinstance(call.callee, Var) else _SMALL_LOCAL
        if len(self._open) == 1 or any(inner.label is not function.exit for inner in recursion):
            most = 0  # The main program runs only once, and a true recursion stays a call.
        kept = [i for i in range(len(params)) if i not in given]
        if size > min(_SPECIALISED if given else most, self._growth) or (recursion and not kept):
            return False
        self._growth -= size
        if not recursion:
            self._copy(function, call, out, depth)
            return True
        names = _Renaming(depth)
        names.atoms.update(zip(params, args, strict=True))
        type_ = function.exit.params[0].type
        for i in reversed(kept):
            type_ = arrow(params[i].type, type_)
        copy = Function(Var(type_), [names.bind(params[i]) for i in kept])
        names.narrowed[function] = copy, kept
        self.function(function, copy, names)
        out.steps.append(ir.Define([copy]))
        out.end = ir.Call(call.label, copy, [args[i] for i in kept], type_, call.span)
        return True

    def _copy(self, function: Function, call: ir.Call, out: Body, depth: int) -> None:
        names = _Renaming(depth)
        names.atoms.update(zip(function.params, call.args, strict=True))
        names.labels[function.exit] = call.label
        self._body(function.body, out, names)


def _defines(function: Function) -> bool:
    return len(ir.nodes_by_function(function)) > 1


def drop_unused(main: Function) -> None:
    """`jumps` keeps every function that has a name, since a definition may use a later one."""
    nodes = ir.nodes_by_function(main)
    pending = list(used := {main})
    while pending:
        for node in nodes[pending.pop()]:
            found = {var.function for var in ir.reads(node) if var.function}
            if isinstance(node, ir.Call) and isinstance(node.callee, Function):
                found.add(node.callee)
            pending += found - used
            used |= found
    for body in ir.bodies(main.body):
        body.steps = [
            step
            for step in body.steps
            if not isinstance(step, ir.Define) or not used.isdisjoint(step.functions)
        ]


def inline_calls(main: Function) -> None:
    size = sum(map(len, ir.nodes_by_function(main).values()))
    _Inliner(size).function(main, main, _Renaming(0))
