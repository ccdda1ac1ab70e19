"""Derivation trees, of any calculus, as text, as LaTeX for `bussproofs` and in Jupyter.

A large derivation is set out as papers do it: a premise that does not fit is given a name, D1, and
derived further down. So the output grows only in proportion to the number of rules.
"""

from __future__ import annotations

import html
import sys
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Final, TypeAlias

from typed_zinc.core.source import printable
from typed_zinc.text.latex import Abbreviations, formula, words

__all__ = ["Proof"]

_HEIGHT: Final = 24
"""How many rules stand above one another in one tree."""

_WIDTH: Final = 140
"""About how many characters wide a typeset tree is: a page in landscape."""

_PREMISE_WIDTH: Final = 12
"""The least room for a premise, which keeps a tree within the 14 leaves of `bussproofs`."""

_DISPLAYED: Final = 20
"""How many trees a notebook is given."""

_Names: TypeAlias = "dict[Proof, int]"
"""The number of each premise that is derived in a tree of its own."""


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Proof:
    """A conclusion, in the papers' notation, drawn by a rule from at most five premises.

    >>> axiom = Proof("Return", "∅ | int ▷ Return : int")
    >>> print(Proof("Int", "∅ | ∅ ▷ Int(1) · Return : int", (axiom,)).text())
    (Int) ∅ | ∅ ▷ Int(1) · Return : int
    └ (Return) ∅ | int ▷ Return : int
    """

    rule: str
    conclusion: str
    premises: tuple[Proof, ...] = ()
    fault: str | None = None
    """Why the rule does not apply, if it does not. It then has no premises."""
    whole: Callable[[Abbreviations], str] | None = None
    """The conclusion with nothing cut short, if `conclusion` may be."""

    def text(self) -> str:
        """A line for each rule, with its premises indented beneath it."""
        trees = []
        for number, root, names in _trees(self, sys.maxsize):
            lines = "\n".join(_outline(root, names, "", ""))
            trees.append(f"where D{number} is\n{lines}" if number else lines)
        return "\n\n".join(trees)

    def latex(self, *, brief: bool = False) -> str:
        r"""`prooftree` environments, for a document with `\usepackage{bussproofs}`.

        Unless it is `brief`, nothing is cut short: what TeX could not set on one line is given a
        name, and written out after the trees.
        """
        abbreviations = Abbreviations()

        @cache
        def conclusion(node: Proof) -> str:
            return node.conclusion if brief or node.whole is None else node.whole(abbreviations)

        lines = []
        for number, root, names in _trees(self, _WIDTH, conclusion):
            lines += [rf"where $\mathcal{{D}}_{{{number}}}$ is"] if number else []
            tree = _bussproofs(root, names, conclusion)
            lines += [r"\begin{prooftree}", *tree, r"\end{prooftree}"]
            for node in _failures(root, names):
                lines.append(rf"({words(node.rule)}) fails: {words(node.fault or '')}.\par")
        return "\n".join([*lines, *abbreviations.paragraphs()])

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        trees = _trees(self, _WIDTH)
        parts = [
            (f"<p>where D{number} is</p>" if number else "") + _figure(root, names)
            for number, root, names in islice(trees, _DISPLAYED)
        ]
        if next(trees, None):
            parts.append("<p>… <code>text()</code> and <code>latex()</code> give the rest.</p>")
        style = "overflow-x:auto;padding:.5em 0;white-space:pre;font-family:monospace"
        return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{"".join(parts)}</div>'


def _trees(
    proof: Proof, width: int, conclusion: Callable[[Proof], str] = lambda node: node.conclusion
) -> Iterator[tuple[int, Proof, _Names]]:
    """Cut a derivation into numbered trees of bounded height and width, the root's first."""
    roots, count = deque([(0, proof)]), 0
    while roots:
        number, root = roots.popleft()
        names: _Names = {}
        spare, pending = width, deque([(root, 1, 0)])
        while pending:
            node, height, room = pending.popleft()
            wanted = max(
                len(conclusion(node)) + len(node.rule), _PREMISE_WIDTH * len(node.premises)
            )
            extra = max(0, min(wanted, width) - room)
            if not node.premises or (height < _HEIGHT and extra <= max(spare, 0)):
                spare -= extra
                share = (room + extra) // max(1, len(node.premises))
                pending.extend((premise, height + 1, share) for premise in node.premises)
            elif node not in names:
                names[node] = count = count + 1
                roots.append((count, node))
        yield number, root, names


def _failures(node: Proof, names: _Names) -> Iterator[Proof]:
    if node.fault is not None:
        yield node
    for premise in node.premises:
        if premise not in names:
            yield from _failures(premise, names)


def _outline(node: Proof, names: _Names, first: str, rest: str) -> Iterator[str]:
    if node in names:
        yield f"{first}D{names[node]}"
        return
    mark = "" if node.fault is None else "✗ "
    yield f"{first}{mark}({printable(node.rule)}) {printable(node.conclusion)}"
    if node.fault is not None:
        yield f"{rest}  fails: {printable(node.fault)}"
    for place, premise in enumerate(node.premises, 1):
        branch, trunk = ("└ ", "  ") if place == len(node.premises) else ("├ ", "│ ")
        yield from _outline(premise, names, rest + branch, rest + trunk)


def _figure(node: Proof, names: _Names) -> str:
    """The premises side by side over a bar, the rule's name beside it, the conclusion beneath."""
    if node in names:
        return f"<div>D{names[node]}</div>"
    premises = "".join([_figure(premise, names) for premise in node.premises])
    if node.fault is not None:
        premises = f'<b style="color:#d1242f">✗ {html.escape(printable(node.fault))}</b>'
    return (
        '<div style="display:inline-grid;grid-template-columns:auto auto">'
        '<div style="display:flex;gap:1.5em;justify-content:center;align-items:end;'
        f'border-bottom:1px solid">{premises}</div>'
        '<small style="align-self:end;margin:0 0 -.6em .3em">'
        f"({html.escape(printable(node.rule))})</small>"
        f'<div style="text-align:center">{html.escape(printable(node.conclusion))}</div></div>'
    )


_INFERENCES: Final = ("Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary")


def _bussproofs(node: Proof, names: _Names, conclusion: Callable[[Proof], str]) -> Iterator[str]:
    if node in names:
        yield rf"\AxiomC{{$\mathcal{{D}}_{{{names[node]}}}$}}"
        return
    if node.fault is not None:
        yield r"\AxiomC{\fbox{\textbf{fails}}}"
    elif not node.premises:
        yield r"\AxiomC{}"
    for premise in node.premises:
        yield from _bussproofs(premise, names, conclusion)
    yield rf"\RightLabel{{\scriptsize ({words(node.rule)})}}"
    yield rf"\{_INFERENCES[len(node.premises)]}InfC{{${formula(conclusion(node))}$}}"
