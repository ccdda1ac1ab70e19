"""The text of a library's module: its typed face, and then the engine's code as a string."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Final

from typed_zinc.core.source import printable
from typed_zinc.engine.python.module import Module
from typed_zinc.export.annotations import Speller, fields_of, parameters_in, subscript
from typed_zinc.export.names import Names
from typed_zinc.export.surface import (
    Alias,
    Case,
    Definition,
    Inner,
    Member,
    Named,
    Namespace,
    Surface,
    TypeClass,
    members,
)
from typed_zinc.frontend.ml.checking import types as ty
from typed_zinc.program import Program

_WIDTH: Final = 100

_ON_EXCEPTIONS: Final = ("args", "add_note", "with_traceback")


def module_text(surface: Surface, heads: Mapping[Case, object], program: Program) -> str:
    return _Writer(surface, heads, program).text()


class _Writer:
    def __init__(self, surface: Surface, heads: Mapping[Case, object], program: Program) -> None:
        self._surface = surface
        self._heads = heads
        self._program = program
        self._members = list(members(surface.top))
        self._locals = {member: _local_names(member) for member in self._members}
        self._externals = Names().each([value.name for value, _ in surface.externals])
        inner = {name for names in self._locals.values() for name in names}
        inner |= {member.name for member in self._members if member.home is not surface.top}
        self._speller = Speller(surface, {*inner, *self._externals})
        self._host = self._speller.private("library")
        self._setup = Named(surface.top, surface.setup or "", ())

    def text(self) -> str:
        surface, speller = self._surface, self._speller
        body = self._namespace(surface.top)
        if surface.externals:
            body.append(self._setup_function())
        opening = [
            f'{name} = {speller.imported("TypeVar")}("{name}")' for name in speller.variables
        ]
        opening.append(
            f"{self._host} = {speller.imported('Library')}({speller.imported('globals')}())"
        )
        aliases = [f"{private} = {name}" for name, private in speller.aliases.items()]
        public = [member.name for member in surface.top.members] + speller.offered()
        public += [self._setup.name] * bool(surface.externals)
        origin = f"Written by typed-zinc from {os.path.basename(surface.source.name)}."
        described = "\n\n".join(filter(None, [surface.docs.get(()), origin]))
        head = [
            _docstring(described),
            "from __future__ import annotations",
            "\n".join(speller.imports()),
            _wrapped("__all__ = [", _quoted(sorted(public)), "]"),
            "\n".join(opening),
        ]
        parts = ["\n\n".join(head), *body, "\n".join([*aliases, *self._ending()])]
        return "\n\n\n".join(parts) + "\n"

    def _namespace(self, namespace: Namespace) -> list[str]:
        parts = []
        for member in namespace.members:
            self._speller.begin()
            parts.append(self._member(member))
        return parts

    def _member(self, member: Member) -> str:
        speller = self._speller
        match member:
            case Inner():
                body = "\n\n".join([*self._doc(member), *self._namespace(member.namespace)])
                return _block(f"class {member.name}:", [body])
            case Definition() if member.is_function:
                return self._function(member)
            case Definition():
                return "\n".join(
                    [f"{member.name}: {speller.spell(member.result)}", *self._doc(member)]
                )
            case Case(variant=variant):
                params = [variant.owner.params[at] for at in parameters_in(variant)]
                return self._dataclass(member, params)
            case TypeClass(declaration=declaration) if member.is_abstract:
                bases = [speller.imported("Handle"), *self._generic(declaration.params)]
                body = "\n\n".join([*self._doc(member), "__slots__ = ()"])
                return _block(f"class {member.name}({', '.join(bases)}):", [body])
            case TypeClass(declaration=declaration) if not member.cases:
                return self._dataclass(member, declaration.params)
            case TypeClass():
                cases = [self._instance(case) for case in member.cases]
                return self._alias(
                    member,
                    _wrapped("(", cases, ")", " | ") if len(cases) > 6 else " | ".join(cases),
                )
            case Alias(meaning=ty.Type() as type_):
                return self._alias(member, f'"{speller.spell(type_)}"')
            case Alias(meaning=ty.Variant() as variant):
                case = self._surface.exceptions.get(variant)
                case = case or next(case for case in self._heads if case.variant is variant)
                return self._alias(member, f'"{speller.reference(case)}"')
        raise AssertionError(member)

    def _alias(self, member: Named, meaning: str) -> str:
        line = f"{member.name}: {self._speller.imported('TypeAlias')} = {meaning}"
        return "\n".join([line, *self._doc(member)])

    def _instance(self, case: Case) -> str:
        params = [case.variant.owner.params[at] for at in parameters_in(case.variant)]
        return subscript(case.name, [self._speller.variable(param) for param in params])

    def _generic(self, params: Sequence[ty.Type]) -> list[str]:
        variables = [self._speller.variable(param) for param in params]
        return [subscript(self._speller.imported("Generic"), variables)] if variables else []

    def _dataclass(self, member: Case | TypeClass, params: Sequence[ty.Type]) -> str:
        fields = _fields(member)
        speller, bases, options = self._speller, self._generic(params), "(frozen=True)"
        mutable = any(field.mutable for field in fields)
        if isinstance(member, Case) and member.variant.owner is ty.EXN:
            bases, options = [speller.imported("OCamlError")], "(eq=False)"
        elif mutable:
            options = ""
        lines = []
        for name, field in zip(self._locals[member], fields, strict=True):
            annotation = speller.spell(field.type)
            if mutable and not field.mutable and not ty.is_polymorphic(field.type):
                annotation = subscript(speller.imported("Final"), [annotation])
            lines.append(f"{name}: {annotation}")
            key = *member.key[:-2], *member.key[-1:], "field", field.name
            lines += [_docstring(text)] if (text := self._surface.docs.get(key)) else []
        head = f"class {member.name}{f'({bases[0]})' if bases else ''}:"
        body = "\n\n".join([*self._doc(member), *filter(None, ["\n".join(lines)])])
        return f"@{speller.imported('dataclass')}{options}\n{_block(head, [body])}"

    def _function(self, function: Definition) -> str:
        speller, written, passed = self._speller, list[str](), list[str]()
        parameters = [function.parameters[at] for at in function.order]
        positional = sum(not parameter.label for parameter in parameters)
        for at, (name, parameter) in enumerate(
            zip(self._locals[function], parameters, strict=True)
        ):
            annotation = speller.spell(parameter.type, given=True)
            optional = parameter.label[:1] == "?" or (at == positional - 1 and annotation == "None")
            written += ["*"] * (at == positional)
            written.append(f"{name}: {annotation}{' = None' * optional}")
            passed.append(f"{name}={name}" if parameter.label else name)
        result = ty.expand(function.result)
        endless = result.declaration is None and not speller.is_mentioned(result)
        answer = speller.imported("NoReturn") if endless else speller.spell(result, given=False)
        keyword = "return " * (not endless and answer != "None")
        start = f"{keyword}{self._host}.{'fail' if endless else 'call'}("
        call = _wrapped(start, [self._own_name(function), *passed], ")")
        text = _block(
            _wrapped(f"def {function.name}(", written, f") -> {answer}:"),
            [*self._doc(function), call],
        )
        return f"@{speller.imported('staticmethod')}\n{text}" if function.home.path else text

    def _own_name(self, function: Definition) -> str:
        """Inside a function, only its own parameters can hide it."""
        hidden = function.path[0] in self._locals[function]
        return self._speller.reference(function) if hidden else ".".join(function.path)

    def _setup_function(self) -> str:
        self._speller.begin()
        names, types = self._externals, [value.type for value, _ in self._surface.externals]
        written = [
            f"{n}: {self._speller.spell(t, given=True)}" for n, t in zip(names, types, strict=True)
        ]
        passed = [self._speller.reference(self._setup), *[f"{name}={name}" for name in names]]
        said = "Supply the externals and run the top level. A later call only replaces them."
        head = _wrapped(f"def {self._setup.name}(", ["*", *written], ") -> None:")
        return _block(head, [_docstring(said), _wrapped(f"{self._host}.supply(", passed, ")")])

    def _ending(self) -> list[str]:
        surface, lines = self._surface, list[str]()
        for one in surface.types.values():
            if not one.is_abstract:
                lines.append(self._declaration(one.cases or [one]))
        lines.append(self._declaration(list(surface.exceptions.values())))
        module = Module(self._program.code, self._program.typing, uniform=True)
        module.load()  # This settles how deep its recursion may go.
        code = module.text().rpartition("\n\nif __name__")[0]
        code = code.replace("\\", "\\\\").replace("'''", "\\'\\'\\'")
        lists: dict[str, Sequence[Named]] = {
            "exports": surface.definitions,
            "values": [one for one in surface.definitions if not one.is_function],
            "aliases": [member for member in self._members if isinstance(member, Alias)],
        }
        lines += [f"{self._host}.load(", f"    '''\\\n{code}''',", f"    frames={module.frames},"]
        for name, named in lists.items():
            listed = _wrapped(f"{name}=[", _quoted(map(_path, named)), "],")
            lines += [textwrap.indent(listed, "    ")] * bool(named)
        return [*lines, ")", *[f"{self._host}.start()"] * (not surface.externals)]

    def _declaration(self, classes: Sequence[Case | TypeClass]) -> str:
        heads, inline, mutable = [], [], []
        for one in classes:
            path, names = _path(one), zip(self._locals[one], _fields(one), strict=True)
            heads.append(f"{path}: {self._heads[one] if isinstance(one, Case) else ()!r}")
            inline += [path] if isinstance(one, Case) and one.variant.inline else []
            if changing := [name for name, field in names if field.mutable]:
                mutable.append(f"{path}: {changing!r}")
        arguments = [_wrapped("{", heads, "}")]
        arguments += [f"inline=[{', '.join(inline)}]"] * bool(inline)
        arguments += [f"mutable={{{', '.join(mutable)}}}"] * bool(mutable)
        return _wrapped(f"{self._host}.declare(", arguments, ")")

    def _doc(self, member: Named) -> list[str]:
        return [_docstring(text)] if (text := self._surface.docs.get(member.key)) else []


def _fields(one: Case | TypeClass) -> list[ty.Field]:
    return fields_of(one.variant) if isinstance(one, Case) else [*one.declaration.fields.values()]


def _local_names(member: Member) -> list[str]:
    """The names of a class's fields, or of a function's parameters in Python's order."""
    if isinstance(member, Case | TypeClass):
        is_exception = isinstance(member, Case) and member.variant.owner is ty.EXN
        names = Names(_ON_EXCEPTIONS * is_exception)
        return names.each([field.name for field in _fields(member)])
    if not isinstance(member, Definition):
        return []
    parameters, names = [member.parameters[at] for at in member.order], Names()
    labels = names.each([p.label.lstrip("?") for p in parameters if p.label])
    plain = [p.name or f"arg{at + 1}" for at, p in enumerate(parameters) if not p.label]
    return [*names.each(plain), *labels]


def _path(named: Named) -> str:
    return ".".join(named.path)


def _quoted(names: Iterable[str]) -> list[str]:
    return [f'"{name}"' for name in names]


def _block(head: str, body: Sequence[str]) -> str:
    return f"{head}\n{textwrap.indent(chr(10).join(body) or 'pass', '    ')}"


def _wrapped(opening: str, items: Sequence[str], closing: str, between: str = ", ") -> str:
    if len(line := opening + between.join(items) + closing) <= _WIDTH - 8:
        return line
    if between == ", ":
        return "\n".join(
            [opening, *[textwrap.indent(f"{item},", "    ") for item in items], closing]
        )
    return f"{opening}\n    " + f"\n   {between}".join(items) + f"\n{closing}"


def _docstring(text: str) -> str:
    lines = [printable(line) for line in text.replace("\\", "\\\\").split("\n")]
    text = "\n".join(lines).replace('"""', '\\"\\"\\"')
    return f'"""{text}\n"""' if len(lines) > 1 or text.endswith('"') else f'"""{text}"""'
