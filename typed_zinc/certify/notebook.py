"""`%%verify`: a verdict on a notebook's cell, with what it uses of the cells before it."""

from __future__ import annotations

import ast
import symtable
from collections.abc import Callable, Sequence
from typing import Protocol

from typed_zinc.certify.finding import parse
from typed_zinc.certify.verdict import Verdict
from typed_zinc.certify.verifying import verify_text
from typed_zinc.core.errors import ZincError
from typed_zinc.core.source import Source, Span


class Shell(Protocol):
    """What is needed of IPython's."""

    user_ns: dict[str, object]

    def register_magic_function(
        self, func: Callable[[str, str], Verdict], magic_kind: str, magic_name: str
    ) -> None: ...

    def run_cell(self, raw_cell: str) -> object: ...


def load_ipython_extension(shell: Shell) -> None:
    """`%load_ext typed_zinc.certify` calls this."""
    ran: dict[int, str] = {}

    def magic(line: str, cell: str) -> Verdict:
        """Judge the cell, which defines `code`. With `%%verify --run`, run it if it is accepted."""
        if line.strip() not in ("", "--run"):
            raise ValueError(f"%%verify takes only --run, found {line.strip()}")
        history = shell.user_ns.get("In")
        cells = [str(text) for text in history] if isinstance(history, list) else []
        verdict = verify_cell(cell, [ran.get(i, text) for i, text in enumerate(cells)])
        if verdict and line.strip():
            ran[len(cells) - 1] = cell
            shell.run_cell(cell)
        return verdict

    shell.register_magic_function(magic, magic_kind="cell", magic_name="verify")


def verify_cell(cell: str, earlier: Sequence[str]) -> Verdict:
    """The verdict on the cell, after the statements of earlier cells that it depends on."""
    kept: list[str] = []
    defined, wanted = _names(cell)
    wanted -= defined
    for text in reversed(earlier):
        used = []
        for statement in reversed(_statements(text)):
            if _bound(statement) & wanted or statement.endswith("import *"):
                used.append(statement)
                wanted |= _names(statement)[1] - defined
        kept += used
        defined |= _names("\n".join(reversed(used)))[0]  # A definition hides those of older cells.
        wanted -= defined
    before = "".join([f"{statement}\n" for statement in reversed(kept)])
    verdict = verify_text(before + cell, name="<earlier cells>")
    own = Source("<cell>", cell)
    for error in verdict.errors:
        if (span := error.span) and span.source.name == verdict.name and span.start >= len(before):
            error.span = Span(own, span.start - len(before), span.end - len(before))
    renamed = verdict._replace(name=own.name)
    vars(renamed).update(vars(verdict))
    return renamed


def _statements(text: str) -> list[str]:
    """The top-level statements, each with its decorators and the comment on its last line."""
    try:
        body = parse(source := Source("<cell>", text)).body
    except ZincError:
        return []
    lines = source.text.split("\n")
    starts = [min([s.lineno, *[d.lineno for d in getattr(s, "decorator_list", ())]]) for s in body]
    whole = ["\n".join(lines[i - 1 : s.end_lineno]) for i, s in zip(starts, body, strict=True)]
    starred = [isinstance(s, ast.ImportFrom) and s.names[0].name == "*" for s in body]
    return [ast.unparse(s) if star else x for s, star, x in zip(body, starred, whole, strict=True)]


def _bound(statement: str) -> set[str]:
    symbols = symtable.symtable(statement, "<cell>", "exec").get_symbols()
    return {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}


def _names(text: str) -> tuple[set[str], set[str]]:
    """The global names that the text defines afresh, and all the names that it may read."""
    defined, read = set[str](), set[str]()
    for statement in _statements(text):
        tree = ast.parse(statement)
        nodes = list(ast.walk(tree))
        names = [n for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)]
        reads = {name.id for name in names}
        reads |= {ast.unparse(n.target) for n in nodes if isinstance(n, ast.AugAssign)}
        may_recurse = isinstance(tree.body[0], ast.FunctionDef | ast.ClassDef)
        defined |= _bound(statement) - (set() if may_recurse else reads)  # Not `x = x >> Add`.
        read |= reads
    return defined, read
