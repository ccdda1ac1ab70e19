"""What an instruction requires of a state, read from the annotations that mypy checked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import zip_longest
from typing import TypeVar

from typed_zinc.core.annotations import AnnotationError, Hint, Names, is_float, promoted
from typed_zinc.embedding.gadts import Code, Con, Cons, Instruction, Nil, SpineStk
from typed_zinc.embedding.kinds import ANY_VALUE, Kind, Needs, Shape
from typed_zinc.embedding.origin import span_of


class ViolationError(Exception):
    """The base of what beartype raises from a guard."""


def cells(stack: Hint) -> tuple[list[Hint], Hint]:
    """The hints of the cells that a stack's type spells out, and of what lies beneath them."""
    found: dict[Hint, Hint] = {}
    while stack not in found and (cell := stack.seen_as(Cons)) is not None:
        if len(cell) != 2:
            raise AnnotationError(f"Cons requires a value's type and a stack's, found {stack}")
        found[stack], stack = cell
    return list(found.values()), stack


def shape(stack: Hint) -> Shape:
    hints, rest = cells(stack)
    return Shape(tuple(map(Kind.of, hints)), exact=rest.origin is Nil)


def fits(shape: Shape, stack: object) -> bool:
    for kind in shape.cells:
        if not (isinstance(stack, Cons) and kind.admits(stack.head.value)):
            return False
        stack = stack.tail
    return isinstance(stack, Nil) or not shape.exact


def with_floats(stack: object, hints: Sequence[Hint]) -> object:
    """The stack, with a `float` for each `int` on its top that stands for one."""
    top = []
    for hint in hints:
        if isinstance(stack, Cons):
            top.append(promoted(stack.head.value, hint, inside=False))
            stack = stack.tail
    for value in reversed(top):
        stack = Cons(Con(value), stack)
    return stack


def admit(code: Instruction) -> None:
    """Read all the code that can be seen from here, so that a checked run never gives up midway."""
    found: dict[int, tuple[Instruction, Needs]] = {}
    pending: list[object] = [code]
    while pending:
        if isinstance(i := pending.pop(), Instruction) and i._needs is None and id(i) not in found:
            found[id(i)] = i, _needs(i)
            pending += [getattr(i, "k", None), *vars(i).values()]
    for instruction, needs in found.values():
        vars(instruction)["_needs"] = needs


def _needs(instruction: Instruction) -> Needs:
    cls: type = type(instruction)
    try:
        needs = _rule(cls)
        known = instruction._known()
    except AnnotationError as error:
        raise error.at(span_of(instruction.origin)) from None
    if known is None:
        return needs
    return needs._replace(local=known.local or needs.local, slots=known.slots, pushes=known.pushes)


@lru_cache(maxsize=1024)
def _rule(cls: type) -> Needs:
    """Both the base `Code[E, L, T]` and the parameters of `step` state the rule. Either will do."""
    hint = Hint.of(cls, owner=cls.__name__)
    rules, error = [], AnnotationError(f"a checked run requires annotations on {hint}.step")
    for statement in (partial(hint.seen_as, Code), partial(_parameters, cls, hint)):
        try:
            if len(indices := statement() or ()) == 3:
                rules.append(_read(*indices))
        except AnnotationError as unreadable:
            error = unreadable
    if not rules:
        raise error
    first, last = rules[0], rules[-1]
    env, local = _both(first.env, last.env), _both(first.local, last.local)
    return Needs(env, local, first.applies or last.applies, floats=_floats(cls, hint))


def _read(env: Hint, local: Hint, result: Hint) -> Needs:
    top = [cell.origin for cell in cells(local)[0][:1]]
    applies = top == [result.origin] and isinstance(result.origin, TypeVar)
    return Needs(shape(env), shape(local), applies)


def _both(one: Shape, other: Shape) -> Shape:
    pairs = zip_longest(one.cells, other.cells, fillvalue=ANY_VALUE)
    return Shape(tuple([b if a == ANY_VALUE else a for a, b in pairs]), one.exact or other.exact)


def _annotations(cls: type, hint: Hint, method: str) -> Iterator[tuple[str, Hint | None]]:
    """The parameters of a method, after `self`, as the class inherits them."""
    from inspect import signature, unwrap

    owner = next(base for base in cls.__mro__ if method in vars(base))
    function: Callable[..., object] = unwrap(vars(owner)[method])
    names = Names.of(function).then(Names.of(owner))
    for name, p in list(signature(function).parameters.items())[1:]:
        yield name, None if p.annotation is p.empty else hint.within(owner, p.annotation, names)


def _parameters(cls: type, hint: Hint) -> tuple[Hint, ...] | None:
    match [parameter for _, parameter in _annotations(cls, hint, "step")]:
        case [Hint() as env, Hint() as local, Hint() as spine, *_]:
            return env, local, (spine.seen_as(SpineStk) or [spine])[0]
    return None


def _floats(cls: type, hint: Hint) -> tuple[Hint, ...]:
    """The local stack that the code in `k` is promised, if it has a `float`: Python's types let a
    step put an `int` there."""
    try:
        k = dict(_annotations(cls, hint, "__init__")).get("k")
        promised = cells(indices[1])[0] if k and (indices := k.seen_as(Code)) else []
        return tuple(promised) if any(map(is_float, promised)) else ()
    except (AnnotationError, ValueError):
        return ()
