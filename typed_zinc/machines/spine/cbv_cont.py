"""The call-by-value semantics with continuations (Fig. 4).

Every rule has at most one premise, so a derivation is a run. A state is E, S, K ⊢ M or V : K.
K is None for retCont, and a waiting application for appCont(E, S, M1, K).
"""

from __future__ import annotations

from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.values import show_value
from typed_zinc.machines.environment import Env
from typed_zinc.machines.language import lam_term
from typed_zinc.machines.spine import goals
from typed_zinc.machines.spine.goals import Answer, Goal, Step, Waiting, wait
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program

_FIG_4: Final = {
    "retCont": "V : retCont ⇓ V",
    "appCont": "V₁ : appCont(E, S, M, K) ⇓ V₂  if  E, V₁·S, K ⊢ M ⇓ V₂",
    "varRet": "E{x : V₀}, ∅, K ⊢ x ⇓ V  if  V₀ : K ⇓ V",
    "varCont": "E{x : cls(E₀, λy.M₀)}, V₀·S, K ⊢ x ⇓ V  if  E₀, V₀·S, K ⊢ λy.M₀ ⇓ V",
    "absCont": "E, V₀·S, K ⊢ λx.M ⇓ V  if  E{x : V₀}, S, K ⊢ M ⇓ V",
    "absRet": "E, ∅, K ⊢ λx.M ⇓ V  if  cls(E, λx.M) : K ⇓ V",
    "apply": "E, S, K ⊢ M₁ M₂ ⇓ V  if  E, ∅, appCont(E, S, M₁, K) ⊢ M₂ ⇓ V",
}


def load(program: Program) -> Continuation:
    return Continuation(lam_term(program))


class Continuation(goals.Semantics):
    waiting_title, figure = "continuation", _FIG_4

    def transition(self) -> str:
        control = self.control
        if isinstance(control, Goal):
            rule, self.control, self.waiting = _evaluate(control, self.waiting)
            self.counts.mark_tests += isinstance(control.term, t.Var | t.Lam)
            self.counts.closures += rule in ("absRet", "rec")
        elif self.waiting is not None:
            rule, self.control, self.waiting = goals.resume(control.value, self.waiting)
        else:
            rule, self.result = "retCont", show_value(control.value)
        self.measure()
        return rule


def _evaluate(goal: Goal, k: Waiting | None) -> Step:
    """The rule for E, S, K ⊢ M ⇓ V."""
    env, spine, term = goal
    match term:
        case t.Var() if spine is None:
            return Step("varRet", Answer(goals.value_of(term, env), term), k)
        case t.Var():
            return Step("varCont", goals.entered(goals.value_of(term, env), goal), k)
        case t.Lam(x, body) if spine is not None:
            return Step("absCont", Goal(Env(x, spine.top, env), spine.rest, body), k)
        case t.Lam():
            return Step("absRet", Answer(Closure(env, term), term), k)
        case t.App(_, argument):
            return Step("apply", Goal(env, None, argument), wait(goal, k))
        case _:
            return goals.beyond_figures(goal, k)
