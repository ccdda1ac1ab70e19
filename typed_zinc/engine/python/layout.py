"""Write statements with `goto` as Python, which has none.

A jump is nothing at all if its label comes next, and `continue` or `break` if it belongs to the
innermost loop. Any other sets the variable `skip`, leaves one construct, and is tried again from
there. A function that would nest deeper than Python allows becomes one flat loop over its states.
"""

from __future__ import annotations

from typing import Final, NamedTuple

from typed_zinc.engine.middle.ir import Label
from typed_zinc.engine.python.statements import (
    Choice,
    Counted,
    Exit,
    Goto,
    Guard,
    Line,
    Region,
    Repeat,
    Statement,
)

_INDENT: Final = "    "
_MOST_INDENTS: Final = 60
_MOST_BLOCKS: Final = 16
_MOST_ARMS: Final = 100
"""Python allows 100 indents and 20 loops or `try`s, and compiles `elif` by recursion in C."""


class _TooDeepError(Exception):
    pass


class _Place(NamedTuple):
    """Where control goes from a list of statements."""

    next: Label | None
    """On running off the end."""
    skips: dict[Label, int]
    """Collects the labels that are reached by setting `skip` and leaving."""
    head: Label | None = None
    """On `continue`."""
    after: Label | None = None
    """On `break`."""
    breaks: dict[Label, int] | None = None
    """The `skips` of the innermost loop."""
    blocks: int = 0
    arms: int = 0

    def within_loop(self, head: Label, after: Label | None) -> _Place:
        skips: dict[Label, int] = {}
        return _Place(head, skips, head, after, skips, self.blocks + 1, self.arms)


def _handler(caught: str) -> list[str]:
    return ["except CAUGHT as error:", f"{_INDENT}{caught} = caught(error)"]


def _only_falls(statements: list[Statement], place: _Place) -> bool:
    return isinstance(first := statements[0], Goto) and first.label is place.next


class _Nested:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.numbers: dict[Label, int] = {}
        self.loops: dict[Label, Label | None] = {}
        """The innermost loop around each region."""

    def suite(self, statements: list[Statement], place: _Place, indent: int) -> bool:
        start = len(self.lines)
        falls = self.statements(statements, place, indent)
        if not any(self.lines[start:]):
            self.line("pass", indent)
        return falls

    def statements(self, statements: list[Statement], place: _Place, indent: int) -> bool:
        """Write the statements, and say whether control can run off their end."""
        if indent > _MOST_INDENTS or place.blocks > _MOST_BLOCKS:
            raise _TooDeepError
        for at, statement in enumerate(statements):
            match statement:
                case Line(text) | Exit(text):
                    self.line(text, indent)
                case Goto(label):
                    return self.goto(label, place, indent)
                case Choice():
                    return self.choice(statement, place, indent)
                case Guard(label, body, caught):
                    self.line(f"{caught} = None", indent)
                    self.line("try:", indent)
                    inner = _Place(label, {}, blocks=place.blocks + 1, arms=place.arms)
                    self.suite(body, inner, indent + 1)
                    self.lines += [_INDENT * indent + line for line in _handler(caught)]
                case Region(label, body):
                    reset = self.reserve()
                    inner = place._replace(next=label, skips={})
                    self.loops[label] = place.head
                    self.statements(body, inner, indent)
                    if inner.skips:
                        return self.resume(reset, inner, statements[at + 1 :], place, indent)
                case Repeat(label, [*body, Choice(no=after)], Counted(counter, first, stop)):
                    reset = self.reserve()
                    self.line(f"for {counter} in range({first}, {stop}):", indent)
                    inner = place.within_loop(label, None)
                    self.suite([*body, Goto(label)], inner, indent + 1)
                    return self.resume(reset, inner, after, place, indent)
                case Repeat(label, body):
                    reset = self.reserve()
                    self.line("while True:", indent)
                    inner = place.within_loop(label, place.next)
                    self.suite(body, inner, indent + 1)
                    rest: list[Statement] = [Goto(place.next)] if place.next else []
                    return self.resume(reset, inner, rest, place, indent)
        return False

    def goto(self, label: Label, place: _Place, indent: int) -> bool:
        if label is place.next:
            return True
        if label is place.head:
            self.line("continue", indent)
        elif label is place.after:
            self.line("break", indent)
        else:
            number = self.numbers.setdefault(label, len(self.numbers) + 1)
            self.line(f"skip = {number}", indent)
            if place.breaks is None or self.loops.get(label) is place.head:
                place.skips[label] = number
                return True
            place.breaks[label] = number
            self.line("break", indent)
        return False

    def resume(
        self, reset: int, inner: _Place, rest: list[Statement], place: _Place, indent: int
    ) -> bool:
        """After a construct, make the jumps that left it, or else go on with the rest."""
        if inner.skips:
            self.lines[reset] = _INDENT * indent + "skip = 0"
        for label, number in inner.skips.items():
            rest = [Choice(f"skip == {number}", f"skip != {number}", [Goto(label)], rest)]
        return self.statements(rest, place._replace(arms=place.arms + len(inner.skips)), indent)

    def choice(self, choice: Choice, place: _Place, indent: int, word: str = "if") -> bool:
        if place.arms > _MOST_ARMS:
            raise _TooDeepError
        test, opposite, yes, no, _ = choice
        if _only_falls(yes, place):
            test, yes, no = opposite, no, yes
        self.line(f"{word} {test}:", indent)
        if not self.suite(yes, place, indent + 1) and word == "if":
            return self.statements(no, place, indent)
        if len(no) == 1 and isinstance(no[0], Choice):
            self.choice(no[0], place._replace(arms=place.arms + 1), indent, "elif")
        elif not _only_falls(no, place):
            self.line("else:", indent)
            self.suite(no, place, indent + 1)
        return True

    def reserve(self) -> int:
        self.lines.append("")
        return len(self.lines) - 1

    def line(self, text: str, indent: int) -> None:
        self.lines.append(_INDENT * indent + text)


