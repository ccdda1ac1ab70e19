"""Choi and Park's figures and theorems. (Theorem 2 is `mypy --strict` on the package.)"""

import random

import pytest
from hypothesis import given, settings

from typed_zinc import UncaughtError, run
from typed_zinc.certify import certify, certify_code, verify
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.evaluator import evaluate
from typed_zinc.core.pretty import show_term
from typed_zinc.core.types import INT, ground, show_type
from typed_zinc.core.unify import unify
from typed_zinc.core.values import show_value
from typed_zinc.machines import machine
from typed_zinc.program import Program
from typed_zinc.testing import codes, terms
from typed_zinc.testing.code_strategies import CodeMaker
from typed_zinc.testing.term_strategies import TermMaker
from typed_zinc.zinc import machine as figure_1
from typed_zinc.zinc.loader import embed
from typed_zinc.zinc.printer import show_code
from typed_zinc.zinc.rules import infer
from typed_zinc.zinc.states import type_state

FIGURE_8 = "Int(1) · Push · Grab · Grab · Access(1) · Return"


def code_of(text, **options):
    return show_code(Program.parse(text, **options).code)


def test_figure_8_instruction_for_instruction():
    program = Program.parse(r"(\x. \y:int. x) 1")  # The figure's instance.
    assert show_code(program.code) == FIGURE_8
    lines = certify(program).text.splitlines()
    assert [line.split("  #")[0] for line in reversed(lines) if ": Code[" in line] == [
        "c0: Code[Nil, Nil, Fn[int, int]] = int_(1, c1)",
        "c1: Code[Nil, Cons[int, Nil], Fn[int, int]] = push(c2)",
        "c2: Code[Nil, Nil, Fn[int, Fn[int, int]]] = grab(c3)",
        "c3: Code[Cons[int, Nil], Nil, Fn[int, int]] = grab(c4)",
        "c4: Code[Cons[int, Cons[int, Nil]], Nil, int] = access(1, c5)",
        "c5: Code[Cons[int, Cons[int, Nil]], Cons[int, Nil], int] = ret()",
    ]


def test_the_scheme_as_printed_and_shortened():
    assert code_of(r"(\x. \y. x) 1", shorten=False) == FIGURE_8.replace(
        "Int(1)", "Reduce(Int(1) · Return)"
    )
    assert code_of("1 + 2", shorten=False) == (
        "Reduce(Int(1) · Return) · Reduce(Int(2) · Return) · Add · Return"
    )
    assert code_of("1 + 2") == "Int(1) · Int(2) · Add · Return"
    assert code_of(r"\z. z 2") == "Grab · Int(2) · Push · Access(0) · Return"


@pytest.mark.parametrize("shorten", [False, True])
@pytest.mark.parametrize("operator", ["+", "-"])
def test_operands_run_right_to_left(shorten, operator):
    text = f"let rec loop n = loop n in loop 0 {operator} 1 / 0"
    with pytest.raises(UncaughtError, match="Division_by_zero"):
        run(embed(Program.parse(text, shorten=shorten).code), fuel=1_000)


@settings(max_examples=120)
@given(codes(size=14))
def test_theorem_1_every_state_stays_typed(unit):
    result = ground(infer(unit).require().type)
    state, slots = figure_1.start(unit.block), {}
    for _ in range(40):
        unify(type_state(state, slots), result)
        if isinstance(state, figure_1.Halted):
            break
        try:
            state = figure_1.step(state, slots)
        except UncaughtError:
            break


def test_figure_3_refuses_ill_typed_states():
    block = Program.parse("Grab · Access(0) · Int(1) · Add · Return", "zinc").code.block
    state = figure_1.start(block)
    closure = figure_1.Closure(None, figure_1.Suffix(block))
    assert show_type(type_state(state)) == "int -> int"
    assert type_state(state._replace(spine=Chain(1, None))) is not None
    frame = figure_1.Frame(None, Chain(2, None), figure_1.Suffix(block, 3), None)
    assert ground(type_state(state._replace(spine=Chain(1, None), dump=Chain(frame, None)))) is INT
    for wrong in (
        state._replace(spine=Chain(True, None)),
        state._replace(spine=Chain(closure, None)),
        state._replace(spine=Chain(1, Chain(2, None))),
        state._replace(local=Chain(1, None)),
        state._replace(dump=Chain(frame, None)),
    ):
        with pytest.raises(IllTypedError):
            type_state(wrong)


def test_theorem_3_mypy_accepts_the_module_of_well_typed_code():
    choose = random.Random(8).randrange
    maker = TermMaker(choose, extended=True)
    programs = [Program.parse(show_term(maker.term(INT, {}, 24))) for _ in range(60)]
    certificates = [certify(program) for program in programs]
    for program, certificate in zip(programs, certificates, strict=True):
        assert certificate.run(checked=True) == evaluate(program.term)
    certificates += [certify_code(CodeMaker(choose).unit(16)) for _ in range(60)]
    assert any("named(" in c.text for c in certificates)
    assert any("access_at(" in c.text for c in certificates)
    assert [error for verdict in verify(certificates) for error in verdict.errors] == []


@settings(max_examples=120)
@given(codes(size=14))
def test_theorem_4_the_embedding_keeps_step_with_figure_1(unit):
    program = Program.parse(show_code(unit), "zinc")

    def history(run):
        events = []
        try:
            while run.result is None and len(events) < 100:
                events += [run.show(), run.step()]
        except UncaughtError as error:
            events.append(str(error))
        return events, run.result, run.counts

    assert history(machine("zinc").load(program)) == history(machine("zinc-rules").load(program))


@settings(max_examples=150)
@given(terms(None))
def test_compiled_code_agrees_with_the_reference_evaluator(term):
    for shorten in (False, True):
        program = Program.parse(show_term(term), shorten=shorten)
        program.typing.require()
        assert show_value(run(embed(program.code), checked=True)) == show_value(evaluate(term))
