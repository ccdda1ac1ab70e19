"""Sect. 2: the constructors of references and terms.

`Lam`, `App` and `Var` are the paper's. The others are the rest of `.lam`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias

from typed_zinc import Cons, Fn, Nil
from typed_zinc.core.blocks import Block
from typed_zinc.core.predefined import BOTH, EMPTY, LINK
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.values import MAX_INT, MIN_INT, Function, PrimitiveError
from typed_zinc.embedding.exact import ExactInt
from typed_zinc.machines.swierstra.closed import Closure, Empty
from typed_zinc.machines.swierstra.indices import A, B, G, List, Pair, X
from typed_zinc.machines.swierstra.sorts import (
    Canonical,
    Closed,
    Env,
    Origin,
    Prim,
    Ref,
    Select,
    Term,
    TermCases,
    Value,
)

ArithSymbol: TypeAlias = Literal["+", "-", "*", "/", "mod"]
CompareSymbol: TypeAlias = Literal["=", "<>", "<", "<=", ">", ">="]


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


@dataclass(frozen=True, eq=False)
class Lam(Canonical[G, Fn[A, B]]):
    """Lam : Term (Cons σ Γ) τ → Term Γ (σ ⇒ τ)"""

    body: Term[Cons[A, G], B]

    def function(self) -> Term[Cons[A, G], B]:
        return self.body

    def printed(self) -> object:
        return Function()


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

    def printed(self) -> object:
        return self.value


@dataclass(frozen=True, eq=False)
class Bool(Canonical[G, bool]):
    """Bool : bool → Term Γ bool"""

    value: bool

    def boolean(self) -> bool:
        return self.value

    def printed(self) -> object:
        return self.value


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
        return cases.fix(self, self.body)


# Lists and pairs. A constructor is a value at once, and its fields wait until they are selected.


@dataclass(frozen=True, eq=False)
class MkNil(Canonical[G, List[A]]):
    """MkNil : Term Γ (List σ)"""

    def cell(self) -> tuple[Term[G, A], Term[G, List[A]]] | None:
        return None

    def printed(self) -> object:
        return Block(EMPTY, ())


@dataclass(frozen=True, eq=False)
class MkCons(Canonical[G, List[A]]):
    """MkCons : Term Γ σ → Term Γ (List σ) → Term Γ (List σ)"""

    head: Term[G, A]
    tail: Term[G, List[A]]

    def cell(self) -> tuple[Term[G, A], Term[G, List[A]]]:
        return self.head, self.tail

    def printed(self) -> object:
        return Block(LINK, self.cell())


@dataclass(frozen=True, eq=False)
class MkPair(Canonical[G, Pair[A, B]]):
    """MkPair : Term Γ σ → Term Γ τ → Term Γ (Pair σ τ)"""

    first: Term[G, A]
    second: Term[G, B]

    def components(self) -> tuple[Term[G, A], Term[G, B]]:
        return self.first, self.second

    def printed(self) -> object:
        return Block(BOTH, self.components())


class Null(Select[G, List[A], bool]):
    """Null : Term Γ (List σ) → Term Γ bool"""

    def result(self, value: Value[List[A]]) -> Closed[bool]:
        return Closure(Bool(value.cell() is None, origin=self.origin), Empty())


class Head(Select[G, List[A], A]):
    """Head : Term Γ (List σ) → Term Γ σ"""

    def result(self, value: Value[List[A]]) -> Closed[A]:
        return _opened(value, b"head")[0]


class Tail(Select[G, List[A], List[A]]):
    """Tail : Term Γ (List σ) → Term Γ (List σ)"""

    def result(self, value: Value[List[A]]) -> Closed[List[A]]:
        return _opened(value, b"tail")[1]


class Fst(Select[G, Pair[A, B], A]):
    """Fst : Term Γ (Pair σ τ) → Term Γ σ"""

    def result(self, value: Value[Pair[A, B]]) -> Closed[A]:
        return value.components()[0]


class Snd(Select[G, Pair[A, B], B]):
    """Snd : Term Γ (Pair σ τ) → Term Γ τ"""

    def result(self, value: Value[Pair[A, B]]) -> Closed[B]:
        return value.components()[1]


def _opened(value: Value[List[A]], selector: bytes) -> tuple[Closed[A], Closed[List[A]]]:
    if (cell := value.cell()) is None:
        raise PrimitiveError("Failure", selector)
    return cell
