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
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Source, Span
from typed_zinc.core.terms import Term
from typed_zinc.frontend import inference
from typed_zinc.frontend.ml.checking.modules import Structure
from typed_zinc.frontend.ml.phases import Phases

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
    phases = Phases(source, include, externals=False)
    term, _ = phases.lower()
    if phases.facts.doubts:
        try:
            inference.infer(term)
        except IllTypedError as error:
            raise phases.refusal(error) from None
    return Elaborated(term, tuple(phases.data.datatypes), phases.structure, phases.end)
