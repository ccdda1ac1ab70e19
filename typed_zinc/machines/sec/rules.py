"""The side conditions of Fig. 1, which every stage shares, and the three errors of Sect. 3.3.

The paper compares types for equality. Here they are unified, which is the same on its calculus,
and also finds the type of an `if` and the result of a recursive function.
"""

from __future__ import annotations

from typing import TypeAlias

from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import shorten
from typed_zinc.core.terms import is_value
from typed_zinc.core.types import TCon, TVar, Type, arrow, head, show_type
from typed_zinc.core.unify import MismatchError, Scheme, generalise, unify
from typed_zinc.machines import environment
from typed_zinc.machines.sec.syntax import App, Ide, Let

Env: TypeAlias = environment.Env[Scheme] | None
"""Γ, of Sect. 3.2. None is the empty environment."""


class UndefinedIdentifierError(IllTypedError):
    """A variable is not in the environment."""


class NonArrowError(IllTypedError):
    """What is applied is not a function."""


class ParameterMismatchError(IllTypedError):
    """An argument is not of the parameter's type."""


def extend(env: Env, name: str, type_: Type) -> Env:
    """Γ[x ↦ τ]"""
    return environment.Env(name, Scheme((), type_), env)


def lookup(variable: Ide, env: Env) -> Type:
    """[t-var]: x:τ ∈ Γ"""
    scheme = environment.lookup(env, variable.name)
    if scheme is None:
        message = f"unbound variable {shorten(variable.name, 60)}"
        raise UndefinedIdentifierError(message, variable.source.span)
    return scheme.instantiate(variable.level)[0]


def as_arrow(found: Type, application: App) -> tuple[Type, Type]:
    """[t-app], first premise: the function has a type τ1 → τ2."""
    match found := head(found):
        case TCon("->", (parameter, result)):
            return parameter, result
        case TVar():
            parameter, result = TVar(found.level), TVar(found.level)
            unify(found, arrow(parameter, result))
            return parameter, result
        case _:
            message = f"a function is required here, found {show_type(found, width=200)}"
            raise NonArrowError(message, application.function.source.span)


def require(parameter: Type, found: Type, application: App) -> None:
    """[t-app], second premise: the argument has the type τ1."""
    try:
        unify(parameter, found)
    except MismatchError:
        names: dict[TVar, str] = {}
        required, given = show_type(parameter, names, 200), show_type(found, names, 200)
        message = f"type {required} is required here, found {given}"
        raise ParameterMismatchError(message, application.argument.source.span) from None


def define(let: Let, found: Type, env: Env) -> Env:
    """Bind a definition. Unknowns that are left in the type of a value stand for any type."""
    scheme = generalise(found, let.level)
    if scheme.params and not is_value(let.source.value):
        unify(TVar(let.level), found)  # They now belong to the enclosing definition.
        return extend(env, let.name, found)
    return environment.Env(let.name, scheme, env)
