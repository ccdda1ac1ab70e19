"""The chain Λ → Λs → Λe → Λk: each transformation of a mixture, in turn."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Final, NamedTuple

from typed_zinc.core.errors import UsageError
from typed_zinc.core.predefined import OPERATIONS
from typed_zinc.core.source import shorten
from typed_zinc.core.terms import Lit, Prim, Term
from typed_zinc.machines.taxonomy.abstraction import Generic
from typed_zinc.machines.taxonomy.combinators import EMPTY, PUSH_MARK
from typed_zinc.machines.taxonomy.components import COMPONENTS, instantiate
from typed_zinc.machines.taxonomy.control import CONTROLS, GuardedNm, MixV, Na, Va
from typed_zinc.machines.taxonomy.laws import simplify
from typed_zinc.machines.taxonomy.layouts import vector
from typed_zinc.machines.taxonomy.mixture import Mixture
from typed_zinc.machines.taxonomy.modes import Mode
from typed_zinc.machines.taxonomy.schemes import SCHEMES, Binding, Scheme
from typed_zinc.machines.taxonomy.syntax import Const, Expr, Push, Var, names, push, rebuild, seq
from typed_zinc.machines.taxonomy.transfers import (
    IDENTITY,
    continuations,
    general_returns,
    returns,
)
from typed_zinc.machines.taxonomy.variants import VARIANTS


class Stage(NamedTuple):
    """The code after one transformation."""

    language: str
    transformation: str
    code: Expr


def stacks_of(mixture: Mixture) -> list[str]:
    """The components that each stack holds, of those that the mixture's code uses."""
    used = "s" + "e" * bool(mixture.environments) + "k" * (mixture.transfers == "S")
    groups = ("".join(x for x in group if x in used) for group in COMPONENTS[mixture.components])
    return [group for group in groups if group]


def stages(
    term: Term,
    mixture: Mixture | str,
    *,
    modes: Mapping[Term | str, Mode] | None = None,
    bindings: Mapping[str, Binding] | None = None,
    typed: bool = True,
) -> list[Stage]:
    """The code after each step. The last is ready to run, with its first mark and environment.

    `modes` are the annotations of MixV, and `bindings` those of MixA. Nm guards the operands of a
    term that is not `typed`.
    """
    choice = Mixture.parse(mixture) if isinstance(mixture, str) else mixture
    if modes and choice.control != "MixV":
        raise UsageError(f"modes are annotations for MixV, and the control is {choice.control}")
    if bindings and choice.environments != "MixA":
        raise UsageError(f"bindings are annotations for MixA, which {choice} does not use")
    simplifying = choice.laws == "simplify"

    marked: dict[Term | str, Mode] = dict.fromkeys(choice.marked, "m")
    annotated = {**marked, **(modes or {})}
    if choice.control == "MixV":
        control: Va = MixV(term, annotated)
    else:
        control = (CONTROLS[choice.control] if typed or choice.control != "Nm" else GuardedNm)(term)
    if type(control) is Na:
        control.underline(choice.strict)
    done = [Stage("Λs", choice.control, control.compile())]
    if simplifying:
        done.append(Stage("Λs", "laws L1 to L7", simplify(done[-1].code)))

    if choice.transfers == "Sl":
        code = continuations(done[-1].code, simplify=simplifying)
        done.append(Stage("Λs", "Sl", seq(push(IDENTITY), code)))

    abstraction = VARIANTS[choice.variant] if choice.variant else Generic
    if choice.abstraction:
        scheme = _scheme(choice, bindings or {}, done[-1].code)
        exact = choice.control != "Nm" and choice.transfers != "Sl"
        code = abstraction(scheme, simplify=simplifying, exact=exact).compile(done[-1].code)
        done.append(Stage("Λe", choice.abstraction, code))

    if choice.transfers == "S":
        if choice.environments:
            code = returns(done[-1].code, abstraction.value, simplify=simplifying)
        else:
            code = general_returns(done[-1].code, simplify=simplifying)
        done.append(Stage("Λk", "S", code))

    stacks = stacks_of(choice)
    start = PUSH_MARK if control.marked(term) else None, EMPTY if choice.environments else None
    merged = [f"({' ≡ '.join(group)})" if len(group) > 1 else group for group in stacks]
    code = seq(*start, instantiate(done[-1].code, stacks))
    return [*done, Stage(done[-1].language, f"components {' '.join(merged)}", code)]


FIELD: Final = "result"
"""The free variable of `field_stage`: a pair that has the field to evaluate as its first."""


def field_stage(mixture: Mixture) -> Stage:
    """By name, the code that evaluates a field of the result, so that it can be printed."""

    def opened(expr: Expr) -> Expr:
        match expr:
            case Push("s", Const(None)):
                return push(Var(FIELD))
            case _:
                return rebuild(expr, opened)

    term = Prim(OPERATIONS["fst"], (Lit(None),))
    language, _, code = stages(term, replace(mixture, strict=(), copying=()))[-1]
    return Stage(language, "then, for each field that is printed", opened(code))


def _scheme(choice: Mixture, bindings: Mapping[str, Binding], code: Expr) -> Scheme:
    if choice.environments in SCHEMES:
        return SCHEMES[choice.environments]
    annotations = {**dict.fromkeys(choice.copying, Binding(vector, in_vector=True)), **bindings}
    if unknown := set(annotations) - names(code):
        name = shorten(min(unknown), 60)
        raise UsageError(f"a binding is given for the variable {name}, which is not in the program")
    return Scheme(in_vector=False, annotations=annotations)
