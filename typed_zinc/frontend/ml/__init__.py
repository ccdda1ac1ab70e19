"""A subset of OCaml, translated into the core's terms.

    text ─▶ tree ─▶ read ─▶ syntax ─▶ infer ─▶ translate ─▶ term
                                        ▲          │
                          modules (library/*.ml)   └─ matching

Inference here is OCaml's, with its records, abbreviations, formats and errors. The term that
results carries no types, and is typable by the core's plain Hindley–Milner.
"""

from __future__ import annotations

from typing import NamedTuple

from typed_zinc.core.datatypes import DataType
from typed_zinc.core.errors import IllTypedError, LimitError, UnsupportedError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Source, Span
from typed_zinc.core.terms import Term
from typed_zinc.frontend import inference
from typed_zinc.frontend.ml.checking.environment import Facts, Value
from typed_zinc.frontend.ml.checking.infer import Checker
from typed_zinc.frontend.ml.checking.library import Library
from typed_zinc.frontend.ml.checking.printing import Printer
from typed_zinc.frontend.ml.lowering.observations import refuse_differences
from typed_zinc.frontend.ml.lowering.translate import Translator
from typed_zinc.frontend.ml.reading.read import read_program
from typed_zinc.frontend.ml.reading.syntax import Types, Values
from typed_zinc.frontend.ml.reading.tree import Tree

__all__ = ["Elaborated", "elaborate"]


class _Export(NamedTuple):
    """A top-level value, and the names of standard types that the program had redefined by then."""

    value: Value
    redefined: frozenset[str]
    span: Span


class Elaborated:
    """A program as a core `term` of type unit, with the `datatypes` that the term mentions."""

    def __init__(self, term: Term, datatypes: tuple[DataType, ...], exports: list[_Export]) -> None:
        self.term = term
        self.datatypes = datatypes
        self._exports = exports

    @deep
    def signature(self) -> str:
        """The `val` lines, as `ocamlc -i` prints them."""
        printer, lines = Printer(), []
        for value, redefined, span in self._exports:
            try:
                lines.append(printer.value(value.name, value.type, redefined))
            except LimitError as error:
                raise error.at(span) from None
        return "\n".join(lines)


@deep
def elaborate(source: Source) -> Elaborated:
    """Parse, check and translate a program, or raise a `ZincError`.

    >>> print(elaborate(Source("pair.ml", "let swap (a, b) = (b, a)")).signature())
    val swap : 'a * 'b -> 'b * 'a
    """
    items = read_program(Tree(source))
    facts, end = Facts(), Span(source, len(source.text), len(source.text))
    library = Library(facts)
    checker, standard = Checker(library.environment()), library.load("Stdlib", end).types.meanings
    exports: dict[str, _Export] = {}
    redefined: frozenset[str] = frozenset()
    for item in items:
        bound = checker.top_level(item)
        if isinstance(item, Values):
            for name, value in bound.items():
                exports.pop(name, None)
                exports[name] = _Export(value, redefined, item.span)
        elif isinstance(item, Types):
            redefined |= {name for one in item.declarations if (name := one.name.name) in standard}
    refuse_differences(facts)
    translator = Translator(facts)
    term = translator.program(items, end)
    if facts.doubts:
        try:
            inference.infer(term)
        except IllTypedError as error:
            raise _nearest(facts, error) from None
    return Elaborated(term, tuple(translator.data.datatypes), list(exports.values()))


def _nearest(facts: Facts, error: IllTypedError) -> UnsupportedError:
    """The last doubtful definition before the place where specialisation would fail."""
    place = error.span.end if error.span else 0
    earlier = [doubt for doubt in facts.doubts if doubt.span and doubt.span.start <= place]
    return (earlier or facts.doubts)[-1]
