"""The Krivine machine, carried under binders as in Crégut's strongly reducing variant.

    App     ⟨f x, env, args⟩       →  ⟨f, env, x[env]·args⟩
    Beta    ⟨λt, env, c·args⟩      →  ⟨t, c·env, args⟩
    Lookup  ⟨i, env, args⟩         →  ⟨t, env', args⟩          where env ! i = t[env']
    Under   ⟨λt, env, ∅⟩           →  ⟨t, v·env, ∅⟩            for a new variable v; write λv
    Head    ⟨i, env, c1 … cn⟩      →  each ck in turn          where env ! i = v; write v

The first three rules are the weak machine. This is leftmost-outermost reduction, so it finds the
normal form whenever there is one. An argument that is a variable is pushed as the closure that it
stands for: otherwise each lookup would walk back through every call that passed it on.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from typed_zinc.core import terms as t
from typed_zinc.core.chain import Chain
from typed_zinc.core.errors import ExhaustedError, UnsupportedError
from typed_zinc.core.recursion import deep
from typed_zinc.core.scope import Scope
from typed_zinc.machines.normal_forms.naming import Binder, Head, Symbol, named

_Entry: TypeAlias = "tuple[t.Term, Chain[_Entry] | None] | Binder"
"""What a variable stands for: a closure, or a variable of the normal form."""


def normal_form(term: t.Term, fuel: int | None) -> t.Term:
    """The β-normal form of a term of variables, abstractions and applications."""
    places, free, names = _resolve(term)
    return named(list(_symbols(term, places, fuel)), free, names)


def _symbols(
    whole: t.Term, places: dict[t.Var, int | Binder], fuel: int | None
) -> Iterator[Symbol]:
    """The normal form, in prefix notation."""
    steps = 0
    args: list[_Entry] = []
    pending: list[_Entry] = [(whole, None)]

    def lookup(variable: t.Var, env: Chain[_Entry] | None) -> _Entry:
        place = places[variable]
        if isinstance(place, Binder):
            return place
        assert env is not None
        return env[place]

    while pending:
        entry = pending.pop()
        while isinstance(entry, tuple):
            if steps == fuel:
                raise ExhaustedError.of_fuel(steps, whole.span)
            steps += 1
            term, env = entry
            if isinstance(term, t.App):
                x = term.argument
                args.append(lookup(x, env) if isinstance(x, t.Var) else (x, env))
                entry = term.function, env
            elif isinstance(term, t.Lam) and args:
                entry = term.body, Chain(args.pop(), env)
            elif isinstance(term, t.Lam):
                yield (binder := Binder(term.param))
                entry = term.body, Chain(binder, env)
            else:
                assert isinstance(term, t.Var)
                entry = lookup(term, env)
        yield Head(entry, len(args))
        pending += args
        args.clear()


@deep
def _resolve(term: t.Term) -> tuple[dict[t.Var, int | Binder], list[Binder], set[str]]:
    """Each variable's de Bruijn index or free variable; the free variables; and every name."""
    places: dict[t.Var, int | Binder] = {}
    free: dict[str, Binder] = {}
    bound: set[str] = set()
    depths: Scope[int] = Scope()

    def visit(term: t.Term, depth: int) -> None:
        match term:
            case t.Var(name):
                at = depths.get(name)
                places[term] = free.setdefault(name, Binder(name)) if at is None else depth - at
            case t.Lam(param, body):
                bound.add(param)
                depths.bind(param, depth + 1)
                visit(body, depth + 1)
                depths.unbind(param)
            case t.App(function, argument):
                visit(function, depth)
                visit(argument, depth)
            case _:
                message = f"a pure λ-term is required, found {type(term).__name__}"
                raise UnsupportedError(message, term.span)

    visit(term, 0)
    return places, list(free.values()), bound | free.keys()
