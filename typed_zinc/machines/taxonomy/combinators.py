"""Every combinator, defined by λs and pushes.

`define(name, [x, e], x, e)` reads λs x. λe e. push_s x ∘ push_e e. An indexed combinator that
does nothing, such as store_0, is `None`, which `seq` leaves out.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Final, Literal, NamedTuple, TypeAlias

from typed_zinc.core.source import Span
from typed_zinc.machines.taxonomy.syntax import (
    MARK,
    Comb,
    Component,
    Cond,
    Const,
    Data,
    Expr,
    Grab,
    Lam,
    Push,
    Rec,
    Shape,
    Var,
    seq,
)
from typed_zinc.machines.taxonomy.values import append, pair, select


class Slot(NamedTuple):
    """A variable of a definition: bound by a λ of its component, and pushed back to the same."""

    component: Component
    name: str | tuple[str, str]
    entries: int = 1
    moves: bool = False


def define(name: str, takes: Sequence[Slot], *body: Slot | Expr | None) -> Comb:
    code = seq(*[_pushed(part) if isinstance(part, Slot) else part for part in body])
    for slot in reversed(takes):
        if slot.entries:
            code = Lam(slot.component, slot.name, code, slot.entries, None, slot.moves)
    return Comb(name, code)


def _pushed(slot: Slot) -> Push | None:
    return Push(slot.component, Var(str(slot.name))) if slot.entries else None


def _many(letter: str, n: int, component: Component = "s") -> Slot:
    return Slot(component, letter if n == 1 else f"{letter}1…{letter}{n}", n, moves=True)


def _slots(shape: Shape) -> list[Slot]:
    return [_many("xyz"[i], n, component) for i, (component, n) in enumerate(shape)]


x, y, f = Slot("s", "x"), Slot("s", "y"), Slot("s", "f")
e, d, k = Slot("e", "e"), Slot("e", "d"), Slot("k", "k")
link: Final = Slot("e", ("e", "x"))
X, Y, F, E, G = map(Var, "xyfeg")
_indexed: Final = lru_cache(maxsize=512)

# Control (Sects. 3 and 6.1)

PUSH_MARK: Final = Push("s", Const(MARK))
APP: Final = define("app", [x], X)
APP_L: Final = define("app_L", [x, y], x, Y)

_GRAB_VALUE: Final = define("grab_s", [x], Cond(Push("s", X), X, on_mark=True))
_GRAB_CODE: Final = define("grab_s", [x], Cond(Push("s", X, closure=True), X, on_mark=True))


def _regrab(name: str, takes: Sequence[Slot], call: Expr) -> Comb:
    again = Rec("g", Cond(Push("s", G), call, on_mark=True))
    return define(name, takes, Cond(Push("s", again, closure=True), call, on_mark=True))


GRAB_L: Final = _regrab("grab_sL", [x], X)


def grab(value: Expr, span: Span | None = None, *, again: bool = False) -> Grab:
    """grab_s E, or grab_sL E, whose result tests for a mark again whenever it is entered."""
    test = GRAB_L if again else _GRAB_VALUE if isinstance(value, Var | Const) else _GRAB_CODE
    return Grab(Push("s", value, False, span), test)


# Environments (Sects. 4.1 to 4.3)

EMPTY: Final = Push("e", Const(None))
DUPL_E: Final = define("dupl_e", [e], e, e)
SWAP_SE: Final = define("swap_se", [x, e], x, e)
POP_SE: Final = define("pop_se", [e, x], e)
MKCLOS: Final = define("mkclos", [x, e], Push("s", seq(Push("e", E), X), closure=True))
APPCLOS: Final = Comb("appclos", APP.definition)
APPCLOS_L: Final = Comb("appclos_L", APP_L.definition)
FST: Final = define("fst", [link], e)
SND: Final = define("snd", [link], x)
ETOS: Final = define("etos", [e], Push("s", E))
STOE: Final = define("stoe", [x], Push("e", X))

GRAB_ACCESS: Final = Comb("grab_e'", _GRAB_VALUE.definition)

Link: TypeAlias = Literal["list", "vector", "local"]
"""How a value joins an environment. A local vector begins with the environment that it extends."""


def _extended(how: Link, value: Expr, name: str | None) -> Push:
    if how == "list":
        return Push("e", pair(E, value, name))
    return Push("e", append(E if how == "vector" else append(Const(None), E, None), value, name))


def _named(stem: str, how: Link) -> str:
    return f"{stem}_local" if how == "local" else stem


@_indexed
def mkbind(how: Link, name: str | None) -> Comb:
    return define(_named("mkbind", how), [e, x], _extended(how, X, name))


@_indexed
def mkrec(how: Link, name: str) -> Comb:
    """mkclos, for code that finds its own closure as the newest binding."""
    closure = Rec("g", seq(_extended(how, G, name), X))
    return define("mkrec", [x, e], Push("s", closure, closure=True))


@_indexed
def power(comb: Comb, n: int) -> Expr | None:
    """comb ∘ … ∘ comb, in halves that are shared."""
    return None if n == 0 else comb if n == 1 else seq(power(comb, n // 2), power(comb, n - n // 2))


@_indexed
def access(how: Link, i: int) -> Comb:
    if how == "list":
        return Comb(f"access_{i}", seq(power(FST, i), SND))
    return define(f"access_{i}", [e], Push("s", select(E, i)))


@_indexed
def outer(how: Link, n: int) -> Comb:
    """Pass over `n` bindings, to the environment that they extend."""
    if how == "list":
        return FST if n == 1 else Comb(f"fst^{n}", seq(power(FST, n)))
    return define("getglobal", [e], Push("e", select(E, n)))


def grab_e(opening: Expr | None, *, again: bool) -> Comb:
    """The test of grab_e F. A closure of F begins with `opening`, which a direct call skips."""
    if again:
        return _regrab("grab_eL", [f, e], seq(Push("e", E), opening, F))
    close = Push("s", seq(Push("e", E), opening, F), closure=True)
    return define("grab_e", [f, e], Cond(close, seq(Push("e", E), F), on_mark=True))


# The family of Sect. 4.5. The environment lies above or beneath n arguments, or is m values.


@_indexed
def swap(n: int) -> Comb | None:
    return define(f"swap_{n}", [xs := _many("x", n), e], xs, e) if n else None


@_indexed
def store(n: int) -> Comb | None:
    return define(f"store_{n}", [e, xs := _many("x", n)], e, xs) if n else None


@_indexed
def dupl(n: int) -> Comb:
    return define(f"dupl_{n}", [xs := _many("x", n), e], e, xs, e)


@_indexed
def copy(n: int) -> Comb:
    return define(f"copy_{n}", [e, xs := _many("x", n)], e, xs, e)


@_indexed
def pop(n: int) -> Comb:
    xs = _many("x", n)
    return define(f"pop_{n}", [xs, e], xs) if n else define("pop_e", [e], _NOTHING)


_NOTHING: Final = Push("s", Data("nothing", lambda _: [], ()))
"""Pushes no entries: the body of a combinator that only takes."""


@_indexed
def mkbind_under(how: Link, name: str, n: int) -> Comb:
    xs = _many("x", n)
    return define(f"{_named('mkbind', how)}_{n}", [y, xs, e], _extended(how, Y, name), xs)


@_indexed
def brkbind(how: Link, n: int) -> Comb:
    name, ys = f"{_named('brkbind', how)}_{n}", _many("y", n)
    if how == "local":
        return define(name, [ys, e], Push("e", select(E, 1)), ys)
    return define(name, [ys, link], e, ys)


@_indexed
def dupls(m: int) -> Comb | None:
    return define(f"dupls_0,{m}", [ys := _many("y", m)], ys, ys) if m else None


@_indexed
def swaps(m: int) -> Comb | None:
    return define(f"swaps_1,{m}", [x, ys := _many("y", m)], x, ys) if m else None


@_indexed
def stores(n: int, m: int) -> Comb | None:
    xs, ys = _many("x", n), _many("y", m)
    return define(f"stores_{n},{m}", [ys, xs], ys, xs) if n else None


@_indexed
def flushs(n: int, m: int) -> Comb | None:
    xs, ys = _many("x", n), _many("y", m)
    return define(f"flushs_{n},{m}", [xs, ys], xs if n else _NOTHING) if m else None


@_indexed
def flushe(n: int, m: int) -> Comb | None:
    """flushs, beneath an environment."""
    xs, ys = _many("x", n), _many("y", m)
    return define(f"flushe_{n},{m}", [e, xs, ys], xs, e) if m else None


@_indexed
def read(n: int) -> Comb:
    xs, variable = _many("x", n), _many("y", 1)
    return define(f"read_{n}", [xs, variable], variable, xs, Push("s", Data("{}", _copied, (Y,))))


def _copied(parts: list[object]) -> object:
    """The value of an entry that is being moved, without its label."""
    return parts[0][0][1] if isinstance(parts[0], list) else parts[0]


@_indexed
def flsh(i: int, m: int) -> Comb:
    return define(f"flsh_{i},{m}", [_many("y", i), x, _many("z", m - 1 - i)], x)


SWAP_EE: Final = define("swap_ee", [d, e], d, e)
SWAPCLOS: Final = define("swapclos", [x, d, e], d, x, e)
TESTCLOS: Final = define("testclos", [e, x, d], e, x)
APP_PAIRS: Final = define("app_L", [x, d, y, e], d, x, e, Y)


@_indexed
def mkbind_e(how: Link, name: str) -> Comb:
    return define("mkbind_e", [e, Slot("e", "x")], _extended(how, X, name))


# Transfers (Sect. 5.1)


def _letters(shape: Shape) -> str:
    return "".join(component + (str(n) if n > 1 else "") for component, n in shape if n)


@_indexed
def rts(gives: Shape) -> Comb:
    """rts_s, and its like for code that leaves more than one entry."""
    slots = _slots(gives)
    return define(f"rts_{_letters(gives)}", [*slots, k], *reversed(slots), Var("k"))


@_indexed
def swap_k(takes: Shape) -> Comb | None:
    """swap_ke, and its like: put the return address beneath what the code takes."""
    slots, letters = _slots(takes), _letters(takes)
    return define(f"swap_k{letters}", [k, *slots], k, *reversed(slots)) if letters else None
