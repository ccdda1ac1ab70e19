"""A source file and everything that the compiler derives from it, each stage on demand."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Final, Literal, TypeAlias, TypedDict, Unpack, get_args

from typed_zinc.core.datatypes import DataType
from typed_zinc.core.errors import IllTypedError, UnsupportedError, UsageError, ZincError
from typed_zinc.core.source import Source, preformatted
from typed_zinc.core.supplied import Supplied, by_name
from typed_zinc.core.terms import Term
from typed_zinc.core.types import TCon, Type, ground, show_type
from typed_zinc.frontend import inference
from typed_zinc.frontend.specialise import specialise
from typed_zinc.system import files
from typed_zinc.zinc import compiler, rules
from typed_zinc.zinc.admission import admit
from typed_zinc.zinc.code import Unit

if TYPE_CHECKING:
    from typed_zinc.frontend.ml import Elaborated

__all__ = ["LANGUAGES", "Language", "Program"]

Language: TypeAlias = Literal["lam", "zinc", "ml"]
LANGUAGES: Final[tuple[Language, ...]] = get_args(Language)

Folders: TypeAlias = Iterable[str | os.PathLike[str]]


class Options(TypedDict, total=False):
    """The keyword arguments of `Program`, which every way of making one takes."""

    typecheck: bool
    shorten: bool
    include: Folders
    primitives: Supplied


class Program:
    r"""A program in one of the three languages. A stage that refuses it raises `ZincError`.

    With `typecheck=False` the built-in checker refuses nothing that can be compiled without
    types, which leaves mypy or beartype as the only judge. With `shorten=False` terms compile by
    the scheme of Choi and Park's Sect. 3.1 as it is printed. `.ml` finds modules beside its file
    and in the folders of `include`. `.zinc` may name the annotated functions in `primitives`.

    >>> Program.parse(r"\f x. f x").check()
    "('a -> 'b) -> 'a -> 'b"
    """

    def __init__(
        self,
        source: Source,
        language: Language,
        *,
        typecheck: bool = True,
        shorten: bool = True,
        include: Folders = (),
        primitives: Supplied = (),
    ) -> None:
        if language not in LANGUAGES:
            raise UsageError(f"the language must be one of {LANGUAGES}, found {language!r}")
        self.source = source
        self.language = language
        self.typecheck = typecheck
        self.shorten = shorten
        folders = [include] if isinstance(include, str | os.PathLike) else include
        self.include = tuple([os.fspath(folder) for folder in folders])
        self._primitives = by_name(primitives)
        self._unit: Unit | None = None
        self._term: tuple[Term, tuple[DataType, ...]] | None = None

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        language: Language | None = None,
        **options: Unpack[Options],
    ) -> Program:
        """Read a file. Its ending picks the language, unless one is given."""
        source = files.read_source(path)
        ending = os.path.splitext(source.name)[1]
        language = language or next((x for x in LANGUAGES if ending.lower() == f".{x}"), None)
        if language is None:
            raise UsageError(
                f"the file's ending must be .lam, .zinc or .ml, found {ending or 'none'}; "
                "or name the language with --lang"
            ).within(source.name)
        return cls(source, language, **options)

    @classmethod
    def parse(
        cls,
        text: str,
        language: Language = "lam",
        *,
        name: str = "<text>",
        **options: Unpack[Options],
    ) -> Program:
        files.require_size(name, len(text))
        return cls(Source(name, text), language, **options)

    @classmethod
    def of_code(cls, unit: Unit, *, name: str | None = None, **options: Unpack[Options]) -> Program:
        """Code built as data, as a `.zinc` program. Its instruction objects may be shared.

        An instruction with no span takes that of the one before it. If none has a span, errors
        and traces point into the code's listing.

        >>> from typed_zinc.zinc.code import Add, Const, Return
        >>> increment = (Const(1), Add())
        >>> Program.of_code(Unit((Const(10), *increment, *increment, Return()))).check()
        'int'
        """
        from typed_zinc.zinc.positions import with_source

        unit, source = with_source(admit(unit), name)
        program = cls(source, "zinc", **options)
        program._unit = unit
        return program

    @classmethod
    def of_term(cls, term: Term, *, name: str | None = None, **options: Unpack[Options]) -> Program:
        """A term built as data, as a `.lam` program. Its nodes may be shared.

        A node with no span takes that of its parent. If none has a span, errors and traces point
        into the term's text.

        >>> from typed_zinc.core.terms import App, Lam, Let, Var
        >>> x, same = Var("x"), Var("same")
        >>> Program.of_term(Let("same", Lam("x", x), App(same, same))).check()
        "'a -> 'a"
        """
        from typed_zinc.core.admission import with_source

        term, datatypes, source = with_source(term, name)
        program = cls(source, "lam", **options)
        program._term = term, datatypes
        return program

    def with_code(self, unit: Unit) -> Program:
        """This program with other code for the same type, such as a pass gives."""
        unit = admit(unit)
        if not self.typing.faults:
            unit = admit(unit._replace(result=self._required_type()))
        program = self._without("type", "code", "typing")
        program._unit = unit
        return program

    def unchecked(self) -> Program:
        """This program with `typecheck` off."""
        program = self._without("code", "typing")
        program.typecheck = False
        return program

    def check(self) -> str:
        """The principal type as OCaml writes it; for `.ml`, what `ocamlc -i` prints."""
        if self.language == "ml":
            return self._elaborated.signature()
        return show_type(self.type)

    @cached_property
    def type(self) -> Type:
        """The principal type."""
        with self._placed():
            if self._written is not None:
                return self.typing.require().type
            return self._inferred.type

    @cached_property
    def term(self) -> Term:
        """The term as it was written, whether or not it has a type."""
        if self.language == "zinc":
            message = "a term (.lam or .ml) is required, and this is ZINC code"
            raise UnsupportedError(message).within(self.source.name)
        if self.language == "ml":
            return self._elaborated.term
        from typed_zinc.frontend.lam import parse_lam, with_predefined

        with self._placed():
            return with_predefined(*self._term or (parse_lam(self.source), ()))

    def lam_term(self) -> Term:
        """The term for an untyped machine of `.lam`: typed first, if `typecheck` says so."""
        if self.language != "lam":
            message = f"a .lam program is required, and this is .{self.language}"
            raise UnsupportedError(message).within(self.source.name)
        if self._unit is not None:
            message = "a machine for ZINC code is required, since a pass has changed the code"
            raise UnsupportedError(message).within(self.source.name)
        return self._inferred.term if self.typecheck else self.term

    @cached_property
    def specialised(self) -> Term:
        """The term, simply typed: a polymorphic definition is copied for each of its types."""
        with self._placed():
            return specialise(self._inferred)

    @cached_property
    def types(self) -> Mapping[Term, TCon]:
        """The ground type of every node of `specialised`."""
        with self._placed():
            return inference.simple_types(self.specialised, ground(self.type))

    @cached_property
    def code(self) -> Unit:
        """The ZINC code. Unless `typecheck` is off, it is well typed."""
        if self._written is not None:
            if self.typecheck:
                with self._placed():
                    self.typing.require()
            return self._written
        with self._placed():
            term, result = self.term, None
            try:
                term, result = self.specialised, self.type
            except IllTypedError:
                if self.typecheck:
                    raise
            unit = compiler.compile_term(*self._with_datatypes(term), shorten=self.shorten)
            return unit._replace(result=result)

    @cached_property
    def typing(self) -> rules.Typing:
        """The judgement of each instruction of `code`, and the faults if it is ill typed."""
        with self._placed():
            return rules.infer(self._written or self.code)

    @property
    def _written(self) -> Unit | None:
        """The code, unless it has to be compiled."""
        if self._unit is None and self.language == "zinc":
            from typed_zinc.zinc.parser import parse_zinc

            beside = [] if self.source.raw is None else [os.path.dirname(self.source.name)]
            self._unit = parse_zinc(self.source, self._primitives, [*beside, *self.include])
        return self._unit

    def _with_datatypes(self, term: Term) -> tuple[Term, tuple[DataType, ...]]:
        if self.language == "ml":
            return term, self._elaborated.datatypes
        from typed_zinc.frontend.lam import as_data

        return as_data(term, () if self._term is None else self._term[1])

    def _required_type(self) -> Type:
        try:
            return self.type
        except IllTypedError:  # An unchecked term with no type may still have code with one.
            return self.typing.type

    def _without(self, *stages: str) -> Program:
        program = copy(self)
        for stage in stages:
            vars(program).pop(stage, None)
        return program

    @cached_property
    def _elaborated(self) -> Elaborated:
        from typed_zinc.frontend.ml import elaborate

        with self._placed():
            return elaborate(self.source, self.include)

    @cached_property
    def _inferred(self) -> inference.Inferred:
        with self._placed():
            return inference.infer(self.term)

    @contextmanager
    def _placed(self) -> Iterator[None]:
        try:
            yield
        except ZincError as error:
            error.within(self.source.name)
            raise

    def __repr__(self) -> str:
        return f"Program({self.source.name!r}, {self.language!r})"

    def _repr_html_(self) -> str:
        """In a notebook: the code and its type, or why there is none."""
        try:
            return preformatted(f"{self.code}\n\n: {show_type(self.typing.require().type)}")
        except ZincError as error:
            return preformatted(str(error))
