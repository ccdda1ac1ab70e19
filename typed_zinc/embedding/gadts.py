"""Values, spine stacks and dump stacks as GADTs: Choi and Park's Fig. 5.

mypy does not refine indices in a `match`. So each constructor is a subclass that fixes its
parent's indices, each case analysis is a method, and an existential is a parameter of the subclass
alone. The paper's ∀δ is the generic method `Code.step`.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from types import GenericAlias
from typing import ClassVar, Final, Generic, Protocol, Self, final

from typed_zinc.core.annotations import remember
from typed_zinc.core.source import Span, shorten
from typed_zinc.core.values import Function
from typed_zinc.embedding.indices import A, B, D, E, L, R, T
from typed_zinc.embedding.kinds import Known, Needs
from typed_zinc.embedding.meter import MODE, Mode
from typed_zinc.embedding.origin import CallSite, call_site

# Environments and local stacks: nested pairs that end in unit.


@final
class Nil:
    """∅"""

    __slots__ = ()


NIL: Final = Nil()


class Cons(Generic[A, R]):
    """v·rest, where v : A"""

    __slots__ = ("head", "tail")

    def __init__(self, head: Value[A], tail: R) -> None:
        self.head = head
        self.tail = tail

    def __class_getitem__(cls, indices: object) -> GenericAlias:
        """In constant time. `Generic` would hash the whole stack."""
        return GenericAlias(cls, indices)


def contents(stack: object) -> Iterator[object]:
    """The Python values of an environment, a local stack or a spine, the top first."""
    while isinstance(stack, Cons | Arg):
        yield stack.head.value
        stack = stack.tail


# Code and states.


class Instruction:
    """What is left of `Code` when its indices are forgotten."""

    origin: Span | CallSite | None
    _needs: Needs | None = None
    """What its annotations require, once a checked run has read them."""
    guard: Guard | None = None
    """`step` as beartype wrapped it, once a checked run has come here."""

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        remember(cls)

    def __new__(cls, *_operands: object, **_named: object) -> Self:
        self = super().__new__(cls)
        object.__setattr__(self, "origin", call_site())  # It may be a frozen dataclass.
        return self

    def label(self) -> str:
        """The name of the instruction in messages and traces."""
        return type(self).__name__

    def _known(self) -> Known | None:
        """What this instance knows, beyond the annotations of its class, for a checked run."""
        return None

    def __repr__(self) -> str:
        """The labels along the code, as far as each instruction keeps its successor in `k`."""
        labels: list[str] = []
        code: object = self
        while isinstance(code, Instruction) and len(labels) < 40:
            labels.append(code.label())
            code = getattr(code, "k", None)
        return shorten(" · ".join(labels), 120)


class Code(Instruction, Generic[E, L, T]):
    """Code C with E | L ▷ C : T. An instruction is a subclass, and holds the code after it."""

    @abstractmethod
    def step(self, env: E, local: L, spine: SpineStk[T, D], dump: D) -> State | None:
        """The next state, or None when the machine halts."""


class Guard(Protocol):
    def __call__(
        self, code: Code[E, L, T], env: E, local: L, spine: SpineStk[T, D], dump: D, /
    ) -> State | None: ...


class State:
    """A state (E, L, C, S, D) whose five parts fit each other, at types that it hides."""

    __slots__ = ("code", "dump", "env", "local", "spine")
    code: Instruction
    env: object
    local: object
    spine: object
    dump: object

    @abstractmethod
    def advance(self) -> State | None: ...

    @abstractmethod
    def advance_under(self, guard: Guard) -> State | None: ...


@final
class At(State, Generic[E, L, T, D]):
    """The one constructor of states. A step returns one to a loop, so Python's stack stays flat."""

    __slots__ = ()

    def __init__(
        self, code: Code[E, L, T], env: E, local: L, spine: SpineStk[T, D], dump: D
    ) -> None:
        self.code: Code[E, L, T] = code
        self.env: E = env
        self.local: L = local
        self.spine: SpineStk[T, D] = spine
        self.dump: D = dump

    def advance(self) -> State | None:
        return self.code.step(self.env, self.local, self.spine, self.dump)

    def advance_under(self, guard: Guard) -> State | None:
        return guard(self.code, self.env, self.local, self.spine, self.dump)


# V(σ)


class Value(Generic[A]):
    """A value of type A."""

    __slots__ = ()

    @property
    @abstractmethod
    def value(self) -> A:
        """The value as Python sees it."""


