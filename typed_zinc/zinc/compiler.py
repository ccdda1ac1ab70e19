"""From terms to ZINC code: the scheme of Choi and Park's Sect. 3.1, and its extension.

    ⟦i⟧ = Access(i)·Return      ⟦λ.M⟧ = Grab·⟦M⟧      ⟦M N⟧ = Reduce⟦N⟧·Push·⟦M⟧
    ⟦n⟧ = Int(n)·Return         ⟦M + N⟧ = Reduce⟦M⟧·Reduce⟦N⟧·Add·Return

Shortening drops the `Reduce(… · Return)` around code that only pushes one value, and the `Drop` of
what a block's last few instructions would never meet. The outermost definitions go to global slots,
which keeps the types of environments short.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count, dropwhile
from typing import Final, assert_never

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor, DataType
from typed_zinc.core.primitives import PRIMITIVES, SYMBOLS
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.source import Span
from typed_zinc.core.types import TVar
from typed_zinc.zinc import code as z
from typed_zinc.zinc.lifting import Member, Part, Place, captured, resolved

_ADD: Final = PRIMITIVES["add"]
_TOTAL: Final = {primitive for primitive, symbol in SYMBOLS.items() if symbol not in ("/", "mod")}
_INLINE_HEIGHT: Final = 4
"""Operands are computed in place only on a local stack lower than this, to keep its type short."""

_MOST_HOLDERS: Final = 3
"""A local group of functions that captures more variables than this takes them as one value."""
_WIDEST_BUNDLE: Final = 8
"""That value is a tree, so that the type of a function that reads little of it is soon inferred."""

_Out = list[z.Instruction]


class _Compiler:
    def __init__(self, datatypes: Sequence[DataType], *, shorten: bool, pure: bool) -> None:
        self.datatypes = list(datatypes)
        self.shorten = shorten
        self.pure = pure
        self.scope: Scope[Place] = Scope()
        self.globals: Counter[str] = Counter()
        self.bundles: dict[int, Constructor] = {}
        self.numbers = count()
        self.out: _Out = []
        """The outermost block, up to the definition that is being compiled."""
        self.definition = ""

    def program(self, term: t.Term) -> z.Block:
        while isinstance(term, t.Let | t.LetRec | t.LetGroup):
            bindings = term.bindings if isinstance(term, t.LetGroup) else [(term.name, term.value)]
            slots = {name: self.global_slot(name) for name, _ in bindings}
            if not isinstance(term, t.Let):
                for name, slot in slots.items():
                    self.scope.bind(name, slot)
            row = _Out()
            for name, value in bindings:
                unnamed = name == t.WILDCARD
                self.definition = "" if unnamed else slots[name]
                self.value(value, 0, 0, row)
                setting = z.SetGlobal(slots[name], term.span, t.written(name))
                row.append(z.Drop(term.span) if unnamed else setting)
            self.out += row
            if isinstance(term, t.Let):
                self.scope.bind(term.name, slots[term.name])
            term = term.body
        self.definition = ""
        last = self.block(term, 0)
        return (*self.out, *last)

    def block(self, term: t.Term, depth: int, names: Sequence[str] = ()) -> z.Block:
        self.bind(names, term, depth, out := _Out(), term.span)
        return tuple(out)

    def tail(self, term: t.Term, depth: int, out: _Out) -> None:
        """⟦term⟧, in an environment of `depth` slots and on an empty local stack."""
        span = term.span
        match term := resolved(term, self.scope):
            case t.Var() | t.Lit() | t.Prim() | t.Make() | t.Field():
                self.in_place(term, depth, 0, out)
                out.append(z.Return(span))
            case t.Lam(param, body):
                out.append(z.Grab(span, t.written(param)))
                self.scope.bind(param, depth)
                self.tail(body, depth + 1, out)
                self.scope.unbind(param)
            case t.App(function, argument):
                self.value(argument, depth, 0, out)
                out.append(z.Push(span))
                self.tail(function, depth, out)
            case t.If(condition, yes, no):
                self.value(condition, depth, 0, out)
                out.append(z.Branch(self.block(yes, depth), span))
                self.tail(no, depth, out)
            case t.Let(name, value, body):
                self.value(value, depth, 0, out)
                self.bind([name], body, depth, out, span)
            case t.LetRec(name, value, body):
                self.scope.bind(name, depth)
                out.append(z.Rec(self.block(value, depth + 1), span, t.written(name)))
                self.tail(body, depth + 1, out)
                self.scope.unbind(name)
            case t.LetGroup():
                self.group(term, depth, out)
            case t.Match(subject, arms, default):
                self.value(subject, depth, 0, out)
                for constructor, names, body in arms if default else arms[:-1]:
                    out.append(z.Case(constructor, self.block(body, depth, names), span))
                if default:
                    self.bind([_name_left(subject, default)], default, depth, out, span)
                else:
                    out.append(z.Open(arms[-1].constructor, span))
                    self.bind(arms[-1].names, arms[-1].body, depth, out, span)
            case t.Raise(exception):
                self.value(exception, depth, 0, out)
                out.append(z.Raise(span))
            case t.Try(attempt, name, body, caught, handler):
                blocks = self.block(attempt, depth), self.block(handler, depth, [caught])
                out.append(z.Try(*blocks, span))
                self.bind([name], body, depth, out, span)
            case _:
                assert_never(term)

    def bind(
        self, names: Sequence[str], body: t.Term, depth: int, out: _Out, span: Span | None
    ) -> None:
        """Give names to the values on the local stack, the top one first, and go on to `body`."""
        if self.shorten and isinstance(body, t.Var) and names.count(body.name) == 1:
            out += [*[z.Drop(span) for _ in range(names.index(body.name))], z.Return(body.span)]
            return
        if self.shorten and _is_brief(body):
            names = list(dropwhile(t.WILDCARD.__eq__, reversed(names)))[::-1]
        for name in names:
            out.append(z.Drop(span) if name == t.WILDCARD else z.Let(span, t.written(name)))
            self.scope.bind(name, depth)
            depth += name != t.WILDCARD
        self.tail(body, depth, out)
        self.scope.unbind(*names)

    def group(self, term: t.LetGroup, depth: int, out: _Out) -> None:
        """Lift the members out. Their holders have names that no term can shadow."""
        span, names = term.span, [name for name, _ in term.bindings]
        for name in names:
            self.scope.bind(name, name)
        free = captured([function for _, function in term.bindings], self.scope)
        self.scope.unbind(*names)

        inside: dict[str, Place]
        if len(free) <= _MOST_HOLDERS:
            holders = {self.unique(name): self.scope.find(name, span) for name in free}
            inside = {name: level for level, name in enumerate(free)}
        else:
            holder, inside = self.gather(free, depth, out, span)
            holders, depth = {holder: depth}, depth + 1
        inside |= {holder: level for level, holder in enumerate(holders)}

        slots = [self.global_slot(f"{self.definition}_{name}".lstrip("_")) for name in names]
        members: dict[str, Place] = {}
        for name, slot in zip(names, slots, strict=True):
            members[variable := self.unique(name)] = slot
            members[name] = Member(variable, tuple(holders))
        with self.scope.binding(members):
            row = _Out()
            with self.scope.binding(inside):
                for (name, function), slot in zip(term.bindings, slots, strict=True):
                    grabs = [z.Grab(function.span, t.written(holder)) for holder in holders]
                    block = (*grabs, *self.block(function, len(holders)))
                    row += [
                        z.Reduce(block, function.span),
                        z.SetGlobal(slot, span, t.written(name)),
                    ]
            self.out += row
            with self.scope.binding(holders):
                self.tail(term.body, depth, out)

    def gather(
        self, names: Sequence[str], depth: int, out: _Out, span: Span | None
    ) -> tuple[str, dict[str, Place]]:
        """Bind one new variable to the values of many, and say where in it each of them is."""
        nodes: dict[str, t.Term] = {name: t.Var(name, span) for name in names}
        places: dict[str, Place] = {}
        while len(nodes) > 1:
            items, nodes = list(nodes.items()), {}
            for start in range(0, len(items), _WIDEST_BUNDLE):
                fields = dict(items[start : start + _WIDEST_BUNDLE])
                bundle, holder = self.bundle(len(fields)), self.unique("(captured)")
                nodes[holder] = t.Make(bundle, tuple(fields.values()), span)
                places |= {name: Part(holder, bundle, i) for i, name in enumerate(fields)}
        [(holder, tree)] = nodes.items()
        self.value(tree, depth, 0, out)
        out.append(z.Let(span, t.written(holder)))
        return holder, places

    def value(self, term: t.Term, depth: int, height: int, out: _Out) -> None:
        """Reduce⟦term⟧, or shorter code that does the same on a local stack of this height."""
        match term := resolved(term, self.scope):
            case t.Var() | t.Lit() | t.Field() if self.shorten:
                self.in_place(term, depth, height, out)
            case t.Prim() if self.shorten and height < _INLINE_HEIGHT:
                self.in_place(term, depth, height, out)
            case t.Make() if self.shorten and height == 0:
                self.in_place(term, depth, height, out)
            case _:
                out.append(z.Reduce(self.block(term, depth), term.span))

    def in_place(
        self, term: t.Var | t.Lit | t.Prim | t.Make | t.Field, depth: int, height: int, out: _Out
    ) -> None:
        """Push the term's value."""
        match term:
            case t.Var(name, span):
                written = term.written or t.written(name)
                match self.scope.get(name):
                    case str(slot):
                        out.append(z.GetGlobal(slot, span))
                    case int(level):
                        out.append(z.Access(depth - level - 1, span, written))
                    case _:  # Unbound, in an unchecked program: the slot past the last.
                        out.append(z.Access(depth, span, written))
            case t.Lit(value, span):
                out.append(z.Const(value, span))
            case t.Prim(primitive, args, span):
                # The paper adds left to right. So do we, wherever no program can tell.
                printed = primitive is _ADD and (self.pure or any(map(_is_atom, args)))
                for i, arg in enumerate(args if printed else reversed(args)):
                    self.value(arg, depth, height + i, out)
                out.append(z.Add(span) if primitive is _ADD else z.Prim(primitive, span))
            case t.Make(constructor, args, span):
                for i, arg in enumerate(reversed(args)):
                    self.value(arg, depth, i, out)
                out.append(z.Make(constructor, span))
            case t.Field(subject, constructor, index, span, label):
                self.value(subject, depth, height, out)
                out.append(z.Field(constructor, index, span, label))

    def global_slot(self, name: str) -> str:
        """A new slot: `name`, then `name_2`, `name_3`."""
        base = re.sub(r"#\d+$|[^A-Za-z0-9_]", "", name.replace(".", "_")).lstrip("0123456789")
        base = base or "op"
        slot = base
        while self.globals[slot]:
            self.globals[base] += 1
            slot = f"{base}_{self.globals[base]}"
        self.globals[slot] = 1
        return slot

    def unique(self, name: str) -> str:
        return f"{name}#0{next(self.numbers)}"

    def bundle(self, size: int) -> Constructor:
        if size not in self.bundles:
            taken = {c.name.lower() for d in self.datatypes for c in d.constructors}
            taken |= {d.name for d in self.datatypes}
            name = f"captured'{size}"
            while name in taken:
                name += "'"
            self.datatypes.append(datatype := DataType(name, [TVar() for _ in range(size)]))
            [self.bundles[size]] = datatype.define([(name.capitalize(), datatype.params)])
        return self.bundles[size]


