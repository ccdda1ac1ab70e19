"""The type `exn`, and the instructions that raise and handle its values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Generic, final

from typed_zinc.core.datatypes import STANDARD_EXCEPTIONS
from typed_zinc.core.errors import StuckError, UncaughtError
from typed_zinc.core.source import shorten
from typed_zinc.core.values import PrimitiveError, Scalar, show_stack, show_value
from typed_zinc.embedding.constructors import Constructor, Data, declaration_of
from typed_zinc.embedding.gadts import NIL, At, Code, Con, Cons, Mark, Nil, Ret, SpineStk, State
from typed_zinc.embedding.indices import A, B, D, E, L, T
from typed_zinc.embedding.kinds import Shape
from typed_zinc.embedding.needs import cells, fits, with_floats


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


class ThrownError(PrimitiveError):
    """What `thrown` gives: an exception of the machine, on its way out of a primitive."""

    def __init__(self, exn: Exn) -> None:
        name, _, fields = exn.parts()
        super().__init__(name, *[field for field in fields if isinstance(field, Scalar)])
        self.exn = exn

    def __str__(self) -> str:
        return show_value(self.exn)


def _exception(constructor: object, fields: Sequence[object]) -> Exn:
    declaration = declaration_of(constructor)
    stack: object = NIL
    for field in reversed(fields):
        stack = Cons(Con(field), stack)
    stack = with_floats(stack, cells(declaration.fields)[0])
    required = declaration.making.local or Shape()
    build: Callable[..., object] = declaration.cls
    if fits(required, stack) and isinstance(built := build(stack), Constructor):
        if isinstance(exn := built.datatype(built), Exn):
            return exn
        raise StuckError(f"a constructor of Exn is required, found {declaration.cls.name}")
    words = "·".join([kind.word for kind in required.cells]) or "no field"
    raise StuckError(f"{declaration.cls.name} requires {words}, found {show_stack(fields)}")


if TYPE_CHECKING:  # As for `access`, there is one overload for each number of fields.
    from typed_zinc_access import thrown as thrown
else:

    def thrown(constructor, /, *fields):
        """What a primitive raises, for `Try` to catch: `raise thrown(Failure, b"no")`."""
        return ThrownError(_exception(constructor, fields))


def exception_of(error: PrimitiveError) -> Exn:
    if isinstance(error, ThrownError):
        return error.exn
    if error.name not in STANDARD:
        raise StuckError(f"a primitive raised {error}, which is not a standard exception")
    return _exception(STANDARD[error.name], error.fields)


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
