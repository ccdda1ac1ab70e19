"""The type `exn`, and the instructions that raise and handle its values."""

from __future__ import annotations

from typing import Generic, final

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import UncaughtError
from typed_zinc.core.source import shorten
from typed_zinc.core.values import PrimitiveError, show_value
from typed_zinc.embedding.data import Constructor, Data
from typed_zinc.embedding.gadts import NIL, At, Code, Con, Cons, Mark, Nil, Ret, SpineStk, State
from typed_zinc.embedding.indices import A, B, D, E, L, T


class Exn(Data):
    """An exception. Every module may add constructors."""


def _rank(name: str) -> int:
    return STANDARD_EXCEPTIONS[name].rank


class Failure(Constructor[Exn, Cons[bytes, Nil]], rank=_rank("Failure")): ...


class InvalidArgument(
    Constructor[Exn, Cons[bytes, Nil]], name="Invalid_argument", rank=_rank("Invalid_argument")
): ...


class EndOfFile(Constructor[Exn, Nil], name="End_of_file", rank=_rank("End_of_file")): ...


class DivisionByZero(
    Constructor[Exn, Nil], name="Division_by_zero", rank=_rank("Division_by_zero")
): ...


class MatchFailure(
    Constructor[Exn, Cons[bytes, Cons[int, Cons[int, Nil]]]],
    name="Match_failure",
    rank=_rank("Match_failure"),
): ...


STANDARD = {c.name: c for c in (Failure, InvalidArgument, EndOfFile, DivisionByZero, MatchFailure)}


def exception_of(error: PrimitiveError) -> Exn:
    match error.name, error.fields:
        case Failure.name, (bytes(text),):
            return Failure(Cons(Con(text), NIL)).seal()
        case InvalidArgument.name, (bytes(text),):
            return InvalidArgument(Cons(Con(text), NIL)).seal()
        case EndOfFile.name, ():
            return EndOfFile(NIL).seal()
        case DivisionByZero.name, ():
            return DivisionByZero(NIL).seal()
        case MatchFailure.name, (bytes(file), int(line), int(column)):
            return MatchFailure(Cons(Con(file), Cons(Con(line), Cons(Con(column), NIL)))).seal()
    raise ValueError(f"a primitive may raise a standard exception, and raised {error}")


class EscapedError(UncaughtError):
    """An exception that left its run. A run that started that one may catch it."""

    def __init__(self, exn: Exn) -> None:
        super().__init__(shorten(show_value(exn), 1000))
        self.exn = exn


@final
class Trap(Ret[A, B, D, E, L]):
    """A frame of the dump that can also take an exception."""

    __slots__ = ("handler",)
    handler: Code[E, Cons[Exn, L], B]

    def catch(self, exn: Exn) -> State:
        return At(self.handler, self.env, Cons(Con(exn), self.local), self.spine, self.dump)


def throw(exn: Exn, dump: object) -> State:
    """Unwind the dump to its innermost trap. Each frame's own parts fit, whatever lay above it."""
    while isinstance(dump, Ret):
        if isinstance(dump, Trap):
            return dump.catch(exn)
        dump = dump.dump
    raise EscapedError(exn)


@final
class Try(Code[E, L, B], Generic[E, L, A, B]):
    def __init__(
        self, block: Code[E, Nil, A], handler: Code[E, Cons[Exn, L], B], k: Code[E, Cons[A, L], B]
    ) -> None:
        self.block = block
        self.handler = handler
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[B, D], dump: D) -> State:
        trap = Trap(self.k, env, local, spine, dump)
        trap.handler = self.handler
        empty: Mark[A, B, D] = Mark()
        return At(self.block, env, NIL, empty, trap)


def try_(
    c: Code[E, Nil, A], handler: Code[E, Cons[Exn, L], B], k: Code[E, Cons[A, L], B]
) -> Code[E, L, B]:
    """`reduce`, but an exception from the block goes to the handler.

    Γ | ∅ ▷ C₀ : α    Γ | exn·Π ▷ H : β    Γ | α·Π ▷ C : β        (E, L, Try(C₀, H)·C, S, D)
    ──────────────────────────────────────────────────────          ⟶ (E, ∅, C₀, ∅,
                  Γ | Π ▷ Try(C₀, H)·C : β                             (E, L, C or H, S)·D)
    """
    return Try(c, handler, k)


@final
class Raise(Code[E, Cons[Exn, L], T]):
    def step(self, env: E, local: Cons[Exn, L], spine: SpineStk[T, D], dump: D) -> State:
        return throw(local.head.value, dump)


def raise_() -> Code[E, Cons[Exn, L], T]:
    """Pass the top value to the innermost handler.

    ─────────────────────        (E, v·L, Raise, S, …·(E₀, L₀, C₀ or H, S₀)·D)
    Γ | exn·Π ▷ Raise : τ          ⟶ (E₀, v·L₀, H, S₀, D)
    """
    return Raise()
