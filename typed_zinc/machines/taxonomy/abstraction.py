"""The compilation of β-reduction, Λs → Λe: the generic abstraction Ag of Fig. 7.

Ag⟦E⟧ρ finds its environment on top of E's arguments, and uses it up. A `Scheme` makes it As, Ac1,
Ac2, Ac3 or a hybrid, and `variants` changes where the environment lies.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import ClassVar, Final, NamedTuple

from typed_zinc.core.errors import UnsupportedError, UsageError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Span, shorten
from typed_zinc.machines.taxonomy import combinators as c
from typed_zinc.machines.taxonomy.layouts import Layout, Structure, layout_of, vector
from typed_zinc.machines.taxonomy.notation import show
from typed_zinc.machines.taxonomy.schemes import Binding, Scheme, Usage, require_room
from typed_zinc.machines.taxonomy.syntax import (
    Block,
    Comb,
    Cond,
    Const,
    Expr,
    Grab,
    Lam,
    Push,
    Rec,
    Seq,
    Shape,
    Var,
    seq,
)

ENVIRONMENT: Final[Shape] = (("e", 1),)
RESULT: Final[Shape] = (("s", 1),)


class At(NamedTuple):
    """What code may assume of the stack when it begins."""

    rho: Layout
    n: int = 0
    """How many arguments are known to be there: the arity of Definition 13."""
    waiting: int = 0
    """How many other values lie between those and the environment."""
    keep: bool = False
    """Whether the code must leave the environment beneath its result."""
    copied: Expr | None = None
    """A λ whose copy of the environment has been made."""

    @property
    def k(self) -> int:
        return self.n + self.waiting

    def plus(self, arguments: int) -> At:
        return At(self.rho, max(self.n + arguments, 0), self.waiting, self.keep)


class Generic:
    """Fig. 7, with the further rules of Sect. 4.1. Only `simplify` brings in pop_se.

    `exact` promises that a closure takes just the arguments that its leading λs bind.
    """

    value: ClassVar[Shape] = RESULT

    def __init__(self, scheme: Scheme, *, simplify: bool = False, exact: bool = False) -> None:
        self.scheme = scheme
        self.exact = exact
        # The variants have no pop_se, and an annotation may name a variable that is not used.
        self._pops = simplify and type(self) is Generic and not scheme.annotations

    @deep
    def compile(self, expr: Expr, given: Sequence[str] = ()) -> Expr:
        """A⟦E⟧ρ, where ρ holds the `given` variables, oldest first."""
        self._usage = Usage(expr, self.scheme, given)
        self._copied = 0
        structure = Structure(self.scheme.in_vector, tuple(self.cells(given)))
        return self.enter(expr, At(layout_of(structure)))

    def code(self, expr: Expr, at: At) -> Expr:
        match expr:
            case Seq(first, second):
                return self.compose(first, second, at)
            case Push("s", Var() as variable):
                return self.fetch(variable, at)
            case Push("s", Const()):
                return self.constant(expr, at)
            case Push("s"):
                return self.closure(expr, at)
            case Lam("s", str(name)):
                return self.function(name, expr, at)
            case Var():
                call = self.apply(c.APP.at(expr.span), at.plus(1))
                return seq(self.fetch(expr, at), call)
            case Comb():
                return seq(self.discard(at), self.apply(expr, at))
            case Cond():
                return self.branch(expr, at)
            case Grab(Push() as operand):
                return self.grab(operand, expr.test is c.GRAB_L, at)
            case _:
                raise UnsupportedError(f"an expression of Λs is required, found {show(expr, 60)}")

    # The rules of the figure.

    def compose(self, first: Expr, second: Expr, at: At) -> Expr:
        if isinstance(second, Comb):
            return seq(self.result(first, at), self.apply(second, at))
        if isinstance(first, Push) and isinstance(first.value, Const):
            return seq(first, c.SWAP_SE, self.code(second, at.plus(1)))
        return seq(c.DUPL_E, self.result(first, at), c.SWAP_SE, self.code(second, at.plus(1)))

    def close(self, code: Expr, span: Span | None, itself: Layout | None) -> Expr:
        """Pair code with the environment. A recursive closure is the newest cell of `itself`."""
        pairing = c.mkrec(itself.link, itself.name) if itself else c.MKCLOS
        return seq(Push("s", code, span=span), pairing)

    def bind(self, body: Expr, rho: Layout, at: At) -> Expr:
        return seq(c.mkbind(rho.link, rho.name), body)

    def fetch(self, variable: Var, at: At) -> Expr:
        return seq(self.expose(at), at.rho.path(variable.name, variable.span))

    def constant(self, push: Push, at: At) -> Expr:
        return seq(self.discard(at), push)

    def apply(self, comb: Comb, at: At) -> Expr:
        """A combinator of Λs, once the environment is out of its way."""
        if comb.primitive:
            return comb
        call = {c.APP.name: c.APPCLOS, c.APP_L.name: c.APPCLOS_L}.get(comb.name, comb).at(comb.span)
        return Block(call, (("s", at.n),), self.value) if at.keep else call

    def branch(self, cond: Cond, at: At) -> Expr:
        yes, no = self.code(cond.yes, at.plus(-1)), self.code(cond.no, at.plus(-1))
        no = seq(c.SWAP_SE, no) if cond.on_mark else no
        return seq(self.uncover(at), Cond(yes, no, cond.on_mark, cond.span))

    def grab(self, operand: Push, again: bool, at: At) -> Expr:
        if isinstance(operand.value, Var | Const):
            return Grab(self.code(operand, at), c.GRAB_ACCESS)
        capture, rho = self.captured(operand, at)
        code = Push("s", self.code(operand.value, At(rho)), span=operand.span)
        return seq(capture, Grab(code, c.grab_e(self.opening(rho), again=again)))

    # Where the environment lies. The variants differ mostly in these.

    def result(self, expr: Expr, at: At) -> Expr:
        """Code for a left operand, which has been handed an environment of its own."""
        return Block(self.code(expr, At(at.rho)), ENVIRONMENT, self.value)

    def enter(self, expr: Expr, at: At) -> Expr:
        """Code that is begun as Ag's is: with an environment on top, which it uses up."""
        return self.code(expr, at)

    def expose(self, at: At) -> Expr | None:
        """Put the environment on top, to be used up."""
        return None

    def discard(self, at: At) -> Expr | None:
        """Take the environment out of the way of the arguments."""
        return c.pop(0)

    def uncover(self, at: At) -> Expr | None:
        """Bring the first argument to the top."""
        return c.store(1)

    def cells(self, names: Iterable[str]) -> list[str]:
        """The cells of the environment that the variables take up."""
        return list(names)

    def share(self, at: At) -> tuple[Expr | None, Layout]:
        """Put the whole environment on top."""
        return self.expose(at), at.rho

    def copy(self, structure: Structure, at: At) -> Expr:
        """Put a new environment on top."""
        return seq(self.expose(at), at.rho.copy(structure))

    # When the environment is copied (Figs. 10 to 12 and 27).

    def closure(self, push: Push, at: At) -> Expr:
        capture, outer = self.captured(push, at)
        body, rho = push.value, outer
        if isinstance(body, Rec):
            rho, body = self.extended(outer, body.name, self.scheme.in_vector), body.body
        code = seq(self.opening(rho), self.enter(body, At(rho, _arity(body))))
        rho.release(outer)
        return seq(capture, self.close(code, push.span, None if rho is outer else rho))

    def captured(self, push: Push, at: At) -> tuple[Expr | None, Layout]:
        if push not in self._usage.free:
            return self.share(at)
        capture, rho = self.copied(vector(self.cells(self._free(push, at))), at)
        return capture, rho if self.scheme.at_opening else rho.seal()

    def opening(self, rho: Layout) -> Expr | None:
        if not self.scheme.at_opening:
            return None
        return rho.copy(vector(reversed(rho.variables(rho.size))))

    def function(self, name: str, function: Lam, at: At) -> Expr:
        binding = self.scheme.annotations.get(name) or Binding(vector, self.scheme.in_vector)
        if function in self._usage.free and at.copied is not function:
            capture, rho = self.copied(self._structure(binding, function, at), at)
            code = self.enter(function, At(rho, at.n, copied=function))
            takes = (*ENVIRONMENT, ("s", at.n))
            return seq(capture, Block(code, takes, self.value) if at.keep else code)
        if self._pops and function not in self._usage.used:
            return seq(c.POP_SE, self.code(function.body, at.plus(-1)))
        rho = self.extended(at.rho, name, binding.in_vector)
        body = self.code(function.body, at.plus(-1)._replace(rho=rho))
        rho.release(at.rho)
        return self.bind(body, rho, at)

    def copied(self, structure: Structure, at: At) -> tuple[Expr, Layout]:
        self.charge(len(structure.items))
        return self.copy(structure, at), layout_of(structure)

    def charge(self, variables: int) -> None:
        self._copied += variables
        require_room(self._copied)

    def extended(self, rho: Layout, name: str, in_vector: bool) -> Layout:
        for cell in self.cells([name]):
            rho = rho.bind(cell, in_vector=in_vector)
        return rho

    def _free(self, expr: Expr, at: At) -> list[str]:
        return sorted(self._usage.free[expr], key=at.rho.level)

    def _structure(self, binding: Binding, function: Lam, at: At) -> Structure:
        free = self._free(function, at)
        if not self.scheme.annotations:
            return vector(self.cells(free))
        assert binding.structure is not None
        structure = binding.structure(free) if callable(binding.structure) else binding.structure
        place = f"the structure {shorten(str(structure), 80)} at λ{function.binder}"
        if missing := set(free).difference(structure):
            raise UsageError(f"{place} must hold {min(missing)}, which is used", function.span)
        if unknown := [name for name in structure if at.rho.scope.get(name) is None]:
            raise UsageError(f"{place} holds {unknown[0]}, which is not in ρ there", function.span)
        return structure


def _arity(expr: Expr) -> int:
    count = 0
    while isinstance(expr, Lam):
        expr, count = expr.body, count + 1
    return count
