"""The loop that drives the machine."""

from __future__ import annotations

from itertools import count, repeat
from typing import Final

from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, ZincError
from typed_zinc.core.values import PrimitiveError
from typed_zinc.embedding.boundary import held
from typed_zinc.embedding.exceptions import EscapedError, exception_of, throw
from typed_zinc.embedding.gadts import (
    CHECKING,
    NIL,
    Arg,
    At,
    Code,
    Con,
    Fn,
    Halt,
    Mark,
    Nil,
    Ret,
    State,
)
from typed_zinc.embedding.indices import A, B, T
from typed_zinc.embedding.origin import span_of

_STRETCH: Final = 2_000_000
"""How many steps pass between two measurements of the dump."""


class ViolationError(Exception):
    """The base of what beartype raises from a guard."""


def run(code: Code[Nil, Nil, T], checked: bool = False, *, fuel: int | None = None) -> T:
    """Run a program and return its value. If `checked`, beartype guards every instruction.

    Raises `StuckError` when a check fails, `UncaughtError` when an exception is not handled, and
    `ExhaustedError` after `fuel` steps or on endless recursion.
    """
    state, halt = start(code)
    _finish(state, checked or bool(CHECKING.get()), fuel)
    return halt.result.value


def start(code: Code[Nil, Nil, T]) -> tuple[State, Halt[T]]:
    """The state (∅, ∅, code, ∅, ∅), and the dump that will receive the result."""
    halt: Halt[T] = Halt()
    empty: Mark[T, Nil, Nil] = Mark()
    return At(code, NIL, NIL, empty, halt), halt


def call(function: Fn[A, B], argument: A) -> B:
    halt: Halt[B] = Halt()
    empty: Mark[B, Nil, Nil] = Mark()
    state = function.enter(Arg(Con(argument), empty), halt)
    if not (hints := function.hints or CHECKING.get()):
        _finish(state, False, None)
        return halt.result.value
    from typed_zinc.embedding.checks import require

    require(argument, hints[0], "the closure requires {} as its argument")
    _finish(state, True, None)
    require(halt.result.value, hints[1], "the closure must return {}")
    return held(halt.result.value, hints[1])


def _finish(state: State, checked: bool, fuel: int | None) -> None:
    for done in count(0, _STRETCH):
        steps = _STRETCH if fuel is None else min(fuel - done, _STRETCH)
        if (following := advance(state, checked, steps)) is None:
            return
        state = following
        if done + steps == fuel:
            raise ExhaustedError.of_fuel(fuel, span_of(state.code.origin))
        depth, dump = 0, state.dump
        while isinstance(dump, Ret):
            depth, dump = depth + 1, dump.dump
        if depth > limits.STACK_FRAMES:
            raise ExhaustedError.of_stack(limits.STACK_FRAMES, span_of(state.code.origin))


def advance(state: State, checked: bool, steps: int) -> State | None:
    """The state so many steps later, or None if the machine halts by then."""
    if checked:
        from typed_zinc.embedding.checks import guard_of
    budget = repeat(None, steps)
    mode = CHECKING.set((object, object) if checked else ())
    try:
        while True:
            try:
                if checked:
                    for _ in budget:
                        guard = state.code.guard or guard_of(state.code)
                        if (following := state.advance_under(guard)) is None:
                            return None
                        state = following
                else:
                    for _ in budget:
                        if (following := state.advance()) is None:
                            return None
                        state = following
                return state
            except PrimitiveError as error:
                state = throw(exception_of(error), state.dump)
            except EscapedError as error:
                state = throw(error.exn, state.dump)
    except ZincError as error:
        raise error.at(span_of(state.code.origin)) from None
    except ViolationError as violation:
        from typed_zinc.embedding.checks import explain

        raise explain(state, violation).at(span_of(state.code.origin)) from violation
    finally:
        CHECKING.reset(mode)
