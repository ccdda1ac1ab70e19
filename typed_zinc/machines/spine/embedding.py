"""The static machine in Python's type system: `Code[E, S, L, T]` is Γ | Δ | Π ▷ C : τ of Fig. 6.

Each index is the very type of the nested pairs that the code runs on. So `grab` reads the head of
the spine with no case analysis: the spine is a `Cons`, or mypy refuses the program.

`install` must divide a spine Δ1·Δ2, and Python's types cannot concatenate. A `Split` is the
evidence, and dividing the values is its meaning: the callee runs on Δ1, and Δ2 waits in the dump.

>>> done: Code[Cons[int, Nil], Nil, Cons[int, Nil], int] = ret()
>>> run(int_(7, push(grab(Cons, acc(lambda env: env.head, done)))))
7
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Final, Generic, final

from typing_extensions import TypeVar

from typed_zinc.core import limits, ops
from typed_zinc.core.errors import ExhaustedError, UncaughtError
from typed_zinc.core.predefined import BOTH, EMPTY, LINK
from typed_zinc.core.values import (
    MAX_INT,
    MIN_INT,
    Constructed,
    Function,
    PrimitiveError,
    show_value,
)
from typed_zinc.embedding.exact import ExactInt
from typed_zinc.embedding.gadts import NIL, Con, Cons, Nil, Value
from typed_zinc.embedding.indices import A, B, E, L, T
from typed_zinc.system.process import exiting

__all__ = [
    "Closure",
    "Code",
    "Cons",
    "List",
    "Nil",
    "Pair",
    "Split",
    "acc",
    "add",
    "bool_",
    "cons",
    "div",
    "eq",
    "fst",
    "ge",
    "grab",
    "gt",
    "head",
    "if_",
    "install",
    "int_",
    "le",
    "lt",
    "main",
    "mkcls",
    "mod",
    "mul",
    "ne",
    "nil",
    "null",
    "pair",
    "push",
    "rec",
    "respell",
    "ret",
    "run",
    "snd",
    "sub",
    "tail",
    "take",
    "take_none",
]

E1 = TypeVar("E1")
"""An environment with one more binding: `Cons[A, E]`, or a subclass that names it."""

L1 = TypeVar("L1")
S = TypeVar("S")
S1 = TypeVar("S1")
S2 = TypeVar("S2")

Whole = TypeVar("Whole", default=object)
"""Without a default, mypy would leave it unsolved between two different spines, and accept."""


class _State(ABC):
    @abstractmethod
    def advance(self) -> _State | None: ...


class _Dump(ABC, Generic[T]):
    """Waits for a T."""

    depth = 0

    @abstractmethod
    def resume(self, value: Value[T]) -> _State | None: ...


@final
class Code(Generic[E, S, L, T]):
    """Code C with E | S | L ▷ C : T."""

    def __init__(self, step: Callable[[E, S, L, _Dump[T]], _State | None]) -> None:
        self.step = step


class _At(_State, Generic[E, S, L, T]):
    """A state (E, S, L, C, D). A step returns one to a loop, so Python's stack stays flat."""

    def __init__(self, env: E, spine: S, local: L, code: Code[E, S, L, T], dump: _Dump[T]) -> None:
        self.env, self.spine, self.local, self.code, self.dump = env, spine, local, code, dump

    def advance(self) -> _State | None:
        return self.code.step(self.env, self.spine, self.local, self.dump)


class _Frame(_Dump[A], Generic[A, E, S, L, T]):
    def __init__(
        self, env: E, spine: S, local: L, code: Code[E, S, Cons[A, L], T], dump: _Dump[T]
    ) -> None:
        self.env, self.spine, self.local, self.code, self.dump = env, spine, local, code, dump
        self.depth = dump.depth + 1
        if self.depth > limits.STACK_FRAMES:
            raise ExhaustedError.of_stack(limits.STACK_FRAMES)

    def resume(self, value: Value[A]) -> _State:
        return _At(self.env, self.spine, Cons(value, self.local), self.code, self.dump)


class _Halt(_Dump[T]):
    result: Value[T]

    def resume(self, value: Value[T]) -> None:
        self.result = value


