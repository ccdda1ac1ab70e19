"""The derivation with the longest spines, which the paper leaves as an open problem.

A spine type is a simple type in which some arrows are *cut*: `[a, b] → [c] → d` is
`a -> b -> c -> d`, cut after `b`. Fig. 1 forces a cut in one case only. An application under the
empty spine gives its function no further argument, so the function's first arrow is cut there.
A term is under the empty spine if it is the program, an argument, an operand, a condition or a
definition, or else if it is the body of an abstraction whose own arrow is cut.

These are Horn clauses, so they have a least solution. Its cuts are in every derivation of the
same simple typing, and so are its uses of (closure): no derivation builds fewer closures.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.predefined import Builder, Operation, Selector
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.core.types import TCon, Type, ground
from typed_zinc.machines.environment import Env
from typed_zinc.machines.language import lam_term
from typed_zinc.machines.spine.derivation import Derivation, Judgement, Rule
from typed_zinc.machines.spine.types import Arrow, Data, SpineType, Types, closure_type
from typed_zinc.program import Program


def derivation_of(program: Program) -> Derivation:
    """Refuses a program that is not `.lam` or has no type, whatever its `typecheck` says."""
    lam_term(program)
    return infer(program.specialised, program.types)


@deep
def infer(term: t.Term, types: Mapping[t.Term, TCon]) -> Derivation:
    """The least derivation of ∅ | ∅ ▷ term : τ, given the simple type of every node."""
    cuts = _Cuts(types)
    cuts.collect(term, _Shape(types[term]), _EMPTY)
    cuts.solve()
    return cuts.derive(term, None, None, cuts.type(term))


class _Shape:
    """An occurrence of a simple type. Occurrences that must be cut alike are merged."""

    __slots__ = ("cut", "link", "parts", "simple")

    def __init__(self, simple: TCon) -> None:
        self.simple = simple
        self.link: _Shape | None = None
        self.parts: tuple[_Shape, ...] | None = None
        self.cut = False

    def root(self) -> _Shape:
        shape = self
        while (parent := shape.link) is not None:
            shape.link, shape = parent.link or parent, parent
        return shape

    def split(self) -> tuple[_Shape, ...]:
        """An arrow's argument and result, or what a list or a pair holds. They are made on demand,
        since types can be large."""
        root = self.root()
        if root.parts is None:
            root.parts = tuple([_Shape(ground(arg)) for arg in root.simple.args])
        return root.parts

    def merge(self, other: _Shape) -> None:
        left, right = self.root(), other.root()
        if left is not right:
            left.link = right
            if left.parts and right.parts:
                for mine, theirs in zip(left.parts, right.parts, strict=True):
                    mine.merge(theirs)
            right.parts = right.parts or left.parts


def _operate(operation: Operation, operands: list[_Shape], result: _Shape) -> None:
    """What goes into a list or a pair is cut as what comes out."""
    data = result if isinstance(operation, Builder) else operands[0]
    constructor = operation.constructor
    known: dict[Type, _Shape] = dict(zip(constructor.datatype.params, data.split(), strict=True))
    fields = [known.get(field, data) for field in constructor.fields]
    if isinstance(operation, Builder):
        for field, operand in zip(fields, operands, strict=True):
            field.merge(operand)
    elif isinstance(operation, Selector):
        fields[operation.index].merge(result)


class _Always:
    """Stands where an abstraction's arrow would, for a place whose spine is always empty."""


_EMPTY: Final = _Always()


