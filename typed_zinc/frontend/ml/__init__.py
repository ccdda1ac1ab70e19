"""A subset of OCaml, translated into the core's terms.

    text ─▶ reading ─▶ syntax ─▶ checking ─▶ facts ─▶ lowering ─▶ term
                                    ▲
                       other files, and library/*.ml

Inference here is OCaml's, with its modules, labels, records, abbreviations, formats and errors. The
term that results carries no types, and is typable by the core's plain Hindley–Milner.
"""

from __future__ import annotations

from collections.abc import Sequence

from typed_zinc.core.datatypes import DataType
from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Source, Span
from typed_zinc.core.terms import Term
from typed_zinc.frontend import inference
from typed_zinc.frontend.ml.checking.environment import Facts
from typed_zinc.frontend.ml.checking.locations import unit_name
from typed_zinc.frontend.ml.checking.modules import Structure
from typed_zinc.frontend.ml.checking.units import Units
from typed_zinc.frontend.ml.lowering.observations import refuse_differences
from typed_zinc.frontend.ml.lowering.revealing import end_modules, revealed
from typed_zinc.frontend.ml.lowering.translate import Translator

__all__ = ["Elaborated", "elaborate"]


class Elaborated:
    """A program as a core `term` of type unit, with the `datatypes` that the term mentions."""

    def __init__(
        self, term: Term, datatypes: tuple[DataType, ...], structure: Structure, end: Span
    ) -> None:
        self.term = term
        self.datatypes = datatypes
        self._structure = structure
        self._end = end

    @deep
    def signature(self) -> str:
        """What `ocamlc -i` prints."""
        from typed_zinc.frontend.ml.checking.listing import listing

        return listing(self._structure, self._end)


@deep
def elaborate(source: Source, include: Sequence[str] = ()) -> Elaborated:
    """Parse, check and translate a program, or raise a `ZincError`.

    Its other files lie beside it, or in the folders of `include`.

    >>> print(elaborate(Source("pair.ml", "let swap (a, b) = (b, a)")).signature())
    val swap : 'a * 'b -> 'b * 'a
    """
    units = Units(source, include, externals=False)
    structure, _ = units.unit(source, unit_name(source))
    facts, end = units.facts, Span(source, len(source.text), len(source.text))
    end_modules(facts)
    with revealed(facts):
        refuse_differences(facts)
        translator = Translator(facts)
        term = translator.program(units.site.flat(), end)
    if facts.doubts:
        try:
            inference.infer(term)
        except IllTypedError as error:
            raise _nearest(facts, error) from None
    return Elaborated(term, tuple(translator.data.datatypes), structure, end)


def _nearest(facts: Facts, error: IllTypedError) -> UnsupportedError:
    """The last doubtful definition before the place where specialisation would fail."""
    place = error.span
    earlier = [
        doubt
        for doubt in facts.doubts
        if place and doubt.span and doubt.span.source is place.source
        if doubt.span.start <= place.end
    ]
    return (earlier or facts.doubts)[-1]