@final
class Closure(Function, Generic[S, T]):
    """The type S → T, and its values cls(E, C)."""

    def __init__(self, enter: Callable[[S, _Dump[T]], _State]) -> None:
        self.enter = enter


@final
class Split(Generic[S1, S2, S]):
    """Evidence that S1·S2 = S."""

    def __init__(self, divide: Callable[[S], tuple[S1, S2]]) -> None:
        self.divide = divide


def take_none() -> Split[Nil, Whole, Whole]:
    """∅·Δ = Δ"""
    return Split(lambda spine: (NIL, spine))


def take(split: Split[S1, S2, S]) -> Split[Cons[A, S1], S2, Cons[A, S]]:
    """(τ·Δ1)·Δ2 = τ·Δ, if Δ1·Δ2 = Δ"""

    def divide(spine: Cons[A, S]) -> tuple[Cons[A, S1], S2]:
        taken, rest = split.divide(spine.tail)
        return Cons(spine.head, taken), rest

    return Split(divide)


def ret() -> Code[E, Nil, Cons[T, Nil], T]:
    """Γ | ∅ | τ ▷ Return : τ"""
    return Code(lambda env, spine, local, dump: dump.resume(local.head))


def acc(read: Callable[[E], Value[A]], k: Code[E, S, Cons[A, L], T]) -> Code[E, S, L, T]:
    """Push a variable, which `read` finds in the environment.

    Γ{x : τ} | Δ | τ·Π ▷ C : τ0
    ──────────────────────────────────
    Γ{x : τ} | Δ | Π ▷ Acc(x)·C : τ0
    """
    return Code(lambda env, spine, local, dump: _At(env, spine, Cons(read(env), local), k, dump))


def grab(bind: Callable[[Value[A], E], E1], k: Code[E1, S, L, T]) -> Code[E, Cons[A, S], L, T]:
    """Move an argument to the environment. `bind` is `Cons`, or a subclass that names Γ{x : τ}.

    Γ{x : τ} | Δ | Π ▷ C : τ0
    ──────────────────────────────
    Γ | τ·Δ | Π ▷ Grab(x)·C : τ0
    """
    return Code(
        lambda env, spine, local, dump: _At(bind(spine.head, env), spine.tail, local, k, dump)
    )


def push(k: Code[E, Cons[A, S], L, T]) -> Code[E, S, Cons[A, L], T]:
    """Move the top of the local stack to the spine.

    Γ | τ·Δ | Π ▷ C : τ0
    ───────────────────────────
    Γ | Δ | τ·Π ▷ Push·C : τ0
    """
    return Code(
        lambda env, spine, local, dump: _At(env, Cons(local.head, spine), local.tail, k, dump)
    )


def mkcls(body: Code[E, S1, Nil, B], k: Code[E, S, Cons[Closure[S1, B], L], T]) -> Code[E, S, L, T]:
    """Push a closure.

    Γ | Δ0 | ∅ ▷ C0 : τ0    Γ | Δ | (Δ0 → τ0)·Π ▷ C : τ
    ─────────────────────────────────────────────────────
    Γ | Δ | Π ▷ MkCls(C0)·C : τ
    """

    def close(env: E) -> Value[Closure[S1, B]]:
        return Con(Closure(lambda spine, dump: _At(env, spine, NIL, body, dump)))

    return acc(close, k)


def install(
    split: Split[S1, S2, S], k: Code[E, S2, Cons[B, L], T]
) -> Code[E, S, Cons[Closure[S1, B], L], T]:
    """Call a closure on the front of the spine.

    Γ | Δ2 | τ·Π ▷ C : τ0
    ─────────────────────────────────────────
    Γ | Δ1·Δ2 | (Δ1 → τ)·Π ▷ Install·C : τ0
    """

    def step(env: E, spine: S, local: Cons[Closure[S1, B], L], dump: _Dump[T]) -> _State:
        taken, rest = split.divide(spine)
        return local.head.value.enter(taken, _Frame(env, rest, local.tail, k, dump))

    return Code(step)


