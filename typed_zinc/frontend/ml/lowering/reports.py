"""`Printexc.to_string`, generated for the exceptions of one program."""

from __future__ import annotations

from typing import Final

from typed_zinc.core import terms as t
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.frontend.ml.lowering.build import prim
from typed_zinc.frontend.ml.lowering.representation import Names, Representation

_PREDEFINED: Final = {
    "Stdlib.Out_of_memory": "Out of memory",
    "Stdlib.Stack_overflow": "Stack overflow",
    "Stdlib.Exit": "Stdlib.Exit",
    "Stdlib.Lazy.Undefined": "CamlinternalLazy.Undefined",
}
_LOCATED: Final = {
    "Match_failure": (5, "Pattern matching failed"),
    "Assert_failure": (6, "Assertion failed"),
}
"""The exceptions that hold a place, with the width that OCaml reports for it."""


class Reporter:
    def __init__(self, data: Representation, names: Names, span: Span) -> None:
        self._data = data
        self._names = names
        self._span = span

    def function(self, exceptions: list[ty.Variant]) -> t.Lam:
        span, arms = self._span, []
        for variant in exceptions:
            constructor = self._data.variant(variant)
            names = [self._names.fresh("(field)") for _ in constructor.fields]
            body = self._report(variant, names[len(names) - len(variant.args) :])
            arms.append(t.Arm(constructor, tuple(names), body))
        raised = self._names.fresh("(exception)")
        return t.Lam(
            raised, t.Match(t.Var(raised, span), tuple(arms), self._text(""), span), None, span
        )

    def _text(self, *parts: str | t.Term) -> t.Term:
        span = self._span
        *front, text = [
            t.Lit(p.encode(errors="replace"), span) if isinstance(p, str) else p for p in parts
        ]
        for part in reversed(front):
            text = prim("concat", [part, text], span)
        return text

    def _report(self, variant: ty.Variant, names: list[str]) -> t.Term:
        span, name = self._span, variant.name
        if variant.module == "Stdlib" and name == "Assert_failure":
            place = [self._names.fresh("(field)") for _ in range(3)]
            arm = t.Arm(self._data.tuple_of(3), tuple(place), self._located(name, place))
            return t.Match(t.Var(names[0], span), (arm,), None, span)
        if variant.module == "Stdlib" and name == "Match_failure":
            return self._located(name, names)
        name = variant.name if variant.module == "Stdlib" else variant.printed
        name = _PREDEFINED.get(variant.printed, name)
        values: list[t.Term] = [t.Var(field, span) for field in names]
        types = variant.args
        if record := variant.inline:
            fields, constructor = record.fields.values(), self._data.record(record)
            types, values = [field.type for field in fields], []
            for i, field in enumerate(fields):
                held = t.Field(t.Var(names[0], span), constructor, i, span)
                values.append(prim("deref", [held], span) if field.mutable else held)
        parts: list[str | t.Term] = []
        for value, type_ in zip(values, types, strict=True):
            parts += [", " if parts else "(", self._field(value, type_)]
        return self._text(name, *parts, ")") if parts else self._text(name)

    def _located(self, name: str, place: list[str]) -> t.Term:
        span, (width, what) = self._span, _LOCATED[name]
        file, line, column = place
        end = prim("add", [t.Var(column, span), t.Lit(width, span)], span)
        a, b, c = [
            prim("string_of_int", [n], span) for n in (t.Var(line, span), t.Var(column, span), end)
        ]
        return self._text(
            'File "', t.Var(file, span), '", line ', a, ", characters ", b, "-", c, f": {what}"
        )

    def _field(self, value: t.Term, type_: ty.Type) -> t.Term:
        """OCaml shows strings and floats, any word as a number, and the rest as `_`."""
        span, declaration = self._span, ty.expand(type_).declaration
        if declaration is None:
            return self._text("_")
        match declaration:
            case ty.INT:
                return prim("string_of_int", [value], span)
            case ty.CHAR:
                return prim("string_of_int", [prim("char_code", [value], span)], span)
            case ty.FLOAT:
                return prim("string_of_float", [value], span)
            case ty.STRING:
                return self._text('"', prim("string_escaped", [value], span), '"')
            case ty.BOOL:
                return t.If(value, self._text("1"), self._text("0"), span)
            case ty.UNIT:
                return self._text("0")
        if declaration.opaque and (declaration.name == "bytes" or declaration.module == "Uchar"):
            [only], inside = declaration.variants.values(), self._names.fresh("(field)")
            held: t.Term = t.Var(inside, span)
            if declaration.name == "bytes":
                shown = self._field(prim("string_of_chars", [held], span), ty.STRING.type)
            else:
                shown = self._field(held, ty.INT.type)
            return t.Match(value, (t.Arm(self._data.variant(only), (inside,), shown),), None, span)
        if declaration.opaque and declaration.module != "Map":
            return self._text("_")
        constants = [self._data.variant(v) for v in declaration.variants.values() if not v.args]
        arms = [t.Arm(constant, (), self._text(str(i))) for i, constant in enumerate(constants)]
        return t.Match(value, tuple(arms), self._text("_"), span) if arms else self._text("_")
