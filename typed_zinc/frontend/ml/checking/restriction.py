"""OCaml's relaxed value restriction."""

from __future__ import annotations

from collections.abc import Sequence

from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.checking.environment import Environment
from typed_zinc.frontend.ml.checking.types import Type
from typed_zinc.frontend.ml.reading import syntax as s


class Restriction:
    def __init__(self, env: Environment) -> None:
        self.env = env
        self.facts = env.facts
        self._inert: dict[int, bool] = {}

    def restrict(self, expr: s.Expr, type_: Type) -> None:
        """Keep from generalisation the variables that mutable state may depend on."""
        if not self._is_inert(expr):
            for variable in ty.weak_variables(type_, self.env.level):
                ty.lower(variable, self.env.level)

    def _is_inert(self, expr: s.Expr) -> bool:
        """OCaml's value restriction: whether the result can hold nothing newly made and mutable."""
        if id(expr) not in self._inert:
            parts = self._result_parts(expr)
            inert = parts is not None
            for part in parts or []:
                inert = inert and (part is None or self._is_inert(part))
            self._inert[id(expr)] = inert
        return self._inert[id(expr)]

    def _result_parts(self, expr: s.Expr) -> list[s.Expr | None] | None:
        """The parts that must be inert for the expression to be so, or None if it never is."""
        match expr:
            case s.Path() | s.Constant() | s.Function() | s.Array([]):
                return []
            case s.Construct(_, part) | s.Typed(part) | s.Assert(part) | s.Select(part, _, None):
                return [part]
            case s.Tuple(items):
                return [*items]
            case s.If(_, yes, no):
                return [yes, no]
            case s.Block(items, result):
                parts = _item_parts(items)
                return None if parts is None else [*parts, result]
            case s.Match(subject, cases) if not any(case.raised for case in cases):
                return [subject, *[part for case in cases for part in (case.guard, case.body)]]
            case s.Record(base, fields) if not any(self.facts.fields[f].mutable for f, _ in fields):
                return [base, *[value for _, value in fields]]
            case s.Apply() if suspended := s.suspension(expr):
                return [suspended]
            case s.Apply(s.Path() as name, [part]) if value := self.facts.values.get(name):
                waits = value.primitive == "%raise" or id(expr) in self.facts.waiting
                return [part] if waits else None
            case s.Apply(callee, args) if id(expr) in self.facts.waiting:
                return [callee, *args]
            case _:
                return None


def _item_parts(items: Sequence[s.Item]) -> list[s.Expr | None] | None:
    parts: list[s.Expr | None] = []
    pending: list[s.Item | s.ModuleExpr] = [*items]
    while pending:
        match pending.pop():
            case s.ConstructorDeclaration(original=None) | s.Extension() | s.ModuleApplication():
                return None
            case s.Values(_, bindings):
                parts += [binding.value for binding in bindings]
            case s.Open(module) | s.ModuleDefinition(_, module) | s.Sealed(module):
                pending.append(module)
            case s.Structure(inner):
                pending += inner
    return parts