def if_(
    split: Split[S1, S2, S],
    yes: Code[E, S1, Nil, B],
    no: Code[E, S1, Nil, B],
    k: Code[E, S2, Cons[B, L], T],
) -> Code[E, S, Cons[bool, L], T]:
    """Call one of two codes on the front of the spine.

    Γ | Δ1 | ∅ ▷ C1 : τ    Γ | Δ1 | ∅ ▷ C2 : τ    Γ | Δ2 | τ·Π ▷ C : τ0
    ─────────────────────────────────────────────────────────────────────
    Γ | Δ1·Δ2 | bool·Π ▷ If(C1, C2)·C : τ0
    """

    def step(env: E, spine: S, local: Cons[bool, L], dump: _Dump[T]) -> _State:
        taken, rest = split.divide(spine)
        frame = _Frame(env, rest, local.tail, k, dump)
        return _At(env, taken, NIL, yes if local.head.value else no, frame)

    return Code(step)


def rec(
    bind: Callable[[Value[Closure[S1, B]], E], E1],
    body: Code[E1, S1, Nil, B],
    k: Code[E1, S, L, T],
) -> Code[E, S, L, T]:
    """Bind a closure that has itself in its environment.

    Γ{f : Δ0 → τ0} | Δ0 | ∅ ▷ C0 : τ0    Γ{f : Δ0 → τ0} | Δ | Π ▷ C : τ
    ─────────────────────────────────────────────────────────────────────
    Γ | Δ | Π ▷ Rec(f, C0)·C : τ
    """

    def step(env: E, spine: S, local: L, dump: _Dump[T]) -> _State:
        def enter(arguments: S1, caller: _Dump[B]) -> _State:
            return _At(inner, arguments, NIL, body, caller)

        inner: E1 = bind(Con(Closure(enter)), env)
        return _At(inner, spine, local, k, dump)

    return Code(step)


def respell(view: Callable[[L], L1], k: Code[E, S, L1, T]) -> Code[E, S, L, T]:
    """No instruction: the same code, where a subclass names the local stack or ceases to."""
    return Code(lambda env, spine, local, dump: k.step(env, spine, view(local), dump))


def int_(n: ExactInt, k: Code[E, S, Cons[int, L], T]) -> Code[E, S, L, T]:
    """Const(n)"""
    if type(n) is not int or not MIN_INT <= n <= MAX_INT:
        raise ValueError(f"Const requires an integer of 63 bits, found {n!r}")
    value: Value[int] = Con(n)
    return acc(lambda env: value, k)


def bool_(b: bool, k: Code[E, S, Cons[bool, L], T]) -> Code[E, S, L, T]:
    """Const(b)"""
    return acc(lambda env: Con(b), k)


class _Operator(Generic[B]):
    """`Add` and its like: replace two integers, the left operand on top, by a B."""

    def __init__(self, function: Callable[[int, int], B]) -> None:
        self._function = function

    def __call__(self, k: Code[E, S, Cons[B, L], T]) -> Code[E, S, Cons[int, Cons[int, L]], T]:
        def step(env: E, spine: S, local: Cons[int, Cons[int, L]], dump: _Dump[T]) -> _State:
            value = Con(self._function(local.head.value, local.tail.head.value))
            return _At(env, spine, Cons(value, local.tail.tail), k, dump)

        return Code(step)


add: Final[_Operator[int]] = _Operator(ops.add)
sub: Final[_Operator[int]] = _Operator(ops.sub)
mul: Final[_Operator[int]] = _Operator(ops.mul)
div: Final[_Operator[int]] = _Operator(ops.div)
mod: Final[_Operator[int]] = _Operator(ops.mod)
eq: Final[_Operator[bool]] = _Operator(ops.eq)
ne: Final[_Operator[bool]] = _Operator(ops.ne)
lt: Final[_Operator[bool]] = _Operator(ops.lt)
le: Final[_Operator[bool]] = _Operator(ops.le)
gt: Final[_Operator[bool]] = _Operator(ops.gt)
ge: Final[_Operator[bool]] = _Operator(ops.ge)


