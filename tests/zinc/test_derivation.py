"""Derivations of ZINC code, against Choi and Park's Fig. 2."""

import pytest

from typed_zinc.core.errors import IllTypedError, UnsupportedError, UsageError
from typed_zinc.program import Program
from typed_zinc.report import derive
from typed_zinc.zinc.code import instructions


def zinc(text, **options):
    return derive(Program.parse(text, "zinc", **options))


def test_the_papers_example():
    assert zinc("Int(1); Push; Grab; Grab; Access(1); Return").text().splitlines() == [
        "(Int) ∅ | ∅ ▷ Int(1) · Push · Grab · Grab · Access(1) · Return : 'a -> int",
        "└ (Push) ∅ | int ▷ Push · Grab · Grab · Access(1) · Return : 'a -> int",
        "  └ (Grab) ∅ | ∅ ▷ Grab · Grab · Access(1) · Return : int -> 'a -> int",
        "    └ (Grab) int | ∅ ▷ Grab · Access(1) · Return : 'a -> int",
        "      └ (Access) 'a·int | ∅ ▷ Access(1) · Return : int",
        "        └ (Return) 'a·int | int ▷ Return : int",
    ]


def test_reduce_has_its_block_and_then_the_rest_as_premises():
    proof = zinc("Int(1); Reduce(Int(2); Return); Add; Return").premises[0]
    assert [(premise.rule, premise.conclusion) for premise in proof.premises] == [
        ("Int", "∅ | ∅ ▷ Int(2) · Return : int"),
        ("Add", "∅ | int·int ▷ Add · Return : int"),
    ]


@pytest.mark.parametrize("typecheck", [True, False])
def test_ill_typed_code_has_no_derivation(typecheck):
    with pytest.raises(IllTypedError, match="Return requires"):
        zinc("Int(1); Push; Int(2); Return", typecheck=typecheck)


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("let rec f n = if n < 1 then 0 else f (n - 1) in f 3", "lam"),
        ("let _ = try (match [1] with x :: _ -> x | [] -> raise Exit) with Exit -> 0", "ml"),
        ("Int(1); Let; " * 3000 + "Int(0); Return", "zinc"),
        ("Reduce(" * 3000 + "Int(0); Return" + "); Return" * 3000, "zinc"),
    ],
    ids=["lam", "ml", "long", "deep"],
)
def test_each_instruction_has_one_rule_and_a_short_line(text, language):
    program = Program.parse(text, language)
    rules = [line for line in derive(program).text().splitlines() if "▷" in line]
    assert len(rules) == len(list(instructions(program.code.block)))
    assert max(map(len, rules)) < 400


def test_the_spine_calculus_is_for_terms():
    assert derive(Program.parse(r"(\x. x) 1"), "spine").rule == "app"
    with pytest.raises(UnsupportedError):
        derive(Program.parse("Int(1); Return", "zinc"), "spine")
    with pytest.raises(UsageError, match="calculus"):
        derive(Program.parse("1"), "sequent")