class _Flat:
    """Each label, and each arm of a choice, is a state."""

    def __init__(self, statements: list[Statement]) -> None:
        self.numbers: dict[Label, int] = {}
        self.states: list[tuple[list[Statement], Guard | None]] = [(statements, None)]
        self.code: list[list[str]] = []
        for code, guard in self.states:
            lines = self.state(code, guard)
            if guard is not None:
                leave = f"{_INDENT}state = {self.numbers[guard.label]}"
                lines = ["try:", *_indented(lines), *_handler(guard.caught), leave]
            self.code.append(lines)

    def add(self, code: list[Statement], guard: Guard | None, label: Label | None = None) -> int:
        if label is not None:
            self.numbers[label] = len(self.states)
        self.states.append((code, guard))
        return len(self.states) - 1

    def state(self, code: list[Statement], guard: Guard | None) -> list[str]:
        """The lines of a state. The statements after each label are split off as other states."""
        lines: list[str] = []
        while True:
            stop = len(code)
            for at in reversed(range(stop - 1)):
                if isinstance(region := code[at], Region | Guard):
                    self.add(code[at + 1 : stop], guard, region.label)
                    stop = at + 1
            lines += [statement.text for statement in code[:stop] if isinstance(statement, Line)]
            match last := code[stop - 1]:
                case Region(_, code):
                    pass
                case Choice(test, _, yes, code):
                    lines += [f"if {test}:", f"{_INDENT}state = {self.add(yes, guard)}"]
                    lines.append(f"{_INDENT}continue")
                case Guard(_, body, caught):
                    return [*lines, f"{caught} = None", f"state = {self.add(body, last)}"]
                case Repeat(label, body, counted):
                    lines += [f"{counted.counter} = {counted.first}"] if counted else []
                    return [*lines, f"state = {self.add(body, guard, label)}"]
                case Goto(label):
                    return [*lines, f"state = {self.numbers[label]}"]
                case _:
                    return [*lines, last.text]

    def dispatch(self, low: int, high: int) -> list[str]:
        if high - low == 1:
            return self.code[low]
        middle = (low + high) // 2
        below, above = self.dispatch(low, middle), self.dispatch(middle, high)
        return [f"if state < {middle}:", *_indented(below), "else:", *_indented(above)]


def _indented(lines: list[str]) -> list[str]:
    return [_INDENT + line for line in lines]


def lay_out(statements: list[Statement], indent: int) -> list[str]:
    """The body of a Python function."""
    nested = _Nested()
    try:
        nested.statements(statements, _Place(None, {}), indent)
    except _TooDeepError:
        flat = _Flat(statements)
        lines = ["state = 0", "while True:", *_indented(flat.dispatch(0, len(flat.code)))]
        return [_INDENT * indent + line for line in lines]
    return [line for line in nested.lines if line]
