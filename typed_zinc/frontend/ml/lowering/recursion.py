"""`let rec` of values that are not all functions, in the order of OCaml's bytecode.

OCaml first computes the values whose size it cannot foresee, which may not mention the group. It
builds the others in their order, in blocks that it set aside. Here the functions come first, and
read the rest from cells that are filled as each is built.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.lowering.build import HOLE, Slot, Step, chain, unchain
from typed_zinc.frontend.ml.lowering.representation import Names

_BUILDING: Final = ("ref", "array_make", "array_set")


class Member(NamedTuple):
    """name = term. If there is a `reader`, the group mentions the value as `reader ()`."""

    name: str
    reader: str | None
    term: t.Term
    span: Span


class _Group:
    def __init__(self, members: Sequence[Member], lazy: set[t.Term]) -> None:
        self.readers = {member.reader for member in members if member.reader}
        self._names = {*self.readers, *[member.name for member in members]}
        self._lazy = lazy

    def mentioned(self, term: t.Term) -> set[str]:
        return {node.name for node in t.subterms(term) if isinstance(node, t.Var)} & self._names

    def is_sized(self, term: t.Term) -> bool:
        steps, last = unchain(term)
        for step in reversed(steps):
            if isinstance(last, t.Var) and isinstance(step, t.Let | t.LetRec):
                last = unchain(step.value)[1] if step.name == last.name else last
        match last:
            case t.Prim(primitive):
                return primitive.name in _BUILDING
            case _:
                return isinstance(last, t.Lam | t.Make) or last in self._lazy

    def needed(self, member: Member) -> set[str]:
        """The readers of the values that go into this one. None may be looked into yet."""
        found, pending = set(), [member.term]
        while pending:
            match term := pending.pop():
                case t.Lam() | t.Var():
                    pass
                case t.App(t.Var(name), argument) if name in self.readers or term in self._lazy:
                    found |= {name} & self.readers
                    pending.append(argument)
                case t.Make(_, args):
                    pending += args
                case t.Prim(primitive, args) if primitive.name in _BUILDING:
                    pending += args
                case t.Let(name, value, body) | t.LetRec(name, value, body):
                    self._names |= {name} if name != t.WILDCARD and self.mentioned(value) else set()
                    pending += [body, value]
                case t.LetGroup(bindings, body):
                    if any(self.mentioned(value) for _, value in bindings):
                        self._names.update(name for name, _ in bindings)
                    pending.append(body)
                case _ if self.mentioned(term):
                    raise _too_early(member.span)
        return found


def _too_early(span: Span) -> IllTypedError:
    message = "`let rec` does not allow this expression, which needs a value before it is defined"
    return IllTypedError(message, span)


def recursive(members: Sequence[Member], lazy: set[t.Term], names: Names) -> list[Step]:
    """The steps that define a group. `lazy` has the calls that stand for `lazy e`."""
    if all(isinstance(member.term, t.Lam) and not member.reader for member in members):
        return _functions(members)
    group = _Group(members, lazy)
    read = {name for member in members for name in group.mentioned(member.term)}
    sized = [member for member in members if group.is_sized(member.term)]
    first: list[Step] = []
    for member in [member for member in members if member not in sized]:
        if group.mentioned(member.term):
            raise _too_early(member.span)
        first += _built(member, read)
    functions: list[Member] = []
    late: list[tuple[Member, Slot | None]] = []
    for member in sized:
        before, last = unchain(member.term)
        waits = bool(before and late) or bool(group.mentioned(chain(before, HOLE)))
        if isinstance(last, t.Lam) and not (member.reader or waits):
            first += before
            functions.append(member._replace(term=last))
        elif member.reader and not (late or group.mentioned(member.term)):
            first += _built(member, read)
        else:
            slot = Slot(names.fresh("(cell)"), member.span)
            late.append((member, slot if read & {member.name, member.reader} else None))
    for member, cell in late:
        if cell:
            first.append(cell.step())
            functions.append(_through(member, cell, names))
    return [*first, *_functions(functions), *_filled(late, group)]


def _functions(members: Sequence[Member]) -> list[Step]:
    bindings = [(name, term) for name, _, term, _ in members if isinstance(term, t.Lam)]
    if len(bindings) == 1:
        return [t.LetRec(*bindings[0], HOLE, members[0].span)]
    return [t.LetGroup(tuple(bindings), HOLE, members[0].span)] if bindings else []


def _built(member: Member, read: set[str]) -> list[Step]:
    """A value that needs nothing of the group."""
    name, reader, term, span = member
    steps: list[Step] = [t.Let(name, term, HOLE, span)]
    if reader in read:
        steps.append(t.Let(reader, t.Lam(t.WILDCARD, t.Var(name, span), None, span), HOLE, span))
    return steps


def _through(member: Member, cell: Slot, names: Names) -> Member:
    """The function by which the group reaches a value in its cell."""
    name, reader, _, span = member
    if reader:
        return Member(reader, None, t.Lam(t.WILDCARD, cell.read(), None, span), span)
    param = names.fresh("(argument)")
    call = t.App(cell.read(), t.Var(param, span), span)
    return Member(name, None, t.Lam(param, call, None, span), span)


def _filled(late: list[tuple[Member, Slot | None]], group: _Group) -> list[Step]:
    """A value that holds a later one waits for it."""
    steps: list[Step] = []
    waiting = [(member, cell, group.needed(member)) for member, cell in late]
    unbuilt = {member.reader for member, _ in late}
    while waiting:
        ready = next((i for i, (_, _, needs) in enumerate(waiting) if not needs & unbuilt), None)
        if ready is None:
            message = "cyclic data is not supported: in `let rec`, data can hold itself only"
            raise UnsupportedError(f"{message} inside a function or `lazy`", waiting[0][0].span)
        (name, reader, term, span), cell, _ = waiting.pop(ready)
        if reader or not cell:
            steps.append(t.Let(name, term, HOLE, span))
            term = t.Var(name, span)
        if cell:
            steps.append(t.Let(t.WILDCARD, cell.write(term), HOLE, span))
        unbuilt.discard(reader)
    return steps
