"""The inferred derivation against all the others, found by a search that tries every rule."""

from functools import cache
from itertools import islice, product

import pytest
from hypothesis import assume, given, settings

from tests.machines.spine.samples import FIG2, programs
from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.types import BOOL, INT, arrow, replace
from typed_zinc.frontend.inference import Inferred
from typed_zinc.machines.environment import Env, lookup
from typed_zinc.machines.spine.compiler import compile_dynamic, compile_static
from typed_zinc.machines.spine.derivation import Derivation, Judgement
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import DynamicTyping, StaticTyping
from typed_zinc.machines.spine.static import StaticRun
from typed_zinc.machines.spine.types import Arrow, show_type
from typed_zinc.program import Program


@cache
def refinements(simple):
    """Every spine type that curries to a simple type."""
    if not simple.args:
        return [simple]
    found = []
    for argument, result in product(*map(refinements, simple.args)):
        found.append(Arrow([argument], result))
        if isinstance(result, Arrow):
            found.append(Arrow([argument, *result.spine], result.result))
    return found


def search(types, env, spine, term, type_):
    """Every derivation of a judgement, where subterms have the simple `types`.

    It leaves out only (install) straight after (closure), which comes back to the same judgement.
    """

    def by(rule, *goals):
        found = []
        for goal in goals:
            found.append(list(search(types, *goal)))
            if not found[-1]:
                return
        for premises in product(*found):
            yield Derivation(rule, Judgement(env, spine, term, type_), premises)

    if spine and not isinstance(term, t.Lam):
        yield from by("install", (env, None, term, Arrow(spine, type_)))
    match term:
        case t.Var(x) if not spine and lookup(env, x) is type_:
            yield from by("var")
        case t.Lit() if not spine:
            yield from by("const")
        case t.Lam(x, body) if spine:
            yield from by("abs", (Env(x, spine.top, env), spine.rest, body, type_))
        case t.Lam():
            yield from by("closure", (env, Chain.of(type_.spine), term, type_.result))
        case t.App(function, argument):
            for a in refinements(types[argument]):
                yield from by(
                    "app", (env, None, argument, a), (env, Chain(a, spine), function, type_)
                )
        case t.Prim(_, (left, right)) if not spine:
            yield from by("prim", (env, None, right, INT), (env, None, left, INT))
        case t.If(test, yes, no):
            branches = [(env, spine, branch, type_) for branch in (yes, no)]
            yield from by("if", (env, None, test, BOOL), *branches)
        case t.Let(x, value, body):
            for a in refinements(types[value]):
                yield from by("let", (env, None, value, a), (Env(x, a, env), spine, body, type_))
        case t.LetRec(f, function, body):
            for a in refinements(types[function]):
                inner = Env(f, a, env)
                own = (inner, Chain.of(a.spine), function, a.result)
                yield from by("rec", own, (inner, spine, body, type_))


def derivations(term, unknown=INT):
    """Every derivation of a closed term, with `unknown` for its principal typing's variables."""
    principal = Inferred(term, polymorphic=False).types
    types = {node: replace(type_, lambda _: unknown, {}) for node, type_ in principal.items()}
    for type_ in refinements(types[term]):
        yield from search(types, None, None, term, type_)


def cost(derivation):
    """The abstractions that become closures, the closures that a run builds, and its result."""
    run = StaticRun(compile_static(derivation), derivation.conclusion.type)
    result = run.finish()
    sites = {node.conclusion.term for node in derivation if node.rule == "closure"}
    return sites, run.counts.closures, result


def assert_least(program, rivals):
    inferred = derivation_of(program)
    inferred.check()
    sites, closures, result = cost(inferred)
    costs = [cost(rival) for rival in rivals]
    assert closures == min(built for _, built, _ in costs)
    assert all(sites <= other and result == value for other, _, value in costs)
    return [built for _, built, _ in costs]


@cache
def texts(size, depth=0):
    """Every term of this many nodes, made of variables, 1, abstraction and application."""
    if size == 1:
        return ["1", *[f"x{i}" for i in range(depth)]]
    found = [rf"(\x{depth}. {body})" for body in texts(size - 1, depth + 1)]
    for left in range(1, size - 1):
        pairs = product(texts(left, depth), texts(size - 1 - left, depth))
        found += [f"({function} {argument})" for function, argument in pairs if function != "1"]
    return found


def small_programs(largest):
    for size in range(1, largest + 1):
        for text in texts(size):
            program = Program.parse(text)
            try:
                program.check()
            except IllTypedError:
                continue
            yield program


def test_no_derivation_of_a_small_term_builds_fewer_closures():
    worse = 0
    for program in small_programs(8):
        built = assert_least(program, derivations(program.specialised))
        worse += max(built) > min(built)
    assert worse > 10


def test_nor_does_one_that_takes_a_type_variable_for_a_function():
    for program in small_programs(6):
        assert_least(program, derivations(program.specialised, arrow(INT, INT)))


@pytest.mark.parametrize(
    "source",
    [
        FIG2,
        r"(\f. (\g. (\h. h 3) (g 1)) (\a. f a 2)) (\a b c. a + b + c)",
        r"let f = \a b. a + b; g = if true then f else \c d. c; h = g 1; k = \a b. a in k 2 (h 3)",
        r"let rec f a b c = if a = 0 then b + c else (\g. g b c) (f (a - 1)) in f 2 5 1",
    ],
)
def test_every_derivation_is_valid_and_compiles_to_well_typed_code(source):
    program = Program.parse(source)
    rivals = list(derivations(program.specialised))
    built = assert_least(program, rivals)
    assert max(built) > min(built)
    for rival in islice(rivals, 0, None, 1 + len(rivals) // 100):
        rival.check()
        StaticTyping(compile_static(rival), rival.conclusion.type).require()
        DynamicTyping(compile_dynamic(rival), rival.conclusion.type).require()


@settings(max_examples=60)
@given(programs(INT, size=7))
def test_no_derivation_of_a_random_term_builds_fewer_closures(program):
    assume(sum(type_.size > 1 for type_ in program.types.values()) <= 8)
    assert_least(program, derivations(program.specialised))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("f 1 2 3", "[int, int, int] → int"),
        ("let g = f 1 in g 2 3", "[int] → [int, int] → int"),
        ("let g = f 1 2 in g 3", "[int, int] → [int] → int"),
        (r"let g = \a. f a in g 1 2 3", "[int, int, int] → int"),
        (r"let g = \a. f 0 a in let h = g 1 in h 2", "[int, int] → [int] → int"),
        (r"(if true then f 1 else f 2) 3 4", "[int, int, int] → int"),
    ],
)
def test_a_spine_is_cut_only_where_a_partial_application_is_a_value(body, expected):
    derivation = derivation_of(Program.parse(rf"let f = \a b c. a + b + c in {body}"))
    assert show_type(derivation.premises[0].conclusion.type) == expected
