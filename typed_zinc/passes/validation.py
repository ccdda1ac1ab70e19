"""Translation validation: not a proof of a pass, but a judgement of what it did to given code."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import zip_longest
from typing import Final, NamedTuple

from typed_zinc.certify import certify, verify
from typed_zinc.core.errors import ExhaustedError, UsageError, ZincError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import preformatted, printable, shorten
from typed_zinc.core.types import show_type
from typed_zinc.passes.behaviour import Behaviour, Costs
from typed_zinc.passes.comparison import PATIENCE, Comparison, Effort
from typed_zinc.passes.rewriting import Pass
from typed_zinc.passes.shrinking import shrink
from typed_zinc.program import Program
from typed_zinc.zinc import code as z

_RANDOM_FUEL: Final = 5_000

_CALLS: Final = 20_000
"""How often, in all, the functions within one value are called."""

_SHRINKING_WORK: Final = 3_000_000
"""The steps and instructions that shrinking may run and look at."""


class Failure(NamedTuple):
    """What a pass did wrong, to the smallest code that was found to show it."""

    kind: str
    """`pass`, `form`, `type`, `behaviour` or `mypy`."""
    reason: str
    before: z.Unit
    after: z.Unit | None


@dataclass(frozen=True, repr=False)
class Validation:
    """True if the pass kept its promise. The costs are sums over the programs on which it did."""

    programs: int
    before: Costs
    after: Costs
    failure: Failure | None
    changed: int
    """How many of the programs the pass changed. The others say nothing of it."""
    undecided: int
    """How many calls on sample arguments did not end before the pass, and so show nothing."""

    def __bool__(self) -> bool:
        return self.failure is None

    def __repr__(self) -> str:
        if (failure := self.failure) is not None:
            parts = {"before": failure.before, "after": failure.after}
            shown = [f"{name}:\n{_indented(unit)}" for name, unit in parts.items() if unit]
            return "\n".join([f"invalid: {failure.reason}", *shown])
        lines = [
            f"valid on {self.programs:,} program{'s' * (self.programs != 1)}"
            + f", of which it changed {self.changed:,}" * (self.changed < self.programs),
            f"{'':<12}{'before':>12}{'after':>12}",
        ]
        for name, before, after in zip(Costs._fields, self.before, self.after, strict=True):
            change = f"{after / before - 1:>+9.1%}" if before else ""
            lines.append(f"{name.replace('_', ' '):<12}{before:>12,}{after:>12,}{change}")
        if self.undecided:
            lines.append(f"calls on samples that did not end, and show nothing: {self.undecided:,}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return preformatted(repr(self))


def _indented(unit: z.Unit) -> str:
    used = {i.constructor.datatype for i in z.instructions(unit.block) if hasattr(i, "constructor")}
    text = str(unit._replace(datatypes=tuple([d for d in unit.datatypes if d in used])))
    return shorten("\n".join([f"  {printable(line)}" for line in text.split("\n")]), 4_000)


class _Trial:
    """One pass on one program, as far as the rules and the machine can judge it."""

    def __init__(
        self, pass_: Pass, program: Program, fuel: int, stdin: bytes, allowed: Effort
    ) -> None:
        self.program, self.changed, self._allowed = program, program, allowed
        self.before = Behaviour(program.code, program.type, fuel, stdin)
        self.after, self.undecided = Costs(), 0
        self.spent = Effort()
        self.failure = self._judge(pass_, stdin) if self.before.ended else None

    def _judge(self, pass_: Pass, stdin: bytes) -> Failure | None:
        unit, type_ = self.program.code, self.program.type
        try:
            result = pass_(unit)
        except Exception as error:
            return Failure("pass", f"the pass raised {shorten(repr(error))}", unit, None)
        try:
            self.changed = self.program.with_code(result)
        except ZincError as error:
            return Failure("form", f"the code is malformed: {error.message}", unit, None)
        try:
            result, found = self.changed.code, show_type(self.changed.type)
        except ZincError as error:
            return Failure("type", f"the code is ill typed: {error.message}", unit, result)
        if found != (required := show_type(type_)):
            return Failure("type", f"the type was {required}, and is now {found}", unit, result)
        after = Behaviour(result, type_, PATIENCE * (self.before.costs.steps + 100), stdin)
        comparison = Comparison(self.before, after, self._allowed)
        difference = next(comparison.differences(), None)
        self.after, self.undecided = after.costs, comparison.undecided
        self.spent = comparison.spent
        if difference is None:
            return None
        was, now = _differing(difference.old, difference.new)
        return Failure("behaviour", f"{difference.what} was {was}, and is now {now}", unit, result)


def _differing(old: str, new: str) -> list[str]:
    start = max(0, next(n for n, (a, b) in enumerate(zip_longest(old, new)) if a != b) - 40)
    return ["…" * bool(start) + shorten(printable(text[start:]), 100) for text in (old, new)]


@deep
def validate(
    pass_: Pass,
    *programs: Program,
    examples: int = 200,
    seed: int = 0,
    fuel: int = 20_000_000,
    stdin: bytes = b"",
) -> Validation:
    """Try a pass on the programs or, given none, on so many random `examples`.

    Its result must be well formed, keep the principal type, behave alike (output, value,
    exception, exit status) and be accepted by mypy. The first failure is shrunk. A program that is
    ill typed, or does not end in `fuel` steps, decides nothing, and raises a `ZincError`.
    """
    if not callable(pass_):
        raise UsageError(f"validate requires a function first, found a {type(pass_).__name__}")
    for program in programs:
        if not isinstance(program, Program):
            raise UsageError(f"validate requires a Program, found a {type(program).__name__}")
        program.typing.require()
    if not programs and examples < 1:
        raise UsageError(f"validate requires a program or at least one example, found {examples}")
    trials: list[_Trial] = []
    failure, fuel = None, fuel if programs else _RANDOM_FUEL
    for program in programs or _random_programs(seed):
        trial = _Trial(pass_, program, fuel, stdin, Effort(_CALLS, fuel // 50))
        if trial.failure is not None:
            failure = _shrunk(pass_, trial, trial.failure, stdin)
            break
        if trial.before.ended:
            trials.append(trial)
        elif programs:
            raise ExhaustedError.of_fuel(fuel).within(program.source.name)
        if not programs and len(trials) == examples:
            break
    failure = failure or _refusal(trials)
    before = after = Costs()
    for trial in trials:
        before, after = before.plus(trial.before.costs), after.plus(trial.after)
    changed = sum(not trial.changed.code.same_code(trial.program.code) for trial in trials)
    undecided = sum(trial.undecided for trial in trials)
    return Validation(len(trials), before, after, failure, changed, undecided)


def _refusal(trials: list[_Trial]) -> Failure | None:
    for trial, verdict in zip(trials, verify([certify(t.changed) for t in trials]), strict=True):
        for error in verdict.errors:
            reason = f"mypy refuses the code: {error.message}"
            return Failure("mypy", reason, trial.program.code, trial.changed.code)
    return None


def _shrunk(pass_: Pass, first: _Trial, failure: Failure, stdin: bytes) -> Failure:
    """Smaller code gets about the fuel that the last failing code took, since much of it loops."""
    work, last = 0, first

    def patient() -> bool:
        nonlocal work
        work += last.before.costs.instructions
        return work < _SHRINKING_WORK + 100 * first.before.costs.steps

    def fails(unit: z.Unit) -> bool:
        nonlocal failure, work, last
        fuel = last.before.costs.steps + 100
        allowed = Effort(2 * last.spent.calls, 2 * last.spent.steps)
        trial = _Trial(pass_, Program.of_code(unit), fuel, stdin, allowed)
        costs = trial.before.costs
        work += costs.steps + trial.after.steps + trial.spent.steps + 5 * costs.instructions
        if trial.failure is None or _symptom(trial.failure) != _symptom(failure):
            return False
        failure, last = trial.failure, trial
        return True

    shrink(failure.before, fails, patient)
    return failure


def _symptom(failure: Failure) -> list[str]:
    """What shrinking must keep: a wrong output does not turn into a wrong value."""
    return failure.reason.split()[:2] if failure.kind == "behaviour" else [failure.kind]


def _random_programs(seed: int) -> Iterator[Program]:
    if not find_spec("hypothesis"):
        raise UsageError(
            "random programs need the extra `testing`: in a clone, pip install '.[testing]'"
        )
    from typed_zinc.passes.programs import random_programs

    return random_programs(seed)
