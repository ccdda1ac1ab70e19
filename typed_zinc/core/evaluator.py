"""The reference evaluator: the meaning of terms, which every machine is tested against.

It is a direct, big-step interpreter that shares nothing with the machines but the primitives.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias, assert_never

from typed_zinc.core import limits
from typed_zinc.core import terms as t
from typed_zinc.core.blocks import Block as Block
from typed_zinc.core.errors import ExhaustedError, StuckError, UncaughtError
from typed_zinc.core.recursion import deep
from typed_zinc.core.values import Function, PrimitiveError, show_value

_Env: TypeAlias = "tuple[str, object, _Env] | None"


class _Closure(Function):
    __slots__ = ("env", "function")

    def __init__(self, function: t.Lam, env: _Env) -> None:
        self.function = function
        self.env = env


class _RaisedError(Exception):
    def __init__(self, value: object, term: t.Term) -> None:
        super().__init__()
        self.value = value
        self.span = term.span


def _recursive(bindings: Sequence[tuple[str, t.Lam]], env: _Env) -> _Env:
    closures = [_Closure(function, None) for _, function in bindings]
    for (name, _), closure in zip(bindings, closures, strict=True):
        env = (name, closure, env)
    for closure in closures:
        closure.env = env
    return env


def _stuck(required: str, found: object, term: t.Term) -> StuckError:
    return StuckError(f"{required} is required here, found {show_value(found, 10)}", term.span)


@deep
def evaluate(term: t.Term, fuel: int | None = None) -> object:
    """The value of a closed term, typed or not. `fuel` bounds the nodes visited."""
    visited = 0

    def value_of(term: t.Term, env: _Env, depth: int) -> object:
        nonlocal visited
        if (depth := depth + 1) > limits.STACK_FRAMES:
            raise ExhaustedError.of_stack(limits.STACK_FRAMES, term.span)
        while True:  # A subterm in tail position replaces the term.
            visited += 1
            if fuel is not None and visited > fuel:
                raise ExhaustedError.of_fuel(fuel, term.span)
            match term:
                case t.Var(name):
                    while env is not None and env[0] != name:
                        env = env[2]
                    if env is None:
                        raise StuckError(f"unbound variable {name}", term.span)
                    return env[1]
                case t.Lit(constant):
                    return constant
                case t.Lam():
                    return _Closure(term, env)
                case t.App(function, argument):
                    value = value_of(argument, env, depth)
                    callee = value_of(function, env, depth)
                    if not isinstance(callee, _Closure):
                        raise _stuck("a function", callee, function)
                    term, env = callee.function.body, (callee.function.param, value, callee.env)
                case t.Prim(primitive, args):
                    values = [value_of(arg, env, depth) for arg in reversed(args)][::-1]
                    try:
                        return primitive.apply(values)
                    except PrimitiveError as error:
                        raise _RaisedError(Block.raised_by(error), term) from None
                case t.If(condition, yes, no):
                    value = value_of(condition, env, depth)
                    if not isinstance(value, bool):
                        raise _stuck("a bool", value, condition)
                    term = yes if value else no
                case t.Let(name, bound, body):
                    term, env = body, (name, value_of(bound, env, depth), env)
                case t.LetRec(name, bound, body):
                    term, env = body, _recursive([(name, bound)], env)
                case t.LetGroup(bindings, body):
                    term, env = body, _recursive(bindings, env)
                case t.Make(constructor, args):
                    values = [value_of(arg, env, depth) for arg in reversed(args)][::-1]
                    return Block(constructor, values)
                case t.Match(subject, arms, default):
                    value = value_of(subject, env, depth)
                    if not isinstance(value, Block):
                        raise _stuck("a constructed value", value, subject)
                    for arm in arms:
                        if arm.constructor is value.constructor:
                            for name, field in zip(arm.names, value.fields, strict=True):
                                env = (name, field, env)
                            term = arm.body
                            break
                    else:
                        if default is None:
                            raise _stuck("a value that an arm matches", value, subject)
                        term = default
                case t.Field(subject, constructor, index):
                    value = value_of(subject, env, depth)
                    if not isinstance(value, Block) or value.constructor is not constructor:
                        raise _stuck(f"a value of {constructor.name}", value, subject)
                    return value.fields[index]
                case t.Raise(exception):
                    raise _RaisedError(value_of(exception, env, depth), term)
                case t.Try(attempt, name, body, caught, handler):
                    try:
                        term, env = body, (name, value_of(attempt, env, depth), env)
                    except _RaisedError as raised:
                        term, env = handler, (caught, raised.value, env)
                case _:
                    assert_never(term)

    try:
        return value_of(term, None, 0)
    except _RaisedError as raised:
        raise UncaughtError(show_value(raised.value), raised.span) from None
