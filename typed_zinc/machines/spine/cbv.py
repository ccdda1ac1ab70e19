"""The call-by-value semantics E, S ⊢ M ⇓ V (Fig. 3).

The run builds the derivation from its conclusion upward, and a step is one use of a rule. A rule
whose conclusion has the value of its last premise does not wait for that premise.
"""

from __future__ import annotations

from typed_zinc.core import terms as t
from typed_zinc.core.machine import Run, Snapshot
from typed_zinc.core.values import show_value
from typed_zinc.machines.spine import goals
from typed_zinc.machines.spine.environment import Env
from typed_zinc.machines.spine.goals import Answer, Goal, Step, Waiting
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program


def load(program: Program) -> Evaluation:
    return Evaluation(program.lam_term())


class Evaluation(Run):
    def __init__(self, term: t.Term) -> None:
        super().__init__()
        self.goal: Goal | Answer = Goal(None, None, term)
        self.waiting: Waiting | None = None

    def transition(self) -> str:
        goal = self.goal
        assert isinstance(goal, Goal), "the run has ended"
        rule, control, waiting = _rule(goal, self.waiting)
        while isinstance(control, Answer) and waiting is not None:  # Down to an open premise.
            _, control, waiting = goals.resume(control.value, waiting)
        if isinstance(control, Answer):
            self.result = show_value(control.value)
        self.goal, self.waiting = control, waiting
        self.counts.mark_tests += isinstance(goal.term, t.Var | t.Lam)
        self.counts.closures += rule in ("closure", "rec")
        self.counts.reach(goals.depth(control, waiting))
        return rule

    def show(self) -> Snapshot:
        return goals.snapshot(self.goal, "waiting", self.waiting)


def _rule(goal: Goal, waiting: Waiting | None) -> Step:
    """The rule that concludes the goal, with its first premise or else its value."""
    env, spine, term = goal
    match term:
        # E{x : V}, ∅ ⊢ x ⇓ V
        case t.Var() if spine is None:
            return Step("var", Answer(goals.value_of(term, env), term), waiting)
        # E{x : cls(E0, λy.M0)}, V0·S ⊢ x ⇓ V  if  E0, V0·S ⊢ λy.M0 ⇓ V
        case t.Var():
            return Step("install", goals.entered(goals.value_of(term, env), goal), waiting)
        # E, V0·S ⊢ λx.M ⇓ V  if  E{x : V0}, S ⊢ M ⇓ V
        case t.Lam(x, body) if spine is not None:
            return Step("abs", Goal(Env(x, spine.top, env), spine.rest, body), waiting)
        # E, ∅ ⊢ λx.M ⇓ cls(E, λx.M)
        case t.Lam():
            return Step("closure", Answer(Closure(env, term), term), waiting)
        # E, S ⊢ M1 M2 ⇓ V  if  E, ∅ ⊢ M2 ⇓ V2  and  E, V2·S ⊢ M1 ⇓ V
        case t.App(_, argument):
            return Step("app", Goal(env, None, argument), goals.wait(goal, waiting))
        case _:
            return goals.beyond_figures(goal, waiting)
