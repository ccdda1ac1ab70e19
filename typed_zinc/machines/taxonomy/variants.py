"""The six abstractions of Sect. 4.5, each as its differences from the one it is derived from.

A docstring shows a merged stack, top at the right, before and after the code for an expression:
e is the environment, or y… when it is unfolded; x… are the arguments, and v is the result; w… are
values that wait for later code.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from typed_zinc.core.source import Span
from typed_zinc.machines.taxonomy import combinators as c
from typed_zinc.machines.taxonomy.abstraction import At, Generic
from typed_zinc.machines.taxonomy.layouts import Layout, Structure, gather, spread, vector
from typed_zinc.machines.taxonomy.operators import operator
from typed_zinc.machines.taxonomy.syntax import (
    Block,
    Comb,
    Cond,
    Expr,
    Label,
    Push,
    Rec,
    Shape,
    Var,
    seq,
)


class SwapLess(Generic):
    """Fig. 13, Ag_s⟦E⟧ = swap_n ∘ Ag⟦E⟧:  e x… ⟶ v"""

    def compose(self, first: Expr, second: Expr, at: At) -> Expr:
        return seq(c.dupl(at.k), self.result(first, at), self.code(second, at.plus(1)))

    def bind(self, body: Expr, rho: Layout, at: At) -> Expr:
        return seq(self.uncover(at), c.mkbind_under(rho.link, rho.name, at.plus(-1).k), body)

    def enter(self, expr: Expr, at: At) -> Expr:
        return seq(c.store(at.n), self.code(expr, at))

    def expose(self, at: At) -> Expr | None:
        return c.swap(at.k)

    def discard(self, at: At) -> Expr | None:
        return c.pop(at.k)

    def uncover(self, at: At) -> Expr | None:
        return None if at.n else c.store(1)


class DuplLess(Generic):
    """Fig. 14, Ag_d⟦E⟧ = copy_n ∘ Ag⟦E⟧:  x… e ⟶ e v

    The environment waits beneath the arguments of a call, so their number must be known. Where a
    closure's arity is not `exact`, its code gives the environment up before its last call.
    """

    def compose(self, first: Expr, second: Expr, at: At) -> Expr:
        return seq(
            self.code(first, At(at.rho, keep=True)), c.SWAP_SE, self.code(second, at.plus(1))
        )

    def bind(self, body: Expr, rho: Layout, at: At) -> Expr:
        return seq(c.mkbind(rho.link, rho.name), body, c.brkbind(rho.link, 1) if at.keep else None)

    def enter(self, expr: Expr, at: At) -> Expr:
        return self.kept(expr, at, c.pop(1))

    def expose(self, at: At) -> Expr | None:
        return c.copy(at.n) if at.keep else None

    def discard(self, at: At) -> Expr | None:
        return c.store(at.n) if at.keep else c.pop(0)

    def kept(self, expr: Expr, at: At, removal: Expr | None) -> Expr:
        """The body of a closure, and then the removal of its environment."""
        return seq(self.code(expr, at._replace(keep=self.exact)), removal if self.exact else None)

    def branch(self, cond: Cond, at: At) -> Expr:
        code = super().branch(cond, at)
        return Block(code, *self.frame(at)) if at.keep else code

    def frame(self, at: At) -> tuple[Shape, Shape]:
        """What code that keeps its environment takes and gives."""
        return (("e", 1), ("s", at.n)), (("s", 1), ("e", 1))


class DuplSwapLess(SwapLess, DuplLess):
    """Fig. 16, Ag_ds⟦E⟧ = dupl_k ∘ Ag⟦E⟧:  e w… x… ⟶ e w… v"""

    def compose(self, first: Expr, second: Expr, at: At) -> Expr:
        return seq(self.code(first, At(at.rho, 0, at.k, keep=True)), self.code(second, at.plus(1)))

    def bind(self, body: Expr, rho: Layout, at: At) -> Expr:
        unbind = c.brkbind(rho.link, at.waiting + 1) if at.keep else None
        return seq(super().bind(body, rho, at), unbind)

    def enter(self, expr: Expr, at: At) -> Expr:
        return seq(c.store(at.n), self.kept(expr, at, c.pop(1)))

    def expose(self, at: At) -> Expr | None:
        return c.dupl(at.k) if at.keep else c.swap(at.k)

    def discard(self, at: At) -> Expr | None:
        return None if at.keep else c.pop(at.k)

    def frame(self, at: At) -> tuple[Shape, Shape]:
        return (("s", at.k), ("e", 1)), (("s", at.waiting + 1), ("e", 1))


class _Unfolded(Generic):
    """What the mkbind-less variants share: an environment is a vector only inside a closure."""

    def depth(self, level: int, at: At) -> int:
        """How many values lie above a variable."""
        return level

    def leave(self, at: At) -> Expr | None:
        """Remove the unfolded environment from beneath the vector that was made from it."""
        return c.flushe(0, at.rho.size)

    def fold(self, levels: Iterable[int], structure: Structure, at: At) -> Expr:
        reads = [c.read(above + self.depth(level, at)) for above, level in enumerate(levels)]
        return seq(Comb(f"Copy{structure}", seq(*reads, gather(structure))), self.leave(at))

    def copy(self, structure: Structure, at: At) -> Expr:
        return self.fold([at.rho.level(name) for name in structure][::-1], structure, at)

    def share(self, at: At) -> tuple[Expr | None, Layout]:
        self.charge(m := at.rho.size)
        return self.fold(reversed(range(m)), vector(at.rho.variables(m)[::-1]), at), at.rho

    def opening(self, rho: Layout) -> Expr | None:
        return None  # To unfold an environment is to copy it.

    def pscl(self, ranks: Iterable[int]) -> Comb:
        paths = [c.access("vector", rank) for rank in ranks]
        return Comb(f"pscl_{len(paths)}", spread(paths))


class BindLess(_Unfolded):
    """Fig. 15, Ag_b⟦E⟧ = push_e () ∘ mkbind^m ∘ Ag⟦E⟧:  x… y… ⟶ v, with the oldest y on top"""

    def compose(self, first: Expr, second: Expr, at: At) -> Expr:
        m = at.rho.size
        result = Block(self.code(first, At(at.rho)), (("s", m),), self.value)
        return seq(c.dupls(m), result, c.swaps(m), self.code(second, at.plus(1)))

    def bind(self, body: Expr, rho: Layout, at: At) -> Expr:
        return seq(Label((rho.name,), at.rho.size), body)

    def fetch(self, variable: Var, at: At) -> Expr:
        return c.flsh(at.rho.level(variable.name), at.rho.size).at(variable.span)

    def enter(self, expr: Expr, at: At) -> Expr:
        label = Label(tuple(at.rho.variables(at.rho.size)[::-1]))
        return seq(self.pscl(range(at.rho.size)), label, self.code(expr, at))

    def discard(self, at: At) -> Expr | None:
        return c.flushs(0, at.rho.size)

    def uncover(self, at: At) -> Expr | None:
        return c.stores(1, at.rho.size)


class DuplSwapBindLess(_Unfolded, DuplSwapLess):
    """Fig. 17, Ag_dsb:  y… w… x… ⟶ y… w… v, with the newest y on top"""

    def bind(self, body: Expr, rho: Layout, at: At) -> Expr:
        unbind = c.flushs(at.waiting + 1, 1) if at.keep else None
        return seq(self.uncover(at), Label((rho.name,)), c.stores(at.plus(-1).k, 1), body, unbind)

    def fetch(self, variable: Var, at: At) -> Expr:
        read = c.read(self.depth(at.rho.level(variable.name), at)).at(variable.span)
        return seq(read, self.discard(at.plus(1)))

    def enter(self, expr: Expr, at: At) -> Expr:
        m = at.rho.size
        body = self.kept(expr, at, c.flushs(1, m))
        label = Label(tuple(at.rho.variables(m)))
        return seq(self.pscl(reversed(range(m))), label, self.lift(at.n, m), body)

    def discard(self, at: At) -> Expr | None:
        return None if at.keep else c.flushs(at.k, at.rho.size)

    def uncover(self, at: At) -> Expr | None:
        return None if at.n else self.lift(1, at.rho.size)

    def lift(self, n: int, m: int) -> Expr | None:
        """stores_n,0 moves nothing, but it stops a function whose arguments may be missing."""
        return c.stores(n, m) if m or not self.exact else None

    def depth(self, level: int, at: At) -> int:
        return at.k + at.rho.size - 1 - level

    def leave(self, at: At) -> Expr | None:
        return None if at.keep else c.flushe(at.k, at.rho.size)

    def frame(self, at: At) -> tuple[Shape, Shape]:
        return (("s", at.k + at.rho.size),), (("s", at.waiting + 1 + at.rho.size),)


class ClosLess(Generic):
    """Fig. 18, Ag_m: as Ag, but a value is two entries, an environment and code or a constant."""

    value = (("s", 1), ("e", 1))

    def compose(self, first: Expr, second: Expr, at: At) -> Expr:
        if isinstance(second, Comb):
            return super().compose(first, second, at)
        return seq(c.DUPL_E, self.result(first, at), c.SWAPCLOS, self.code(second, at.plus(1)))

    def close(self, code: Expr, span: Span | None, itself: Layout | None) -> Expr:
        if itself is not None:
            code = seq(c.DUPL_E, Push("s", Var("g")), c.SWAPCLOS, self._binding(itself), code)
        return Push("s", Rec("g", code) if itself else code, True, span)

    def bind(self, body: Expr, rho: Layout, at: At) -> Expr:
        return seq(self._binding(rho), body)

    def fetch(self, variable: Var, at: At) -> Expr:
        code, environment = (at.rho.path(x, variable.span) for x in self.cells([variable.name]))
        return seq(c.DUPL_E, environment, c.STOE, c.SWAP_EE, code)

    def constant(self, push: Push, at: At) -> Expr:
        return push

    def apply(self, comb: Comb, at: At) -> Expr:
        if comb.primitive:
            return operator(comb.primitive, comb.span, paired=True)
        return c.APP_PAIRS.at(comb.span) if comb.name == c.APP_L.name else comb

    def uncover(self, at: At) -> Expr | None:
        return c.TESTCLOS

    def cells(self, names: Iterable[str]) -> list[str]:
        distinct = [name.replace(".", "..") for name in names]  # A term may have its own `x.e`.
        return [cell for name in distinct for cell in (name, f"{name}.e")]

    def _binding(self, rho: Layout) -> Expr:
        code = rho.previous
        assert code is not None
        return seq(c.mkbind(code.link, code.name), c.mkbind_e(rho.link, rho.name))


VARIANTS: Final[dict[str, type[Generic]]] = {
    "s": SwapLess,
    "d": DuplLess,
    "b": BindLess,
    "ds": DuplSwapLess,
    "dsb": DuplSwapBindLess,
    "m": ClosLess,
}
