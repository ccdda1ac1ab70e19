"""All that can be seen of a run of code on the machine of Fig. 1, and what it costs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Final, NamedTuple

from typed_zinc.core.chain import Chain
from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import UncaughtError, ZincError
from typed_zinc.core.evaluator import Block as Built
from typed_zinc.core.types import EXN, TCon, Type, ground, substitute
from typed_zinc.core.values import Ref, show_value
from typed_zinc.core.world import World
from typed_zinc.zinc import code as z
from typed_zinc.zinc import machine

_CALLS: Final = 40
"""How often, in all, the functions within a value are called."""

_CALL_FUEL: Final = 2_000
"""The steps that one such call may take in the code before a pass."""

_SAMPLE_DEPTH: Final = 3


class Costs(NamedTuple):
    """What runs have cost, counted as `compare` counts, and the size of their code."""

    instructions: int = 0
    steps: int = 0
    closures: int = 0
    mark_tests: int = 0

    def plus(self, other: Costs) -> Costs:
        return Costs(*[a + b for a, b in zip(self, other, strict=True)])


class Event(NamedTuple):
    """One thing that was seen. The text is None if the run that should give it did not end."""

    what: str
    text: str | None


class Behaviour:
    """A run of well-typed code. A value is seen whole, and a function through calls of it.

    `patience` multiplies the fuel for those calls.
    """

    def __init__(
        self, unit: z.Unit, type_: Type, fuel: int, stdin: bytes = b"", patience: int = 1
    ) -> None:
        self._world = World.capturing(stdin)
        self._globals: dict[str, object] = {}
        self._datatypes = {datatype.name: datatype for datatype in unit.datatypes}
        self._call_fuel = _CALL_FUEL * patience
        self._numbers = count(2)
        self._type = ground(type_)
        self.costs = Costs(sum(1 for _ in z.instructions(unit.block)))
        self._ending, self._value, costs = self._run(machine.start(unit.block), fuel)
        self.costs = self.costs.plus(costs)

    @property
    def ended(self) -> bool:
        return self._ending is not None

    def events(self) -> Iterator[Event]:
        """The run, and then each part of its value. May be asked for once."""
        yield from self._outcome("", self._ending)
        pending = [("the value", self._value, self._type)] * (self._ending == "a value")
        seen: dict[int, tuple[int, object]] = {}
        calls = _CALLS
        while pending:
            what, value, type_ = pending.pop()
            inside = what if what.startswith("a part of") else f"a part of {what}"
            if isinstance(value, Ref | list):
                if id(value) in seen:
                    yield Event(what, f"cell {seen[id(value)][0]} again")
                    continue
                seen[id(value)] = len(seen), value
                items = value if isinstance(value, list) else [value.contents]
                yield Event(what, f"{type_.name} of {len(items)}")
                pending += [(inside, item, ground(type_.args[0])) for item in reversed(items)]
            elif isinstance(value, Built):
                yield Event(what, value.constructor.name)
                fields = zip(value.fields, _fields(value, type_), strict=True)
                pending += [(inside, *field) for field in reversed(list(fields))]
            elif type_.name != "->":
                yield Event(what, show_value(value))
            else:
                argument, result = map(ground, type_.args)
                for sample in self._samples(argument) if calls > 0 else ():
                    calls -= 1
                    call = f"{what}, given {show_value(sample, 8)},"
                    code = machine.Suffix((z.Return(),))
                    state = machine.State(None, Chain(value, None), code, Chain(sample, None), None)
                    ending, returned, _ = self._run(state, self._call_fuel)
                    yield from self._outcome(f" when {call.rstrip(',')} is called", ending)
                    if ending == "a value":
                        pending.append((call, returned, result))

    def _outcome(self, when: str, ending: str | None) -> Iterator[Event]:
        yield Event(f"the outcome{when}", ending)
        yield Event(f"the output{when}", show_value(self._world.printed()))
        yield Event(f"the standard error{when}", show_value(self._world.complained()))

    def _run(self, state: machine.State, fuel: int) -> tuple[str | None, object, Costs]:
        steps = closures = tests = 0
        ending: str | None = None
        value: object = None
        with self._world.entered():
            try:
                while ending is None and steps < fuel:
                    kind, steps = type(state.instruction), steps + 1
                    tests += kind is z.Grab or kind is z.Return
                    closures += kind is z.Rec or (kind is z.Grab and state.spine is None)
                    if isinstance(following := machine.step(state, self._globals), machine.Halted):
                        ending, value = "a value", following.value
                    else:
                        state = following
            except UncaughtError as error:
                ending = f"the exception {error.exception}"
            except ZincError as error:
                ending = error.message
            except SystemExit as leaving:
                ending = f"exit {leaving.code}"
        return ending, value, Costs(0, steps, closures, tests)

    def _samples(self, type_: TCon) -> list[object]:
        """Arguments for a function: no two integers among them are alike, but for 0."""
        found = [self._sample(type_, choice, _SAMPLE_DEPTH) for choice in (0, 1)]
        return [sample[0] for sample in found if sample]

    def _sample(self, type_: TCon, choice: int, depth: int) -> tuple[object] | None:
        number = next(self._numbers)
        scalars: dict[str, object] = {
            "int": number * choice,
            "bool": bool(choice),
            "unit": None,
            "char": chr(97 + number % 26),
            "string": b"s%d" % number * choice,
            "float": number / 4,
        }
        if type_.name in scalars:
            return (scalars[type_.name],)
        if depth < 0:
            return None
        if type_ is EXN:
            return (Built(STANDARD_EXCEPTIONS["Failure"], [b"%d" % number]),)
        if type_.name == "->" and choice and type_.args[0] is type_.args[1]:
            step = (z.Const(number), z.Add()) * (type_.args[0] is TCon("int"))
            code = z.Grab(), z.Access(0), *step, z.Return()
            return (machine.Closure(None, machine.Suffix(code)),)
        if type_.name in ("->", "ref", "array"):
            if not (inner := self._sample(ground(type_.args[-1]), choice, depth - 1)):
                return None
            if type_.name != "->":
                return (Ref(*inner) if type_.name == "ref" else list(inner),)
            code = z.Grab(), z.Access(1), z.Return()
            return (machine.Closure(Chain(inner[0], None), machine.Suffix(code)),)
        datatype = self._datatypes.get(type_.name)
        for constructor in (datatype.constructors if datatype else [])[:: -1 if choice else 1][:4]:
            built = Built(constructor, fields := list[object]())
            for field in _fields(built, type_):
                if not (part := self._sample(field, choice, depth - 1)):
                    break
                fields += part
            else:
                return (built,)
        return None


def _fields(value: Built, type_: TCon) -> list[TCon]:
    instance = dict(zip(value.constructor.datatype.params, type_.args, strict=True))
    return [ground(substitute(field, instance)) for field in value.constructor.fields]
