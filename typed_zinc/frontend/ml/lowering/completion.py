"""The parts of the library that depend on the whole program, which pays only for those it uses.

Formats get their scanning halves, `exit` and the end run `do_at_exit`, and hashes and orders that
would differ from OCaml's go through mirrors.
"""

from __future__ import annotations

from collections.abc import Callable

from typed_zinc.core import terms as t
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.checking.environment import Facts, Value
from typed_zinc.frontend.ml.checking.format_syntax import Builder
from typed_zinc.frontend.ml.lowering.build import HOLE, call
from typed_zinc.frontend.ml.lowering.observations import Observations
from typed_zinc.frontend.ml.lowering.representation import Names
from typed_zinc.frontend.ml.lowering.translate import Translator
from typed_zinc.frontend.ml.reading import syntax as s


class Completion:
    """Made after the program is checked and before its `Translator` is; `check` infers a type."""

    def __init__(self, facts: Facts, check: Callable[[s.Expr], object], end: Span) -> None:
        self._facts, self._check, self._end = facts, check, end
        mentioned = {value.name for value in facts.values.values() if value.module == "Stdlib"}
        if "_source" in mentioned:
            from typed_zinc.frontend.ml.checking.format_scanning import sources

            for source in sources(facts):
                check(source)
        self._ending = self._mention("do_at_exit", end) if "_on_exit" in mentioned else None
        if self._ending:
            leave = facts.values[self._mention("_leave", end)]
            for path, value in facts.values.items():
                if (value.module, value.name) == ("Stdlib", "_leaving"):
                    facts.values[path] = leave
        self._observations = Observations(facts, self._mention)

    def _mention(self, name: str, span: Span) -> s.Path:
        self._check(path := Builder(span).name(name))
        return path

    def begin(self, translator: Translator) -> None:
        """Add what comes before the program's first item."""
        self.ending = translator.term(self._ending) if self._ending else None
        if not (uses := self._observations.mirrored):
            return
        helpers, span = self._observations.helpers, uses[0].mention.span
        called, group = self._observations.mirrors.make(
            translator.data, translator.names, lambda name: translator.term(helpers[name]), span
        )
        translator.hoist(t.LetGroup(tuple(group), HOLE, span))
        for mention, function, type_ in uses:
            span, first = mention.span, translator.names.fresh("(argument)")
            args = [t.Var(called[type_], span), t.Var(first, span)]
            value = self._facts.values[mention] = Value(mention.name, self._facts.types[mention])
            body = call(translator.term(function), args, span)
            translator.meanings[value] = t.Lam(first, body, None, span)

    def finish(self, names: Names, program: t.Term, *, ends: bool) -> t.Term:
        """A library does not end with its definitions: its host calls `ending` later."""
        if not self.ending:
            return program
        from typed_zinc.frontend.ml.lowering.endings import with_ending

        assert isinstance(self.ending, t.Var)
        return with_ending(program, self.ending, names, ends=ends)
