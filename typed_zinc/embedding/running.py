"""The loop that drives the machine."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import repeat

from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, StuckError, UsageError, ZincError
from typed_zinc.core.values import PrimitiveError
from typed_zinc.embedding.boundary import elsewhere, has_room, passed
from typed_zinc.embedding.exceptions import EscapedError, exception_of, throw
from typed_zinc.embedding.gadts import NIL, Arg, At, Code, Con, Fn, Halt, Mark, Nil, Ret, State
from typed_zinc.embedding.indices import A, B, T
from typed_zinc.embedding.meter import MODE, PLAIN, Meter, Mode
from typed_zinc.embedding.needs import ViolationError, admit
from typed_zinc.embedding.origin import span_of


def run(code: Code[Nil, Nil, T], checked: bool = False, *, fuel: int | None = None) -> T:
    """Run a program and return its value. If `checked`, beartype guards every instruction.

    Raises `StuckError` when a check fails, `UncaughtError` when an exception is not handled, and
    `ExhaustedError` after `fuel` steps or on endless recursion. Both limits count the closures
    that primitives call. A checked run does not start if it cannot read an annotation.
    """
    state, halt = start(code)
    outer = MODE.get()
    _drive(state, checked or outer.checked, outer.meter, repeat(None), fuel)
    return _result(halt)


def start(code: Code[Nil, Nil, T]) -> tuple[State, Halt[T]]:
    """The state (∅, ∅, code, ∅, ∅), and the dump that will receive the result."""
    if not isinstance(code, Code):
        raise UsageError(f"a run requires finished code, found a {type(code).__name__}")
    halt: Halt[T] = Halt()
    empty: Mark[T, Nil, Nil] = Mark()
    return At(code, NIL, NIL, empty, halt), halt


def advance(state: State, checked: bool, steps: int, fuel: int | None = None) -> State | None:
    """The state so many steps later, or None if the machine halts by then. `fuel` bounds these
    steps together with those of the closures that primitives call."""
    return _drive(state, checked, None, repeat(None, steps), fuel)


def _call(function: Fn[A, B], argument: A) -> B:
    own, outer = getattr(function, "mode", PLAIN), MODE.get()
    halt: Halt[B] = Halt()
    empty: Mark[B, Nil, Nil] = Mark()
    if own.hints:
        argument = passed(argument, own.hints[0], "the closure requires {} as its argument")
    state = function.enter(Arg(Con(argument), empty), halt)
    # A primitive's own thread has no context, but the closure knows the run that built it.
    _drive(state, own.checked or outer.checked, outer.meter or own.meter, repeat(None), None)
    if own.hints:
        return passed(_result(halt), own.hints[1], "the closure must return {}")
    return _result(halt)


Fn.driver = _call


def _result(halt: Halt[T]) -> T:
    if not hasattr(halt, "result"):
        raise StuckError("an instruction's step returned None, though the program had no result")
    return halt.result.value


def _drive(
    state: State, checked: bool, meter: Meter | None, steps: Iterable[None], fuel: int | None
) -> State | None:
    if checked and state.code._needs is None:
        admit(state.code)
    if meter is None or not meter.machines:
        return _loop(state, checked, Meter(), steps, fuel)
    if len(meter.machines) > (most := min(limits.CALLBACKS, limits.STACK_FRAMES)):
        raise ExhaustedError.of_stack(most)
    if has_room():
        return _loop(state, checked, meter, steps, fuel)
    return elsewhere(partial(_loop, state, checked, meter, steps, fuel), meter)


def _loop(
    state: State, checked: bool, meter: Meter, steps: Iterable[None], fuel: int | None
) -> State | None:
    def depth() -> int:
        frames, dump = 0, state.dump
        while isinstance(dump, Ret):
            frames, dump = frames + 1, dump.dump
        return frames

    if checked:
        from typed_zinc.embedding.checks import explain, guard_of
    limit, mode = meter.limit, MODE.set(Mode(checked, meter))
    meter.allow(fuel)
    meter.machines.add(depth)
    try:
        while True:
            try:
                for _ in steps:
                    if meter.steps >= meter.due:
                        meter.review()
                    meter.steps += 1
                    if checked:
                        following = state.advance_under(state.code.guard or guard_of(state.code))
                    else:
                        following = state.advance()
                    if following is None:
                        return None
                    state = following
                return state
            except PrimitiveError as error:
                state = throw(exception_of(error), state.dump)
            except EscapedError as error:
                state = throw(error.exn, state.dump)
    except ZincError as error:
        error.span = error.span or span_of(state.code.origin)
        raise
    except ViolationError as violation:
        raise explain(state, violation).at(span_of(state.code.origin)) from violation
    except AttributeError:
        found = state.code if isinstance(state, State) else state
        if isinstance(found, Code):
            raise
        raise StuckError(f"the machine requires code to go on with, found {found!r}") from None
    finally:
        meter.machines.discard(depth)
        meter.limit = meter.limit if fuel is None else limit
        MODE.reset(mode)
