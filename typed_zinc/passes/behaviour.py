"""All that can be seen of a run of code on the machine of Fig. 1, and what it costs."""

from __future__ import annotations

from typing import Final, NamedTuple

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import UncaughtError, ZincError
from typed_zinc.core.ops import console, files
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.types import EXN, UNIT, TCon, Type, ground
from typed_zinc.core.values import show_value
from typed_zinc.core.world import World
from typed_zinc.zinc import code as z
from typed_zinc.zinc import machine

_LONGEST: Final = 1_000_000
"""A call on a sample is given up when it has built a string or an array as long as this."""


class Costs(NamedTuple):
    """What runs have cost, counted as `compare` counts, and the size of their code."""

    instructions: int = 0
    steps: int = 0
    closures: int = 0
    mark_tests: int = 0

    def plus(self, other: Costs) -> Costs:
        return Costs(*[a + b for a, b in zip(self, other, strict=True)])


class Outcome(NamedTuple):
    """Of a run, or of one call."""

    texts: dict[str, str] | None
    """How it ended, and its effects. None if it did not end."""
    values: list[tuple[str, object, TCon]]
    """What it returned or raised, and what it gave to the functions that are watched."""
    costs: Costs
    disturbed: bool
    """Whether it did not end, and may have left something half changed."""


class Behaviour:
    """A run of well-typed code, after which the functions within its value can be called."""

    def __init__(self, unit: z.Unit, type_: Type, fuel: int, stdin: bytes) -> None:
        self.unit = unit
        self.watched: dict[z.Instruction, tuple[int, TCon]] = {}
        """The `Grab` of each sample function, with its number and the type of its argument."""
        self._world = World.capturing(stdin)
        self._globals: dict[str, object] = {}
        self.outcome = self._run(machine.start(unit.block), ground(type_), fuel, trying=False)
        size = sum(1 for _ in z.instructions(unit.block))
        self.costs = self.outcome.costs._replace(instructions=size)

    @property
    def ended(self) -> bool:
        return self.outcome.texts is not None

    def call(self, function: object, argument: object, result: TCon, fuel: int) -> Outcome:
        """A call that is only a trial, so it ends where it would touch a file."""
        code = machine.Suffix((z.Return(),))
        state = machine.State(None, Chain(function, None), code, Chain(argument, None), None)
        return self._run(state, result, fuel, trying=True)

    def _run(self, state: machine.State, type_: TCon, fuel: int, *, trying: bool) -> Outcome:
        steps = closures = tests = 0
        ending: str | None = None
        values: list[tuple[str, object, TCon]] = []
        calls, on_files, used = list[int](), list[str](), set[Primitive | None]()
        with self._world.entered():
            try:
                while ending is None and steps < fuel:
                    i, steps = state.instruction, steps + 1
                    tests += type(i) is z.Grab or type(i) is z.Return
                    closures += type(i) is z.Rec or (type(i) is z.Grab and state.spine is None)
                    if type(i) is z.Prim:
                        used.add(i.primitive)
                        if trying and state.local and _is_long(state.local.top):
                            break
                        if i.primitive.function.__module__ == files.__name__:
                            on_files.append(_shown_call(i.primitive, state.local))
                            if trying:
                                ending = "a use of files"
                                break
                    elif type(i) is z.SetGlobal:
                        used.add(None)
                    elif i in self.watched and state.spine:
                        number, argument = self.watched[i]
                        calls.append(number)
                        values.append(("a sample function's argument", state.spine.top, argument))
                    if isinstance(following := machine.step(state, self._globals), machine.Halted):
                        ending = "a value"
                        what = "the result" if trying else "the value"
                        values.append((what, following.value, type_))
                    else:
                        state = following
            except UncaughtError as error:
                ending = f"the exception {error.exception}"
                if isinstance(state.instruction, z.Raise) and state.local:
                    values.append(("the exception", state.local.top, EXN))
            except ZincError as error:
                ending = error.message
            except SystemExit as leaving:
                ending = f"exit {leaving.code}"
        texts = {
            "the outcome": ending or "",
            "the output": show_value(self._world.printed()),
            "the standard error": show_value(self._world.complained()),
            "the use of files": "; ".join(on_files) or "none",
            "the order of calls to sample functions": str(calls),
        }
        disturbed = not ending and any(map(_may_change_something, used))
        return Outcome(
            texts if ending else None, values, Costs(0, steps, closures, tests), disturbed
        )


def _is_long(value: object) -> bool:
    return isinstance(value, bytes | list) and len(value) >= _LONGEST


def _shown_call(primitive: Primitive, local: machine.Values) -> str:
    operands = zip(primitive.operands, local or (), strict=False)
    return " ".join([primitive.name, *[show_value(value) for _, value in operands]])


def _may_change_something(primitive: Primitive | None) -> bool:
    """None stands for `SetGlobal`."""
    if primitive is None or not primitive.standard:
        return True
    return primitive.instantiate()[1] is UNIT or primitive.function.__module__ == console.__name__
