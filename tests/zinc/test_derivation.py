"""Derivations of ZINC code, against Choi and Park's Fig. 2."""

import re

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


def test_ill_typed_code_is_derived_up_to_the_rule_that_fails():
    program = Program.parse("Reduce(Const(true); Int(1); Add; Return); Return", "zinc")
    proof = derive(program, partial=True)
    assert proof.text().splitlines()[1:] == [
        "├ (Const) ∅ | ∅ ▷ Const(true) · Int(1) · Add · Return : int",
        "│ └ (Int) ∅ | bool ▷ Int(1) · Add · Return : int",
        "│   └ ✗ (Add) ∅ | int·bool ▷ Add · Return : int",
        "│       fails: Add requires int·int on the local stack, which holds int·bool",
        "└ (Return) ∅ | int ▷ Return : int",
    ]
    assert "(Add) fails: Add requires" in proof.latex()
    assert "✗ Add requires" in proof._repr_html_()


@pytest.mark.parametrize(
    ("text", "failing"),
    [
        ("1 2", "(const) ∅ | ∅ ▷ 1 : [int] → 'a"),
        ("let i x = x in if i true then i 1 + false else 0", "▷ false : int"),
        (r"(\x:bool. x) 1", "(abs) ∅ | [int] ▷ "),
        (r"\x. x x", "(var) {x : 'a} | ∅ ▷ x : ['a] → 'b"),
        ("let rec f n = y in f 1", "(var) "),
    ],
)
def test_an_ill_typed_term_fails_at_one_rule_of_the_spine_calculus(text, failing):
    proof = derive(Program.parse(text), "spine", partial=True)
    [line] = [line for line in proof.text().splitlines() if "✗" in line]
    assert failing in line
    assert r"\ldots" not in proof.latex()


def test_a_fault_that_the_code_does_not_have_gives_no_tree():
    with pytest.raises(IllTypedError):
        derive(Program.parse(r"(\x:bool. x) 1"), partial=True)


@pytest.mark.parametrize("count", [20, 600])
def test_latex_cuts_nothing_short_unless_asked(count):
    proof = zinc("".join(f"Int({n}); Let; " for n in range(count)) + "Int(0); Return")
    latex = proof.latex()
    assert (r"\ldots" in latex, r"\ldots" in proof.latex(brief=True)) == (False, True)
    root = latex.partition(r"\end{prooftree}")[0].splitlines()[-1]
    defined = dict(re.findall(r"where \$(\\textsf\{C\} \{\}_\{\d+\}) = (.*)", latex))
    while name := next((name for name in defined if name in root), None):
        root = root.replace(name, defined[name])
    assert re.findall(r"Int\((\d+)", root) == [*map(str, range(count)), "0"]
    assert max(map(len, latex.splitlines())) < 8_000


def test_latex_for_a_term_is_whole_too():
    proof = derive(Program.parse(" + ".join(["1000000"] * 20)), "spine")
    assert (r"\ldots" in proof.latex(), r"\ldots" in proof.latex(brief=True)) == (False, True)


@pytest.mark.parametrize(
    ("literal", "latex"),
    [
        ('"a<>b"', '"a<>b"'),
        ('"x -> y  | z"', r'"x\ ->\ y\ \ |\ z"'),
        (r'"\"{%--"', r'"\symbol{92}"\symbol{123}\symbol{37}-{}-"'),
        ("'*'", "'*'"),
        ("'\"'", "'\"'"),
    ],
)
def test_latex_leaves_the_inside_of_a_string_alone(literal, latex):
    assert rf"\textsf{{Const(}} \texttt{{{latex}}} " in zinc(f"Const({literal}); Return").latex()
