"""The paper's lemmas, on the closed terms and contexts that random programs reach."""

from functools import cache
from itertools import islice, pairwise

from hypothesis import given, settings

from typed_zinc.core.machine import Counts
from typed_zinc.core.pretty import show_term
from typed_zinc.core.types import ground
from typed_zinc.machines.swierstra import head_reduction, krivine, refocus
from typed_zinc.machines.swierstra.closed import Argument, Clapp, Closure, Empty, Extend, Framed
from typed_zinc.machines.swierstra.contexts import MT, Within
from typed_zinc.machines.swierstra.decomposition import At, Focus
from typed_zinc.machines.swierstra.loader import index
from typed_zinc.machines.swierstra.sorts import Closed, Env, Frame, Term, Value
from typed_zinc.machines.swierstra.terms import Bool, Int, Pop, Top
from typed_zinc.program import Program
from typed_zinc.testing import terms

EVALUATORS = head_reduction, refocus, krivine
FIELDS = (
    *("term", "env", "head", "frame", "closed", "rest", "redex", "ctx", "value"),
    *("argument", "yes", "no", "operator", "left", "right"),
)
few = settings(max_examples=30)


def same(a, b):
    """≡, in a time that is linear although environments are shared."""
    numbers = {}

    @cache
    def number(node):
        if isinstance(node, Int | Bool):
            return type(node), node.value
        if isinstance(node, Term | int):
            return node
        parts = [(name, getattr(node, name)) for name in FIELDS if hasattr(node, name)]
        shape = tuple((name, number(part)) for name, part in parts if not callable(part))
        return numbers.setdefault(shape, len(numbers))

    return number(a) == number(b)


def plug(ctx, closed):
    focus = At(closed, ctx)
    while isinstance(focus, Focus):
        focus = focus.plug()
    return focus


def load(ctx, closed):
    return refocus.refocus(At(closed, ctx), Counts())


def decompose(closed):
    return load(MT(), closed)


def head_reduce(closed):
    found = decompose(closed)
    if isinstance(found, Value):
        return closed
    return plug(found.ctx, found.redex.contract(Counts())[1])


def foci(evaluator, term, most=60):
    """The closed term and the context of each state of a run."""

    def states(run):
        while run.result is None:
            yield run.state.focus
            run.step()

    return list(islice(states(evaluator.load(Program.parse(show_term(term)))), most))


def test_same_tells_closed_terms_apart():
    one, two = Closure(Int(1), Empty()), Closure(Int(2), Empty())
    assert same(Clapp(one, two), Framed(Closure(Int(1), Empty()), Argument(two)))
    assert not same(Clapp(one, two), Clapp(one, one))
    assert not same(Closure(one.term, Extend(two, Empty())), one)


@few
@given(terms(None))
def test_a_decomposition_plugs_back_to_its_term(term):
    for focus in foci(refocus, term):
        whole = plug(focus.ctx, focus.closed)
        found = decompose(whole)
        if isinstance(found, Value):
            assert same(found.closed(), whole)
        else:
            assert same(plug(found.ctx, found.redex.closed()), whole)


@few
@given(terms(None))
def test_decompose_plug_and_refocus_correct(term):
    for focus in foci(head_reduction, term):
        assert same(decompose(plug(focus.ctx, focus.closed)), load(focus.ctx, focus.closed))


@few
@given(terms(None))
def test_head_reduction_commutes_with_one_more_frame(term):
    """The step of lemma1: headReduce (Clapp c y) ≡ Clapp (headReduce c) y, unless c is a value."""
    for focus in foci(head_reduction, term):
        if isinstance(focus.ctx, Within) and not isinstance(decompose(focus.closed), Value):
            closed, frame = focus.closed, focus.ctx.frame
            assert same(head_reduce(Framed(closed, frame)), Framed(head_reduce(closed), frame))


@few
@given(terms(None))
def test_the_krivine_machine_keeps_environments_and_contexts_valid(term):
    @cache
    def valid(node):
        if isinstance(node, Framed):
            return False
        parts = [getattr(node, name, None) for name in FIELDS]
        return all(valid(part) for part in parts if isinstance(part, Closed | Env | Frame | Within))

    for focus in foci(krivine, term):
        assert valid(focus.closed)
        assert valid(focus.ctx)


@few
@given(terms(None))
def test_the_krivine_machine_keeps_step_with_refocusing(term):
    """`correctness`: from each state of the machine, its next is the contractum in its context."""
    states = foci(krivine, term)
    for before, after in pairwise(states):
        expected = head_reduce(plug(before.ctx, before.closed))
        assert same(plug(after.ctx, after.closed), expected)


@few
@given(terms(None))
def test_corollaries_all_three_give_the_same_closure(term):
    indexed = index(term)
    first, *rest = [evaluator.evaluate(indexed) for evaluator in EVALUATORS]
    assert all(same(first, value) for value in rest)


@few
@given(terms(None))
def test_all_three_contract_the_same_redexes(term):
    def contractions(evaluator):
        run = evaluator.load(Program.parse(show_term(term)))
        rules = iter(lambda: run.result is None and run.step(), False)
        return [rule for rule in rules if rule not in ("Load", "Plug")]

    assert contractions(head_reduction) == contractions(refocus) == contractions(krivine)


@few
@given(terms(None, extended=False, size=40))
def test_termination_every_term_reduces_to_a_value_of_its_type(term):
    closed = Closure(index(term), Empty())
    while not isinstance(value := decompose(closed), Value):
        closed = head_reduce(closed)
    is_function = ground(Program.parse(show_term(term)).type).name == "->"
    assert (str(value) == "<fun>") == is_function
    assert head_reduce(closed) is closed


def test_a_far_reference_finds_what_its_pops_would():
    env, ref, entries = Empty(), Top(), []
    for n in range(40):
        entries.insert(0, Closure(Int(n), Empty()))
        env = Extend(entries[0], env)
    for distance, entry in enumerate(entries):
        body = index(Program.parse(r"\x. " + r"\y. " * distance + "x").term)
        for _ in range(distance + 1):
            body = body.body
        assert ref.lookup(env) is body.ref.lookup(env) is entry
        ref = Pop(ref)