@final
class Con(Value[A]):
    """Con : A → V(A). The paper's only constants are integers."""

    __slots__ = ("value",)
    value: A

    def __init__(self, value: A) -> None:
        self.value = value


class Fn(Function, Generic[A, B]):
    """The arrow A → B. Its instances are closures, which Python may call."""

    __slots__ = ("mode",)
    mode: Mode
    driver: ClassVar[Driver]
    """Runs the machine for a call from Python. `running.py` puts it here."""

    @abstractmethod
    def enter(self, spine: SpineStk[Fn[A, B], D], dump: D) -> State: ...

    def __call__(self, argument: A, /) -> B:
        return Fn.driver(self, argument)


class Driver(Protocol):
    def __call__(self, function: Fn[A, B], argument: A, /) -> B: ...


@final
class Cls(Value[Fn[A, B]], Fn[A, B], Generic[A, B, E]):
    """Cls : ∀ε. (code, ε) → V(α → β)"""

    __slots__ = ("code", "env")

    def __init__(self, code: Code[E, Nil, Fn[A, B]], env: E) -> None:
        self.code = code
        self.env = env
        self.mode = MODE.get()

    @property
    def value(self) -> Fn[A, B]:
        return self

    def enter(self, spine: SpineStk[Fn[A, B], D], dump: D) -> State:
        return At(self.code, self.env, NIL, spine, dump)


# SpineStk(σ, δ)


class Abstraction(Code[E, Nil, Fn[A, B]]):
    """Code that begins with `Grab`, as the spine sees it."""

    k: Code[Cons[A, E], Nil, B]


class SpineStk(Generic[T, D]):
    """The arguments for code of type T, over a dump of type D."""

    __slots__ = ()

    @abstractmethod
    def receive(self, value: Value[T], dump: D) -> State | None:
        """The case analysis of `Return`."""

    def supply(
        self: SpineStk[Fn[A, B], D], code: Abstraction[E, A, B], env: E, dump: D
    ) -> State | None:
        """The case analysis of `Grab`. With no argument to take, it returns a closure."""
        return self.receive(Cls(code, env), dump)


@final
class Arg(SpineStk[Fn[A, B], D]):
    """Arg : (V(α), SpineStk(β, δ)) → SpineStk(α → β, δ)"""

    __slots__ = ("head", "tail")

    def __init__(self, head: Value[A], tail: SpineStk[B, D]) -> None:
        self.head = head
        self.tail = tail

    def receive(self, value: Value[Fn[A, B]], dump: D) -> State:
        return value.value.enter(self, dump)

    def supply(self, code: Abstraction[E, A, B], env: E, dump: D) -> State:
        return At(code.k, Cons(self.head, env), NIL, self.tail, dump)


@final
class Mark(SpineStk[T, "DumpStk[T, R, D]"]):
    """Nil : SpineStk(α, DumpStk(α, β, δ)). The empty spine is what shows that D is a dump."""

    __slots__ = ()

    def receive(self, value: Value[T], dump: DumpStk[T, R, D]) -> State | None:
        return dump.resume(value)


# DumpStk(σ, σ', δ)


class DumpStk(Generic[A, B, D]):
    """Waits for an A, to go on with code of type B over a dump of type D."""

    __slots__ = ()

    @abstractmethod
    def resume(self, value: Value[A]) -> State | None: ...


class Ret(DumpStk[A, B, D], Generic[A, B, D, E, L]):
    """Ret : ∀ε ι. (code, ε, ι, SpineStk(β, δ), δ) → DumpStk(α, β, δ)"""

    __slots__ = ("code", "dump", "env", "local", "spine")

    def __init__(
        self, code: Code[E, Cons[A, L], B], env: E, local: L, spine: SpineStk[B, D], dump: D
    ) -> None:
        self.code = code
        self.env = env
        self.local = local
        self.spine = spine
        self.dump = dump

    def resume(self, value: Value[A]) -> State:
        return At(self.code, self.env, Cons(value, self.local), self.spine, self.dump)


@final
class Halt(DumpStk[A, Nil, Nil]):
    """Nil : DumpStk(α, unit, unit). It keeps the result, which the paper's `Halt` discards."""

    __slots__ = ("result",)
    result: Value[A]

    def resume(self, value: Value[A]) -> None:
        self.result = value
