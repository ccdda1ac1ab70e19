"""Checked execution: beartype around the very `step` methods that mypy checked.

A bare `@beartype` ignores type arguments, so a closure would pass as a `Value[int]`. This module
therefore reads the annotations of `step` and restates them as `beartype.vale` validators. They
test the outermost shape of each value that the instruction uses, which is exactly what decides
whether Fig. 1 has a rule for the state. Nothing is sampled.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from operator import attrgetter
from types import FunctionType, UnionType
from typing import (
    TYPE_CHECKING,
    Annotated,
    Final,
    NamedTuple,
    TypeVar,
    get_args,
    get_origin,
    get_type_hints,
)

from beartype import BeartypeConf, beartype
from beartype.door import is_bearable
from beartype.vale import Is, IsAttr, IsInstance

from typed_zinc.core.errors import StuckError
from typed_zinc.core.primitives import HOST_CLASSES
from typed_zinc.core.values import Ref, show_stack
from typed_zinc.embedding.gadts import Arg, Cons, Fn, Guard, Instruction, Nil, State, contents
from typed_zinc.embedding.running import ViolationError

if TYPE_CHECKING:
    from beartype.vale._core._valecore import BeartypeValidator

_INLINE: Final = 6
"""How many cells of a stack are tested by nested attribute validators rather than by a loop."""


class OperandError(ViolationError):
    """beartype refused the state before the step."""


class ResultError(ViolationError):
    """beartype refused the value that the step pushed."""


_guarded: Final = beartype(
    conf=BeartypeConf(violation_param_type=OperandError, violation_return_type=ResultError)
)


class Shape(NamedTuple):
    """The hints of a stack's topmost cells, and whether it must end beneath them."""

    cells: tuple[object, ...]
    exact: bool


class Needs(NamedTuple):
    """What an instruction requires of a state, and promises of the next."""

    env: Shape
    slots: int
    local: Shape
    applies: bool
    """Whether the top value has the spine's type, so that an argument calls for a closure."""
    pushes: object


_annotations: Final[Callable[[FunctionType], Mapping[str, object]]] = cache(get_type_hints)


def _step_of(instruction: Instruction) -> FunctionType:
    step: FunctionType = attrgetter("step")(type(instruction))
    return step


def needs(instruction: Instruction) -> Needs:
    step, known = _step_of(instruction), instruction.known()

    def resolve(hint: object) -> object:
        return known.get(hint.__name__, object) if isinstance(hint, TypeVar) else hint

    def shape(hint: object) -> Shape:
        cells = []
        while get_origin(hint) is Cons:
            cell, hint = get_args(hint)
            cells.append(_erase(resolve(cell)))
        if isinstance(fields := resolve(hint), tuple):
            return Shape((*cells, *map(_erase, fields)), exact=True)
        return Shape(tuple(cells), exact=hint is Nil)

    env, local, spine = map(_annotations(step).get, step.__code__.co_varnames[1:4])
    if env is None or local is None or spine is None:
        raise TypeError(f"a checked run requires annotations on {step.__qualname__}, found none")
    top = get_args(local)[:1]
    applies = bool(top) and isinstance(top[0], TypeVar) and top == get_args(spine)[:1]
    slots = known.get("slots", 0)
    assert isinstance(slots, int)
    return Needs(shape(env), slots, shape(local), applies, _erase(known.get("pushes", object)))


def _erase(hint: object) -> object:
    """Keep what can be told from a value's outermost shape."""
    if isinstance(hint, TypeVar):
        return object
    origin = get_origin(hint)
    return origin if isinstance(origin, type) and origin is not UnionType else hint


# The validators.


def _attribute(name: str, validator: BeartypeValidator) -> BeartypeValidator:
    return IsAttr[name, validator]


@cache
def _value(hint: object) -> BeartypeValidator:
    if hint is int:
        return IsInstance[int] & ~IsInstance[bool]
    if type(hint) is type:
        return IsInstance[hint]
    bearable: Callable[..., bool] = is_bearable
    return Is[lambda value: bearable(value, hint)]


def _cell(hint: object) -> BeartypeValidator:
    if hint is object:
        return IsInstance[Cons]
    return IsInstance[Cons] & _attribute("head", _attribute("value", _value(hint)))


