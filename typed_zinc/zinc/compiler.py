"""From terms to ZINC code: the scheme of Choi and Park's Sect. 3.1, and its extension.

    ⟦i⟧ = Access(i)·Return      ⟦λ.M⟧ = Grab·⟦M⟧      ⟦M N⟧ = Reduce⟦N⟧·Push·⟦M⟧
    ⟦n⟧ = Int(n)·Return         ⟦M + N⟧ = Reduce⟦M⟧·Reduce⟦N⟧·Add·Return

Shortening drops the `Reduce(… · Return)` around code that only pushes one value. The outermost
definitions go to global slots, which keeps the types of environments short.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Final, NamedTuple, assert_never

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor, DataType
from typed_zinc.core.primitives import PRIMITIVES, SYMBOLS
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.source import Span
from typed_zinc.core.types import TVar
from typed_zinc.zinc import code as z

_ADD: Final = PRIMITIVES["add"]
_TOTAL: Final = {primitive for primitive, symbol in SYMBOLS.items() if symbol not in ("/", "mod")}
_INLINE_HEIGHT: Final = 4
"""Operands are computed in place only on a local stack lower than this, to keep its type short."""

_Out = list[z.Instruction]


class _Member(NamedTuple):
    """One of several local functions that call each other. A single `Rec` function, at `level` of
    the environment, takes () and returns them all as the fields of `group`."""

    level: int
    group: Constructor
    field: int


_Place = int | str | _Member
"""A level of the environment, a global slot, or a member of a group."""


class _Compiler:
    def __init__(self, datatypes: Sequence[DataType], *, shorten: bool, pure: bool) -> None:
        self.datatypes = list(datatypes)
        self.shorten = shorten
        self.pure = pure
        self.scope: Scope[_Place] = Scope()
        self.globals: Counter[str] = Counter()
        self.groups: dict[int, Constructor] = {}

    def program(self, term: t.Term) -> z.Block:
        out: _Out = []
        while isinstance(term, t.Let | t.LetRec | t.LetGroup):
            bindings = term.bindings if isinstance(term, t.LetGroup) else [(term.name, term.value)]
            slots = {name: self.global_slot(name) for name, _ in bindings}
            if not isinstance(term, t.Let):
                for name, slot in slots.items():
                    self.scope.bind(name, slot)
            for name, value in bindings:
                self.value(value, 0, 0, out)
                unnamed = name == t.WILDCARD
                out.append(z.Drop(term.span) if unnamed else z.SetGlobal(slots[name], term.span))
            if isinstance(term, t.Let):
                self.scope.bind(term.name, slots[term.name])
            term = term.body
        self.tail(term, 0, out)
        return tuple(out)

    def block(self, term: t.Term, depth: int, names: Sequence[str] = ()) -> z.Block:
        self.bind(names, term, depth, out := _Out(), term.span)
        return tuple(out)

    def tail(self, term: t.Term, depth: int, out: _Out) -> None:
        """⟦term⟧, in an environment of `depth` slots and on an empty local stack."""
        span = term.span
        match term:
            case t.Var(name) if isinstance(member := self.scope.get(name), _Member):
                call = (z.Const(None, span), z.Push(span), z.Access(depth - member.level - 1, span))
                out += [z.Reduce((*call, z.Return(span)), span), z.Open(member.group, span)]
                out += [*[z.Drop(span) for _ in range(member.field)], z.Return(span)]
            case t.Var() | t.Lit() | t.Prim() | t.Make():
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
            case t.LetGroup(bindings, body):
                group = self.group(len(bindings))
                for i, (name, _) in enumerate(bindings):
                    self.scope.bind(name, _Member(depth, group, i))
                members = t.Make(group, tuple([value for _, value in bindings]), span)
                out.append(
                    z.Rec(self.block(t.Lam(t.WILDCARD, members, None, span), depth + 1), span)
                )
                self.tail(body, depth + 1, out)
                self.scope.unbind(*[name for name, _ in bindings])
            case t.Match(subject, arms, default):
                self.value(subject, depth, 0, out)
                for constructor, names, body in arms if default else arms[:-1]:
                    out.append(z.Case(constructor, self.block(body, depth, names), span))
                if default:
                    self.bind([t.WILDCARD], default, depth, out, span)
                else:
                    out.append(z.Open(arms[-1].constructor, span))
                    self.bind(arms[-1].names, arms[-1].body, depth, out, span)
            case t.Field(subject, constructor, index):
                self.value(subject, depth, 0, out)
                out += [z.Open(constructor, span), *[z.Drop(span) for _ in range(index)]]
                out.append(z.Return(span))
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
        for name in names:
            out.append(z.Drop(span) if name == t.WILDCARD else z.Let(span, t.written(name)))
            self.scope.bind(name, depth)
            depth += name != t.WILDCARD
        self.tail(body, depth, out)
        self.scope.unbind(*names)

    def value(self, term: t.Term, depth: int, height: int, out: _Out) -> None:
        """Reduce⟦term⟧, or shorter code that does the same on a local stack of this height."""
        match term:
            case t.Var(name) if self.shorten and not isinstance(self.scope.get(name), _Member):
                self.in_place(term, depth, height, out)
            case t.Lit() if self.shorten:
                self.in_place(term, depth, height, out)
            case t.Prim() if self.shorten and height < _INLINE_HEIGHT:
                self.in_place(term, depth, height, out)
            case t.Make() if self.shorten and height == 0:
                self.in_place(term, depth, height, out)
            case _:
                out.append(z.Reduce(self.block(term, depth), term.span))

    def in_place(
        self, term: t.Var | t.Lit | t.Prim | t.Make, depth: int, height: int, out: _Out
    ) -> None:
        """Push the term's value."""
        match term:
            case t.Var(name, span):
                match self.scope.get(name):
                    case str(slot):
                        out.append(z.GetGlobal(slot, span))
                    case int(level):
                        out.append(z.Access(depth - level - 1, span, t.written(name)))
                    case _:  # Unbound, in an unchecked program: the slot past the last.
                        out.append(z.Access(depth, span, t.written(name)))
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

    def global_slot(self, name: str) -> str:
        """A new slot: `name`, then `name_2`, `name_3`."""
        base = re.sub(r"#\d+$|[^A-Za-z0-9_]", "", name).lstrip("0123456789") or "op"
        slot = base
        while self.globals[slot]:
            self.globals[base] += 1
            slot = f"{base}_{self.globals[base]}"
        self.globals[slot] = 1
        return slot

    def group(self, size: int) -> Constructor:
        if size not in self.groups:
            taken = {c.name.lower() for d in self.datatypes for c in d.constructors}
            taken |= {d.name for d in self.datatypes}
            name = f"group'{size}"
            while name in taken:
                name += "'"
            self.datatypes.append(datatype := DataType(name, [TVar() for _ in range(size)]))
            [self.groups[size]] = datatype.define([(name.capitalize(), datatype.params)])
        return self.groups[size]


def _is_atom(term: t.Term) -> bool:
    return isinstance(term, t.Var | t.Lit)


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
