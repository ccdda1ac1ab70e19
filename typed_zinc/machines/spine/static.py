"""The Krivine machine with no marks (Fig. 5).

One stack S holds the spines of all pending calls with nothing between them. The code was compiled
to stop at the end of its own spine, so no instruction asks whether an argument is there.
"""

from __future__ import annotations

from typed_zinc.core.values import show_value
from typed_zinc.machines.chain import Chain
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.compiler import compile_static
from typed_zinc.machines.spine.environment import Env
from typed_zinc.machines.spine.inference import derivation_of
from typed_zinc.machines.spine.rules import StaticTyping, Typing
from typed_zinc.machines.spine.state import CodeRun
from typed_zinc.machines.spine.types import SpineType
from typed_zinc.machines.spine.values import Closure
from typed_zinc.program import Program


def load(program: Program) -> StaticRun:
    derivation = derivation_of(program)
    return StaticRun(compile_static(derivation), derivation.conclusion.type)


class StaticRun(CodeRun):
    def check(self, code: c.Code, type_: SpineType) -> Typing:
        return StaticTyping(code, type_)

    def transition(self) -> str:
        spine, local, dump = self.spine, self.local, self.dump
        match i := self.code:
            # (E, v·S, L, Grab(x)·C, D) ⟶ (E{x : v}, S, L, C, D)
            case c.Grab(x) if spine is not None:
                self.env, self.spine, self.code = Env(x, spine.top, self.env), spine.rest, i.next
            # (E, S, v·L, Return, (E0, L0, C0)·D) ⟶ (E0, S, v·L0, C0, D)
            case c.Return() if local is not None and dump is not None:
                self.env, self.local = dump.env, Chain(local.top, dump.local)
                self.code, self.dump = dump.code, dump.rest
            # (E, ∅, v·L, Return, ∅) ⟶ v
            case c.Return() if local is not None and spine is None:
                self.result = show_value(local.top)
            # (E, S, L, MkCls(C0)·C, D) ⟶ (E, S, cls(E, C0)·L, C, D)
            case c.MkCls(body):
                self.produce(self.close(body), i.next)
            # (E, S, cls(E0, C0)·L, Install·C, D) ⟶ (E0, S, ∅, C0, (E, L, C)·D)
            case c.Install() if local is not None and isinstance(local.top, Closure):
                self.suspend(None, local.rest, i.next)
                self.env, self.local, self.code = local.top.env, None, local.top.code
            # (E, S, true·L, If(C1, C2)·C, D) ⟶ (E, S, ∅, C1, (E, L, C)·D)
            case c.If(yes, no) if local is not None and isinstance(local.top, bool):
                self.suspend(None, local.rest, i.next)
                self.local, self.code = None, yes if local.top else no
            case _:
                return self.shared()
        return type(i).__name__
