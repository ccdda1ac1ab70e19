"""The paper's theorems, on random programs that reuse names."""

import random
from contextlib import suppress

import pytest
from hypothesis import given

from tests.machines.spine.samples import CHOICE, FACTORIAL, FIG2, MACHINES, mutate, programs
from typed_zinc.core.errors import ExhaustedError, StuckError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.primitives import type_of
from typed_zinc.core.types import INT
from typed_zinc.core.values import show_value
from typed_zinc.machines import machine
from typed_zinc.machines.environment import bindings
from typed_zinc.machines.spine import cbv, cbv_cont, dynamic, static
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.goals import Goal
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import StaticTyping
from typed_zinc.machines.spine.state import value_type
from typed_zinc.machines.spine.types import closure_type
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program


def fits(arguments, type_):
    """The type that is left once whole spines Δ1 … Δn have taken all the arguments."""
    while arguments:
        assert tuple(arguments[: len(type_.spine)]) == type_.spine
        arguments, type_ = arguments[len(type_.spine) :], type_.result
    return type_


def finished(run):
    run.finish()
    return run


@given(programs())
def test_fact_2_and_theorem_1_every_goal_of_the_semantics_is_well_typed(program):
    derivation = derivation_of(program)
    judged = {node.conclusion.term: node.conclusion for node in derivation}

    def typed(value):
        if not isinstance(value, Closure):
            return type_of(value)
        return closure_type(judged[value.code].spine, judged[value.code].type)

    def result(goal):
        env, spine, _, type_ = judged[goal.term]
        assert [(x, typed(v)) for x, v in bindings(goal.env)] == list(bindings(env))
        return fits([typed(v) for v in goal.spine or ()], closure_type(spine, type_))

    def whole(term):
        return closure_type(judged[term].spine, judged[term].type)

    for run, state in (
        (cbv.Evaluation(program.specialised), lambda run: (run.control, run.waiting)),
        (cbv_cont.Continuation(program.specialised), lambda run: (run.control, run.waiting)),
    ):
        while True:
            control, waiting = state(run)
            found = result(control) if isinstance(control, Goal) else typed(control.value)
            assert found is (whole(awaited(waiting)) if waiting else derivation.conclusion.type)
            if run.result is not None:
                break
            run.step()


def awaited(waiting):
    term = waiting.goal.term
    if hasattr(term, "args"):
        return term.args[-1 - len(waiting.operands)]
    return next(
        getattr(term, part) for part in ("argument", "condition", "value") if hasattr(term, part)
    )


def assert_well_typed(run):
    """⊨ (E, S, L, C, D), frame by frame, with the definitions of Sects. 3.2 and 4.2."""
    typing, marks = run.typing, isinstance(run, dynamic.DynamicRun)

    def types(values):
        return [value_type(value, typing) for value in values or ()]

    env, spine, local, code, dump = run.env, types(run.spine), types(run.local), run.code, run.dump
    while True:
        judgement = typing.judgements[code]
        assert [(x, value_type(v, typing)) for x, v in bindings(env)] == list(
            bindings(judgement.env)
        )
        assert local == list(judgement.local or ())
        own = list(judgement.spine or ())
        assert spine[: len(own)] == own
        spine = spine[len(own) :]
        result = fits(spine, judgement.type) if marks else judgement.type
        if dump is None:
            assert result is typing.type
            assert marks or not spine
            return
        spine = types(dump.spine) if marks else spine
        env, local, code, dump = dump.env, [result, *types(dump.local)], dump.code, dump.rest


@pytest.mark.parametrize("load", [static.load, dynamic.load])
@given(program=programs())
def test_theorems_2_3_5_and_6_compiled_code_and_all_its_states_are_well_typed(load, program):
    run = load(program)
    run.typing.require()
    while run.result is None:
        assert_well_typed(run)
        run.step()


def test_theorem_2_well_typed_code_that_no_compiler_wrote_does_not_go_wrong():
    rng, accepted, wrong = random.Random(2), 0, 0
    for source in (FIG2, FACTORIAL, CHOICE):
        code = static.load(Program.parse(source)).code
        for _ in range(300):
            run = static.StaticRun(mutate(code, rng), INT)
            if not StaticTyping(run.code, INT).faults:
                accepted += 1
                for _ in range(200):
                    if run.result is None:
                        assert_well_typed(run)
                        run.step()
                continue
            try:
                with suppress(ExhaustedError):
                    run.finish(200)
            except StuckError:
                wrong += 1
    assert accepted > 50
    assert wrong > 300


@given(programs())
def test_theorems_4_and_7_both_machines_give_the_value_of_the_semantics(program):
    value = finished(cbv_cont.Continuation(program.specialised)).control.value
    fixed, marked = finished(static.load(program)), finished(dynamic.load(program))
    assert fixed.result == marked.result == show_value(value)
    if isinstance(value, Closure):
        returned = marked.local.top if isinstance(marked.code, c.Return) else None
        for closure in (fixed.local.top, returned or Closure(marked.env, marked.code)):
            assert closure.code.span == value.code.span
        env = returned.env if returned else marked.env
        assert [(x, show_value(v)) for x, v in bindings(env)] == [
            (x, show_value(v)) for x, v in bindings(value.env)
        ]


@given(programs(INT, size=40))
def test_every_machine_agrees_with_the_reference_evaluator(program):
    expected = show_value(evaluate(program.term))
    assert [machine(name).load(program).finish() for name in MACHINES] == [expected] * 4


@given(programs())
def test_sect_4_5_the_static_machine_trades_mark_tests_for_closures(program):
    semantics = finished(cbv.Evaluation(program.specialised)).counts
    continued = finished(cbv_cont.Continuation(program.specialised)).counts
    fixed, marked = finished(static.load(program)).counts, finished(dynamic.load(program)).counts
    assert semantics.closures == continued.closures == marked.closures <= fixed.closures
    assert semantics.mark_tests == continued.mark_tests
    assert fixed.mark_tests == 0 < marked.mark_tests
