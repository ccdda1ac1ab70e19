"""A session at the prompt: entries in, replies out. It knows nothing of terminals."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Callable, Mapping, MutableMapping
from dataclasses import replace
from typing import Final, NamedTuple

from typed_zinc import machines
from typed_zinc.core import terms as t
from typed_zinc.core.errors import MalformedError, UsageError, ZincError
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, INT, show_type, variables
from typed_zinc.program import Program
from typed_zinc.prompt import definitions
from typed_zinc.prompt.definitions import Definition, needed, program_of
from typed_zinc.report.comparison import compare
from typed_zinc.report.derivations import derive
from typed_zinc.report.tracing import trace
from typed_zinc.zinc.printer import show_code

_TERMINATOR: Final = ";;"
_LONG: Final = 2_000
_OPEN: Final = re.compile(r"(\b(in|then|else)|[-+*/=<>.;])\s*\Z")
"""An ending that no whole entry has."""


class Reply(NamedTuple):
    """What an entry printed, and then what went wrong, if anything did."""

    text: str = ""
    error: ZincError | None = None


class Session:
    r"""Evaluates `.lam` terms, and keeps definitions. An entry that fails changes nothing.

    >>> session = Session()
    >>> session.enter("let twice f x = f (f x)").text
    "val twice : ('a -> 'a) -> 'a -> 'a = <fun>"
    >>> session.enter(r"twice (\n. n + 1) 40").text
    '- : int = 42'
    """

    def __init__(self, *, fuel: int | None = None, width: int = 100, colour: bool = False) -> None:
        self.fuel = fuel
        self.width = width
        self.colour = colour
        self.ended = False
        """Whether `:quit` was entered."""
        self._machine = "zinc"
        self._scope: dict[str, Definition] = {}
        self._count = 0

    def words(self) -> list[str]:
        """The commands and the defined names, for completion."""
        return [*COMMANDS, *self._scope]

    @staticmethod
    def is_complete(text: str) -> bool:
        """Whether an entry needs no more lines. `;;` or a blank line ends any entry."""
        last_line = text[text.rfind("\n") + 1 :].strip()
        if not last_line or last_line.endswith(_TERMINATOR):
            return True
        dangles = _OPEN.search(last_line.partition("--")[0][-80:])
        if len(text) > _LONG and (dangles or text.count("(") > text.count(")")):
            return False  # Parsing a long entry again at every line would take quadratic time.
        word, argument = _split(text)
        if word and not any(COMMANDS[name].operand == "TERM" for name in _matches(word)):
            return True
        try:
            definitions.read_entry(argument)
        except ZincError as error:
            unfinished = isinstance(error, MalformedError) and definitions.wants_more(error)
            return not unfinished or definitions.is_blank(argument)
        return True

    def enter(self, text: str) -> Reply:
        """Carry out a term, a definition or a command."""
        word, argument = _split(text.rstrip().removesuffix(_TERMINATOR))
        try:
            return self._command(word, argument) if word else self._evaluate(argument)
        except ZincError as error:
            return Reply(error=error)

    def _evaluate(self, text: str) -> Reply:
        if definitions.is_blank(text):
            return Reply()
        entry = definitions.read_entry(text)
        if not isinstance(entry, list):
            return Reply(self._answer(entry, self._scope))
        added: dict[str, Definition] = {}
        lines = [self._define(binding, ChainMap(added, self._scope)) for binding in entry]
        self._scope.update(added)
        return Reply("\n".join(lines))

    def _answer(self, term: t.Term, scope: Mapping[str, Definition]) -> str:
        program = program_of(term, needed(term, scope))
        return f"- : {program.check()} = {machines.result_of(program, fuel=self.fuel)}"

    def _define(self, binding: t.Let | t.LetRec, scope: MutableMapping[str, Definition]) -> str:
        name, value, place = binding.name, binding.value, binding.value.span
        if name == t.WILDCARD:
            return self._answer(value, scope)
        alone = replace(binding, body=t.Var(name, place))
        needs = needed(alone, scope)
        program = program_of(alone, needs)
        weak = [] if t.is_value(value) else variables(program.type)
        type_ = show_type(program.type, {var: f"'_weak{n}" for n, var in enumerate(weak, 1)})
        result = machines.result_of(program, fuel=self.fuel)
        if type_ in (INT.name, BOOL.name):  # Keep the constant, not the work that gave it.
            value, needs = t.Lit(int(result) if type_ == INT.name else result == "true", place), ()
        self._count += 1
        scope[name] = Definition(self._count, name, value, isinstance(binding, t.LetRec), needs)
        return f"val {name} : {type_} = {result}"

    def _command(self, word: str, argument: str) -> Reply:
        names = _matches(word)
        if len(names) != 1:
            choices = ", ".join(names or COMMANDS)
            raise UsageError(f"one of {choices} is required, found {shorten(word, 40)}")
        command = COMMANDS[names[0]]
        if command.operand == "TERM" and not argument:
            raise UsageError(f"{names[0]} requires a term, as in {names[0]} 1 + 2")
        return command.action(self, argument)

    def _program(self, text: str) -> Program:
        term = definitions.read_term(text)
        return program_of(term, needed(term, self._scope))

    def _type(self, text: str) -> Reply:
        return Reply(f"- : {self._program(text).check()}")

    def _code(self, text: str) -> Reply:
        return Reply(show_code(self._program(text).code))

    def _derive(self, text: str) -> Reply:
        return Reply(derive(self._program(text)).text())

    def _trace(self, text: str) -> Reply:
        run = trace(self._program(text), self._machine, fuel=self.fuel)
        parts = run.table(self.width, colour=self.colour), run.omission(":fuel")
        return Reply("\n".join(filter(None, parts)), run.advised(":fuel"))

    def _verify(self, text: str) -> Reply:
        from typed_zinc.certify import certify, verify

        [verdict] = verify([certify(self._program(text))])
        return Reply(str(verdict), next(iter(verdict.errors), None))

    def _compare(self, text: str) -> Reply:
        comparison = compare(self._program(text), fuel=self.fuel)
        return Reply(comparison.table(), comparison.disagreement)

    def _choose_machine(self, name: str) -> Reply:
        if name:
            machines.machine(name).load(Program.parse("0"))  # Refuses a mixture that is none.
            self._machine = name
        return Reply(f"traces use {self._machine}")

    def _set_fuel(self, steps: str) -> Reply:
        if steps and not (steps.isdecimal() and len(steps) < 20):
            raise UsageError(f"a number of steps is required, found {shorten(steps, 40)}")
        self.fuel = int(steps) if steps else None
        return Reply(f"runs stop after {self.fuel:,} steps" if steps else "fuel is as by default")

    def _help(self, _: str) -> Reply:
        rows = [("TERM", "its type and value"), ("let NAME = TERM", "a definition; also let rec")]
        rows += [(f"{name} {each.operand}", each.summary) for name, each in COMMANDS.items()]
        return Reply("\n".join(f"{usage:<18}{summary}" for usage, summary in rows))

    def _quit(self, _: str) -> Reply:
        self.ended = True
        return Reply()


class _Command(NamedTuple):
    operand: str
    summary: str
    action: Callable[[Session, str], Reply]


COMMANDS: Final = {
    ":type": _Command("TERM", "its principal type", Session._type),
    ":code": _Command("TERM", "its ZINC code", Session._code),
    ":derive": _Command("TERM", "the typing derivation of that code", Session._derive),
    ":verify": _Command("TERM", "mypy's verdict on that code", Session._verify),
    ":trace": _Command("TERM", "its run, step by step", Session._trace),
    ":compare": _Command("TERM", "its result and cost on each machine", Session._compare),
    ":machine": _Command("[NAME]", "choose the machine that :trace shows", Session._choose_machine),
    ":fuel": _Command("[STEPS]", "limit every run, or go back to the defaults", Session._set_fuel),
    ":help": _Command("", "this list", Session._help),
    ":quit": _Command("", "leave, as Ctrl-D does", Session._quit),
}

_SHORT: Final = {":t": ":type", ":c": ":code", ":?": ":help"}


def _matches(word: str) -> list[str]:
    """The commands that a word may stand for."""
    return [name for name in COMMANDS if name.startswith(_SHORT.get(word, word))]


def _split(text: str) -> tuple[str, str]:
    """The command, or "" if there is none, and the rest."""
    if not text.lstrip().startswith(":"):
        return "", text
    word, *rest = text.split(None, 1)
    return word, "".join(rest).rstrip()
