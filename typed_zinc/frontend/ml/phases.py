"""One program on its way through checking and lowering."""

from __future__ import annotations

from collections.abc import Sequence

from typed_zinc.core.errors import IllTypedError, ZincError
from typed_zinc.core.source import Source, Span
from typed_zinc.core.terms import Term
from typed_zinc.frontend.ml.checking.environment import Environment, Value
from typed_zinc.frontend.ml.checking.infer_modules import check_item
from typed_zinc.frontend.ml.checking.modules import Entry, Structure
from typed_zinc.frontend.ml.checking.units import Units
from typed_zinc.frontend.ml.lowering.completion import Completion
from typed_zinc.frontend.ml.lowering.revealing import end_modules, revealed
from typed_zinc.frontend.ml.lowering.translate import Translator
from typed_zinc.frontend.ml.reading import syntax as s


class Phases:
    """Checks a program when it is made. `structure` is its main file, `interface` its `.mli`."""

    def __init__(self, source: Source, include: Sequence[str], *, externals: bool) -> None:
        self.units = Units(source, include, externals=externals)
        self.facts = self.units.facts
        self.end = Span(source, len(source.text), len(source.text))
        self.structure, self.interface = self.units.main()
        self._env = Environment(self.units, self.facts, Structure(None, 0))
        self.standard = self._env.standard

    def mention(self, entry: Entry, name: str) -> s.Path:
        """A use of a value after the end of the program."""
        self._env.use(path := s.Path(None, name, self.end), entry)
        return path

    def lower(self, mentions: Sequence[s.Path] = ()) -> tuple[Term, list[Term]]:
        """The program's term, and one for each mention. `ending` is its `do_at_exit`, if any."""
        end_modules(self.facts)
        with revealed(self.facts):
            completion = Completion(self.facts, self._check, self.end)
            translator = self._translator = Translator(self.facts)
            self.data = translator.data
            completion.begin(translator)
            translator.define(self.units.site.flat())
            terms = [translator.term(path) for path in mentions]
            self.ending = completion.ending
            program, ends = translator.program(self.end), not self.units.externals
            return completion.finish(translator.names, program, ends=ends), terms

    def _check(self, generated: s.Expr) -> None:
        env = Environment(self.units, self.facts, Structure(None, 0, "Stdlib"))
        check_item(env, s.Effect(generated))

    def variable(self, external: Value) -> str:
        return str(self._translator.meanings[external])

    def refusal(self, error: IllTypedError) -> ZincError:
        """The last doubtful definition before the place where specialisation would fail."""
        place = error.span
        earlier = [
            doubt
            for doubt in self.facts.doubts
            if place and doubt.span and doubt.span.source is place.source
            if doubt.span.start <= place.end
        ]
        return [error, *self.facts.doubts, *earlier][-1]
