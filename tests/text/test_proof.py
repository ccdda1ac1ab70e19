"""Derivation trees as text, LaTeX and HTML."""

import html
import re

import pytest

from typed_zinc.text.proof import Proof

PREMISES = {"Unary": 1, "Binary": 2, "Trinary": 3, "Quaternary": 4, "Quinary": 5}


def chain(length):
    """A comb, as a long sequence of `Reduce`s is."""
    proof = Proof("End", "j")
    for _ in range(length):
        proof = Proof("Two", "j", (Proof("Side", "j"), proof))
    return proof


def bush(height, width):
    return Proof("Node", "j", tuple(bush(height - 1, width) for _ in range(width * (height > 0))))


def replay(latex):
    """Run bussproofs' stack: each tree must leave one proof, and never hold more than 14."""
    rules = 0
    for tree in re.findall(r"\\begin\{prooftree\}(.*?)\\end\{prooftree\}", latex, re.DOTALL):
        held = 0
        for command in re.findall(r"^\\(\w+?)(?:Inf)?C\{", tree, re.MULTILINE):
            assert held >= PREMISES.get(command, 0)
            held += 1 - PREMISES.get(command, 0)
            rules += command != "Axiom"
            assert held <= 14
        assert held == 1
    return rules


def test_text_shows_which_premise_belongs_to_which_rule():
    proof = Proof("A", "a", (Proof("B", "b", (Proof("C", "c"),)), Proof("D", "d")))
    assert proof.text() == str(proof) == "(A) a\n├ (B) b\n│ └ (C) c\n└ (D) d"


def test_latex_puts_premises_before_their_conclusion():
    proof = Proof("Grab", "Γ | ∅ ▷ C : a -> b", (Proof("Return", "τ·Γ"),))
    assert proof.latex().splitlines() == [
        r"\begin{prooftree}",
        r"\AxiomC{}",
        r"\RightLabel{\scriptsize (Return)}",
        r"\UnaryInfC{$\tau \cdot \Gamma$}",
        r"\RightLabel{\scriptsize (Grab)}",
        r"\UnaryInfC{$\Gamma \mid \emptyset \mathrel{\triangleright} "
        r"\textsf{C} : \textsf{a} \to \textsf{b}$}",
        r"\end{prooftree}",
    ]


@pytest.mark.parametrize(
    ("proof", "rules"), [(chain(3000), 6001), (bush(7, 2), 255), (bush(3, 5), 156)], ids=range(3)
)
def test_a_large_derivation_is_cut_into_trees_that_hold_every_rule_once(proof, rules):
    text, latex = proof.text(), proof.latex()
    assert text.count(") j") == replay(latex) == rules
    assert max(map(len, text.splitlines())) < 60
    assert re.findall(r"[└├] D(\d+)", text) == re.findall(r"where D(\d+) is", text)
    used = re.findall(r"AxiomC\{\$\\mathcal\{D\}_\{(\d+)", latex)
    assert sorted(used) == sorted(re.findall(r"where \$\\mathcal\{D\}_\{(\d+)", latex))


def test_a_notebook_is_told_when_it_has_not_been_given_everything():
    assert "give the rest" in chain(3000)._repr_html_()
    assert "give the rest" not in chain(3)._repr_html_()


def test_text_stays_text():
    words = "\\input{x} 50% a_b #1 $ & ^^5c ~ \x1b[2J 名 <img src=x>"
    proof = Proof(words, words)
    assert "\x1b" not in proof.text()
    assert "<img" not in proof._repr_html_()
    assert "<img src=x>" in html.unescape(proof._repr_html_())
    latex = proof.latex()
    assert latex.isascii()
    assert r"\input" not in latex
    assert not re.search(r"(?<!\\)[%_#&^~]", latex)
