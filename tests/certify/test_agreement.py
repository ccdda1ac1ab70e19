"""The promise that matters most: the typing rules, mypy and beartype agree."""

import random
from collections import Counter
from contextlib import suppress

import pytest

from typed_zinc import StuckError, UncaughtError, ZincError
from typed_zinc.certify import certify_code, spelling, stacks
from typed_zinc.certify.checkers import errors_in
from typed_zinc.core.values import show_value
from typed_zinc.embedding import running
from typed_zinc.testing.code_strategies import CodeMaker
from typed_zinc.zinc import code as z
from typed_zinc.zinc import machine
from typed_zinc.zinc.loader import embed
from typed_zinc.zinc.printer import show_code
from typed_zinc.zinc.rules import infer

FUEL = 400
STUCK = StuckError.exit_code


def population(seed, count, *, extended, size):
    maker = CodeMaker(random.Random(seed).randrange, extended=extended)
    return [maker.mutate(maker.unit(size)) for _ in range(count)]


MUTANTS = {
    "the paper's instructions": population(1, 500, extended=False, size=12),
    "all instructions": population(2, 900, extended=True, size=12),
}


def refused_alike(units):
    """Compare mypy with the rules on each instruction, and count the kinds that both refuse."""
    certificates = [certify_code(unit) for unit in units]
    verdicts, refused = Counter(), Counter()
    for unit, certificate, errors in zip(
        units, certificates, errors_in([c.text for c in certificates]), strict=True
    ):
        faults = infer(unit).faults
        by_rules = {f"c{n}" for n, i in enumerate(z.instructions(unit.block)) if i in faults}
        by_mypy = {certificate.lines[line].variable for line in errors}
        assert by_mypy == by_rules, f"{show_code(unit)}\n{certificate.text}\n{errors}"
        verdicts[bool(faults)] += 1
        refused.update(type(i).__name__ for i in faults)
    assert min(verdicts[True], verdicts[False]) > len(units) // 6
    return certificates, refused


@pytest.mark.parametrize("kind", MUTANTS)
def test_mypy_refuses_exactly_the_instructions_that_the_rules_refuse(kind):
    certificates, refused = refused_alike(MUTANTS[kind])
    fallible = {"Return", "Grab", "Push", "Access", "Add"}
    if kind == "all instructions":
        fallible |= {"Prim", "Branch", "Let", "Drop", "SetGlobal"}
        fallible |= {"Make", "Case", "Open", "Field", "Raise"}
    assert set(refused) == fallible
    assert sum("def principal" in c.text for c in certificates) > len(certificates) // 10


@pytest.fixture
def naming_everything(monkeypatch):
    """Small programs get the classes and aliases that only large ones need."""
    for name, size in {"_STRIDE": 1, "_LEAST_SHOWN": 2, "_MOST_SLOTS": 1}.items():
        monkeypatch.setattr(stacks, name, size)
    for name, size in {"_LARGEST_ARROW": 3, "_LARGEST_RESULT": 0, "_LONGEST_TEXT": 16}.items():
        monkeypatch.setattr(spelling, name, size)


def test_names_change_neither_the_verdict_nor_the_run(naming_everything):
    units = population(3, 150, extended=True, size=20)
    certificates, _ = refused_alike(units)
    for word in ("= under(", ".show()", ".hide(grab(", ".show(c", "named(", "chain(", "field_at("):
        assert sum(word in certificate.text for certificate in certificates) > 2, word
    for unit, certificate in zip(units, certificates, strict=True):
        outcome, _, value = by_figure_1(unit)
        if infer(unit).faults:  # Its classes are instances, so it may be stopped sooner.
            with suppress(ZincError):
                certificate.run(checked=True, fuel=FUEL)
        elif outcome == "value":
            assert show_value(certificate.run(checked=True)) == value, certificate.text
        elif outcome != "running":
            with pytest.raises(UncaughtError):
                certificate.run(checked=True)


def by_figure_1(unit):
    state, slots = machine.start(unit.block), {}
    for steps in range(FUEL):
        try:
            following = machine.step(state, slots)
        except (StuckError, UncaughtError) as error:
            return error.exit_code, steps, state.instruction
        if isinstance(following, machine.Halted):
            return "value", steps, show_value(following.value)
        state = following
    return "running", FUEL, state.instruction


def under_beartype(unit):
    sources = {}
    state, halt = running.start(embed(unit, sources))
    for steps in range(FUEL):
        try:
            following = running.advance(state, True, 1)
        except (StuckError, UncaughtError) as error:
            return error.exit_code, steps, sources[state.code]
        if following is None:
            return "value", steps, show_value(halt.result.value)
        state = following
    return "running", FUEL, sources[state.code]


@pytest.mark.parametrize("kind", MUTANTS)
def test_a_checked_run_stops_exactly_where_figure_1_is_stuck(kind):
    outcomes = Counter()
    for unit in MUTANTS[kind]:
        expected = by_figure_1(unit)
        assert under_beartype(unit) == expected, show_code(unit)
        if expected[0] == STUCK:
            assert infer(unit).faults, f"well typed and stuck: {show_code(unit)}"
        outcomes[expected[0]] += 1
    assert min(outcomes[STUCK], outcomes["value"]) > len(MUTANTS[kind]) // 6
