"""The call-by-value semantics E, S ⊢ M ⇓ V (Fig. 3).

The run builds the derivation from its conclusion upward, and a step is one use of a rule. A rule
whose conclusion has the value of its last premise does not wait for that premise.
"""

from __future__ import annotations

from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.values import show_value
from typed_zinc.machines.environment import Env
from typed_zinc.machines.language import lam_term
from typed_zinc.machines.spine import goals
from typed_zinc.machines.spine.goals import Answer, Goal, Step, Waiting
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program

_FIG_3: Final = {
    "var": "E{x : V}, ∅ ⊢ x ⇓ V",
    "install": "E{x : cls(E₀, λy.M₀)}, V₀·S ⊢ x ⇓ V  if  E₀, V₀·S ⊢ λy.M₀ ⇓ V",
    "abs": "E, V₀·S ⊢ λx.M ⇓ V  if  E{x : V₀}, S ⊢ M ⇓ V",
    "closure": "E, ∅ ⊢ λx.M ⇓ cls(E, λx.M)",
    "app": "E, S ⊢ M₁ M₂ ⇓ V  if  E, ∅ ⊢ M₂ ⇓ V₂  and  E, V₂·S ⊢ M₁ ⇓ V",
}


def load(program: Program) -> Evaluation:
    return Evaluation(lam_term(program))


class Evaluation(goals.Semantics):
    waiting_title, figure = "waiting", _FIG_3

    def transition(self) -> str:
        goal = self.control
        assert isinstance(goal, Goal), "the run has ended"
        rule, control, waiting = _rule(goal, self.waiting)
        while isinstance(control, Answer) and waiting is not None:  # Down to an open premise.
            _, control, waiting = goals.resume(control.value, waiting)
        if isinstance(control, Answer):
            self.result = show_value(control.value)
        self.control, self.waiting = control, waiting
        self.counts.mark_tests += isinstance(goal.term, t.Var | t.Lam)
        self.counts.closures += rule in ("closure", "rec")
        self.measure()
        return rule


def _rule(goal: Goal, waiting: Waiting | None) -> Step:
    """The rule that concludes the goal, with its first premise or else its value."""
    env, spine, term = goal
    match term:
        case t.Var() if spine is None:
            return Step("var", Answer(goals.value_of(term, env), term), waiting)
        case t.Var():
            return Step("install", goals.entered(goals.value_of(term, env), goal), waiting)
        case t.Lam(x, body) if spine is not None:
            return Step("abs", Goal(Env(x, spine.top, env), spine.rest, body), waiting)
        case t.Lam():
            return Step("closure", Answer(Closure(env, term), term), waiting)
        case t.App(_, argument):
            return Step("app", Goal(env, None, argument), goals.wait(goal, waiting))
        case _:
            return goals.beyond_figures(goal, waiting)
