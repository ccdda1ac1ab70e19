"""The text of a library's module: its typed face, and then the engine's code as a string."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import assert_never

from typed_zinc.engine.python.module import Module
from typed_zinc.export.annotations import Speller, subscript
from typed_zinc.export.members import Alias, Case, Definition, Inner, Member, Named, TypeClass
from typed_zinc.export.names import Names
from typed_zinc.export.surface import Surface
from typed_zinc.export.text import block, docstring, quoted, union, wrapped
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.program import Program


def module_text(surface: Surface, heads: Mapping[Case, object], program: Program) -> str:
    nullable, known = set[ty.Type](), -1
    while len(nullable) > known:  # A use of a type may change how its class must be written.
        known, face = len(nullable), _Face(surface, nullable)
        text = face.text()
    ending = [*_declarations(face.host, surface, heads), _loading(face.host, surface, program)]
    return "\n".join([text, *ending, ""])


class _Face:
    """All that mypy and a reader need of the module."""

    def __init__(self, surface: Surface, nullable: set[ty.Type]) -> None:
        self._surface = surface
        self._externals = Names().each([value.name for value in surface.externals])
        members, inner = list(surface.top.walk()), set(self._externals)
        for member in members:
            if member.home is not surface.top:
                inner.add(member.name)
            if isinstance(member, Definition | Case | TypeClass):
                inner.update(member.inside)
        self._cases = {member.variant: member for member in members if isinstance(member, Case)}
        self._cases.update(surface.exceptions)
        self._speller = Speller(surface, inner, nullable)
        self.host = self._speller.private("library")
        """The name of its `Library`."""

    def text(self) -> str:
        body = [self._member(member) for member in self._surface.top.members]
        body += [self._setup()] if self._surface.setup else []
        hidden = [f"{private} = {name}" for name, private in self._speller.aliases.items()]
        return "\n\n\n".join([self._opening(), *body, "\n".join(hidden)]).removesuffix("\n")

    def _opening(self) -> str:
        """This is written last, when it is known what the rest needs."""
        surface, speller, imported = self._surface, self._speller, self._speller.imported
        defined = [f'{name} = {imported("TypeVar")}("{name}")' for name in speller.variables]
        defined.append(f"{self.host} = {imported('Library')}({imported('globals')}())")
        public = [member.name for member in surface.top.members] + speller.offered()
        public += [surface.setup] if surface.setup else []
        origin = f"Written by typed-zinc from {os.path.basename(surface.source.name)}."
        parts = [
            docstring(f"{surface.description}\n\n{origin}".lstrip()),
            "from __future__ import annotations",
            "\n".join(speller.imports()),
            wrapped("__all__ = [", quoted(sorted(public)), "]"),
            "\n".join(defined),
        ]
        return "\n\n".join(parts)

    def _member(self, member: Member) -> str:
        speller = self._speller
        speller.begin()
        match member:
            case Inner():
                return _class(member, [], *[self._member(one) for one in member.namespace.members])
            case Definition() if member.is_function:
                return self._function(member)
            case Definition():
                return _said(f"{member.name}: {speller.spell(member.result)}", member.doc.text)
            case TypeClass() if member.is_abstract:
                bases = [speller.imported("Handle"), *self._generic(member)]
                return _class(member, bases, "__slots__ = ()")
            case TypeClass() if member.cases:
                cases = [subscript(case.name, self._variables(case)) for case in member.cases]
                return self._alias(member, union(cases))
            case TypeClass() | Case():
                return self._dataclass(member)
            case Alias(meaning=meaning):
                if isinstance(meaning, ty.Type):
                    return self._alias(member, f'"{speller.spell(meaning)}"')
                return self._alias(member, f'"{speller.reference(self._cases[meaning])}"')
        assert_never(member)

    def _alias(self, member: Named, meaning: str) -> str:
        line = f"{member.name}: {self._speller.imported('TypeAlias')} = {meaning}"
        return _said(line, member.doc.text)

    def _variables(self, member: Case | TypeClass) -> list[str]:
        return [self._speller.variable(param) for param in member.params]

    def _generic(self, member: Case | TypeClass) -> list[str]:
        variables = self._variables(member)
        return [subscript(self._speller.imported("Generic"), variables)] if variables else []

    def _dataclass(self, member: Case | TypeClass) -> str:
        speller, bases = self._speller, self._generic(member)
        mutable = any(field.mutable for field in member.inside.values())
        options = "" if mutable else "(frozen=True)"
        if isinstance(member, Case) and member.is_exception:
            bases, options = [speller.imported("OCamlError")], "(eq=False)"
        lines = []
        for name, field in member.inside.items():
            annotation = speller.spell(field.type)
            # mypy allows no type variable under `Final`.
            if mutable and not field.mutable and not ty.is_polymorphic(field.type):
                annotation = subscript(speller.imported("Final"), [annotation])
            lines.append(_said(f"{name}: {annotation}", member.doc.of(field.name).text))
        decorator = f"@{speller.imported('dataclass')}{options}"
        return "\n".join([decorator, _class(member, bases, "\n".join(lines))])

    def _function(self, function: Definition) -> str:
        speller, parameters = self._speller, self._parameters(function)
        result = ty.expand(function.result)
        endless = result.declaration is None and not speller.is_mentioned(result)
        answer = speller.imported("NoReturn") if endless else speller.spell(result, given=False)
        keyword = "" if endless or answer == "None" else "return "
        passed = [*quoted([function.dotted]), *function.inside]
        text = block(
            wrapped(f"def {function.name}(", parameters, f") -> {answer}:"),
            docstring(function.doc.text),
            wrapped(f"{keyword}{self.host}.call(", passed, ")"),
            f"raise {speller.imported('AssertionError')}" if endless else "",
        )
        return f"@{speller.imported('staticmethod')}\n{text}" if function.home.path else text

    def _parameters(self, function: Definition) -> list[str]:
        """Labels are keywords. What is optional, and a last `()`, may be left out."""
        positional, keywords = list[str](), list[str]()
        for name, parameter in function.inside.items():
            written = f"{name}: {self._speller.spell(parameter.type, given=True)}"
            if not parameter.label:
                positional.append(written)
            else:
                keywords.append(f"{written} = None" if parameter.label[0] == "?" else written)
        if positional and positional[-1].endswith(": None"):
            positional[-1] += " = None"
        return [*positional, "*", *keywords] if keywords else positional

    def _setup(self) -> str:
        parameters = [
            f"{name}: {self._speller.spell(value.type, given=True)}"
            for name, value in zip(self._externals, self._surface.externals, strict=True)
        ]
        said = "Supply the externals and run the top level. A later call only replaces them."
        return block(
            wrapped(f"def {self._surface.setup}(", ["*", *parameters], ") -> None:"),
            docstring(said),
            wrapped(f"{self.host}.supply(", self._externals, ")"),
        )


def _class(member: Named, bases: Sequence[str], *body: str) -> str:
    head = f"class {member.name}({', '.join(bases)}):" if bases else f"class {member.name}:"
    return block(head, docstring(member.doc.text), *body, between="\n\n")


def _said(line: str, doc: str) -> str:
    return f"{line}\n{docstring(doc)}" if doc else line


def _declarations(host: str, surface: Surface, heads: Mapping[Case, object]) -> list[str]:
    """A call of `Library.declare` for each type, and one for the exceptions."""

    def declaration(classes: Sequence[Case | TypeClass]) -> str:
        laid_out, inline, mutable = [], [], []
        for one in classes:
            laid_out.append(f"{one.dotted}: {heads[one] if isinstance(one, Case) else ()!r}")
            if isinstance(one, Case) and one.variant.inline:
                inline.append(one.dotted)
            if changing := [name for name, field in one.inside.items() if field.mutable]:
                mutable.append(f"{one.dotted}: {changing!r}")
        arguments = [wrapped("{", laid_out, "}")]
        arguments += [wrapped("inline=[", inline, "]")] if inline else []
        arguments += [wrapped("mutable={", mutable, "}")] if mutable else []
        return wrapped(f"{host}.declare(", arguments, ")")

    types = [
        declaration(one.cases or [one]) for one in surface.types.values() if not one.is_abstract
    ]
    return [*types, declaration([*surface.exceptions.values()])]


def _loading(host: str, surface: Surface, program: Program) -> str:
    """The call of `Library.load`."""
    module = Module(program.code, program.typing, uniform=True)
    module.load()  # This settles how deep its recursion may go.
    code = module.text().rpartition("\n\nif __name__")[0]
    code = code.replace("\\", "\\\\").replace("'''", "\\'\\'\\'")
    lists: dict[str, Sequence[Named]] = {
        "exports": surface.definitions,
        "values": [one for one in surface.definitions if not one.is_function],
        "aliases": [member for member in surface.top.walk() if isinstance(member, Alias)],
    }
    keywords = [f"frames={module.frames},"]
    for name, named in lists.items():
        keywords += [wrapped(f"{name}=[", quoted(one.dotted for one in named), "],")] * bool(named)
    keywords += [f'setup="{surface.setup}",'] if surface.setup else []
    return block(f"{host}.load(\n    '''\\\n{code}''',", *keywords) + "\n)"
