"""Checked execution: beartype around the very `step` methods that mypy checked.

A bare `@beartype` ignores type arguments, so a closure would pass as a `Value[int]`. This module
therefore restates what an instruction needs as `beartype.vale` validators. They test the outermost
shape of each value that the instruction uses, which is exactly what decides whether Fig. 1 has a
rule for the state. Nothing is sampled.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from operator import attrgetter
from types import FunctionType
from typing import TYPE_CHECKING, Annotated, Final

from beartype import BeartypeConf, beartype
from beartype.vale import Is, IsAttr, IsInstance

from typed_zinc.core.errors import StuckError
from typed_zinc.core.source import missing_slot
from typed_zinc.core.values import show_stack
from typed_zinc.embedding.gadts import Arg, Cons, Guard, Instruction, Nil, State, contents
from typed_zinc.embedding.kinds import ANY_VALUE, CLOSURE, Kind, Needs, Shape
from typed_zinc.embedding.needs import ViolationError, admit, fits, with_floats

if TYPE_CHECKING:
    from beartype.vale._core._valecore import BeartypeValidator

_INLINE: Final = 6
"""How many cells of a stack are tested by nested attribute validators rather than by a loop."""


class OperandError(ViolationError):
    """beartype refused the state before the step."""


class ResultError(ViolationError):
    """beartype refused the value that the step pushed."""


_CONF: Final = BeartypeConf(violation_param_type=OperandError, violation_return_type=ResultError)

# The validators.


def _attribute(name: str, validator: BeartypeValidator) -> BeartypeValidator:
    return IsAttr[name, validator]


def _value(kind: Kind) -> BeartypeValidator:
    if kind.test is not None:
        return Is[lambda value: kind.admits(value)]
    cls = kind.cls
    return IsInstance[int] & ~IsInstance[bool] if cls is int else IsInstance[cls]


def _cell(kind: Kind) -> BeartypeValidator:
    if kind == ANY_VALUE:
        return IsInstance[Cons]
    return IsInstance[Cons] & _attribute("head", _attribute("value", _value(kind)))


def _stack(shape: Shape) -> BeartypeValidator | None:
    if len(shape.cells) > _INLINE:
        return Is[lambda stack: fits(shape, stack)]
    rest = IsInstance[Nil] if shape.exact else None
    for kind in reversed(shape.cells):
        rest = _cell(kind) if rest is None else _cell(kind) & _attribute("tail", rest)
    return rest


def _at_least(slots: int) -> BeartypeValidator | None:
    def reaches(env: object) -> bool:
        for _ in range(slots):
            if not isinstance(env, Cons):
                return False
            env = env.tail
        return True

    return Is[reaches] if slots > _INLINE else _stack(Shape((ANY_VALUE,) * slots))


# The guards.


@lru_cache(maxsize=4096)
def _wrap(step: Guard, needs: Needs) -> Guard:
    """The same code object as `step`, under hints that beartype can enforce."""
    env = _at_least(needs.slots) if needs.slots else _stack(needs.env)
    pushed = None if needs.pushes == ANY_VALUE else _attribute("local", _cell(needs.pushes))
    validators = env, _stack(needs.local), pushed
    twin = _twin(step)
    twin.__annotations__ = {
        name: Annotated[object, validator]
        for name, validator in zip(
            (*twin.__code__.co_varnames[1:3], "return"), validators, strict=True
        )
        if validator is not None
    }
    if not twin.__annotations__:
        return step
    guard: Guard = beartype(conf=_CONF)(twin) if __debug__ else twin
    return _by_hand(step, *validators) if guard is twin else guard


def _twin(step: Guard) -> FunctionType:
    if not isinstance(step, FunctionType) or step.__code__.co_argcount < 5:  # It is decorated.
        return _twin(lambda code, env, local, spine, dump: step(code, env, local, spine, dump))
    twin = FunctionType(
        step.__code__, step.__globals__, "step", step.__defaults__, step.__closure__
    )
    twin.__kwdefaults__ = step.__kwdefaults__
    return twin


def _by_hand(step: Guard, *validators: BeartypeValidator | None) -> Guard:
    """Under `python -O` the decorator does nothing. The validators still work."""
    tests: list[Callable[[object], bool]] = [
        validator.is_valid if validator else lambda _: True for validator in validators
    ]

    def before(env: object, local: object) -> bool:
        if not (tests[0](env) and tests[1](local)):
            raise OperandError
        return True

    def after(following: State | None) -> State | None:
        if not tests[2](following):
            raise ResultError
        return following

    return lambda code, env, local, spine, dump: (
        after(step(code, env, local, spine, dump)) if before(env, local) else None
    )


def _either(on_mark: Guard, on_argument: Guard) -> Guard:
    return lambda code, env, local, spine, dump: (
        on_argument if isinstance(spine, Arg) else on_mark
    )(code, env, local, spine, dump)


def _promoting(guard: Guard, needs: Needs) -> Guard:
    def promote(code: Instruction, following: State | None) -> State | None:
        if following is not None and following.code is getattr(code, "k", None):
            following.local = with_floats(following.local, needs.floats)
        return following

    return lambda code, env, local, spine, dump: promote(code, guard(code, env, local, spine, dump))


def _applying(needs: Needs) -> Needs:
    return needs._replace(local=needs.local._replace(cells=(CLOSURE, *needs.local.cells[1:])))


def _needs(instruction: Instruction) -> Needs:
    admit(instruction)
    assert instruction._needs is not None
    return instruction._needs


def guard_of(instruction: Instruction) -> Guard:
    step, needs = attrgetter("step")(type(instruction)), _needs(instruction)
    guard = _wrap(step, needs)
    if needs.applies:
        guard = _either(guard, _wrap(step, _applying(needs)))
    if needs.floats:
        guard = _promoting(guard, needs)
    vars(instruction)["guard"] = guard
    return guard


# The messages.


def _show(stack: object) -> str:
    return show_stack(contents(stack))


def _requirement(shape: Shape, name: str, stack: object) -> str:
    words = "·".join([kind.word for kind in shape.cells])
    wanted = f"{'exactly ' * shape.exact}{words} on the" if words else "an empty"
    return f"requires {wanted} {name}, which holds {_show(stack)}"


def explain(state: State, violation: ViolationError) -> StuckError:
    """What the instruction requires, and what the stacks hold."""
    needs = _needs(state.code)
    if needs.applies and isinstance(state.spine, Arg):
        needs = _applying(needs)
    if isinstance(violation, ResultError):
        complaint = f"must push {needs.pushes.word}, and gave a value of another type"
    elif not fits(needs.local, state.local):
        complaint = _requirement(needs.local, "local stack", state.local)
    elif needs.slots:
        count = sum(1 for _ in contents(state.env))
        complaint = f"requires {missing_slot(needs.slots - 1, count, _show(state.env))}"
    else:
        complaint = _requirement(needs.env, "environment", state.env)
    error = StuckError(f"{state.code.label()} {complaint}")
    error.notes = (
        f"beartype stopped the run at: environment {_show(state.env)}, "
        f"local stack {_show(state.local)}, spine {_show(state.spine)}",
    )
    return error
