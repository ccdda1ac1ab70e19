"""The type systems of the static machine (Fig. 6) and of the dynamic one (Fig. 10).

Each rule takes the judgement Γ | Δ | Π ▷ I·C : τ to the judgement of C. A rule that fails records
a fault and goes on, so that every instruction of ill-typed code still has a judgement about which
mypy can be asked.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.primitives import type_of
from typed_zinc.core.source import shorten
from typed_zinc.core.types import BOOL, INT
from typed_zinc.machines.environment import Env, lookup
from typed_zinc.machines.spine import code as c
from typed_zinc.machines.spine.types import (
    Arrow,
    SpineType,
    Types,
    drop,
    same,
    show_stack,
    show_type,
    signature,
    starts_with,
)


class Judgement(NamedTuple):
    """env | spine | local ▷ C : type"""

    env: Env[SpineType] | None
    spine: Types
    local: Types
    type: SpineType


class Typing(ABC):
    """Code checked against ∅ | ∅ | ∅ ▷ code : type, by the rules that both figures have."""

    def __init__(self, code: c.Code, type_: SpineType) -> None:
        self.code = code
        self.type = type_
        self.judgements: dict[c.Code, Judgement] = {}
        """The judgement of the code at each instruction, in reading order."""
        self.faults: dict[c.Code, str] = {}
        """Why each rule that failed did so."""
        pending = [(code, Judgement(None, None, None, type_))]
        while pending:
            code, self.judgements[code] = pending.pop()
            pending += reversed(self.premises(code, self.judgements[code]))

    def require(self) -> None:
        """Raise the first fault, if there is one."""
        for code, message in self.faults.items():
            raise IllTypedError(message, code.span)

    @abstractmethod
    def premises(self, i: c.Code, goal: Judgement) -> list[tuple[c.Code, Judgement]]:
        """The rule for the first instruction, read backward."""

    def shared(self, i: c.Code, goal: Judgement) -> list[tuple[c.Code, Judgement]]:
        env, spine, local, result = goal
        match i:
            case c.Acc(x):
                if (type_ := lookup(env, x)) is None:
                    self.fault(i, f"a binding of {shorten(x, 60)}", "the environment has none")
                local = Chain(type_ or INT, local)
            case c.Grab(x):
                if spine is None:
                    self.fault(i, "an argument", "the spine is empty")
                env, spine = Env(x, spine.top if spine else INT, env), drop(spine, 1)
            case c.Push():
                if local is None:
                    self.fault(i, "a value", "the local stack is empty")
                spine, local = Chain(local.top if local else INT, spine), drop(local, 1)
            case c.Const(value):
                local = Chain(type_of(value), local)
            case c.Prim(primitive):
                if (found := signature(primitive, i.data)) is None:
                    raise IllTypedError(f"{c.label(i)} requires the type of its data", i.span)
                operands, returned = found
                local = Chain(returned, self.pop(i, "local stack", local, operands))
            case c.Rec(f, body, Arrow() as own):
                env = Env(f, own, env)
                inside = Judgement(env, Chain.of(own.spine), None, own.result)
                return [(body, inside), (i.next, Judgement(env, spine, local, result))]
            case _:
                raise IllTypedError(f"this machine has no typing rule for {c.label(i)}", i.span)
        return [(i.next, Judgement(env, spine, local, result))]

    def returns(self, i: c.Return, goal: Judgement) -> None:
        """The axiom Γ | ∅ | τ ▷ Return : τ."""
        if goal.spine is not None:
            self.fault(i, "an empty spine", f"it holds {show_stack(goal.spine)}")
        if not same(goal.local, Chain(goal.type, None)):
            required = f"exactly {show_stack([goal.type])} on the local stack"
            self.fault(i, required, f"it holds {show_stack(goal.local)}")

    def pop(self, i: c.Code, name: str, types: Types, required: Sequence[SpineType]) -> Types:
        """Match a stack with required·rest, and return the rest."""
        if not starts_with(types, required):
            self.fault(i, f"{show_stack(required)} on the {name}", f"it holds {show_stack(types)}")
        return drop(types, len(required))

    def fault(self, i: c.Code, required: str, found: str) -> None:
        self.faults.setdefault(i, f"{shorten(c.label(i), 60)} requires {required}, and {found}")


class StaticTyping(Typing):
    """Fig. 6."""

    def premises(self, i: c.Code, goal: Judgement) -> list[tuple[c.Code, Judgement]]:
        env, spine, local, result = goal
        match i:
            case c.Return():
                self.returns(i, goal)
                return []
            case c.MkCls(body, own):
                return [
                    (body, Judgement(env, Chain.of(own.spine), None, own.result)),
                    (i.next, Judgement(env, spine, Chain(own, local), result)),
                ]
            case c.Install() if local is not None and isinstance(local.top, Arrow):
                spine = self.pop(i, "spine", spine, local.top.spine)
                return [
                    (i.next, Judgement(env, spine, Chain(local.top.result, local.rest), result))
                ]
            case c.Install():
                self.fault(i, "a closure on the local stack", f"it holds {show_stack(local)}")
                return [(i.next, goal)]
            case c.If(yes, no, taken, returned):
                local = self.pop(i, "local stack", local, [BOOL])
                spine = self.pop(i, "spine", spine, taken)
                inside = Judgement(env, Chain.of(taken), None, returned)
                after = Judgement(env, spine, Chain(returned, local), result)
                return [(yes, inside), (no, inside), (i.next, after)]
            case _:
                return self.shared(i, goal)


class DynamicTyping(Typing):
    """Fig. 10."""

    def premises(self, i: c.Code, goal: Judgement) -> list[tuple[c.Code, Judgement]]:
        env, spine, local, result = goal
        match i:
            case c.Return():
                while spine and local and isinstance(local.top, Arrow):  # (Return-ins)
                    spine = self.pop(i, "spine", spine, local.top.spine)
                    local = Chain(local.top.result, local.rest)
                self.returns(i, Judgement(env, spine, local, result))  # (Return-ret)
                return []
            case c.Grab():
                if local is not None:
                    self.fault(i, "an empty local stack", f"it holds {show_stack(local)}")
                if spine is None and isinstance(result, Arrow):  # (Grab-clo)
                    spine, result = Chain.of(result.spine), result.result
                elif spine is None:
                    found = f"the code has type {show_type(result)} under the empty spine"
                    self.fault(i, "an argument or a function type", found)
                return self.shared(i, Judgement(env, spine, None, result))  # (Grab-abs)
            case c.Reduce(body, type_) if type_ is not None:
                return [
                    (body, Judgement(env, None, None, type_)),
                    (i.next, Judgement(env, spine, Chain(type_, local), result)),
                ]
            case c.Branch(body):
                after = Judgement(env, spine, self.pop(i, "local stack", local, [BOOL]), result)
                return [(body, after), (i.next, after)]
            case _:
                return self.shared(i, goal)
