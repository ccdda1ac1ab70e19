"""Random well-typed terms, generated from their types."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from typing import Final

from hypothesis import strategies as st

from typed_zinc.core import terms as t
from typed_zinc.core.predefined import LIST, OPERATIONS, PAIR
from typed_zinc.core.primitives import OPERATORS
from typed_zinc.core.types import BOOL, INT, TCon, Type, arrow
from typed_zinc.core.values import MAX_INT
from typed_zinc.frontend.lam import with_predefined
from typed_zinc.testing.choices import Maker

_NAMES: Final = ("x", "y", "f", "z")
"""Few, so that terms bind the same name again and again."""

_NUMBERS: Final = (0, 1, 2, 3, 4, 5, 7, 10, -1, -7, MAX_INT)

_Env = Mapping[str, Type | None]
"""None hides a name that is in scope but must not be used."""


class TermMaker(Maker):
    annotated = False
    data = False

    def type(self, depth: int = 2) -> Type:
        kind = self.choose((8 if self.data else 5) if depth else 3)
        if kind > 4:
            first = self.type(depth - 1)
            return PAIR.of(first, self.type(depth - 1)) if kind == 5 else LIST.of(first)
        if kind < 3:
            return BOOL if kind == 2 and self.extended else INT
        return arrow(self.type(depth - 1), self.type(depth - 1))

    def term(self, type_: Type, env: _Env, size: int) -> t.Term:
        forms = [self.simple, self.call, self.introduce, self.apply, self.call, self.apply]
        if self.extended:
            forms += [self.conditional, self.let, self.introduce, self.loop, self.polymorphic]
        if self.data:
            forms += [self.project, self.unlink, self.unlink]
        return self.part(lambda: self.pick(forms if size > 0 else forms[:1])(type_, env, size - 1))

    def simple(self, type_: Type, env: _Env, size: int) -> t.Term:
        names = [name for name, found in env.items() if found is type_]
        if name := self.pick([None, *names, *names]):
            return t.Var(name)
        if type_ is INT:
            return t.Lit(self.pick(_NUMBERS))
        return t.Lit(self.pick([False, True])) if type_ is BOOL else self.introduce(type_, env, 0)

    def introduce(self, type_: Type, env: _Env, size: int) -> t.Term:
        match type_:
            case TCon("->", (argument, result)):
                name = self.pick(_NAMES)
                return self.lam(name, argument, self.term(result, {**env, name: argument}, size))
            case TCon(PAIR.name, (first, second)):
                fields = self.term(first, env, size // 2), self.term(second, env, size // 2)
                return self.operation("pair", *fields)
            case TCon(LIST.name, (element,)):
                if not self.choose(4 if size > 0 else 2):
                    return self.operation("nil")
                fields = self.term(element, env, size // 2), self.term(type_, env, size // 2)
                return self.operation("cons", *fields)
        symbols = (
            ["<", "=", "<>", "<=", ">", ">="] if type_ is BOOL else ["+", "-", "*", "/", "mod"]
        )
        symbol = self.pick(symbols) if self.extended else "+"
        left = self.term(INT, env, size // 2)
        if symbol in ("/", "mod"):
            return t.Prim(OPERATORS[symbol], (left, t.Lit(self.pick(_NUMBERS[1:]))))
        return t.Prim(OPERATORS[symbol], (left, self.term(INT, env, size // 2)))

    def operation(self, name: str, *args: t.Term) -> t.Term:
        """A predefined name, at times passed as a function before it is applied."""
        if not args or self.annotated or self.choose(5) < 4:
            return t.Prim(OPERATIONS[name], args)
        function = t.App(t.Lam("f", t.Var("f")), with_predefined(t.Var(name)))
        return reduce(t.App, args, function)

    def project(self, type_: Type, env: _Env, size: int) -> t.Term:
        name, other = self.pick(["fst", "snd"]), self.type(1)
        pair = PAIR.of(type_, other) if name == "fst" else PAIR.of(other, type_)
        return self.operation(name, self.term(pair, env, size))

    def unlink(self, type_: Type, env: _Env, size: int) -> t.Term:
        """let l = … in if null l then … else let x = head l; y = tail l in …"""
        element, (x, y) = self.pick([type_, self.type(1)]), self.pick([("x", "y"), ("f", "z")])
        whole = self.pick([self.introduce, self.term])(LIST.of(element), env, size // 3 + 1)
        empty = self.term(type_, env, size // 3)
        body = self.term(type_, {**env, x: element, y: LIST.of(element)}, size // 3)
        null, head, tail = [self.operation(name, t.Var("l")) for name in ("null", "head", "tail")]
        at_once = element is type_ and self.choose(2)
        return t.Let(
            "l", whole, t.If(null, empty, head if at_once else t.Let(x, head, t.Let(y, tail, body)))
        )

    def lam(self, name: str, type_: Type, body: t.Term) -> t.Lam:
        return t.Lam(name, body, type_ if self.annotated else None)

    def apply(self, type_: Type, env: _Env, size: int) -> t.Term:
        argument = self.type()
        function = self.pick([self.introduce, self.term])(
            arrow(argument, type_), env, size * 2 // 3
        )
        return t.App(function, self.term(argument, env, size // 3))

    def call(self, type_: Type, env: _Env, size: int) -> t.Term:
        """A variable applied to as many arguments as give the type."""
        calls = []
        for name, found in env.items():
            arguments: list[Type] = []
            while isinstance(found, TCon) and found.name == "->":
                arguments, found = [*arguments, found.args[0]], found.args[1]
                if found is type_:
                    calls.append((name, arguments))
        if not calls:
            return self.apply(type_, env, size)
        name, arguments = self.pick(calls)
        term: t.Term = t.Var(name)
        for argument in arguments:
            term = t.App(term, self.term(argument, env, size // len(arguments)))
        return term

    def conditional(self, type_: Type, env: _Env, size: int) -> t.Term:
        test, yes = self.term(BOOL, env, size // 3), self.term(type_, env, size // 3)
        return t.If(test, yes, self.term(type_, env, size // 3))

    def let(self, type_: Type, env: _Env, size: int) -> t.Term:
        name, bound = self.pick(_NAMES), self.type()
        value = self.term(bound, env, size // 3)
        return t.Let(name, value, self.term(type_, {**env, name: bound}, size * 2 // 3))

    def loop(self, type_: Type, env: _Env, size: int) -> t.Term:
        """let rec f n = if n <= 0 then … else let x = f (n - 1) in … in f 3"""
        function, result = self.pick(_NAMES), self.pick(_NAMES)
        inner = {**env, function: None, "n": INT}
        again = t.App(t.Var(function), t.Prim(OPERATORS["-"], (t.Var("n"), t.Lit(1))))
        done = t.Prim(OPERATORS["<="], (t.Var("n"), t.Lit(0)))
        base = self.term(type_, inner, size // 3)
        step = t.Let(result, again, self.term(type_, {**inner, result: type_}, size // 3))
        body = self.lam("n", INT, t.If(done, base, again if self.choose(2) else step))
        return t.LetRec(function, body, t.App(t.Var(function), t.Lit(self.choose(4))))

    def polymorphic(self, type_: Type, env: _Env, size: int) -> t.Term:
        r"""let k = \x y. x in k … (k … …), at two types"""
        if self.annotated:
            return self.let(type_, env, size)
        name = self.pick(_NAMES)
        a, b, c = [
            self.term(of, {**env, name: None}, size // 3) for of in (type_, self.type(), INT)
        ]
        body = t.App(t.App(t.Var(name), a), t.App(t.App(t.Var(name), b), c))
        return t.Let(name, t.Lam("x", t.Lam("y", t.Var("x"))), body)


@st.composite
def terms(
    draw: st.DrawFn,
    type_: Type | None = INT,
    *,
    size: int = 24,
    extended: bool = True,
    annotated: bool = False,
    data: bool = False,
) -> t.Term:
    """Closed `.lam` terms of a ground type (or, for None, of any), which reuse names, and which
    end without an exception by value and by name.

    Unless `extended`, they keep to the calculus of Choi and Park: variables, λ, application,
    integers and `+`. If `annotated`, every binder has its type and no definition is polymorphic.
    With `data` they also use lists and pairs.
    """
    maker = TermMaker.drawing(draw, extended=extended)
    maker.annotated, maker.data = annotated, data
    return maker.term(type_ or maker.type(), {}, size)
