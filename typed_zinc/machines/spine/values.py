"""The values and stacks of all four machines."""

from __future__ import annotations

from itertools import islice
from typing import Final, Generic, Protocol, TypeAlias, TypeVar

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.pretty import show_term
from typed_zinc.core.values import Function, show_value
from typed_zinc.machines.environment import Env
from typed_zinc.machines.spine.code import Code, show_code

Body = TypeVar("Body", t.Lam, Code)

CELL_WIDTH: Final = 40
"""How many characters of code or of a term a closure or a frame shows."""

_SAVED_SHOWN: Final = 3


class Closure(Function, Generic[Body]):
    """cls(env, code): an abstraction in Figs. 3 and 4, and instructions in Figs. 5 and 9."""

    __slots__ = ("code", "env")

    def __init__(self, env: Env[object] | None, code: Body) -> None:
        self.env = env
        self.code: Body = code


Values: TypeAlias = Chain[object] | None
"""A spine S or a local stack L. None is ∅."""


class _Deep(Protocol):
    @property
    def depth(self) -> int: ...


def depth_of(stack: _Deep | None) -> int:
    return 0 if stack is None else stack.depth


def show(value: object) -> str:
    if not isinstance(value, Closure):
        return show_value(value)
    if isinstance(value.code, t.Lam):
        return f"cls({show_term(value.code, CELL_WIDTH)})"
    return f"cls({show_code(value.code, CELL_WIDTH)})"


def saved(name: str, values: Values) -> str:
    """A note of the stack that a frame holds, unless it is empty."""
    if values is None:
        return ""
    shown = [show_value(value) for value in islice(values, _SAVED_SHOWN)]
    return f", {name} {'·'.join(shown)}{'·…' * (values.depth > _SAVED_SHOWN)}"
