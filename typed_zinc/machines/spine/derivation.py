"""Derivations of Γ | Δ ▷ M : τ: the rules of Fig. 1, and rules for the rest of `.lam`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from sys import maxsize
from typing import Final, Literal, NamedTuple, TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.machine import SHOWN_WIDTH
from typed_zinc.core.pretty import show_term
from typed_zinc.core.primitives import type_of
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL
from typed_zinc.machines.environment import Env, bindings, lookup
from typed_zinc.machines.spine.types import (
    Arrow,
    SpineType,
    Types,
    data_of,
    same,
    show_stack,
    show_type,
    signature,
)
from typed_zinc.text.latex import Abbreviations
from typed_zinc.text.proof import Proof

Rule: TypeAlias = Literal[
    "var", "abs", "app", "closure", "install", "const", "prim", "if", "let", "rec"
]

_SHOWN_BINDINGS: Final = 6


class Judgement(NamedTuple):
    """env | spine ▷ term : type"""

    env: Env[SpineType] | None
    spine: Types
    term: t.Term
    type: SpineType

    def __str__(self) -> str:
        newest = list(islice(bindings(self.env), _SHOWN_BINDINGS + 1))
        visible = {name: dict(reversed(newest))[name] for name, _ in newest[:_SHOWN_BINDINGS]}
        entries = [f"{shorten(x, 60)} : {show_type(type_)}" for x, type_ in visible.items()]
        entries += ["…"] * (len(newest) > _SHOWN_BINDINGS)
        env = f"{{{', '.join(reversed(entries))}}}" if entries else "∅"
        term = show_term(self.term, SHOWN_WIDTH).replace("\\", "λ")
        return f"{env} | {show_stack(self.spine)} ▷ {term} : {show_type(self.type)}"

    def whole(self, short: Abbreviations) -> str:
        """With nothing cut, for LaTeX."""
        visible: dict[str, str] = {}
        for name, type_ in bindings(self.env):
            visible.setdefault(name, f"{name} : {short.fitted('τ', show_type(type_, maxsize))}")
        env = f"{{{', '.join(reversed(visible.values()))}}}" if visible else "∅"
        spine = short.fitted("Δ", show_stack(self.spine, maxsize))
        term = short.fitted("M", show_term(self.term).replace("\\", "λ"))
        result = short.fitted("τ", show_type(self.type, maxsize))
        return f"{short.fitted('Γ', env)} | {spine} ▷ {term} : {result}"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Derivation:
    """A conclusion, drawn by a rule from premises in the order in which they are evaluated."""

    rule: Rule
    conclusion: Judgement
    premises: tuple[Derivation, ...] = ()

    def __iter__(self) -> Iterator[Derivation]:
        """Every use of a rule, each before its premises."""
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending.extend(reversed(node.premises))

    def check(self) -> None:
        """Raise `IllTypedError` unless every conclusion follows from its premises by its rule."""
        for node in self:
            found = [premise.conclusion for premise in node.premises]
            required = _premises(node.rule, node.conclusion, found[0] if found else None)
            if required is None:
                message = f"({node.rule}) cannot conclude {node.conclusion}"
            elif len(required) != len(found) or not all(map(_same, required, found)):
                message = f"({node.rule}) requires {_listed(required)}, and found {_listed(found)}"
            else:
                continue
            raise IllTypedError(message, node.conclusion.term.span)

    def proof(self) -> Proof:
        """The derivation as text, which prints as a tree or as LaTeX."""
        proofs: dict[Derivation, Proof] = {}
        for node in reversed(list(self)):
            premises = tuple([proofs[premise] for premise in node.premises])
            judgement = node.conclusion
            proofs[node] = Proof(node.rule, str(judgement), premises, whole=judgement.whole)
        return proofs[self]


def _premises(rule: Rule, goal: Judgement, first: Judgement | None) -> list[Judgement] | None:
    """Fig. 1, read backward: the premises that a rule needs, or None if it does not apply.

    A type that the conclusion leaves open is taken from the `first` premise.
    """
    env, spine, term, type_ = goal
    match rule, spine, term:
        case "var", None, t.Var(x) if lookup(env, x) is type_:
            return []
        case "abs", Chain(), t.Lam(x, body):
            return [Judgement(Env(x, spine.top, env), spine.rest, body, type_)]
        case "app", _, t.App(function, argument) if first:
            return [
                Judgement(env, None, argument, first.type),
                Judgement(env, Chain(first.type, spine), function, type_),
            ]
        case "closure", None, t.Lam() if isinstance(type_, Arrow):
            return [Judgement(env, Chain.of(type_.spine), term, type_.result)]
        case "install", Chain(), _:
            return [Judgement(env, None, term, Arrow(spine, type_))]
        # The paper has no rules for the rest.
        case "const", None, t.Lit(value) if type_of(value) is type_:
            return []
        case "prim", None, t.Prim(primitive, args):
            found = signature(primitive, data_of(primitive, type_, first and first.type))
            if found is None or found[1] is not type_:
                return None
            operands = zip(args, found[0], strict=True)
            return [Judgement(env, None, arg, operand) for arg, operand in operands][::-1]
        case "if", _, t.If(condition, yes, no):
            return [
                Judgement(env, None, condition, BOOL),
                Judgement(env, spine, yes, type_),
                Judgement(env, spine, no, type_),
            ]
        case "let", _, t.Let(x, value, body) if first:
            return [
                Judgement(env, None, value, first.type),
                Judgement(Env(x, first.type, env), spine, body, type_),
            ]
        case "rec", _, t.LetRec(f, function, body) if first and first.spine:
            env = Env(f, Arrow(first.spine, first.type), env)
            return [
                Judgement(env, first.spine, function, first.type),
                Judgement(env, spine, body, type_),
            ]
        case _:
            return None


def _same(left: Judgement, right: Judgement) -> bool:
    """Equality, which stops at the parts that the two share."""
    a, b = left.env, right.env
    while a is not b and a and b and (a.name, a.meaning) == (b.name, b.meaning):
        a, b = a.rest, b.rest
    alike = left.term is right.term and left.type is right.type
    return a is b and alike and same(left.spine, right.spine)


def _listed(judgements: list[Judgement]) -> str:
    return "  and  ".join(map(str, judgements)) or "no premise"
