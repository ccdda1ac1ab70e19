"""Walking mypy's tree. mypy is compiled, so its own visitors cannot be subclassed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import filterfalse
from typing import Final, NamedTuple

from mypy import nodes as n
from mypy import types as t

_PARTS: Final[Mapping[str, str]] = {
    "MypyFile": "defs",
    "Block": "body",
    "OverloadedFuncDef": "unanalyzed_items",
    "Decorator": "original_decorators func",
    "FuncDef LambdaExpr": "arguments body",
    "Argument": "initializer",
    "ClassDef": "decorators keywords defs",
    "AssignmentStmt": "rvalue lvalues",
    "OperatorAssignmentStmt": "rvalue lvalue",
    "IfStmt WhileStmt": "expr body else_body",
    "ForStmt": "expr index body else_body",
    "WithStmt": "expr target body",
    "TryStmt": "body types handlers else_body finally_body",
    "MatchStmt": "subject patterns guards bodies",
    "AssertStmt": "expr msg",
    "RaiseStmt": "expr from_expr",
    "ExpressionStmt ReturnStmt DelStmt ValuePattern": "expr",
    "StarExpr MemberExpr YieldExpr YieldFromExpr AwaitExpr UnaryExpr": "expr",
    "CallExpr": "callee args",
    "IndexExpr": "base index",
    "AssignmentExpr": "value target",
    "OpExpr": "left right",
    "ComparisonExpr": "operands",
    "SliceExpr": "begin_index end_index stride",
    "ListExpr TupleExpr SetExpr DictExpr TemplateStrExpr": "items",
    "GeneratorExpr": "sequences indices condlists left_expr",
    "DictionaryComprehension": "sequences indices condlists key value",
    "ListComprehension SetComprehension": "generator",
    "ConditionalExpr": "cond if_expr else_expr",
    "AsPattern": "pattern",
    "OrPattern SequencePattern": "patterns",
    "MappingPattern": "keys values",
    "ClassPattern": "class_ref positionals keyword_values",
    "Import ImportFrom ImportAll GlobalDecl NonlocalDecl BreakStmt ContinueStmt PassStmt": "",
    "NameExpr IntExpr StrExpr BytesExpr FloatExpr ComplexExpr EllipsisExpr SuperExpr": "",
    "TypeAliasStmt TempNode SingletonPattern StarredPattern": "",
}
"""The fields of each kind of node that hold others, in the order in which Python runs them."""

KNOWN: Final = {kind: fields.split() for kinds, fields in _PARTS.items() for kind in kinds.split()}

_TARGETS: Final = ("lvalues", "lvalue", "index", "indices", "target")


class Finding(NamedTuple):
    """A reason to refuse a module. Offsets count the bytes of the line."""

    module: str
    line: int
    start: int | None
    end: int | None
    message: str
    note: str = ""
    """The checker's own words."""


def spelt_type(node: n.Node) -> t.Type | None:
    """The type that an expression spells, if mypy took it as one and not as a value."""
    analyzed = getattr(node, "analyzed", None)
    if isinstance(analyzed, n.TypeAliasExpr):
        return analyzed.node.target
    if isinstance(analyzed, n.TypeApplication):
        return t.UnionType(analyzed.types)
    spelt = None if isinstance(node, n.StrExpr) else getattr(node, "as_type", None)
    return spelt if isinstance(spelt, t.Type) else None


def _declares(node: n.Node) -> bool:
    """Whether it is an alias, or a call such as `TypeVar(…)` whose arguments are no values."""
    forms = (n.TypeVarLikeExpr, n.NamedTupleExpr, n.TypedDictExpr, n.NewTypeExpr, n.EnumCallExpr)
    return isinstance(node, n.AssignmentStmt) and (
        node.is_alias_def or isinstance(getattr(node.rvalue, "analyzed", None), forms)
    )


def _is_generated(node: n.Node) -> bool:
    """Whether it is a method that mypy wrote itself, as for a dataclass."""
    function = node.func if isinstance(node, n.Decorator) else node
    if not isinstance(function, n.FuncDef) or not function.info:
        return False
    symbol = function.info.names.get(function.name)
    return symbol is not None and symbol.plugin_generated and symbol.node is node


def _flattened(value: object) -> Iterator[n.Node]:
    if isinstance(value, n.Node):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _flattened(item)


class Tree:
    """One module as mypy checked it, with the way up from each node."""

    def __init__(self, file: n.MypyFile, types: Mapping[n.Expression, t.Type]) -> None:
        if file.is_cache_skeleton:
            raise RuntimeError(f"mypy took {file.path} from its cache, and did not read it")
        self.file = file
        self._types = types
        self.parent: dict[n.Node, n.Node] = {}
        self.field: dict[n.Node, str] = {}
        self.children: dict[n.Node, list[n.Node]] = {}
        pending: list[n.Node] = [file]
        while pending:
            node = pending.pop()
            self.children[node] = children = []
            opaque = _declares(node) or spelt_type(node) is not None
            for field in () if opaque else KNOWN.get(type(node).__name__, ()):
                for child in filterfalse(_is_generated, _flattened(getattr(node, field))):
                    self.parent[child], self.field[child] = node, field
                    children.append(child)
            pending += reversed(children)

    def walk(
        self, root: n.Node | None = None, enter: Callable[[n.Node], bool] = lambda _: True
    ) -> Iterator[n.Node]:
        pending = [root or self.file]
        while pending:
            yield (node := pending.pop())
            if enter(node):
                pending += reversed(self.children[node])

    def around(self, node: n.Node) -> Iterator[n.Node]:
        """The node, and all that hold it, from the inside out."""
        yield node
        while node in self.parent:
            yield (node := self.parent[node])

    def was_checked(self, node: n.Node) -> bool:
        return isinstance(node, n.Expression) and node in self._types

    def type_of(self, node: n.Node) -> t.ProperType | None:
        found = self._types.get(node) if isinstance(node, n.Expression) else None
        return t.get_proper_type(found)

    def is_target(self, node: n.Node) -> bool:
        """Whether the expression is assigned to or deleted."""
        while isinstance(parent := self.parent[node], n.TupleExpr | n.ListExpr | n.StarExpr):
            node = parent
        assigned = self.field[node] in _TARGETS and not isinstance(parent, n.IndexExpr)
        return assigned or isinstance(parent, n.DelStmt)

    def is_passed(self, node: n.Node) -> bool:
        """Whether the expression's value goes somewhere, and is not only called or looked into."""
        if not isinstance(node, n.Expression) or self.is_target(node):
            return False
        looked_into = isinstance(self.parent[node], n.MemberExpr) or self.field[node] == "base"
        return not looked_into and not self.is_called(node)

    def is_called(self, node: n.Node) -> bool:
        return self.field[node] in ("callee", "decorators", "original_decorators")

    def finding(self, node: n.Context, message: str, note: str = "") -> Finding:
        end = node.end_column if node.end_line == node.line else None
        start = node.column if node.column >= 0 else None
        return Finding(self.file.fullname, max(node.line, 1), start, end, message, note)
