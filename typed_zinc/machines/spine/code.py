"""The code of both machines. Each instruction holds the code that follows it.

The types that some instructions carry are those that the typing rules would otherwise have to
guess. No machine reads them, and they do not print.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, TypeAlias

from typed_zinc.core.machine import SHOWN_WIDTH
from typed_zinc.core.primitives import Primitive
from typed_zinc.core.source import Span, shorten
from typed_zinc.core.values import Scalar, show_value
from typed_zinc.machines.spine.types import Arrow, Data, SpineType

_DEEPEST_INDENT: Final = 20


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Return:
    """Return"""

    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Acc:
    """Acc(name)·next"""

    name: str
    next: Code
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Grab:
    """Grab(name)·next"""

    name: str
    next: Code
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Push:
    """Push·next"""

    next: Code
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Const:
    """Const(value)·next"""

    value: Scalar
    next: Code
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Prim:
    """Add·next, Cons·next and so on, with the first operand on top. `data` is the type of the
    list or the pair that it builds or reads."""

    primitive: Primitive
    next: Code
    span: Span | None = None
    data: Data | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Rec:
    """Rec(name, body)·next binds a closure that has itself in its environment."""

    name: str
    body: Code
    type: SpineType | None
    next: Code
    span: Span | None = None


# The static machine alone.


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class MkCls:
    """MkCls(body)·next"""

    body: Code
    type: Arrow
    next: Code
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Install:
    """Install·next"""

    next: Code
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class If:
    """If(yes, no)·next installs one of two codes, each of which takes `spine` to a `result`."""

    yes: Code
    no: Code
    spine: tuple[SpineType, ...]
    result: SpineType
    next: Code
    span: Span | None = None


# The dynamic machine alone.


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Reduce:
    """Reduce(body)·next"""

    body: Code
    type: SpineType | None
    next: Code
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Branch:
    """Branch(body)·next goes on with `body` on true, and with `next` on false."""

    body: Code
    next: Code
    span: Span | None = None


Code: TypeAlias = (
    Return | Acc | Grab | Push | Const | Prim | Rec | MkCls | Install | If | Reduce | Branch
)


def blocks(code: Code) -> tuple[Code, ...]:
    """The codes between the first instruction's brackets."""
    match code:
        case Rec() | MkCls() | Reduce() | Branch():
            return (code.body,)
        case If():
            return (code.yes, code.no)
        case _:
            return ()


def label(code: Code) -> str:
    """The first instruction, without its blocks."""
    match code:
        case Acc(name) | Grab(name) | Rec(name):
            return f"{type(code).__name__}({name})"
        case Const(value):
            return f"Const({show_value(value)})"
        case Prim(primitive):
            return primitive.name.capitalize()
        case _:
            return type(code).__name__


def _words(code: Code) -> Iterator[tuple[int, str, Code | None]]:
    """Instructions and closing brackets in reading order, each with how deep it is nested."""
    pending: list[tuple[int, Code | str]] = [(0, code)]
    while pending:
        depth, item = pending.pop()
        if isinstance(item, str):
            yield depth, item, None
            continue
        if not isinstance(item, Return):
            pending.append((depth, item.next))
        word = label(item)
        if inner := blocks(item):
            word = f"Rec({item.name}," if isinstance(item, Rec) else f"{word}("
            for block, closing in zip(reversed(inner), "),", strict=False):
                pending += [(depth, closing), (depth + 1, block)]
        yield depth, word, item


def layout(code: Code) -> list[tuple[str, Code | None]]:
    """An instruction or a bracket to a line, with the code that starts there."""
    return [("  " * min(depth, _DEEPEST_INDENT) + word, at) for depth, word, at in _words(code)]


def show_code(code: Code, width: int = SHOWN_WIDTH) -> str:
    """The code on one line, as in Figs. 8 and 12, in at most `width` characters."""
    text = ""
    for _, word, instruction in _words(code):
        if text and instruction and not text.endswith("("):
            text += " " if text.endswith(",") else "·"
        text += word
        if len(text) > width:
            break
    return shorten(text, width)
