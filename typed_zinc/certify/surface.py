"""What a module's text shows and mypy's tree does not: comments, and what Python does with it."""

from __future__ import annotations

import ast
import io
import os
import re
import tokenize
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Final, NamedTuple

from typed_zinc.certify.finding import parse
from typed_zinc.core.source import Source, shorten

_DIRECTIVE: Final = re.compile(r"\btype:\s*ignore|\b(?:mypy|pyright|pyrefly|ty):")
_SILENCER: Final = re.compile(
    r"""(?:^\#*|\s) \#\s* (?: type:\s*ignore\b
        | (?P<checker>mypy|pyright|pyrefly|ty):\s* (?P<ignore>ignore\b(?!-))?
          (?! (?:\s*(?:strict|disallow|warn)[\w-]*,?)+ \s*$)  # These only make it stricter.
    )""",
    re.VERBOSE,
)
_RUNS_UNREAD: Final = "Python runs this part of an annotation, and mypy does not read it"


class Escape(NamedTuple):
    message: str
    line: int
    start: int
    """The offset in the line's bytes."""
    checker: str | None = None
    """The one checker that it concerns."""
    reaches_far: bool = False
    """Whether it acts on the whole file, even from the body of a primitive."""


class Surface:
    def __init__(self, source: Source, file: str | None) -> None:
        self.tree = parse(source)
        self.nodes = list(ast.walk(self.tree))
        self.silencers: list[Escape] = []
        self.text = self._without_directives(source.text)
        """The text for a checker, in which nothing tells it what to overlook."""
        self.extensions: set[int] = set()
        """The lines that add a known folder to `sys.path`."""
        self.folders = list(self._added_folders(file)) if "sys.path" in source.text else []

    def escapes(self, checker: str) -> list[Escape]:
        comments = [c for c in self.silencers if c.checker in (None, "mypy", checker)]
        return [*comments, *self._in_annotations()]

    def _without_directives(self, text: str) -> str:
        lines = text.split("\n")
        tokens = tokenize.generate_tokens(io.StringIO(text).readline)
        for token in tokens if _DIRECTIVE.search(text) else ():
            if token.type == tokenize.COMMENT and _DIRECTIVE.search(token.string):
                line, column = token.start
                lines[line - 1] = before = lines[line - 1][:column]
                for found in _SILENCER.finditer(token.string):
                    message = f"the comment `{shorten(token.string, 60)}` silences the checker"
                    whole = not before.strip() if found["checker"] is None else not found["ignore"]
                    far = whole and (found["checker"] is not None or column == 0)
                    start = len(before.encode(errors="replace"))
                    self.silencers.append(Escape(message, line, start, found["checker"], far))
        for at, first in enumerate(lines[:2]):  # The copy is in UTF-8, whatever the file was.
            lines[at] = first.replace("coding", "Coding") if first.lstrip()[:1] == "#" else first
        # mypy obeys its settings even where they stand in a string.
        return re.sub(r"(?m)^# mypy:", "# Mypy:", "\n".join(lines))

    def _in_annotations(self) -> Iterator[Escape]:
        """Python evaluates the metadata of `Annotated`, and mypy skips it."""
        aliases = [n for n in self.nodes if isinstance(n, ast.alias) and n.name == "Annotated"]
        names = {"Annotated", *[alias.asname for alias in aliases]}
        for node in self.nodes if "Annotated" in self.text else ():
            if isinstance(node, ast.Subscript) and ast.unparse(node.value).split(".")[-1] in names:
                for part in ast.walk(node.slice):
                    if isinstance(part, ast.NamedExpr | ast.Call) and not _is_label(part):
                        yield Escape(_RUNS_UNREAD, part.lineno, part.col_offset)

    def _added_folders(self, file: str | None) -> Iterator[str]:
        stored = Counter(
            n.id if isinstance(n, ast.Name) else n.name
            for n in self.nodes
            if isinstance(n, ast.FunctionDef | ast.ClassDef)
            or (isinstance(n, ast.Name) and not isinstance(n.ctx, ast.Load))
        )
        if stored.keys() & {"__file__", *[name.split(".")[0] for name in _PATH_FUNCTIONS]}:
            return
        known = {"__file__": file} if file else {}
        for statement in self.tree.body:
            lines = range(statement.lineno, (statement.end_lineno or 0) + 1)
            match statement:
                case ast.If(
                    ast.Compare(ast.Name() | ast.Call(), [ast.NotIn()], [ast.Attribute()]),
                    [only],
                    [],
                ):
                    statement = only
            match statement:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                    ast.Name(name), _, ast.expr() as value
                ):
                    if stored[name] == 1 and (path := _path(value, known)):
                        known[name] = path
                case ast.Expr(ast.Call(function, [*_, value])):
                    adds = ast.unparse(function) in ("sys.path.insert", "sys.path.append")
                    alone = sum(s.lineno in lines for s in self.tree.body) == 1
                    if adds and alone and (path := _path(value, known)):
                        self.extensions.update(lines)
                        yield os.path.abspath(path)