# The lists and pairs of `.lam`. As for an operator, the first operand is on top.


@final
class List(Constructed, Generic[A]):
    """The type τ list, and its values."""

    def __init__(self, cell: tuple[Value[A], Value[List[A]]] | None) -> None:
        self.cell = cell

    def parts(self) -> tuple[str, int, Sequence[object]]:
        constructor = EMPTY if self.cell is None else LINK
        return constructor.name, constructor.rank, [field.value for field in self.cell or ()]

    def opened(self, selector: str) -> tuple[Value[A], Value[List[A]]]:
        if self.cell is None:
            raise PrimitiveError("Failure", selector.encode())
        return self.cell


@final
class Pair(Constructed, Generic[A, B]):
    """The type τ1 * τ2, and its values."""

    def __init__(self, first: Value[A], second: Value[B]) -> None:
        self.first, self.second = first, second

    def parts(self) -> tuple[str, int, Sequence[object]]:
        return BOTH.name, BOTH.rank, [self.first.value, self.second.value]


def _local(change: Callable[[L], L1], k: Code[E, S, L1, T]) -> Code[E, S, L, T]:
    return Code(lambda env, spine, local, dump: _At(env, spine, change(local), k, dump))


def nil(k: Code[E, S, Cons[List[A], L], T]) -> Code[E, S, L, T]:
    """Π becomes τ list·Π"""
    return acc(lambda env: Con(List[A](None)), k)


def cons(k: Code[E, S, Cons[List[A], L], T]) -> Code[E, S, Cons[A, Cons[List[A], L]], T]:
    """τ·τ list·Π becomes τ list·Π"""
    return _local(lambda s: Cons(Con(List((s.head, s.tail.head))), s.tail.tail), k)


def null(k: Code[E, S, Cons[bool, L], T]) -> Code[E, S, Cons[List[A], L], T]:
    """τ list·Π becomes bool·Π"""
    return _local(lambda s: Cons(Con(s.head.value.cell is None), s.tail), k)


def head(k: Code[E, S, Cons[A, L], T]) -> Code[E, S, Cons[List[A], L], T]:
    """τ list·Π becomes τ·Π"""
    return _local(lambda s: Cons(s.head.value.opened("head")[0], s.tail), k)


def tail(k: Code[E, S, Cons[List[A], L], T]) -> Code[E, S, Cons[List[A], L], T]:
    """τ list·Π stays τ list·Π"""
    return _local(lambda s: Cons(s.head.value.opened("tail")[1], s.tail), k)


def pair(k: Code[E, S, Cons[Pair[A, B], L], T]) -> Code[E, S, Cons[A, Cons[B, L]], T]:
    """τ1·τ2·Π becomes (τ1 * τ2)·Π"""
    return _local(lambda s: Cons(Con(Pair(s.head, s.tail.head)), s.tail.tail), k)


def fst(k: Code[E, S, Cons[A, L], T]) -> Code[E, S, Cons[Pair[A, B], L], T]:
    """(τ1 * τ2)·Π becomes τ1·Π"""
    return _local(lambda s: Cons(s.head.value.first, s.tail), k)


def snd(k: Code[E, S, Cons[B, L], T]) -> Code[E, S, Cons[Pair[A, B], L], T]:
    """(τ1 * τ2)·Π becomes τ2·Π"""
    return _local(lambda s: Cons(s.head.value.second, s.tail), k)


def run(code: Code[Nil, Nil, Nil, T], *, fuel: int | None = None) -> T:
    """The value of closed code, within `fuel` instructions."""
    halt = _Halt[T]()
    state: _State | None = _At(NIL, NIL, NIL, code, halt)
    steps = 0
    try:
        while state is not None:
            if fuel is not None and (steps := steps + 1) > fuel:
                raise ExhaustedError.of_fuel(fuel)
            state = state.advance()
    except PrimitiveError as raised:
        raise UncaughtError(str(raised)) from None
    return halt.result.value


def main(code: Code[Nil, Nil, Nil, T]) -> None:
    """Run closed code as a script: print its value, or exit as the command would."""
    with exiting():
        print(show_value(run(code)))
