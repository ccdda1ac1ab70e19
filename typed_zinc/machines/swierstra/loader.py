"""From a program to the indexed terms.

A program's types are known only when it is read, so mypy cannot follow them: this is the one
place where the indices are `Any`. Type inference vouches for them instead.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Final, get_args

from typed_zinc import Nil
from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import IllTypedError, StuckError
from typed_zinc.core.machine import Cell
from typed_zinc.core.predefined import Operation
from typed_zinc.core.primitives import SYMBOLS
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.source import shorten
from typed_zinc.core.values import Function
from typed_zinc.machines.forcing import Forcing
from typed_zinc.machines.language import lam_term
from typed_zinc.machines.swierstra import terms as s
from typed_zinc.machines.swierstra.closed import Closure, Empty
from typed_zinc.machines.swierstra.display import Display
from typed_zinc.machines.swierstra.evaluation import Evaluation, State
from typed_zinc.machines.swierstra.sorts import Closed, Env, Origin, Ref, Term, Value
from typed_zinc.program import Program

_NEAR: Final[list[Ref[Any, Any]]] = [s.Top()]
while len(_NEAR) < 8:
    _NEAR.append(s.Pop(_NEAR[-1]))

_OPERATIONS: Final[dict[str, Callable[..., Term[Any, Any]]]] = {
    "nil": s.MkNil,
    "cons": s.MkCons,
    "null": s.Null,
    "head": s.Head,
    "tail": s.Tail,
    "pair": s.MkPair,
    "fst": s.Fst,
    "snd": s.Snd,
}


@dataclass(frozen=True)
class _Far(Ref[Any, Any]):
    """Pop (… (Pop Top)), without a visit to each entry on the way."""

    index: int

    def lookup(self, env: Env[Any]) -> Any:
        assert env.entries is not None
        return env.entries[self.index]


@dataclass(frozen=True)
class _Unbound(Ref[Any, Any]):
    """With no type check, a variable with no binder stops only the run that needs it."""

    name: str

    def lookup(self, env: Env[Any]) -> Any:
        raise StuckError(f"unbound variable {shorten(self.name, 60)}")


class Loaded(Evaluation[Any]):
    """A program's term, simply typed; or as it was written, if it may run without a type. An
    evaluator `start`s on it, and then on each field of the result that is printed."""

    def __init__(self, program: Program, start: Callable[[Closed[Any]], State[Any]]) -> None:
        term, typed = lam_term(program), False
        with suppress(IllTypedError):  # `lam_term` has raised it already, if it is to be raised.
            term, typed = program.specialised, True
        super().__init__(start(Closure(index(term), Empty())))
        if typed:
            self.display = Display(lambda term: program.types[term])
        self._start = start
        self._forcing = Forcing()
        self._whole: Value[Any] | None = None

    def arrive(self, rule: str, value: Value[Any]) -> str:
        self._whole = self._whole or value
        if isinstance(field := self._forcing.give(value.printed()), Closed):
            self.state = self._start(field)
            return "Print"
        self.result = self._forcing.text()
        return rule

    def show_result(self) -> Cell | None:
        if self._whole is None or not isinstance(self._forcing.value, Function):
            return None
        return self.display.cell(self._whole.closed())


@deep
def index(term: t.Term) -> Term[Nil, Any]:
    """Replace names by references."""
    depths: Scope[int] = Scope()

    def under(name: str, body: t.Term, names: Chain[str] | None) -> Term[Any, Any]:
        names = Chain(name, names)
        depths.bind(name, names.depth)
        indexed = visit(body, names)
        depths.unbind(name)
        return indexed

    def reference(name: str, names: Chain[str] | None) -> Ref[Any, Any]:
        depth = depths.get(name)
        if names is None or depth is None:
            return _Unbound(name)
        distance = names.depth - depth
        return _NEAR[distance] if distance < len(_NEAR) else _Far(distance)

    def visit(term: t.Term, names: Chain[str] | None) -> Term[Any, Any]:
        origin = Origin(term, names)
        match term:
            case t.Var(name):
                return s.Var(reference(name, names), origin=origin)
            case t.Lit(bool() as truth):
                return s.Bool(truth, origin=origin)
            case t.Lit(int() as number):
                return s.Int(number, origin=origin)
            case t.Lam(param, body):
                return s.Lam(under(param, body, names), origin=origin)
            case t.App(function, argument):
                return s.App(visit(function, names), visit(argument, names), origin=origin)
            case t.Prim(primitive, (left, right)) if primitive in SYMBOLS:
                symbol: Any = SYMBOLS[primitive]
                operator = s.Arith if symbol in get_args(s.ArithSymbol) else s.Compare
                return operator(symbol, visit(left, names), visit(right, names), origin=origin)
            case t.Prim(Operation(name=name), args):
                return _OPERATIONS[name](*[visit(arg, names) for arg in args], origin=origin)
            case t.If(condition, yes, no):
                test = visit(condition, names)
                return s.If(test, visit(yes, names), visit(no, names), origin=origin)
            case t.Let(name, value, body):
                return s.Let(visit(value, names), under(name, body, names), origin=origin)
            case t.LetRec(name, value, body):
                knot = s.Fix(under(name, value, names), origin=Origin(value, names))
                return s.Let(knot, under(name, body, names), origin=origin)
            case _:
                raise t.beyond_lam(term)

    return visit(term, None)
