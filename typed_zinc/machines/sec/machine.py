"""The last stage, behind the interface that every machine offers."""

from __future__ import annotations

from typing import Final, assert_never

from typed_zinc.core.chain import Chain
from typed_zinc.core.machine import SHOWN_WIDTH, Cell, Inside, Run, Snapshot, Stack
from typed_zinc.core.pretty import show_term
from typed_zinc.core.source import Span, shorten
from typed_zinc.core.types import TVar, Type, show_type, variables
from typed_zinc.machines.environment import bindings
from typed_zinc.machines.sec.frames import CArg, CFun, CIn, CLam, CLet, Frame, filled
from typed_zinc.machines.sec.rules import Env
from typed_zinc.machines.sec.stages.s6_small_step import State, step
from typed_zinc.machines.sec.syntax import App, Ide, Lam, Let, Lit, Term

_RULES: Final[dict[type[Term | Frame], tuple[str, str]]] = {
    Lit: ("t-const", "⟨S, E, c·C⟩ ⇒ ⟨τ·S, E, C⟩ where the constant c has type τ"),
    Ide: ("t-var", "⟨S, E, x·C⟩ ⇒ ⟨τ·S, E, C⟩ where E(x) = τ"),
    Lam: ("t-lam", "⟨S, E, (λx:τ. e)·C⟩ ⇒ ⟨∅, E[x ↦ τ], e·Lam(τ, S, E)·C⟩"),
    App: ("t-app", "⟨S, E, (e1 e2)·C⟩ ⇒ ⟨S, E, e1·Fun(e2)·C⟩"),
    Let: ("t-let", "⟨S, E, (let x = e1 in e2)·C⟩ ⇒ ⟨S, E, e1·Let(x, e2)·C⟩"),
    CLam: ("Lam", "⟨τ2·S, E, Lam(τ1, S', E')·C⟩ ⇒ ⟨(τ1 → τ2)·S', E', C⟩"),
    CFun: ("Fun", "⟨(τ1 → τ2)·S, E, Fun(e2)·C⟩ ⇒ ⟨(τ1 → τ2)·S, E, e2·Arg(τ1, τ2)·C⟩"),
    CArg: ("Arg", "⟨τ1·τ·S, E, Arg(τ1, τ2)·C⟩ ⇒ ⟨τ2·S, E, C⟩"),
    CLet: ("Let", "⟨τ·S, E, Let(x, e2)·C⟩ ⇒ ⟨S, E[x ↦ τ], e2·In(E)·C⟩"),
    CIn: ("In", "⟨S, E, In(E')·C⟩ ⇒ ⟨S, E', C⟩"),
}
"""The name and the transition for each kind of token: Fig. 2, corrected and with `let`."""


class SecRun(Run):
    """A run whose result is the term's type. An ill-typed term raises its error from a step."""

    def __init__(self, term: Term) -> None:
        super().__init__()
        self._state = State(None, None, Chain(term, None))
        self._names: dict[TVar, str] = {}
        self._span = term.source.span

    @property
    def type(self) -> Type:
        """The result of a finished run."""
        return filled(self._state.s).top

    def transition(self) -> str:
        s, e, c = self._state
        if c is None:
            variables(self.type)  # Refuses a type that is too large to print.
            self.result = show_type(self.type)
            return "Done"
        following = step(s, e, c)
        self.counts.reach(sum(stack.depth for stack in (following.s, following.c) if stack))
        self._state = following
        return _RULES[type(c.top)][0]

    def schema(self, rule: str) -> str | None:
        return dict(_RULES.values()).get(rule)

    def show(self) -> Snapshot:
        s, e, c = self._state
        control = Stack.of("C", map(self._cell, (c and c.rest) or ()))
        code, span = ("∅", None) if c is None else self._token(c.top)
        return Snapshot(code, (self._types(s), self._environment(e), control), span or self._span)

    def pending_frames(self) -> int:
        return self._state.c.depth - 1 if self._state.c else 0

    def _types(self, s: Chain[Type] | None) -> Stack:
        return Stack.of("S", (Cell(self._type(type_)) for type_ in s or ()))

    def _environment(self, e: Env) -> Stack:
        named = ((shorten(name, 40), scheme.body) for name, scheme in bindings(e))
        return Stack.of("E", (Cell(name, self._type(type_), name=name) for name, type_ in named))

    def _cell(self, token: Term | Frame) -> Cell:
        """A token of C, with the S and the E that it will restore."""
        text, inside = self._token(token)[0], None
        if isinstance(token, CLam):
            inside = Inside.of("frame", text, self._types(token.s), self._environment(token.e))
        elif isinstance(token, CIn):
            inside = Inside.of("frame", text, self._environment(token.e))
        return Cell(text, inside=inside)

    def _type(self, type_: Type) -> str:
        return show_type(type_, self._names, SHOWN_WIDTH)

    def _token(self, token: Term | Frame) -> tuple[str, Span | None]:
        match token:
            case Lit() | Ide() | Lam() | App() | Let():
                return _term(token), token.source.span
            case CLam(t1, _, _):
                return f"Lam({self._type(t1)})", None
            case CFun(app):
                return f"Fun({_term(app.argument)})", app.function.source.span
            case CArg(app, t1, t2):
                return f"Arg({self._type(t1)}, {self._type(t2)})", app.argument.source.span
            case CLet(let):
                return f"Let({shorten(let.name, 40)}, {_term(let.body)})", let.source.span
            case CIn():
                return "In", None
            case _:
                assert_never(token)


def _term(term: Term) -> str:
    return show_term(term.source, SHOWN_WIDTH)
