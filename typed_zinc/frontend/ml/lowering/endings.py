"""The end of a program that has something to do at exit."""

from __future__ import annotations

from dataclasses import replace

from typed_zinc.core import terms as t
from typed_zinc.frontend.ml.lowering.build import Step, chain, unchain
from typed_zinc.frontend.ml.lowering.representation import Names


def with_ending(program: t.Term, ending: t.Var, names: Names, *, ends: bool) -> t.Term:
    """Call `ending` before an exception leaves a step, and after the last if the program `ends`.

    One handler around the whole program would leave it no globals.
    """
    steps, result = unchain(program)

    def finished(then: t.Term) -> t.Let:
        span = then.span
        return t.Let(t.WILDCARD, t.App(replace(ending), t.Lit(None, span), span), then, span)

    def guarded(step: Step) -> Step:
        if not isinstance(step, t.Let) or t.is_value(step.value):
            return step
        span, value, caught = step.value.span, names.fresh("(result)"), names.fresh("(exception)")
        handler = finished(t.Raise(t.Var(caught, span), span))
        return replace(
            step, value=t.Try(step.value, value, t.Var(value, span), caught, handler, span)
        )

    start = next(
        i for i, step in enumerate(steps) if isinstance(step, t.LetRec) and step.name == ending.name
    )
    steps += [finished(result)] * ends
    return chain([*steps[:start], *map(guarded, steps[start:])], result)
