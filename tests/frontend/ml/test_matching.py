"""Compiled matches against a matcher that tries each case in turn."""

import random

import pytest

from tests.ocaml.running import observe
from typed_zinc.core import terms as t
from typed_zinc.frontend.ml.lowering import matching
from typed_zinc.program import Program

# A type is a leaf's name, or a tuple of a former's name and types. A pattern is its text and a
# function from a value to the list of the `x` that it binds, or to None if it does not match.
LEAVES = {"int": [0, 1, 2], "bool": [False, True], "char": list("abcd")}


def random_type(rng, depth):
    if depth == 0:
        return rng.choice(list(LEAVES))
    former = rng.choice(["pair", "pair", "option", "array", "ref"])
    return (former, *[random_type(rng, depth - 1) for _ in range(1 + (former == "pair"))])


def show(former, parts):
    if former == "option":
        return f"Some ({parts[0]})" if parts else "None"
    if former == "array":
        return f"[|{'; '.join(parts)}|]"
    return f"{{ contents = {parts[0]} }}" if former == "ref" else f"({', '.join(parts)})"


def part_types(rng, type_):
    former, *args = type_
    return (
        args * rng.randrange({"option": 2, "array": 3}[former])
        if former in ("option", "array")
        else args
    )


def random_value(rng, type_):
    if type_ in LEAVES:
        value = rng.choice(LEAVES[type_])
        return repr(value).lower(), value
    parts = [random_value(rng, part) for part in part_types(rng, type_)]
    return show(type_[0], [text for text, _ in parts]), [value for _, value in parts]


def random_pattern(rng, type_, binds):
    """A pattern that binds `x` if `binds`; the type is then an int or a pair that begins so."""
    roll = rng.random()
    if roll < 0.25:
        (a, first), (b, second) = [random_pattern(rng, type_, binds) for _ in range(2)]
        return f"({a} | {b})", lambda v: first(v) if first(v) is not None else second(v)
    if binds and type_ == "int":
        text, test = random_pattern(rng, type_, False)
        return f"({text} as x)", lambda v: None if test(v) is None else [v]
    if roll < 0.5 and not binds:
        return "_", lambda _: []
    if type_ == "char":
        low, high = sorted(rng.choices(LEAVES["char"], k=2))
        return f"'{low}'..'{high}'", lambda v: [] if low <= v <= high else None
    if type_ in LEAVES:
        text, constant = random_value(rng, type_)
        return text, lambda v: [] if v == constant else None
    types = part_types(rng, type_)
    binder = rng.choice([0, 1]) if types[:2] == ["int", "int"] else 0
    parts = [random_pattern(rng, part, binds and i == binder) for i, part in enumerate(types)]

    def test(value):
        found = [inner(v) for (_, inner), v in zip(parts, value, strict=False)]
        matched = len(value) == len(parts) and None not in found
        return [x for bound in found for x in bound] if matched else None

    return show(type_[0], [text for text, _ in parts]), test


def expected(cases, value):
    printed = ""
    for i, ((_, test), guarded) in enumerate(cases):
        if (bound := test(value)) is not None:
            printed += "?" * guarded
            if not guarded or bound[0] > 0:
                return f"{printed}{10 * i + bound[0]} "
    return f"{printed}- "


@pytest.mark.parametrize("budget", [0, 6, 1000], ids=["backtracking", "mixed", "tree"])
@pytest.mark.parametrize("seed", range(25))
def test_the_first_case_that_matches_is_taken(seed, budget, monkeypatch):
    monkeypatch.setattr(matching, "_FREE_COPIES", budget)
    monkeypatch.setattr(matching, "_COPIES_PER_NODE", 0)
    rng = random.Random(seed)
    type_ = ("pair", ("pair", "int", "int"), random_type(rng, 2))
    cases = [(random_pattern(rng, type_, True), rng.random() < 0.3) for _ in range(6)]
    values = [random_value(rng, type_) for _ in range(25)]
    guard = ' when (print_string "?"; x > 0)'
    arms = [
        f"| {text}{guard * guarded} -> {10 * i} + x" for i, ((text, _), guarded) in enumerate(cases)
    ]
    source = f"""
        let f a b = match a, b with {" ".join(arms)}
        let show (a, b) = try Printf.printf "%d " (f a b) with Match_failure _ -> print_string "- "
        let () = List.iter show [{"; ".join(text for text, _ in values)}]"""
    outcome = observe("evaluator", Program.parse(source, "ml"))
    assert outcome.stdout.decode() == "".join(expected(cases, value) for _, value in values)


def nodes(source):
    return list(t.subterms(Program.parse(source, "ml").term))


def diagonal(n):
    """Row i tests columns i and n + i, which a decision tree pays for with 2^n leaves."""
    rows = [["true" if j % n == i else "_" for j in range(2 * n)] for i in range(n)]
    return " | ".join(f"{', '.join(row)} -> succ {i}" for i, row in enumerate(rows))


def alternatives(n):
    return ", ".join(["(1 | 2)"] * n) + " -> succ 0"


@pytest.mark.parametrize("cases", [diagonal, alternatives])
def test_code_does_not_grow_exponentially(cases):
    small, large = [len(nodes(f"let f = function {cases(n)}")) for n in (20, 40)]
    assert large < 5 * small


def test_a_simple_match_is_one_test_and_makes_nothing():
    found = nodes("let f xs ys = match xs, ys with [], _ -> 0 | x :: _, [] -> x | _, y :: _ -> y")
    kinds = [type(node) for node in found]
    assert (kinds.count(t.Match), kinds.count(t.Lam), kinds.count(t.Make)) == (2, 2, 0)
