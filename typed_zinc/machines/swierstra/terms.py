"""Sect. 2: references and terms, indexed by their context and their type.

`Term[G, A]` is the paper's `Term Γ σ`. A constructor is a subclass that fixes the indices, and a
type that only the subclass mentions is existential. mypy does not refine indices in a `match`
statement, so a case analysis is an object with a method for each constructor: `TermCases`.

`Lam`, `App` and `Var` are the paper's. The other constructors are the rest of `.lam`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, TypeAlias

from typed_zinc import Cons, Fn, Nil
from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.source import Span
from typed_zinc.core.values import MAX_INT, MIN_INT, show_value
from typed_zinc.embedding.exact import ExactInt
from typed_zinc.machines.swierstra.indices import A, B, C, G, X

if TYPE_CHECKING:
    from typed_zinc.machines.swierstra.closed import Closed, Env


ArithSymbol: TypeAlias = Literal["+", "-", "*", "/", "mod"]
CompareSymbol: TypeAlias = Literal["=", "<>", "<", "<=", ">", ">="]


class Ref(ABC, Generic[G, A]):
    """A proof that the context G holds an A."""

    @abstractmethod
    def lookup(self, env: Env[G]) -> Closed[A]:
        """env ! self"""


@dataclass(frozen=True)
class Top(Ref[Cons[A, G], A], Generic[G, A]):
    """Top : Ref (Cons σ Γ) σ"""

    def lookup(self, env: Env[Cons[A, G]]) -> Closed[A]:
        return env.split()[0]


@dataclass(frozen=True)
class Pop(Ref[Cons[B, G], A], Generic[G, A, B]):
    """Pop : Ref Γ σ → Ref (Cons τ Γ) σ"""

    ref: Ref[G, A]

    def lookup(self, env: Env[Cons[B, G]]) -> Closed[A]:
        return self.ref.lookup(env.split()[1])


class Origin(NamedTuple):
    """The source of a term that was read from a program, and the names in scope there."""

    term: t.Term
    names: Chain[str] | None


@dataclass(frozen=True, eq=False)
class Term(ABC, Generic[G, A]):
    """A term of type A whose free variables have the types in G."""

    origin: Origin | None = field(default=None, kw_only=True, repr=False)

    @property
    def span(self) -> Span | None:
        return None if self.origin is None else self.origin.term.span

    @abstractmethod
    def match(self, cases: TermCases[G, A, X]) -> X:
        """Call the method of `cases` that stands for this constructor."""

    def canonical(self) -> Canonical[G, A] | None:
        """isVal, with its proof."""
        return None


class Canonical(Term[G, A]):
    """A term that is a value in any environment. Its type says which constructor it is.

    Of the three projections, mypy allows only the one that the constructor defines. The others
    are reached by a program that runs with no type check, which is then stuck.
    """

    def match(self, cases: TermCases[G, A, X]) -> X:
        return cases.canonical(self)

    def canonical(self) -> Canonical[G, A]:
        return self

    def function(self: Canonical[G, Fn[B, C]]) -> Term[Cons[B, G], C]:
        raise self._stuck("a function")

    def integer(self: Canonical[G, int]) -> int:
        raise self._stuck("an int")

    def boolean(self: Canonical[G, bool]) -> bool:
        raise self._stuck("a bool")

    def _stuck(self, required: str) -> StuckError:
        return StuckError(f"{required} is required here, found {self}", self.span)


@dataclass(frozen=True, eq=False)
class Lam(Canonical[G, Fn[A, B]]):
    """Lam : Term (Cons σ Γ) τ → Term Γ (σ ⇒ τ)"""

    body: Term[Cons[A, G], B]

    def function(self) -> Term[Cons[A, G], B]:
        return self.body

    def __str__(self) -> str:
        return "<fun>"


@dataclass(frozen=True, eq=False)
class App(Term[G, B], Generic[G, A, B]):
    """App : Term Γ (σ ⇒ τ) → Term Γ σ → Term Γ τ"""

    function: Term[G, Fn[A, B]]
    argument: Term[G, A]

    def match(self, cases: TermCases[G, B, X]) -> X:
        return cases.app(self.function, self.argument)


@dataclass(frozen=True, eq=False)
class Var(Term[G, A]):
    """Var : Ref Γ σ → Term Γ σ"""

    ref: Ref[G, A]

    def match(self, cases: TermCases[G, A, X]) -> X:
        return cases.var(self.ref)


@dataclass(frozen=True, eq=False, init=False)
class Int(Canonical[G, int]):
    """Int : int → Term Γ int"""

    value: int

    def __init__(self, value: ExactInt, *, origin: Origin | None = None) -> None:
        if type(value) is not int or not MIN_INT <= value <= MAX_INT:
            raise ValueError(f"Int requires an integer of 63 bits, found {value!r}")
        vars(self).update(value=value, origin=origin)

    def integer(self) -> int:
        return self.value

    def __str__(self) -> str:
        return show_value(self.value)


@dataclass(frozen=True, eq=False)
class Bool(Canonical[G, bool]):
    """Bool : bool → Term Γ bool"""

    value: bool

    def boolean(self) -> bool:
        return self.value

    def __str__(self) -> str:
        return show_value(self.value)


@dataclass(frozen=True, eq=False)
class Prim(Term[G, A]):
    """An operator of `.lam` on two integers. The right operand is evaluated first."""

    symbol: str
    left: Term[G, int]
    right: Term[G, int]

    def match(self, cases: TermCases[G, A, X]) -> X:
        return cases.prim(self)

    @abstractmethod
    def result(self, left: int, right: int) -> Canonical[Nil, A]:
        """The constant that the operator gives."""


@dataclass(frozen=True, eq=False)
class Arith(Prim[G, int]):
    """Arith : symbol → Term Γ int → Term Γ int → Term Γ int"""

    symbol: ArithSymbol

    def result(self, left: int, right: int) -> Canonical[Nil, int]:
        value = OPERATORS[self.symbol].function(left, right)
        assert isinstance(value, int)
        return Int(value, origin=self.origin)


@dataclass(frozen=True, eq=False)
class Compare(Prim[G, bool]):
    """Compare : symbol → Term Γ int → Term Γ int → Term Γ bool"""

    symbol: CompareSymbol

    def result(self, left: int, right: int) -> Canonical[Nil, bool]:
        return Bool(bool(OPERATORS[self.symbol].function(left, right)), origin=self.origin)


@dataclass(frozen=True, eq=False)
class If(Term[G, A]):
    """If : Term Γ bool → Term Γ σ → Term Γ σ → Term Γ σ"""

    condition: Term[G, bool]
    yes: Term[G, A]
    no: Term[G, A]

    def match(self, cases: TermCases[G, A, X]) -> X:
        return cases.if_(self.condition, self.yes, self.no)


@dataclass(frozen=True, eq=False)
class Let(Term[G, B], Generic[G, A, B]):
    """Let : Term Γ σ → Term (Cons σ Γ) τ → Term Γ τ"""

    value: Term[G, A]
    body: Term[Cons[A, G], B]

    def match(self, cases: TermCases[G, B, X]) -> X:
        return cases.let(self.value, self.body)


@dataclass(frozen=True, eq=False)
class Fix(Term[G, A]):
    """Fix : Term (Cons σ Γ) σ → Term Γ σ, whose variable stands for the whole term."""

    body: Term[Cons[A, G], A]

    def match(self, cases: TermCases[G, A, X]) -> X:
        return cases.fix(self)


class TermCases(ABC, Generic[G, A, X]):
    """A function from `Term[G, A]` to X, by cases. A method must do for every B."""

    __slots__ = ()

    @abstractmethod
    def canonical(self, term: Canonical[G, A]) -> X: ...

    @abstractmethod
    def var(self, i: Ref[G, A]) -> X: ...

    @abstractmethod
    def app(self, f: Term[G, Fn[B, A]], x: Term[G, B]) -> X: ...

    @abstractmethod
    def prim(self, term: Prim[G, A]) -> X: ...

    @abstractmethod
    def if_(self, condition: Term[G, bool], yes: Term[G, A], no: Term[G, A]) -> X: ...

    @abstractmethod
    def let(self, value: Term[G, B], body: Term[Cons[B, G], A]) -> X: ...

    @abstractmethod
    def fix(self, term: Fix[G, A]) -> X: ...
