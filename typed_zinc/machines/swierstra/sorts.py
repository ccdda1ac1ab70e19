"""Sect. 2: the indexed families, which mention each other. Their constructors are in `terms` and
`closed`.

`Term[G, A]` is the paper's `Term Γ σ`. A constructor is a subclass that fixes the indices, and a
type that only the subclass mentions is existential. mypy does not refine indices in a `match`
statement, so a case analysis is an object with a method for each constructor: `TermCases`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, Generic, NamedTuple

from typed_zinc import Cons, Fn, Nil
from typed_zinc.core import terms as t
from typed_zinc.core.blocks import Block
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import StuckError
from typed_zinc.core.predefined import BOTH
from typed_zinc.core.source import Span
from typed_zinc.core.values import show_value
from typed_zinc.machines.swierstra.indices import A, B, C, G, H, List, Pair, X


class Ref(ABC, Generic[G, A]):
    """A proof that the context G holds an A."""

    @abstractmethod
    def lookup(self, env: Env[G]) -> Closed[A]:
        """env ! self"""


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

    Of the projections, mypy allows only the one that the constructor defines. The others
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

    def cell(self: Canonical[G, List[B]]) -> tuple[Term[G, B], Term[G, List[B]]] | None:
        raise self._stuck("a list")

    def components(self: Canonical[G, Pair[B, C]]) -> tuple[Term[G, B], Term[G, C]]:
        raise self._stuck("a pair")

    @abstractmethod
    def printed(self) -> object:
        """The value for `show_value`. The fields of a `Block` are terms, yet to be evaluated."""

    def __str__(self) -> str:
        value = self.printed()
        if isinstance(value, Block) and value.fields:
            return "(…, …)" if value.constructor is BOTH else "… :: …"
        return show_value(value)

    def _stuck(self, required: str) -> StuckError:
        return StuckError(f"{required} is required here, found {self}", self.span)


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
class Select(Term[G, B], Generic[G, A, B]):
    """A predefined name of `.lam` that takes a list or a pair apart."""

    subject: Term[G, A]

    def match(self, cases: TermCases[G, B, X]) -> X:
        return cases.select(self)

    @abstractmethod
    def result(self, value: Value[A]) -> Closed[B]:
        """What it gives for the subject's value."""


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
    def select(self, term: Select[G, B, A]) -> X: ...

    @abstractmethod
    def if_(self, condition: Term[G, bool], yes: Term[G, A], no: Term[G, A]) -> X: ...

    @abstractmethod
    def let(self, value: Term[G, B], body: Term[Cons[B, G], A]) -> X: ...

    @abstractmethod
    def fix(self, term: Term[G, A], body: Term[Cons[A, G], A]) -> X: ...


class Env(Generic[G]):
    """A closed term for each type in G."""

    __slots__ = ("entries",)
    entries: Chain[object] | None
    """The same closed terms without their indices, to display and to reach from afar."""

    def split(self: Env[Cons[A, H]]) -> tuple[Closed[A], Env[H]]:
        raise StuckError("a variable is required to be bound, and the environment is empty")


class Closed(ABC, Generic[A]):
    """A term of type A with no free variables."""

    __slots__ = ()

    @abstractmethod
    def match(self, cases: ClosedCases[A, X]) -> X:
        """Call the method of `cases` that stands for this constructor."""


class ClosedCases(ABC, Generic[A, X]):
    """A function from `Closed[A]` to X, by cases."""

    __slots__ = ()

    @abstractmethod
    def closure(self, term: Term[G, A], env: Env[G]) -> X: ...

    @abstractmethod
    def framed(self, head: Closed[B], frame: Frame[B, A]) -> X: ...


class Value(ABC, Generic[A]):
    """The result of evaluation. `str` prints it as `run` does, but evaluates no field."""

    __slots__ = ()

    @abstractmethod
    def closed(self) -> Closed[A]:
        """The value as a closed term."""

    @abstractmethod
    def apply(self: Value[Fn[B, C]], argument: Closed[B]) -> Closed[C]:
        """The function's body, closed over its environment and the argument."""

    @abstractmethod
    def integer(self: Value[int]) -> int: ...

    @abstractmethod
    def boolean(self: Value[bool]) -> bool: ...

    @abstractmethod
    def cell(self: Value[List[B]]) -> tuple[Closed[B], Closed[List[B]]] | None:
        """The head and the tail, unless the list is empty."""

    @abstractmethod
    def components(self: Value[Pair[B, C]]) -> tuple[Closed[B], Closed[C]]: ...

    @abstractmethod
    def printed(self) -> object:
        """The value for `show_value`. The fields of a `Block` are closed terms."""


class Frame(ABC, Generic[A, B]):
    """A closed term of type B that waits for a value of type A."""

    __slots__ = ()
    rule: ClassVar[str]

    @abstractmethod
    def contract(self, value: Value[A]) -> Closed[B]:
        """What the frame reduces to, with the value in its hole."""
