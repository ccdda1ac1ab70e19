"""The ZINC program inside a library: it runs the file's top level, and gives the exports.

Each function takes its arguments as one value. Each type variable becomes `python`, a type with no
constructors, so the program is simply typed like any other.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.datatypes import Constructor, DataType
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.source import Span
from typed_zinc.core.types import TCon, TVar, replace
from typed_zinc.engine.middle.datatypes import Datatypes
from typed_zinc.engine.python.data import Data, Layout
from typed_zinc.engine.runtime import tag
from typed_zinc.export.members import Case, Definition
from typed_zinc.export.surface import Surface
from typed_zinc.frontend import inference
from typed_zinc.frontend.ml.lowering.build import call, chain, unchain
from typed_zinc.frontend.ml.lowering.revealing import real_variant, revealed
from typed_zinc.frontend.specialise import specialise
from typed_zinc.program import Program
from typed_zinc.zinc.compiler import compile_term

_PYTHON: Final = DataType("python'")


class Lowered:
    """`heads` has, for the class of each constructor, the engine's value without its fields."""

    def __init__(self, surface: Surface) -> None:
        self._span = span = Span(surface.source, 0, 0)
        self._records: dict[int, Constructor] = {}
        phases, definitions = surface.phases, surface.definitions
        program, values = phases.lower([one.use for one in definitions])
        exports = [self._export(*pair) for pair in zip(definitions, values, strict=True)]
        term = chain(
            unchain(program)[0], self._tuple([*exports, phases.ending or t.Lit(None, span)])
        )
        externals = [phases.variable(value) for value in surface.externals]
        cases = [case for one in surface.types.values() for case in one.cases]
        with revealed(phases.facts):
            constructors = {
                case: phases.data.variant(real_variant(case.variant))
                for case in (*cases, *surface.exceptions.values())
            }
        data = Data(Datatypes(constructors.values()))
        self.heads: dict[Case, object] = {
            case: _head(constructor, data.layout(constructor))
            for case, constructor in constructors.items()
        }
        if externals:
            term = self._taking(externals, term)
        try:
            found = inference.infer(term).type
        except IllTypedError as error:
            raise phases.refusal(error) from None
        result = replace(found, lambda _: _PYTHON.type, {})
        assert isinstance(result, TCon)
        typed = t.App(t.Lam("exports", t.Var("exports", span), result, span), term, span)
        inferred = inference.infer(typed)
        own = [_PYTHON, *[record.datatype for record in self._records.values()]]
        unit = compile_term(specialise(inferred), [*phases.data.datatypes, *own])
        self.program = Program.of_code(unit._replace(result=result), name=surface.source.name)

    def _export(self, definition: Definition, value: t.Term) -> t.Term:
        if not definition.is_function:
            return value
        names = [f"argument'{at}" for at in range(len(definition.parameters))]
        span = definition.use.span
        body = call(value, [t.Var(name, span) for name in names], span)
        return self._taking([names[at] for at in definition.order], body)

    def _record(self, size: int) -> Constructor:
        if size not in self._records:
            datatype = DataType(f"group{size}'", [TVar() for _ in range(size)])
            [self._records[size]] = datatype.define([(f"Group{size}'", datatype.params)])
        return self._records[size]

    def _tuple(self, terms: Sequence[t.Term]) -> t.Term:
        return t.Make(self._record(len(terms)), tuple(terms), self._span)

    def _taking(self, names: Sequence[str], body: t.Term) -> t.Term:
        """fun (names) -> body"""
        span = body.span or self._span
        if not names:
            return t.Lam(t.WILDCARD, body, None, span)
        arm = t.Arm(self._record(len(names)), tuple(names), body)
        return t.Lam(
            "arguments'", t.Match(t.Var("arguments'", span), (arm,), None, span), None, span
        )


def _head(constructor: Constructor, layout: Layout) -> object:
    if layout is Layout.BARE:
        return () if constructor.fields else None
    return constructor.rank if layout is Layout.NUMBER else (tag(constructor),)
