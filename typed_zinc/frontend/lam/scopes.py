"""Walks over a term that know which names each subterm is under."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import assert_never

from typed_zinc.core import terms as t


def _binders(term: t.Term) -> Sequence[Sequence[str]]:
    """For each of `children(term)`, the names that the term binds in it."""
    match term:
        case t.Lam(param):
            return [[param]]
        case t.Let(name):
            return [[], [name]]
        case t.LetRec(name):
            return [[name], [name]]
        case t.LetGroup(bindings):
            return [[name for name, _ in bindings]] * (len(bindings) + 1)
        case t.Match(_, arms, default):
            return [[], *[arm.names for arm in arms], *[()] * (default is not None)]
        case t.Try(_, name, _, caught):
            return [[], [name], [caught]]
        case _:
            return [()] * len(t.children(term))


def free_variables(term: t.Term) -> Iterator[t.Var]:
    """Each use of a name that the term does not bind."""
    bound: Counter[str] = Counter()
    pending: list[t.Term | tuple[Sequence[str], int]] = [term]
    while pending:
        match item := pending.pop():
            case tuple((names, change)):
                for name in names:
                    bound[name] += change
            case t.Var(name):
                if not bound[name]:
                    yield item
            case _:
                for names, child in zip(_binders(item), t.children(item), strict=True):
                    pending += [(names, -1), child, (names, +1)] if names else [child]


def rebuilt(term: t.Term, change: Callable[[t.Term], t.Term]) -> t.Term:
    """The term with each of its `children` changed. A `Lam` must stay one."""

    def function(value: t.Lam) -> t.Lam:
        changed = change(value)
        assert isinstance(changed, t.Lam)
        return changed

    match term:
        case t.Var() | t.Lit():
            return term
        case t.Lam():
            return replace(term, body=change(term.body))
        case t.App():
            return replace(term, function=change(term.function), argument=change(term.argument))
        case t.Prim() | t.Make():
            return replace(term, args=tuple([change(arg) for arg in term.args]))
        case t.If(test, yes, no):
            return replace(term, condition=change(test), yes=change(yes), no=change(no))
        case t.Let():
            return replace(term, value=change(term.value), body=change(term.body))
        case t.LetRec():
            return replace(term, value=function(term.value), body=change(term.body))
        case t.LetGroup(bindings, body):
            bindings = tuple([(name, function(value)) for name, value in bindings])
            return replace(term, bindings=bindings, body=change(body))
        case t.Match(subject, arms, default):
            arms = tuple([arm._replace(body=change(arm.body)) for arm in arms])
            default = default and change(default)
            return replace(term, subject=change(subject), arms=arms, default=default)
        case t.Field():
            return replace(term, subject=change(term.subject))
        case t.Raise():
            return replace(term, exception=change(term.exception))
        case t.Try(attempt, _, body, _, handler):
            attempt, body, handler = change(attempt), change(body), change(handler)
            return replace(term, attempt=attempt, body=body, handler=handler)
        case _:
            assert_never(term)
