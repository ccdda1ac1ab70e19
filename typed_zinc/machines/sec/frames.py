"""Sects. 4.4 and 4.5: what waits for a type, once the environment is a register of its own."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from typed_zinc.core.chain import Chain
from typed_zinc.core.types import Type
from typed_zinc.machines.sec.rules import Env
from typed_zinc.machines.sec.syntax import App, Let, Term


class CLam(NamedTuple):
    r"""Lam(τ1, S, E), for the type of a body.

    The paper's frame lacks E. Nothing then ends the scope of the binder, and its machine gives
    `(\x:int. x) x` a type.
    """

    t1: Type
    s: Chain[Type] | None
    e: Env


class CFun(NamedTuple):
    """Fun(e2), for the type of a function."""

    app: App


class CArg(NamedTuple):
    """Arg(τ1, τ2), for the type of an argument."""

    app: App
    t1: Type
    t2: Type


class CLet(NamedTuple):
    """Let(x, body), for the type of a definition."""

    let: Let


class CIn(NamedTuple):
    """In(E), for the type of the body of a `let`, where its scope ends."""

    e: Env


Frame: TypeAlias = CLam | CFun | CArg | CLet | CIn

Control: TypeAlias = Chain[Term | Frame]
"""C: terms to check, and frames."""


def filled(s: Chain[Type] | None) -> Chain[Type]:
    """S, once a term has been checked: its type is on top."""
    assert s is not None
    return s


def pop_two(s: Chain[Type]) -> Chain[Type] | None:
    """S without the types of an argument and of its function."""
    return filled(s.rest).rest
