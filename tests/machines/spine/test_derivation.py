from dataclasses import replace

import pytest
from hypothesis import given

from tests.machines.spine.samples import CHOICE, FACTORIAL, FIG2, programs
from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.types import BOOL, INT, arrow
from typed_zinc.machines.environment import Env
from typed_zinc.machines.spine import derive
from typed_zinc.machines.spine.derivation import Derivation, Judgement
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.types import Arrow, closure_type, show_type
from typed_zinc.program import Program

# The figure, in preorder, with M = x + y 4 and N = w * z standing for their own derivations.
FIGURE_2 = """
(app) ∅ | ∅ ▷ (λf. (λx. λy. M) (f 1 2) (f 3)) (λw. λz. N) : int
(closure) ∅ | ∅ ▷ λw. λz. N : [int] → [int] → int
(abs) ∅ | [int] ▷ λw. λz. N : [int] → int
(closure) {w : int} | ∅ ▷ λz. N : [int] → int
(abs) {w : int} | [int] ▷ λz. N : int
(prim) {w : int, z : int} | ∅ ▷ N : int
(abs) ∅ | [[int] → [int] → int] ▷ λf. (λx. λy. M) (f 1 2) (f 3) : int
(app) {Γf} | ∅ ▷ (λx. λy. M) (f 1 2) (f 3) : int
(app) {Γf} | ∅ ▷ f 3 : [int] → int
(const) {Γf} | ∅ ▷ 3 : int
(install) {Γf} | [int] ▷ f : [int] → int
(var) {Γf} | ∅ ▷ f : [int] → [int] → int
(app) {Γf} | [[int] → int] ▷ (λx. λy. M) (f 1 2) : int
(app) {Γf} | ∅ ▷ f 1 2 : int
(const) {Γf} | ∅ ▷ 2 : int
(install) {Γf} | [int] ▷ f 1 : int
(app) {Γf} | ∅ ▷ f 1 : [int] → int
(const) {Γf} | ∅ ▷ 1 : int
(install) {Γf} | [int] ▷ f : [int] → int
(var) {Γf} | ∅ ▷ f : [int] → [int] → int
(abs) {Γf} | [int, [int] → int] ▷ λx. λy. M : int
(abs) {Γf, x : int} | [[int] → int] ▷ λy. M : int
(prim) {Γf, x : int, y : [int] → int} | ∅ ▷ M : int
"""


def outline(proof):
    yield f"({proof.rule}) {proof.conclusion}"
    for premise in proof.premises if proof.rule != "prim" else ():
        yield from outline(premise)


def test_the_derivation_of_fig2_is_the_papers():
    expected = FIGURE_2.replace("M", "x + y 4").replace("N", "w * z")
    expected = expected.replace("Γf", "f : [int] → [int] → int")
    assert list(outline(derive(Program.parse(FIG2)))) == expected.strip().split("\n")


def test_a_derivation_prints_for_bussproofs():
    latex = derive(Program.parse(r"(\x. x) 1")).latex()
    assert latex.count(r"\AxiomC{}") == 2
    assert latex.count(r"\UnaryInfC") == 3
    assert latex.count(r"\BinaryInfC") == 1
    assert latex.count(r"\triangleright") == 4
    assert latex.count(r"\lambda") == 2
    assert latex.isascii()


def test_a_hidden_binding_is_not_printed():
    assert "(var) {x : bool} | ∅ ▷ x : bool" in derive(Program.parse(r"(\x x. x) 1 true")).text()


def test_a_long_judgement_is_cut_short():
    names = " ".join(f"x{i}" for i in range(300))
    lines = derive(Program.parse(rf"\{names}. 1")).text().split("\n")
    assert max(map(len, lines)) < 600
    assert any("{…, x294 : int" in line for line in lines)


def curried(type_):
    if not isinstance(type_, Arrow):
        return type_
    result = curried(type_.result)
    for argument in reversed(type_.spine):
        result = arrow(curried(argument), result)
    return result


@given(programs())
def test_fact_1_a_simple_typing_has_a_derivation_that_curries_back_to_it(program):
    derivation = derivation_of(program)
    derivation.check()
    for node in derivation:
        _, spine, term, type_ = node.conclusion
        assert curried(closure_type(spine, type_)) is program.types[term]


def test_fact_1_a_term_with_no_simple_type_has_no_derivation():
    with pytest.raises(IllTypedError):
        derive(Program.parse(r"\x. x x", typecheck=False))


def damaged(node):
    """Every derivation that differs from this one in one part of one rule."""
    env, spine, _, type_ = conclusion = node.conclusion
    changes = [
        {"type": BOOL if type_ is INT else INT},
        {"spine": Chain(INT, spine)},
        {"term": t.Var("nowhere")},
        *([{"spine": spine.rest}] if spine else []),
        *(
            [{"env": env.rest}, {"env": Env(env.name, Arrow([BOOL], BOOL), env.rest)}]
            if env
            else []
        ),
    ]
    for change in changes:
        yield replace(node, conclusion=conclusion._replace(**change))
    for rule in {"var", "abs", "app", "closure", "install", "const", "let", "rec"} - {node.rule}:
        yield replace(node, rule=rule)
    for i, premise in enumerate(node.premises):
        before, after = node.premises[:i], node.premises[i + 1 :]
        yield replace(node, premises=before + after)
        for other in damaged(premise):
            yield replace(node, premises=(*before, other, *after))


@pytest.mark.parametrize("source", [FIG2, FACTORIAL, CHOICE])
def test_the_checker_refuses_every_damaged_derivation(source):
    for derivation in damaged(derivation_of(Program.parse(source))):
        with pytest.raises(IllTypedError, match=r"\) (requires|cannot conclude) "):
            derivation.check()


def test_install_takes_the_whole_spine():
    f = t.Var("f")

    def installed(type_):
        value = Derivation("var", Judgement(Env("f", type_, None), None, f, type_))
        conclusion = Judgement(Env("f", type_, None), Chain.of([INT, INT]), f, INT)
        return Derivation("install", conclusion, (value,))

    installed(Arrow([INT, INT], INT)).check()
    with pytest.raises(IllTypedError, match=r"\(install\) requires .* f : \[int, int\] → int"):
        installed(Arrow([INT], Arrow([INT], INT))).check()


def test_a_function_type_has_an_argument():
    assert show_type(Arrow([Arrow([INT], BOOL), INT], INT)) == "[[int] → bool, int] → int"
    with pytest.raises(ValueError, match="at least one"):
        Arrow([], INT)