def _is_atom(term: t.Term) -> bool:
    """Whether it only reads: a variable, a constant, or a field of a record in one."""
    while isinstance(term, t.Field) and len(term.constructor.datatype.constructors) == 1:
        term = term.subject
    return isinstance(term, t.Var | t.Lit)


def _is_brief(term: t.Term) -> bool:
    """Whether it is an atom, or a call of one on others. Neither needs an empty local stack."""
    while isinstance(term, t.App) and _is_atom(term.argument):
        term = term.function
    return _is_atom(term)


def _name_left(subject: t.Term, default: t.Term) -> str:
    """A name for the subject that no `Case` took, which helps if it is the default's value."""
    if isinstance(subject, t.Var) and isinstance(default, t.Var) and subject.name == default.name:
        return subject.name
    return t.WILDCARD


def _has_effect(term: t.Term) -> bool:
    """Whether this node may let a typed program loop, raise, mutate or print."""
    if isinstance(term, t.Prim):
        return term.primitive not in _TOTAL
    return not isinstance(term, t.Var | t.Lit | t.Lam | t.App | t.If | t.Let)


@deep
def compile_term(
    term: t.Term, datatypes: Sequence[DataType] = (), *, shorten: bool = True
) -> z.Unit:
    """The code of a closed term, which is well typed if the term is simply typed."""
    pure = not any(_has_effect(node) for node in t.subterms(term))
    compiler = _Compiler(datatypes, shorten=shorten, pure=pure)
    return z.Unit(compiler.program(term), tuple(compiler.datatypes))
