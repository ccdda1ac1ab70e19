"""Choi and Ohori's ZINC machine (Fig. 9).

S is the current spine alone, and the dump saves the others. `Grab` and `Return` each test whether
S is empty, which is Leroy's test for a mark.
"""

from __future__ import annotations

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.values import show_value
from typed_zinc.machines.chain import Chain
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.compiler import compile_dynamic, compile_term
from typed_zinc.machines.spine.environment import Env
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import DynamicTyping, Typing
from typed_zinc.machines.spine.state import CodeRun
from typed_zinc.machines.spine.types import SpineType
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program


def load(program: Program) -> DynamicRun:
    """Fig. 11 makes no use of types, so with `typecheck` off an untypable term runs too."""
    term = program.lam_term()
    try:
        derivation = derivation_of(program)
    except IllTypedError:
        return DynamicRun(compile_term(term, {}), None)
    return DynamicRun(compile_dynamic(derivation), derivation.conclusion.type)


class DynamicRun(CodeRun):
    def check(self, code: c.Code, type_: SpineType) -> Typing:
        return DynamicTyping(code, type_)

    def transition(self) -> str:
        spine, local = self.spine, self.local
        match i := self.code:
            # (E, v·S, L, Grab(x)·C, D) ⟶ (E{x : v}, S, L, C, D)
            case c.Grab(x) if spine is not None:
                self.env, self.spine, self.code = Env(x, spine.top, self.env), spine.rest, i.next
                return self._tested("Grab-abs")
            # (E, ∅, L, Grab(x)·C, D) returns cls(E, Grab(x)·C)
            case c.Grab():
                self._resume(self.close(i))
                return self._tested("Grab-clo")
            # (E, ∅, v·L, Return, D) returns v
            case c.Return() if local is not None and spine is None:
                self._resume(local.top)
                return self._tested("Return-ret")
            # (E, v·S, cls(E0, C0)·L, Return, D) ⟶ (E0, v·S, L, C0, D)
            case c.Return():
                if local is None or not isinstance(local.top, Closure):
                    raise self.stuck("a function for the arguments on the spine")
                self.env, self.local, self.code = local.top.env, local.rest, local.top.code
                return self._tested("Return-ins")
            # (E, S, L, Reduce(C0)·C, D) ⟶ (E, ∅, ∅, C0, (E, S, L, C)·D)
            case c.Reduce(body):
                self.suspend(spine, local, i.next)
                self.spine, self.local, self.code = None, None, body
                self.measure()
                return "Reduce"
            # (E, S, true·L, Branch(C1)·C2, D) ⟶ (E, S, L, C1, D)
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
            self.result = show_value(value)
        else:
            self.env, self.spine, local, self.code, self.dump, _ = self.dump
            self.local = Chain(value, local)

    def _tested(self, rule: str) -> str:
        self.counts.mark_tests += 1
        return rule
