"""A session at the prompt: entries in, replies out. It knows nothing of terminals."""

from __future__ import annotations

import os
import re
from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping, MutableMapping
from dataclasses import replace
from typing import Final, NamedTuple

from typed_zinc import machines
from typed_zinc.core import terms as t
from typed_zinc.core.errors import IllTypedError, UsageError, ZincError
from typed_zinc.core.predefined import OPERATIONS
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, INT, show_type, variables
from typed_zinc.program import Program
from typed_zinc.prompt import definitions
from typed_zinc.prompt.definitions import Definition, needed, program_of
from typed_zinc.report.comparison import compare
from typed_zinc.report.console import Console, SharedInput
from typed_zinc.report.derivations import attempt, derive
from typed_zinc.report.tracing import trace
from typed_zinc.system import files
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
        self._loaded: Program | None = None
        """The last file's program, which a command with no term takes."""

    def words(self) -> list[str]:
        """The commands and the defined names, for completion."""
        return list(dict.fromkeys([*COMMANDS, *self._scope, *OPERATIONS]))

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
        return not definitions.is_unfinished(argument) or definitions.is_blank(argument)

    def enter(self, text: str) -> Reply:
        """Carry out a term, a definition or a command."""
        word, argument = _split(text.rstrip().removesuffix(_TERMINATOR))
        try:
            return self._command(word, argument) if word else self._evaluate(argument)
        except ZincError as error:
            return Reply(error=error)

    def load(self, path: str | os.PathLike[str]) -> Reply:
        """Carry out a `.lam` program or a file of entries, or run an `.ml` or `.zinc` program."""
        try:
            if os.path.splitext(path)[1].lower() in (".ml", ".zinc"):
                return self._run_file(Program.load(path))
            source = files.read_source(path)
            self._loaded = None
            entries = list(definitions.read_file(source))
            reply = self._carry_out(entries)
        except ZincError as error:
            return Reply(error=error)
        if entries and not isinstance(term := entries[-1], list):
            self._loaded = program_of(term, needed(term, self._scope))
        return reply

    def _run_file(self, program: Program) -> Reply:
        """An ill-typed file is kept too, for `:derive`."""
        self._loaded = program
        type_, console = program.check(), Console(SharedInput())
        result = error = None
        try:
            with console.attached():
                result = machines.result_of(program, fuel=self.fuel)
        except ZincError as stopped:
            error = stopped
        except SystemExit:
            pass
        if program.language == "ml":
            return Reply("\n".join(filter(None, [console.printed().rstrip("\n"), type_])), error)
        return Reply(console.printed() + (f"- : {type_} = {result}" if result else ""), error)

    def _evaluate(self, text: str) -> Reply:
        if definitions.is_blank(text):
            return Reply()
        return self._carry_out([definitions.read_entry(text)])

    def _carry_out(self, entries: Iterable[t.Term | list[t.Let | t.LetRec]]) -> Reply:
        added: dict[str, Definition] = {}
        scope, lines = ChainMap(added, self._scope), []
        for entry in entries:
            if isinstance(entry, list):
                lines += [self._define(binding, scope) for binding in entry]
            else:
                lines.append(self._answer(entry, scope))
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
        weak = [] if _defines_a_value(program.term) else variables(program.type)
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
        if command.operand == "TERM" and not argument and self._loaded is None:
            raise UsageError(f"{names[0]} requires a term, as in {names[0]} 1 + 2")
        return command.action(self, argument)

    def _load(self, path: str) -> Reply:
        if not path:
            raise UsageError(":load requires a file, as in :load examples/02-factorial.lam")
        quoted = len(path) > 1 and path[0] == path[-1] in "\"'"
        return self.load(os.path.expanduser(path[1:-1] if quoted else path))

    def _program(self, text: str) -> Program:
        if not text and self._loaded is not None:
            return self._loaded
        term = definitions.read_term(text)
        return program_of(term, needed(term, self._scope))

    def _type(self, text: str) -> Reply:
        program = self._program(text)
        return Reply(program.check() if program.language == "ml" else f"- : {program.check()}")

    def _code(self, text: str) -> Reply:
        return Reply(show_code(self._program(text).code))

    def _derive(self, text: str) -> Reply:
        program = self._program(text)
        try:
            return Reply(derive(program).text())
        except IllTypedError as error:
            proof = attempt(program, "zinc")
            return Reply(proof.text() if proof else "", error)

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
    ":load": _Command(
        "FILE", "run it; then a command with no TERM takes that program", Session._load
    ),
    ":machine": _Command("[NAME]", "choose the machine that :trace shows", Session._choose_machine),
    ":fuel": _Command("[STEPS]", "limit every run, or go back to the defaults", Session._set_fuel),
    ":help": _Command("", "this list", Session._help),
    ":quit": _Command("", "leave, as Ctrl-D does", Session._quit),
}

_SHORT: Final = {":t": ":type", ":c": ":code", ":?": ":help"}


def _defines_a_value(term: t.Term) -> bool:
    """Whether the last of the term's outermost definitions is of a value, and so is general."""
    value = term
    while isinstance(term, t.Let | t.LetRec):
        value, term = term.value, term.body
    return t.is_value(value)


def _matches(word: str) -> list[str]:
    """The commands that a word may stand for."""
    return [name for name in COMMANDS if name.startswith(_SHORT.get(word, word))]


def _split(text: str) -> tuple[str, str]:
    """The command, or "" if there is none, and the rest."""
    if not text.lstrip().startswith(":"):
        return "", text
    word, *rest = text.split(None, 1)
    return word, "".join(rest).rstrip()