def _is_label(node: ast.NamedExpr | ast.Call) -> bool:
    """Whether it is a call such as `Range(0, 9)`: a class, given constants."""
    if not isinstance(node, ast.Call) or not ast.unparse(node.func).split(".")[-1][:1].isupper():
        return False
    given = [*node.args, *[keyword.value for keyword in node.keywords]]
    return not any(isinstance(part, ast.Name) for value in given for part in ast.walk(value))


_PATH_FUNCTIONS: Final[Mapping[str, Callable[[Sequence[str]], str]]] = {
    **dict.fromkeys(
        ["str", "Path", "pathlib.Path", "os.fspath", "os.path.join"], lambda p: str(Path(*p))
    ),
    "os.path.dirname": lambda p: os.path.dirname(p[0]),
    "os.path.abspath": lambda p: os.path.abspath(p[0]),
    "os.path.realpath": lambda p: os.path.realpath(p[0]),
}


def _path(node: ast.expr, known: Mapping[str, str]) -> str | None:
    """The value of an expression that spells a path in one of the usual ways."""
    function, operands, up = "Path", list[ast.expr](), 0
    match node:
        case ast.Constant(str(text)):
            return text
        case ast.Name(name):
            return known.get(name)
        case ast.BinOp(left, ast.Div(), right):
            operands = [left, right]
        case ast.Attribute(inner, "parent"):
            operands, up = [inner], 1
        case ast.Subscript(ast.Attribute(inner, "parents"), ast.Constant(int(levels))):
            operands, up = [inner], min(levels, 100) + 1
        case ast.Call(ast.Attribute(inner, "resolve" | "absolute"), [], []):
            function, operands = "os.path.realpath", [inner]
        case ast.Call(callee, operands, []):
            function = ast.unparse(callee)
    parts = [part for operand in operands if (part := _path(operand, known)) is not None]
    if function not in _PATH_FUNCTIONS or not parts or len(parts) < len(operands):
        return None
    path = Path(_PATH_FUNCTIONS[function](parts))
    return str([path, *path.parents][min(up, len(path.parents))])


def doubt_about(name: str, tree: ast.Module) -> int | None:
    """A line at which the name may be left without a value, unless the module always binds it."""
    mentions = [n for n in _top_level(tree) if isinstance(n, ast.Name) and n.id == name]
    lines = [n.lineno for n in mentions if isinstance(n.ctx, ast.Del)]
    if not lines and _binds(tree.body, name, starred=not mentions):
        return None
    return min(lines or [n.lineno for n in mentions] or [1])


def _top_level(tree: ast.Module) -> Iterator[ast.AST]:
    pending: list[ast.AST] = [tree]
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | ast.Lambda):
            pending += ast.iter_child_nodes(node)


def _binds(block: Sequence[ast.stmt], name: str, starred: bool = False) -> bool:
    """Whether the name has a value whenever the block ends normally."""

    def binds(statement: ast.stmt) -> bool:
        match statement:
            case ast.Assign(targets):
                parts = [part for target in targets for part in ast.walk(target)]
                names = [p for p in parts if isinstance(p, ast.Name) and p.id == name]
                return any(isinstance(found.ctx, ast.Store) for found in names)
            case ast.AnnAssign(ast.Name(target), _, ast.expr()):
                return target == name
            case ast.ImportFrom(_, aliases):
                bound = [alias.asname or alias.name for alias in aliases]
                return name in bound or (starred and "*" in bound)
            case ast.If(_, body, otherwise):
                return _binds(body, name) and _binds(otherwise, name)
            case ast.With(_, body):
                return _binds(body, name)
            case ast.Try(body, handlers, otherwise, last):
                ways = [[*body, *otherwise], *[handler.body for handler in handlers]]
                return all(_binds(way, name) for way in ways) or _binds(last, name)
            case ast.Match(_, [*_, ast.match_case(ast.MatchAs(None), None)] as cases):
                return all(_binds(case.body, name) for case in cases)
        return isinstance(statement, ast.Raise)

    return any(map(binds, block))
