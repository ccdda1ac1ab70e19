"""A subset of OCaml, translated into the core's terms.

    text ─▶ tree ─▶ read ─▶ syntax ─▶ infer ─▶ translate ─▶ term
                                        ▲          │
                          modules (library/*.ml)   └─ matching

Inference here is OCaml's, with its records, abbreviations, formats and errors. The term that
results carries no types, and is typable by the core's plain Hindley–Milner.
"""

from __future__ import annotations

from typed_zinc.core.datatypes import DataType
from typed_zinc.core.errors import IllTypedError, UnsupportedError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import Source, Span
from typed_zinc.core.terms import Term
from typed_zinc.frontend import inference
from typed_zinc.frontend.ml.environment import INTERNAL, Facts, Value
from typed_zinc.frontend.ml.infer import Checker
from typed_zinc.frontend.ml.modules import Library
from typed_zinc.frontend.ml.printing import Printer
from typed_zinc.frontend.ml.read import read_program
from typed_zinc.frontend.ml.syntax import Path
from typed_zinc.frontend.ml.translate import Translator
from typed_zinc.frontend.ml.tree import Tree

__all__ = ["Elaborated", "elaborate"]


class Elaborated:
    """A program as a core `term` of type unit, with the `datatypes` that the term mentions."""

    def __init__(self, term: Term, datatypes: tuple[DataType, ...], values: list[Value]) -> None:
        self.term = term
        self.datatypes = datatypes
        self._values = values

    @deep
    def signature(self) -> str:
        """The `val` lines, as `ocamlc -i` prints them."""
        printer = Printer()
        return "\n".join([printer.value(value.name, value.type) for value in self._values])


@deep
def elaborate(source: Source) -> Elaborated:
    """Parse, check and translate a program, or raise a `ZincError`.

    >>> print(elaborate(Source("pair.ml", "let swap (a, b) = (b, a)")).signature())
    val swap : 'a * 'b -> 'b * 'a
    """
    items = read_program(Tree(source))
    facts, end = Facts(), Span(source, len(source.text), len(source.text))
    env = Library(facts).environment()
    checker = Checker(env)
    exported: dict[str, Value] = {}
    for item in items:
        for name, value in checker.top_level(item).items():
            exported.pop(name, None)
            exported[name] = value
    assert_failure = env.variant(Path(INTERNAL, "Assert_failure", end), env.fresh())
    translator = Translator(facts, assert_failure)
    term = translator.program(items, end)
    if facts.doubts:
        try:
            inference.infer(term)
        except IllTypedError as error:
            raise _nearest(facts, error) from None
    return Elaborated(term, tuple(translator.data.datatypes), list(exported.values()))


def _nearest(facts: Facts, error: IllTypedError) -> UnsupportedError:
    """The last doubtful definition before the place where specialisation would fail."""
    place = error.span.end if error.span else 0
    earlier = [doubt for doubt in facts.doubts if doubt.span and doubt.span.start <= place]
    return (earlier or facts.doubts)[-1]
