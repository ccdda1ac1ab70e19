"""The Krivine machine with no marks (Fig. 5).

One stack S holds the spines of all pending calls with nothing between them. The code was compiled
to stop at the end of its own spine, so no instruction asks whether an argument is there.
"""

from __future__ import annotations

from typing import Final

from typed_zinc.core.chain import Chain
from typed_zinc.machines.environment import Env
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.compiler import compile_static
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import StaticTyping, Typing
from typed_zinc.machines.spine.state import SHARED_RULES, CodeRun
from typed_zinc.machines.spine.types import SpineType
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program

_FIG_5: Final = SHARED_RULES | {
    "Grab": "(E, v·S, L, Grab(x)·C, D) ⟶ (E{x : v}, S, L, C, D)",
    "Return": "(E, S, v·L, Return, (E₀, L₀, C₀)·D) ⟶ (E₀, S, v·L₀, C₀, D)",
    "Return-halt": "(E, ∅, v·L, Return, ∅) ⟶ v",
    "MkCls": "(E, S, L, MkCls(C₀)·C, D) ⟶ (E, S, cls(E, C₀)·L, C, D)",
    "Install": "(E, S, cls(E₀, C₀)·L, Install·C, D) ⟶ (E₀, S, ∅, C₀, (E, L, C)·D)",
    "If": "(E, S, b·L, If(C₁, C₂)·C, D) ⟶ (E, S, ∅, C₁ if b else C₂, (E, L, C)·D)",
}


def load(program: Program) -> StaticRun:
    derivation = derivation_of(program)
    return StaticRun(compile_static(derivation), derivation.conclusion.type)


class StaticRun(CodeRun):
    saves_spine = False

    def check(self, code: c.Code, type_: SpineType) -> Typing:
        return StaticTyping(code, type_)

    def schema(self, rule: str) -> str | None:
        return _FIG_5.get(rule)

    def transition(self) -> str:
        spine, local, dump = self.spine, self.local, self.dump
        match i := self.code:
            case c.Grab(x) if spine is not None:
                self.env, self.spine, self.code = Env(x, spine.top, self.env), spine.rest, i.next
            case c.Return() if local is not None and dump is not None:
                self.env, self.local = dump.env, Chain(local.top, dump.local)
                self.code, self.dump = dump.code, dump.rest
            case c.Return() if local is not None and spine is None:
                self.halt(local.top)
                return "Return-halt"
            case c.MkCls(body):
                self.produce(self.close(body), i.next)
            case c.Install() if local is not None and isinstance(local.top, Closure):
                self.suspend(None, local.rest, i.next)
                self.env, self.local, self.code = local.top.env, None, local.top.code
            case c.If(yes, no) if local is not None and isinstance(local.top, bool):
                self.suspend(None, local.rest, i.next)
                self.local, self.code = None, yes if local.top else no
            case _:
                return self.shared()
        return type(i).__name__
