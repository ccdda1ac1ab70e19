"""The one reducer: βs, βe and βk from left to right, as the machine of Sect. 5.2.

A state is the code that is left, and the pushes before it, which are kept on stacks. Merged
components share a stack. A step runs one push, one λ, one test or one basic combinator.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from math import inf
from typing import TypeAlias

from typed_zinc.core.errors import StuckError, UncaughtError
from typed_zinc.core.machine import Counts
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Span
from typed_zinc.core.values import PrimitiveError
from typed_zinc.machines.taxonomy.notation import show
from typed_zinc.machines.taxonomy.syntax import (
    MARK,
    Block,
    Comb,
    Component,
    Cond,
    Expr,
    Grab,
    Label,
    Lam,
    Push,
    Rec,
    Seq,
    Var,
    seq,
)
from typed_zinc.machines.taxonomy.values import (
    ELLIPSIS,
    Closure,
    Entry,
    Labelled,
    Reader,
    Substitution,
    look_up,
    split,
    value_of,
)

_Rest: TypeAlias = "tuple[Expr, Substitution, int, _Rest] | None"
"""The code after the ∘s: each part, its substitution, and how many calls it lies within."""


class BlockedError(StuckError):
    """A λ has no push before it, so the expression is in normal form."""

    def __init__(self, instruction: str, component: Component) -> None:
        super().__init__(f"{instruction} requires an entry on {component}, and found none")
        self.component = component


class Reducer:
    """Reduces a closed expression. `stacks` names the components that each stack holds.

    >>> from typed_zinc.machines.taxonomy.syntax import Const, lam, push
    >>> reducer = Reducer(seq(push(Const(1)), lam("x", push(Var("x")))))
    >>> reducer.step(), reducer.step(), show(reducer.expression())
    ('push_s', 'βs', 'push_s 1')
    """

    def __init__(
        self, expr: Expr, stacks: Sequence[str] = ("sek",), listed: Container[Expr] = ()
    ) -> None:
        self.counts = Counts()
        self.stacks: dict[str, list[Entry]] = {group: [] for group in stacks}
        self.code: Expr | None = None
        """The next instruction, if any is left."""
        self.site: Expr | None = None
        """The last `listed` instruction to be reached: `code`, or one that it is part of."""
        self.span: Span | None = None
        self._listed = listed
        self._stack_of = {name: stack for group, stack in self.stacks.items() for name in group}
        self.start(expr, None)

    def start(self, expr: Expr, substitution: Substitution) -> None:
        """Go on with other code, on empty stacks."""
        for stack in self.stacks.values():
            stack.clear()
        self.calls = 0
        """How many calls will return by way of ∘, rather than by a return address."""
        self.addresses = 0
        """How many entries k has."""
        self._entries = 0
        self._substitution: Substitution = None
        self._rest: _Rest = None
        self._advance(expr, substitution)

    def step(self) -> str:
        """Run the next instruction and name its rule. An error leaves the state as it was."""
        code, substitution = self.code, self._substitution
        whole = True  # Whether this step is to run all of a definition.
        if type(code) is Comb:
            rule, code, substitution = code.name, code.definition, None
        elif type(code) is Grab:
            rule, (code, substitution) = code.test.name, _grabbing(code, substitution)
        else:
            rule, whole = _rule(code), False
        stack_of, counts = self._stack_of, self.counts
        frame: dict[str, object] = {}
        taken: list[Entry | list[Entry]] = []
        entries, addresses = self._entries, self.addresses
        if type(code) is Lam:
            substitution = (frame, substitution)
        try:
            while code is not None:
                if type(code) is Lam:
                    stack, count = stack_of[code.component], code.count
                    if len(stack) < count or stack[-count][0] != code.component:
                        raise self._lacking(rule, code.component, count)
                    if type(code.binder) is not str:
                        frame[code.binder[0]], frame[code.binder[1]] = split(stack[-1][1])
                        taken.append(stack.pop())
                    elif count == 1:
                        taken.append(entry := stack.pop())
                        whole_entry = type(entry) is Labelled and code.moves
                        frame[code.binder] = [entry] if whole_entry else entry[1]
                        addresses -= code.component == "k"
                    else:
                        frame[code.binder] = several = stack[-count:]
                        if [owner for owner, _ in several].count(code.component) < count:
                            raise self._lacking(rule, code.component, count)
                        taken.append(several)
                        del stack[-count:]
                    code, entries = code.body, entries - count
                elif type(code) is Push or (type(code) is Seq and type(code.first) is Push):
                    push, code = (code.first, code.second) if type(code) is Seq else (code, None)
                    assert type(push) is Push
                    if type(value := value_of(push.value, substitution)) is list:
                        stack_of[push.component] += value
                        entries += len(value)
                    else:
                        stack_of[push.component].append((push.component, value))
                        counts.closures += push.closure
                        entries += 1
                        addresses += push.component == "k"
                elif type(code) is Cond:
                    code, popped = self._choose(code, rule)
                    entries -= popped
                elif type(code) is Rec:
                    substitution = ({code.name: Closure(code, substitution)}, substitution)
                    code = code.body
                elif not whole:
                    raise self._wrong("a function", value_of(code, substitution))
                else:
                    break
                if not whole:
                    break
        except Exception:  # No definition can fail once it has pushed.
            for part in reversed(taken):
                several = part if isinstance(part, list) else [part]
                stack_of[several[0][0]] += several
            raise
        self._entries, self.addresses = entries, addresses
        self._advance(code, substitution)
        if entries + self.calls > counts.max_depth:
            counts.reach(entries + self.calls)
        return rule

    def _choose(self, cond: Cond, rule: str) -> tuple[Expr, int]:
        """The branch to run, and how many entries the test took."""
        stack = self._stack_of["s"]
        if not stack or stack[-1][0] != "s":
            raise self._lacking(rule, "s", 1)
        value = stack[-1][1]
        if cond.on_mark:
            self.counts.mark_tests += 1
            if value is not MARK:
                return cond.no, 0
        elif not isinstance(value, bool):
            raise self._wrong("a bool", value)
        stack.pop()
        return cond.no if value is False else cond.yes, 1

    def _advance(self, code: Expr | None, substitution: Substitution) -> None:
        """Find the next instruction, by associativity, substitution and definitions alone."""
        rest, calls = self._rest, self.calls
        while True:
            if code is None:
                if rest is None:
                    break
                code, substitution, calls, rest = rest
            if type(code) is Seq:
                rest, code = (code.second, substitution, calls, rest), code.first
                continue
            if code in self._listed:
                self.site = code
            if type(code) is Comb:
                self.span = code.span or self.span
                if type(code.definition) is Lam:
                    break
                code, substitution = code.definition, None
            elif type(code) is Var:
                self.span = code.span or self.span
                if type(callee := look_up(code, substitution)) is not Closure:
                    break
                code, substitution = callee.code, callee.substitution
                calls = 0 if rest is None else rest[2] + 1
            elif type(code) is Block:
                code, calls = code.code, 0 if rest is None else rest[2] + 1
            elif type(code) is Label:
                self._label(code)
                code = None
            elif type(code) is Grab:
                if type(code.operand) is Push:
                    self.span = code.operand.span or self.span
                    break
                rest, code = (code.test, None, calls, rest), code.operand
            else:
                if isinstance(code, Push | Lam | Cond):
                    self.span = code.span or self.span
                break
        self.code, self._substitution, self._rest, self.calls = code, substitution, rest, calls

    def _label(self, label: Label) -> None:
        stack = self._stack_of["s"]
        for name, index in zip(
            label.names, range(len(stack) - 1 - label.depth, -1, -1), strict=False
        ):
            stack[index] = entry = Labelled(stack[index])
            entry.name = name

    def _lacking(self, rule: str, component: Component, count: int) -> StuckError:
        stack = self._stack_of[component]
        if len(stack) < count:
            return BlockedError(rule, component)
        found = next(owner for owner, _ in stack[-count:] if owner != component)
        return StuckError(f"{rule} requires an entry of {component}, and found one of {found}")

    def _wrong(self, required: str, value: object) -> StuckError:
        found = "<fun>" if isinstance(value, Closure) else show(Reader(10).value(value), 60)
        return StuckError(f"{required} is required here, found {found}")

    @property
    def last(self) -> bool:
        """Whether no code follows the next instruction."""
        return self._rest is None

    def roots(self) -> list[object]:
        """Whatever holds a value that the run may yet use."""
        return [*self.stacks.values(), self._substitution, self._rest]

    def remaining(self, budget: float = inf) -> Iterator[Expr]:
        """The code that is left, in parts, as far as a budget of nodes goes."""
        reader, rest = Reader(budget, names=budget < inf), self._rest
        if self.code is not None:
            rest = (self.code, self._substitution, self.calls, rest)
        while rest is not None and reader.budget >= 0:
            code, substitution, _, rest = rest
            reader.budget -= 1
            yield reader.code(code, substitution)
        if rest is not None:
            yield ELLIPSIS

    @deep
    def expression(self) -> Expr:
        """The whole state, as the expression that the first one has been reduced to."""
        reader = Reader(inf)
        entries = [entry for stack in self.stacks.values() for entry in stack]
        pushes = [Push(component, reader.value(value)) for component, value in entries]
        return seq(*pushes, *self.remaining())


def reductions(expr: Expr) -> Iterator[Expr]:
    """The expression after each step that is more than a push, up to its normal form if any.

    An expression is a string here, as in Sect. 2.3: the results associate to the right.
    """
    reducer = Reducer(expr)
    while reducer.code is not None:
        try:
            pushing = isinstance(reducer.code, Push)
            reducer.step()
        except BlockedError:
            return
        except PrimitiveError as raised:
            raise UncaughtError(str(raised), reducer.span) from None
        if not pushing:
            yield reducer.expression()


def _grabbing(grab: Grab, substitution: Substitution) -> tuple[Expr, Substitution]:
    """grab E is push_s E ∘ (λs x. F), and this is its βs."""
    test, operand = grab.test.definition, grab.operand
    assert type(test) is Lam and type(operand) is Push
    return test.body, ({test.names[0]: value_of(operand.value, substitution)}, None)


def _rule(code: Expr | None) -> str:
    if type(code) is Push:
        return "push_" + code.component
    if type(code) is Lam:
        return "β" + code.component
    if type(code) is Cond:
        return "ifmark" if code.on_mark else "cond_s"
    if code is None:
        raise StuckError("no code is left to run")
    return "rec_s"
