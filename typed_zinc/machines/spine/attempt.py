"""As much as there is of a derivation by Fig. 1, for a term that has no type.

The longest spines are found from a typing, so here each function takes one argument at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Final, NamedTuple

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.machine import SHOWN_WIDTH
from typed_zinc.core.pretty import show_term
from typed_zinc.core.primitives import type_of
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, TCon, TVar, Type, arrow, head, show_type
from typed_zinc.core.unify import MismatchError, Scheme, generalise, unify
from typed_zinc.text.latex import Abbreviations
from typed_zinc.text.proof import Proof

_SHOWN_BINDINGS: Final = 6


class _Goal(NamedTuple):
    """env | [argument] ▷ term : type, under `level` definitions."""

    env: Chain[tuple[str, Scheme]] | None
    argument: Type | None
    term: t.Term
    type: Type
    level: int = 0


class _Step(NamedTuple):
    rule: str
    goal: _Goal
    premises: Sequence[_Step] = ()
    fault: Callable[[], str] | None = None


@deep
def attempt(term: t.Term) -> Proof | None:
    """None if no rule fails."""
    search = _Search()
    root = search.solve(_Goal(None, None, term, TVar()))
    return search.proof(root) if search.failed else None


class _Search:
    def __init__(self) -> None:
        self.failed = False
        self._names: dict[TVar, str] = {}

    def solve(self, goal: _Goal) -> _Step:
        env, argument, term, type_, level = goal
        fresh = partial(TVar, level)

        def value(term: t.Term, type_: Type) -> _Goal:
            return _Goal(env, None, term, type_, level)

        def under(name: str, scheme: Scheme, body: t.Term) -> _Goal:
            return goal._replace(env=Chain((name, scheme), env), term=body)

        match term:
            case t.If(test, yes, no):
                branches = [goal._replace(term=branch) for branch in (yes, no)]
                return self._by("if", goal, [value(test, BOOL), *branches])
            case t.Let(name, bound, body) | t.LetRec(name, bound, body):
                own, recursive = TVar(level + 1), isinstance(term, t.LetRec)
                first = _Goal(env, None, bound, own, level + 1)
                if recursive:
                    unify(own, arrow(given := TVar(level + 1), result := TVar(level + 1)))
                    inner = Chain((name, Scheme((), own)), env)
                    first = _Goal(inner, given, bound, result, level + 1)
                done = self.solve(first)
                if not t.is_value(bound):
                    unify(fresh(), own)
                rest = self.solve(under(name, generalise(own, level), body))
                return _Step("rec" if recursive else "let", goal, [done, rest])
            case t.Lam(name, body, annotation) if argument is not None:
                premise = under(name, Scheme((), argument), body)._replace(argument=None)
                return self._by("abs", goal, [premise], (annotation or argument, argument))
            case t.Lam():
                premise = goal._replace(argument=(given := fresh()), type=(result := fresh()))
                return self._by("closure", goal, [premise], (arrow(given, result), type_))
            case _ if argument is not None:
                return self._by("install", goal, [value(term, arrow(argument, type_))])
            case t.App(function, operand):
                applied = goal._replace(argument=(given := fresh()), term=function)
                return self._by("app", goal, [value(operand, given), applied])
            case t.Var(name):
                for bound_name, scheme in env or ():
                    if bound_name == name:
                        return self._by("var", goal, [], (scheme.instantiate(level)[0], type_))
                self.failed = True
                return _Step("var", goal, fault=lambda: f"{shorten(name, 60)} is not bound")
            case t.Lit(constant):
                return self._by("const", goal, [], (type_of(constant), type_))
            case t.Prim(operation, args) | t.Make(operation, args):
                operands, returned = operation.instantiate(level)
                premises = [value(*pair) for pair in zip(args, operands, strict=True)]
                return self._by("prim", goal, premises[::-1], (returned, type_))
            case _:
                raise t.beyond_lam(term)

    def _by(
        self, rule: str, goal: _Goal, premises: list[_Goal], same: tuple[Type, Type] | None = None
    ) -> _Step:
        """Use a rule. `same` is the type that it gives, and the type that is required."""
        if same is not None:
            try:
                unify(*same)
            except MismatchError as mismatch:
                self.failed = True
                note = "; a type cannot contain itself" * mismatch.cyclic
                said = "type {1} is required here, found {0}" + note
                return _Step(rule, goal, fault=lambda: said.format(*map(self._type, same)))
        return _Step(rule, goal, [self.solve(premise) for premise in premises])

    def proof(self, step: _Step) -> Proof:
        conclusion, fault = self._judgement(step.goal, None), step.fault and step.fault()
        premises = tuple([self.proof(premise) for premise in step.premises])
        return Proof(step.rule, conclusion, premises, fault, partial(self._judgement, step.goal))

    def _judgement(self, goal: _Goal, short: Abbreviations | None) -> str:
        """With `short`, nothing is cut."""
        width, most = (None, None) if short else (SHOWN_WIDTH, _SHOWN_BINDINGS)
        visible: dict[str, str] = {}
        for name, scheme in islice(goal.env or (), most):
            visible.setdefault(name, f"{name} : {self._type(scheme.body, width)}")
        hidden = ["…"] * bool(most and goal.env and goal.env.depth > most)
        env = f"{{{', '.join([*hidden, *reversed(visible.values())])}}}" if visible else "∅"
        spine = "∅" if goal.argument is None else f"[{self._type(goal.argument, width)}]"
        term = show_term(goal.term, width).replace("\\", "λ")
        if short:
            env, term = short.fitted("Γ", env), short.fitted("M", term)
        return f"{env} | {spine} ▷ {term} : {self._type(goal.type, width)}"

    @deep
    def _type(self, type_: Type, width: int | None = SHOWN_WIDTH) -> str:
        text = ""
        while isinstance(type_ := head(type_), TCon) and type_.name == "->":
            if width is not None and len(text) >= width:
                break
            text += f"[{self._type(type_.args[0], width and max(0, width - len(text) - 1))}] → "
            type_ = type_.args[1]
        text += show_type(type_, self._names, None if width is None else max(width, 1))
        return text if width is None else shorten(text, max(width, 1))
