"""The typing of values, stacks and whole states: Choi and Park's Fig. 3."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.evaluator import Block as Built
from typed_zinc.core.primitives import type_of
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import EXN, TCon, TVar, Type, arrow, show_type
from typed_zinc.core.unify import MismatchError, unify
from typed_zinc.core.values import Ref, show_value
from typed_zinc.zinc.machine import Closure, Frame, Halted, State, Suffix, Values
from typed_zinc.zinc.rules import Judgement, Rules, Typing


class _StateRules:
    def __init__(self) -> None:
        self.typing = Typing(TVar())
        self.store: dict[int, Type] = {}
        """One type for each heap value, which may be shared, mutable or cyclic."""

    def value(self, value: object) -> Type:
        """⊨ v : τ"""
        if value is None or isinstance(value, int | str | bytes | float):
            return type_of(value)
        if id(value) in self.store:
            return self.store[id(value)]
        type_ = self.store[id(value)] = TVar()
        match value:
            case Closure(env, code):
                unify(type_, arrow(TVar(), TVar()))
                self.code(code, Judgement(self.stack(env), None, type_))
            case Built():
                fields, data = value.constructor.instantiate()
                unify(type_, data)
                for field, required in zip(value.fields, fields, strict=True):
                    self.require(field, required)
            case Ref() | list():
                unify(type_, TCon("ref" if isinstance(value, Ref) else "array", (item := TVar(),)))
                for element in [value.contents] if isinstance(value, Ref) else value:
                    self.require(element, item)
            case _:
                raise IllTypedError(f"a value of the machine is required, found {value!r}")
        return type_

    def require(self, value: object, required: Type) -> None:
        try:
            unify(found := self.value(value), required)
        except MismatchError:
            names: dict[TVar, str] = {}
            wanted, got = show_type(required, names, 200), show_type(found, names, 200)
            message = f"type {wanted} is required, and {show_value(value, 10)} has type {got}"
            raise IllTypedError(message) from None

    def stack(self, values: Values) -> Chain[Type] | None:
        """⊨ E : Γ, and ⊨ L : Π"""
        return Chain.of([self.value(value) for value in values or ()])

    def code(self, code: Suffix, judgement: Judgement) -> None:
        Rules(self.typing).block(code.block[code.start :], judgement)
        self.typing.require()

    def frame(self, frame: Frame, received: Type | None) -> Type:
        """The τ with ⊨ S : Δ and Γ | received·Π ▷ C : Δ → τ."""
        type_: Type = TVar()
        result = type_
        for argument in reversed(list(frame.spine or ())):
            type_ = arrow(self.value(argument), type_)
        env, local = self.stack(frame.env), self.stack(frame.local)
        self.code(frame.code, Judgement(env, Chain(received, local) if received else local, type_))
        if frame.handler is not None:
            self.code(frame.handler, Judgement(env, Chain(EXN, local), type_))
        return result


@deep
def type_state(state: State | Halted, slots: Mapping[str, object] = MappingProxyType({})) -> Type:
    """The most general type τ₀ of the value that a state can end in, given its global slots.

    Raises `IllTypedError` if the state has no type. By Theorem 1, no step leads to one.
    """
    rules = _StateRules()
    for name, value in slots.items():
        rules.require(value, rules.typing.globals.setdefault(name, TVar()))
    if isinstance(state, Halted):
        return rules.value(state.value)
    result = rules.frame(Frame(state.env, state.local, state.code, state.spine), None)
    for frame in state.dump or ():  # ⊨ D : τ ⇒ τ₀
        result = rules.frame(frame, result)
    return result
