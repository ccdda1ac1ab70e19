"""Choi and Ohori's ZINC machine (Fig. 9).

S is the current spine alone, and the dump saves the others. `Grab` and `Return` each test whether
S is empty, which is Leroy's test for a mark.
"""

from __future__ import annotations

from typing import Final

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.machines.environment import Env
from typed_zinc.machines.language import lam_term
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.compiler import compile_dynamic, compile_term
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import DynamicTyping, Typing
from typed_zinc.machines.spine.state import SHARED_RULES, CodeRun
from typed_zinc.machines.spine.types import SpineType
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program

_FIG_9: Final = SHARED_RULES | {
    "Grab-abs": "(E, v·S, L, Grab(x)·C, D) ⟶ (E{x : v}, S, L, C, D)",
    "Grab-clo": "(E, ∅, L, Grab(x)·C, (E₀, S₀, L₀, C₀)·D) ⟶ (E₀, S₀, cls(E, Grab(x)·C)·L₀, C₀, D)",
    "Grab-halt": "(E, ∅, L, Grab(x)·C, ∅) ⟶ cls(E, Grab(x)·C)",
    "Return-ins": "(E, v·S, cls(E₀, C₀)·L, Return, D) ⟶ (E₀, v·S, L, C₀, D)",
    "Return-ret": "(E, ∅, v·L, Return, (E₀, S₀, L₀, C₀)·D) ⟶ (E₀, S₀, v·L₀, C₀, D)",
    "Return-halt": "(E, ∅, v·L, Return, ∅) ⟶ v",
    "Reduce": "(E, S, L, Reduce(C₀)·C, D) ⟶ (E, ∅, ∅, C₀, (E, S, L, C)·D)",
    "Branch": "(E, S, b·L, Branch(C₀)·C, D) ⟶ (E, S, L, C₀ if b else C, D)",
}


def load(program: Program) -> DynamicRun:
    """Fig. 11 makes no use of types, so with `typecheck` off an untypable term runs too."""
    term = lam_term(program)
    try:
        derivation = derivation_of(program)
    except IllTypedError:
        return DynamicRun(compile_term(term, {}), None)
    return DynamicRun(compile_dynamic(derivation), derivation.conclusion.type)


class DynamicRun(CodeRun):
    def check(self, code: c.Code, type_: SpineType) -> Typing:
        return DynamicTyping(code, type_)

    def schema(self, rule: str) -> str | None:
        return _FIG_9.get(rule)

    def is_call(self, rule: str) -> bool:
        return rule == "Return-ins"

    def transition(self) -> str:
        spine, local = self.spine, self.local
        match i := self.code:
            case c.Grab(x) if spine is not None:
                self.env, self.spine, self.code = Env(x, spine.top, self.env), spine.rest, i.next
                return self._tested("Grab-abs")
            case c.Grab():
                self._resume(self.close(i))
                return self._tested("Grab-clo" if self.result is None else "Grab-halt")
            case c.Return() if local is not None and spine is None:
                self._resume(local.top)
                return self._tested("Return-ret" if self.result is None else "Return-halt")
            case c.Return():
                if local is None or not isinstance(local.top, Closure):
                    raise self.stuck("a function for the arguments on the spine")
                self.env, self.local, self.code = local.top.env, local.rest, local.top.code
                return self._tested("Return-ins")
            case c.Reduce(body):
                self.suspend(spine, local, i.next)
                self.spine, self.local, self.code = None, None, body
                self.measure()
                return "Reduce"
            case c.Branch(body):
                if local is None or not isinstance(local.top, bool):
                    raise self.stuck("a bool")
                self.local, self.code = local.rest, body if local.top else i.next
                return "Branch"
            case _:
                return self.shared()

    def _resume(self, value: object) -> None:
        """Go to (E0, S0, v·L0, C0, D) if the dump is (E0, S0, L0, C0)·D, and to v if it is ∅."""
        if self.dump is None:
            self.halt(value)
        else:
            self.env, self.spine, local, self.code, self.dump, _, _ = self.dump
            self.local = Chain(value, local)

    def _tested(self, rule: str) -> str:
        self.counts.mark_tests += 1
        return rule