def _stack(shape: Shape) -> BeartypeValidator | None:
    if len(shape.cells) > _INLINE:
        return Is[_walk([_cell(hint).is_valid for hint in shape.cells], shape.exact)]
    rest = IsInstance[Nil] if shape.exact else None
    for hint in reversed(shape.cells):
        rest = _cell(hint) if rest is None else _cell(hint) & _attribute("tail", rest)
    return rest


def _walk(tests: list[Callable[[object], bool]], exact: bool) -> Callable[[object], bool]:
    def fits(stack: object) -> bool:
        for test in tests:
            if not (isinstance(stack, Cons) and test(stack)):
                return False
            stack = stack.tail
        return isinstance(stack, Nil) or not exact

    return fits


def _at_least(slots: int) -> BeartypeValidator | None:
    def fits(env: object) -> bool:
        for _ in range(slots):
            if not isinstance(env, Cons):
                return False
            env = env.tail
        return True

    return Is[fits] if slots > _INLINE else _stack(Shape((object,) * slots, exact=False))


@cache
def _wrap(step: FunctionType, needs: Needs) -> Guard:
    """The same code object as `step`, under hints that beartype can enforce."""
    env, local = step.__code__.co_varnames[1:3]
    pushed = None if needs.pushes is object else _attribute("local", _cell(needs.pushes))
    validators = {
        env: _at_least(needs.slots) if needs.slots else _stack(needs.env),
        local: _stack(needs.local),
        "return": pushed,
    }
    twin = FunctionType(step.__code__, step.__globals__, step.__name__, None, step.__closure__)
    twin.__annotations__ = {
        name: Annotated[object, validator]
        for name, validator in validators.items()
        if validator is not None
    }
    guard: Guard = _guarded(twin) if twin.__annotations__ else twin
    return guard


def _either(on_mark: Guard, on_argument: Guard) -> Guard:
    return lambda code, env, local, spine, dump: (
        on_argument if isinstance(spine, Arg) else on_mark
    )(code, env, local, spine, dump)


def _applying(needs: Needs) -> Needs:
    return needs._replace(local=needs.local._replace(cells=(Fn, *needs.local.cells[1:])))


def guard_of(instruction: Instruction) -> Guard:
    step, required = _step_of(instruction), needs(instruction)
    guard = _wrap(step, required)
    if required.applies:
        guard = _either(guard, _wrap(step, _applying(required)))
    instruction.guard = guard
    return guard


# The messages.

_WORDS: Final[Mapping[object, str]] = {
    **{cls: name for name, cls in HOST_CLASSES.items()},
    object: "a value",
    Fn: "a closure",
    list: "an array",
    Ref: "a ref",
}


def _word(hint: object) -> str:
    return _WORDS.get(hint) or (hint.__name__ if isinstance(hint, type) else str(hint))


def _show(stack: object) -> str:
    return show_stack(contents(stack))


def _requirement(shape: Shape, stack: str) -> str:
    if not shape.cells:
        return f"an empty {stack}"
    return f"{'exactly ' * shape.exact}{'·'.join(map(_word, shape.cells))} on the {stack}"


def require(value: object, hint: object, complaint: str) -> None:
    """Check a value that passes between Python and a closure."""
    if not _value(hint := _erase(hint)).is_valid(value):
        raise StuckError(f"{complaint.format(_word(hint))}, found {show_stack([value])}")


def explain(state: State, violation: ViolationError) -> StuckError:
    """What the instruction requires, and what the stacks hold."""
    required = needs(state.code)
    if required.applies and isinstance(state.spine, Arg):
        required = _applying(required)
    local = _stack(required.local)
    if isinstance(violation, ResultError):
        complaint = f"must push {_word(required.pushes)}, and gave a value of another type"
    elif local is not None and not local.is_valid(state.local):
        wanted = _requirement(required.local, "local stack")
        complaint = f"requires {wanted}, which holds {_show(state.local)}"
    else:
        slot = f"slot {required.slots - 1} of the environment"
        wanted = slot if required.slots else _requirement(required.env, "environment")
        complaint = f"requires {wanted}, which holds {_show(state.env)}"
    error = StuckError(f"{state.code.label()} {complaint}")
    error.notes = (
        f"beartype stopped the run at: environment {_show(state.env)}, "
        f"local stack {_show(state.local)}, spine {_show(state.spine)}",
    )
    return error
