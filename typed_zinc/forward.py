"""A notation for writing code by hand, in reading order and with no annotation on each instruction.

>>> from typed_zinc import run
>>> run(begin(int) >> Int(20) >> Push >> Grab >> Access(0) >> Access(0) >> Add >> Return)
40

Each word applies the combinator of the same name, so mypy judges it by the same rule. A word that
takes a block opens it, and the block's `Return` or `Raise` closes it. `begin`, `Reduce`, `Rec` and
`Try` are given the type of their block, since mypy infers from left to right.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Generic, Never, TypeAlias, TypeVar, final, overload

import typed_zinc as z
from typed_zinc import Code, Cons, Exn, Fn, Global, Nil, Path
from typed_zinc.embedding.constructors import Builder, F, V
from typed_zinc.embedding.exact import ExactFloat, ExactInt
from typed_zinc.embedding.indices import A, B, C, E, L, R, T
from typed_zinc.embedding.origin import CallSite, call_site

if TYPE_CHECKING:
    from typing_extensions import TypeForm

__all__ = [
    "Access",
    "AccessAt",
    "Add",
    "Block",
    "Branch",
    "Case",
    "Const",
    "Drop",
    "Field",
    "FieldAt",
    "GetGlobal",
    "Grab",
    "Int",
    "Let",
    "Make",
    "Open",
    "Push",
    "Raise",
    "Rec",
    "Reduce",
    "Return",
    "SetGlobal",
    "Try",
    "begin",
    "word",
]

E2 = TypeVar("E2")
L2 = TypeVar("L2")
T2 = TypeVar("T2")
X = TypeVar("X")
"""What closing a block gives: the program, or the enclosing block."""


class _Closing(Generic[X]):
    """Work left in closing a block. Closing loops over these, so its length costs no stack."""

    def __init__(self, resume: Callable[[], _Closing[X] | _Closed[X]]) -> None:
        self.resume = resume


class _Closed(Generic[X]):
    def __init__(self, result: X) -> None:
        self.result = result


@final
class Block(Generic[X, E, L, T]):
    """An unfinished block, which lacks code of type `Code[E, L, T]`."""

    def __init__(self, fill: Callable[[Code[E, L, T]], _Closing[X] | _Closed[X]]) -> None:
        self._fill = fill

    def __rshift__(self, next_word: Callable[[Block[X, E, L, T]], R]) -> R:
        return next_word(self)

    def _then(
        self, combinator: Callable[[Code[E2, L2, T2]], Code[E, L, T]], site: CallSite | None = None
    ) -> Block[X, E2, L2, T2]:
        origin = site or call_site()

        def fill(k: Code[E2, L2, T2]) -> _Closing[X]:
            code = combinator(k)
            object.__setattr__(code, "origin", origin)
            return _Closing(lambda: self._fill(code))

        return Block(fill)

    def _close(self, last: Code[E, L, T]) -> X:
        work = self._fill(last)
        while isinstance(work, _Closing):
            work = work.resume()
        return work.result


def _open(closed: Callable[[Code[E, L, T]], X]) -> Block[X, E, L, T]:
    return Block(lambda code: _Closed(closed(code)))


_Class: TypeAlias = Callable[[Never], A]
"""A class, as the first overload of a word that takes a type. As a `TypeForm` a bare generic such
as `Ref` would fit every instance; in this way it fits none."""


@overload
def begin(result: _Class[T]) -> Block[Code[Nil, Nil, T], Nil, Nil, T]: ...
@overload
def begin(result: TypeForm[T]) -> Block[Code[Nil, Nil, T], Nil, Nil, T]: ...
def begin(result: object) -> Block[Code[Nil, Nil, T], Nil, Nil, T]:
    """Start a program of the given type."""
    return _open(lambda code: code)


def word(
    combinator: Callable[[Code[E2, L2, T2]], Code[E, L, T]],
) -> Callable[[Block[X, E, L, T]], Block[X, E2, L2, T2]]:
    """The word for any combinator, such as a `primitive` or an instruction of your own."""
    return lambda block: block._then(combinator)


def Return(block: Block[X, E, Cons[A, L], A]) -> X:
    return block._close(z.ret())


def Raise(block: Block[X, E, Cons[Exn, L], T]) -> X:
    return block._close(z.raise_())


def Grab(block: Block[X, E, Nil, Fn[A, B]]) -> Block[X, Cons[A, E], Nil, B]:
    return block._then(z.grab)


def Push(block: Block[X, E, Cons[A, L], B]) -> Block[X, E, L, Fn[A, B]]:
    return block._then(z.push)


def Add(block: Block[X, E, Cons[int, Cons[int, L]], T]) -> Block[X, E, Cons[int, L], T]:
    return block._then(z.add)


def Let(block: Block[X, E, Cons[A, L], T]) -> Block[X, Cons[A, E], L, T]:
    return block._then(z.let)


def Drop(block: Block[X, E, Cons[A, L], T]) -> Block[X, E, L, T]:
    return block._then(z.drop)


def Int(n: ExactInt) -> Callable[[Block[X, E, L, T]], Block[X, E, Cons[int, L], T]]:
    return lambda block: block._then(lambda k: z.int_(n, k))


_Pushes: TypeAlias = Callable[[Block[X, E, L, T]], Block[X, E, Cons[A, L], T]]


@overload
def Const(c: bool) -> _Pushes[X, E, L, T, bool]: ...
@overload
def Const(c: None) -> _Pushes[X, E, L, T, None]: ...
@overload
def Const(c: str) -> _Pushes[X, E, L, T, str]: ...
@overload
def Const(c: bytes) -> _Pushes[X, E, L, T, bytes]: ...
@overload
def Const(c: ExactFloat) -> _Pushes[X, E, L, T, float]: ...
def Const(c: object) -> object:
    """A bool, unit, char, string or float."""
    match c:
        case bool():
            return word(partial(z.bool_, c))
        case None:
            return word(z.unit)
        case str():
            return word(partial(z.char, c))
        case bytes():
            return word(partial(z.string, c))
        case float() | int():  # A variable of type `float` may hold an `int`.
            return word(partial(z.float_, float(c)))
    raise ValueError(f"Const requires a bool, None, str, bytes or float, found {c!r}")


def AccessAt(
    path: Path[E, Cons[A, R]],
) -> Callable[[Block[X, E, L, T]], Block[X, E, Cons[A, L], T]]:
    return lambda block: block._then(lambda k: z.access_at(path, k))


if TYPE_CHECKING:
    from typed_zinc_access.forward import Access, Field
else:

    def Access(i):
        return word(lambda k: z.access(i, k))

    def Field(constructor, i):
        return word(lambda k: z.field_(constructor, i, k))


def SetGlobal(slot: Global[A]) -> Callable[[Block[X, E, Cons[A, L], T]], Block[X, E, L, T]]:
    return lambda block: block._then(lambda k: z.set_global(slot, k))


def GetGlobal(slot: Global[A]) -> Callable[[Block[X, E, L, T]], Block[X, E, Cons[A, L], T]]:
    return lambda block: block._then(lambda k: z.get_global(slot, k))


def Make(
    constructor: Builder[F, V],
) -> Callable[[Block[X, E, F, T]], Block[X, E, Cons[V, Nil], T]]:
    return lambda block: block._then(lambda k: z.make(constructor, k))


def Open(
    constructor: Builder[F, V],
) -> Callable[[Block[X, E, Cons[V, L], T]], Block[X, E, F, T]]:
    return lambda block: block._then(lambda k: z.open_(constructor, k))


def FieldAt(
    constructor: Builder[F, V], path: Path[F, Cons[A, R]]
) -> Callable[[Block[X, E, Cons[V, L], T]], Block[X, E, Cons[A, L], T]]:
    return lambda block: block._then(lambda k: z.field_at(constructor, path, k))


# Words that open a block. Closing it resumes the enclosing one.


def _around(
    block: Block[X, E, L, T], combinator: Callable[[C, Code[E2, L2, T2]], Code[E, L, T]]
) -> Callable[[C], Block[X, E2, L2, T2]]:
    site = call_site()
    return lambda inner: block._then(lambda k: combinator(inner, k), site)


_Reduces: TypeAlias = Callable[[Block[X, E, L, T]], Block[Block[X, E, Cons[A, L], T], E, Nil, A]]


@overload
def Reduce(result: _Class[A]) -> _Reduces[X, E, L, T, A]: ...
@overload
def Reduce(result: TypeForm[A]) -> _Reduces[X, E, L, T, A]: ...
def Reduce(result: object) -> _Reduces[X, E, L, T, A]:
    return lambda block: _open(_around(block, z.reduce))


def Branch(block: Block[X, E, Cons[bool, L], T]) -> Block[Block[X, E, L, T], E, L, T]:
    return _open(_around(block, z.branch))


def Rec(
    function: TypeForm[Fn[A, B]],
) -> Callable[
    [Block[X, E, L, T]],
    Block[Block[X, Cons[Fn[A, B], E], L, T], Cons[Fn[A, B], E], Nil, Fn[A, B]],
]:
    return lambda block: _open(_around(block, z.rec))


def Case(
    constructor: Builder[F, V],
) -> Callable[[Block[X, E, Cons[V, L], T]], Block[Block[X, E, Cons[V, L], T], E, F, T]]:
    return lambda block: _open(_around(block, lambda c, k: z.case(constructor, c, k)))


_Tries: TypeAlias = Callable[
    [Block[X, E, L, T]], Block[Block[Block[X, E, Cons[A, L], T], E, Cons[Exn, L], T], E, Nil, A]
]


@overload
def Try(result: _Class[A]) -> _Tries[X, E, L, T, A]: ...
@overload
def Try(result: TypeForm[A]) -> _Tries[X, E, L, T, A]: ...
def Try(result: object) -> _Tries[X, E, L, T, A]:
    """Opens the block and then the handler, each closed by its own `Return` or `Raise`."""

    def opened(
        block: Block[X, E, L, T],
    ) -> Block[Block[Block[X, E, Cons[A, L], T], E, Cons[Exn, L], T], E, Nil, A]:
        site = call_site()
        return _open(lambda c: _open(lambda h: block._then(lambda k: z.try_(c, h, k), site)))

    return opened
