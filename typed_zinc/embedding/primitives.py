"""`Prim(f)`: a Python function as an instruction, typed by its annotations.

`arities.py` states the rule for each number of operands.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Generic, Protocol, final

from typed_zinc.core.annotations import AnnotationError, Signature, breach, is_float, promoted
from typed_zinc.core.errors import StuckError
from typed_zinc.embedding.boundary import held
from typed_zinc.embedding.gadts import At, Code, Fn, SpineStk, State
from typed_zinc.embedding.indices import A, D, E, L, R, T
from typed_zinc.embedding.kinds import Kind, Known, Shape
from typed_zinc.embedding.meter import MODE


@final
class Prim(Code[E, L, T], Generic[E, L, T, R, A]):
    def __init__(self, operation: Operation[A], apply: Callable[[L], R], k: Code[E, R, T]) -> None:
        self.operation = operation
        self.apply = apply
        self.k = k

    def step(self, env: E, local: L, spine: SpineStk[T, D], dump: D) -> State:
        return At(self.k, env, self.apply(local), spine, dump)

    def label(self) -> str:
        return f"Prim({self.operation.signature.name})"

    def _known(self) -> Known:
        return self.operation.known


class Operation(Generic[R]):
    """What `primitive` gives. It is a class and not a `Callable`, or mypy would infer the operands'
    types from the place of use, and there let a `bool` stand for an `int`."""

    def __init__(self, function: Callable[..., R], signature: Signature) -> None:
        self.function = function
        self.signature = signature
        standard = str(getattr(function, "__module__", "")).startswith("typed_zinc.core.")
        self.f: Callable[..., R] = function if standard else self._call

    @cached_property
    def known(self) -> Known:
        for hint in (*self.signature.operands, self.signature.result):
            list(hint.parts())  # All of it may be needed.
        operands = Shape(tuple(map(Kind.of, self.signature.operands)))
        return Known(operands, pushes=Kind.of(self.signature.result))

    def _call(self, *operands: object) -> R:
        if MODE.get().checked and self._intricate:
            return self._examined(operands)
        result = self.function(*operands)
        if type(result) is int and self._gives_float:
            return promoted(result, self.signature.result)
        return result

    @cached_property
    def _gives_float(self) -> bool:
        try:
            return is_float(self.signature.result)
        except AnnotationError:  # Only a checked run needs to read every annotation.
            return False

    @cached_property
    def _intricate(self) -> bool:
        """Whether the annotations say more than the guard of the step can see."""
        hints = *self.signature.operands, self.signature.result
        return any(member.args or member.keys for hint in hints for member in hint.members)

    @cached_property
    def _calls_back(self) -> bool:
        return any(hint.seen_as(Fn) for hint in self.signature.operands)

    def _examined(self, operands: tuple[object, ...]) -> R:
        signature = self.signature
        given = map(held, operands, signature.operands) if self._calls_back else operands
        try:
            result = self.function(*given)
        except (TypeError, AttributeError, ValueError, LookupError) as error:
            # An operand was only glanced at. If it is to blame, say so.
            for operand, hint in zip(operands, signature.operands, strict=True):
                if found := breach(operand, hint):
                    message = f"Prim({signature.name}) requires {hint}, and was given {found}"
                    raise StuckError(message) from error
            raise
        if type(result) is signature.result.origin and not signature.result.args:
            return result
        if id(result) in map(id, operands):  # It did not come from Python.
            return promoted(result, signature.result, inside=False)
        if found := breach(result, signature.result):
            message = f"Prim({signature.name}) must push {signature.result}, and gave {found}"
            raise StuckError(message)
        return promoted(result, signature.result)


class Partial(Protocol):
    @property
    def keywords(self) -> object: ...


class Cached(Protocol):
    def cache_clear(self) -> None: ...


@final
class Untyped:
    """mypy knows nothing of the parameters of a `partial` or of a cached function, and would take
    it for a primitive of any arity. Declare it as a `Callable` first."""