class _Cuts:
    """Collects the clauses of a term, solves them, and writes the derivation that results."""

    def __init__(self, types: Mapping[t.Term, TCon]) -> None:
        self._simple = types
        self._scope: Scope[_Shape] = Scope()
        self._shapes: dict[t.Term, _Shape] = {}
        self._clauses: list[tuple[_Shape | _Always, _Shape]] = []
        """If the first arrow is cut, so is the second."""
        self._solved: dict[_Shape | TCon, SpineType] = {}

    def collect(self, term: t.Term, shape: _Shape, place: _Shape | _Always | None) -> None:
        """The term's spine is empty if `place` is cut. With None, it never is."""
        self._shapes[term] = shape
        match term:
            case t.Var(x):
                shape.merge(self._scope.find(x, term.span))
            case t.Lit():
                pass
            case t.Lam(x, body):
                parameter, result = shape.split()
                self._under(x, parameter, body, result, shape)
            case t.App(function, argument):
                arrow = _Shape(self._simple[function])
                arrow.parts = self._value(argument), shape
                if place is not None:
                    self._clauses.append((place, arrow))
                self.collect(function, arrow, None)
            case t.Prim(primitive, args):
                operands = [self._value(arg) for arg in args]
                if isinstance(primitive, Operation):
                    _operate(primitive, operands, shape)
            case t.If(condition, yes, no):
                self._value(condition)
                self.collect(yes, shape, place)
                self.collect(no, shape, place)
            case t.Let(x, value, body):
                self._under(x, self._value(value), body, shape, place)
            case t.LetRec(f, function, body):
                own = _Shape(self._simple[function])
                self._under(f, own, function, own, _EMPTY)
                self._under(f, own, body, shape, place)
            case _:
                raise t.beyond_lam(term)

    def _value(self, term: t.Term) -> _Shape:
        self.collect(term, shape := _Shape(self._simple[term]), _EMPTY)
        return shape

    def _under(
        self, x: str, bound: _Shape, body: t.Term, shape: _Shape, place: _Shape | _Always | None
    ) -> None:
        self._scope.bind(x, bound)
        self.collect(body, shape, place)
        self._scope.unbind(x)

    def solve(self) -> None:
        """Cut the arrows that the clauses force, and no other."""
        follows: dict[_Shape | _Always, list[_Shape]] = {}
        for cause, effect in self._clauses:
            key = cause.root() if isinstance(cause, _Shape) else cause
            follows.setdefault(key, []).append(effect.root())
        pending = follows.pop(_EMPTY, [])
        while pending:
            arrow = pending.pop()
            arrow.cut = True
            pending += follows.pop(arrow, [])

    def type(self, term: t.Term) -> SpineType:
        """The type that the term has as a value."""
        return self._type(self._shapes[term].root())

    def _type(self, shape: _Shape) -> SpineType:
        if not shape.simple.args:
            return shape.simple
        key = shape if shape.parts else shape.simple  # Untouched occurrences are all alike.
        if key not in self._solved and shape.simple.name != "->":
            parts = [self._type(part.root()) for part in shape.split()]
            self._solved[key] = Data(shape.simple.name, parts)
        elif key not in self._solved:
            spine, cut = [], False
            while shape.simple.name == "->" and not cut:
                argument, result = shape.split()
                spine.append(self._type(argument.root()))
                cut, shape = shape.cut, result.root()
            self._solved[key] = Arrow(spine, self._type(shape))
        return self._solved[key]

    def derive(
        self, term: t.Term, env: Env[SpineType] | None, spine: Types, type_: SpineType
    ) -> Derivation:
        def by(rule: Rule, *premises: Derivation) -> Derivation:
            return Derivation(rule, Judgement(env, spine, term, type_), premises)

        match term:
            case t.Var() | t.Prim() | t.App() if spine is not None and self._ends_spine(term):
                return by("install", self.derive(term, env, None, closure_type(spine, type_)))
            case t.Var():
                return by("var")
            case t.Lit():
                return by("const")
            case t.Lam(x, body) if spine is not None:
                return by("abs", self.derive(body, Env(x, spine.top, env), spine.rest, type_))
            case t.Lam():
                return by("closure", self._code(term, env))
            case t.App(function, argument):
                given = self.derive(argument, env, None, self.type(argument))
                longer = Chain(given.conclusion.type, spine)
                return by("app", given, self.derive(function, env, longer, type_))
            case t.Prim(_, args):
                return by("prim", *[self.derive(a, env, None, self.type(a)) for a in args[::-1]])
            case t.If(condition, yes, no):
                test = self.derive(condition, env, None, self.type(condition))
                return by("if", test, *[self.derive(m, env, spine, type_) for m in (yes, no)])
            case t.Let(x, value, body):
                bound = self.derive(value, env, None, self.type(value))
                inner = Env(x, bound.conclusion.type, env)
                return by("let", bound, self.derive(body, inner, spine, type_))
            case t.LetRec(f, function, body):
                inner = Env(f, self.type(function), env)
                return by(
                    "rec", self._code(function, inner), self.derive(body, inner, spine, type_)
                )
            case _:
                raise t.beyond_lam(term)

    def _ends_spine(self, term: t.Var | t.Prim | t.App) -> bool:
        """Whether the term yields a value before it can take another argument."""
        return not isinstance(term, t.App) or self._shapes[term.function].root().cut

    def _code(self, function: t.Lam, env: Env[SpineType] | None) -> Derivation:
        """The abstraction under the spine that its type as a value promises."""
        type_ = self.type(function)
        assert isinstance(type_, Arrow)
        return self.derive(function, env, Chain.of(type_.spine), type_.result)
