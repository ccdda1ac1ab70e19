"""The layout of a certificate: its declarations, then its statements by the source's definitions.

The statements of a program whose type has variables are the body of a generic function, which a
checker judges once for all instances.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from textwrap import wrap
from typing import Final

from typed_zinc.certify.certificate import Certificate, Line, Lines
from typed_zinc.certify.spelling import Spelling, instance, is_deeper
from typed_zinc.certify.statements import Statements
from typed_zinc.core.notation import Notation
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import printable, shorten
from typed_zinc.core.types import Type
from typed_zinc.program import Program
from typed_zinc.zinc import code as z
from typed_zinc.zinc.admission import admit
from typed_zinc.zinc.names import definitions, title
from typed_zinc.zinc.printer import label
from typed_zinc.zinc.rules import Typing, infer

_HEADER: Final = '''\
"""Typed ZINC code, emitted by typed_zinc. `code` is the program.

Each statement is one instruction, annotated Code[environment, local stack, type]. Its comment has
the variable that it binds or reads, and its line and column in the source. An instruction holds the
code after it, so read upward.
"""
'''

_WIDTH: Final = 100
_DEEPEST_INFERRED: Final = 10
"""mypy's time to infer an instance doubles with each level of the type. So a deeper program is a
generic class, whose instance can be written out."""


def _section(heading: str, lines: Sequence[str]) -> list[str]:
    return ["", f"# {heading}", *lines] if lines else []


def _imports(imports: Mapping[str, Iterable[str]]) -> Iterator[str]:
    for _, modules in groupby(sorted(imports, key=_import_order), lambda m: _import_order(m)[0]):
        yield ""
        for module in modules:
            names = ", ".join(sorted(imports[module]))
            if len(line := f"from {module} import {names}") <= _WIDTH:
                yield line
            else:
                filled = wrap(f"{names},", _WIDTH, initial_indent="    ", subsequent_indent="    ")
                yield from [f"from {module} import (", *filled, ")"]


def _import_order(module: str) -> tuple[bool, str]:
    return module.startswith("typed_zinc"), module


def _grouped(unit: z.Unit, code: Statements) -> list[tuple[str, z.Instruction | None]]:
    """The statements from last to first, each with its instruction, under headings."""
    owners, notation = definitions(unit.block), Notation(unit.datatypes)
    texts = {i: code.statement(i) for i in code.order}  # Names are numbered in the source's order.
    lines: list[tuple[str, z.Instruction | None]] = []
    for owner, group in groupby(reversed(code.order), owners.get):
        heading = "The program"
        if owner is not None:
            type_ = code.spelling.ground(code.typing.globals[owner.name])
            heading = f"{shorten(title(owner), 60)} : {notation.type(type_, 80)}"
        lines += [("", None), (f"# {printable(heading)}", None)]
        lines += [(texts[i], i) for i in group]
    return lines


def _frame(spelling: Spelling, type_: Type) -> tuple[list[str], str, list[str]]:
    """The lines before the statements, their indentation, and the lines that define `code`."""
    if not spelling.generic:
        return [], "", ["", "code = c0"]
    result, variables = spelling.in_full(type_), spelling.type(type_).variables
    about = '    """The program, at any instance of its type."""'
    if not is_deeper([type_], _DEEPEST_INFERRED):
        ground = re.sub(r"\w+", lambda word: "int" if word[0] in variables else word[0], result)
        opening = ["", "", f"def principal() -> Code[Nil, Nil, {result}]:", about]
        ending = ["    return c0", "", "", f"code: Code[Nil, Nil, {ground}] = principal()"]
        return opening, "    ", ending
    opening = ["", "", f"class Principal({instance(spelling.imported('Generic'), variables)}):"]
    opening += [about, "", f"    def __call__(self) -> Code[Nil, Nil, {result}]:"]
    ground = instance("Principal", ["int"] * len(variables))
    return opening, "        ", ["        return c0", "", "", f"code = {ground}()()"]


def _module(unit: z.Unit, typing: Typing, name: str, *, prints: bool) -> Certificate:
    code = Statements(unit, typing)
    body = _grouped(unit, code)
    spelling, operands = code.spelling, code.operands
    opening, indent, ending = _frame(spelling, typing.type)
    variables = [f'{v} = {spelling.imported("TypeVar")}("{v}")' for v in spelling.variables]

    lines = [*_HEADER.splitlines(), "", f"# Source: {printable(name)!a}", ""]
    lines += ["from __future__ import annotations", *_imports(spelling.imports)]
    lines += ["", *variables] if variables else []
    lines += _section("Data types", spelling.datatypes)
    lines += _section("Names for long types, environments and local stacks", spelling.names)
    lines += _section("Constructors", operands.constructors)
    lines += _section("Stand-ins for primitives that are not typed_zinc's", operands.stand_ins)

    values = _section("Primitives", operands.primitives)
    values += _section("Global slots", operands.globals)
    values += _section("Evidence for what the names hide", code.stacks.evidence)
    lines += opening
    lines += [line and indent + line for line in values]

    places = Lines(operands.supplied)
    for line, i in body:
        lines.append(line and indent + line)
        if i is not None:
            agreed = f"the checker refuses {label(i)}, though the typing rules accept it"
            places[len(lines)] = Line(code.variables[i], i.span, typing.faults.get(i, agreed))
    lines += [*ending, "", 'if __name__ == "__main__":']
    lines += ["    main(code)" if prints else "    main(code, show=False)", ""]
    return Certificate(name, "\n".join(lines), places)


@deep
def certify(program: Program) -> Certificate:
    """The module of a program. It is ill typed if the program is and `typecheck` is off."""
    name, prints = program.source.name, program.language != "ml"
    return _module(program.code, program.typing, name, prints=prints)


@deep
def certify_code(unit: z.Unit, name: str = "<code>") -> Certificate:
    """The module of ZINC code that you built as data, whether it is well typed or not."""
    unit = admit(unit)
    return _module(unit, infer(unit), name, prints=True)
