"""Code that mypy does not read, and names that only mypy sees."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from mypy import nodes as n

from typed_zinc.certify.audit.names import MYPY_ONLY, banned
from typed_zinc.certify.audit.tree import Finding, Tree
from typed_zinc.certify.audit.types import is_standard

UNREAD: Final = "mypy does not read this code, since it believes that it never runs"
_STOPS: Final = ("typing.assert_never", "typing_extensions.assert_never", "sys.exit")


def is_unread(node: n.Node, tree: Tree) -> bool:
    """Whether it is a statement that mypy gave no types to."""
    if not isinstance(node, n.Statement) or isinstance(node, n.Block):
        return False
    if isinstance(block := tree.parent[node], n.Block) and block.is_unreachable:
        return True
    if isinstance(node, n.Decorator | n.ClassDef | n.FuncDef):
        return False
    header = [child for child in tree.children[node] if isinstance(child, n.Expression)]
    if isinstance(node, n.AssignmentStmt):
        header = [] if isinstance(node.rvalue, n.TempNode) else header[:1]
    if isinstance(node, n.DelStmt):  # It is not evaluated. mypy's own warning covers it.
        return False
    return bool(header) and not any(tree.was_checked(x) for h in header for x in tree.walk(h))


def unread_code(tree: Tree, unread: Sequence[n.Node], lines: Sequence[str]) -> Iterator[Finding]:
    """The first statement of each block that is unread and could do harm."""
    harmful = {tree.parent[node]: node for node in reversed(unread) if not _is_harmless(node, tree)}
    yield from [tree.finding(node, UNREAD) for node in harmful.values()]
    for last in tree.file.defs[-1:]:  # After `assert sys.platform == …`, mypy may drop the rest.
        rest = lines[last.end_line or last.line :] if isinstance(last, n.AssertStmt) else []
        if any(line.strip() and not line.lstrip().startswith("#") for line in rest):
            yield tree.finding(last, "mypy reads nothing after this assertion")


def _is_harmless(node: n.Node, tree: Tree) -> bool:
    """Whether an unread statement can only stop the program, or import a standard name."""
    match node:
        case n.PassStmt():
            return True
        case n.ImportFrom(relative=0) if is_standard(node.id):
            return not any(alias or banned(f"{node.id}.{name}") for name, alias in node.names)
        case n.RaiseStmt() | n.AssertStmt(expr=n.NameExpr(name="False") | n.IntExpr(value=0)):
            pass
        case n.ExpressionStmt(expr=n.CallExpr() as call) | n.ReturnStmt(expr=n.CallExpr() as call):
            if _fullname(call.callee, tree) not in _STOPS:
                return False
        case n.ReturnStmt(expr=n.NameExpr(name="NotImplemented")):
            return True
        case _:
            return False
    return all(_is_inert(part, tree) for part in tree.walk(node))


def _is_inert(node: n.Node, tree: Tree) -> bool:
    if not isinstance(node, n.CallExpr):
        return not isinstance(node, n.AssignmentExpr)
    if isinstance(node.callee, n.MemberExpr) and isinstance(node.callee.expr, n.StrExpr):
        return True  # An f-string.
    symbol = tree.file.names.get(node.callee.name) if isinstance(node.callee, n.NameExpr) else None
    if symbol and isinstance(symbol.node, n.TypeInfo):
        return symbol.node.has_base("builtins.BaseException")
    name = _fullname(node.callee, tree)
    return name in _STOPS or (name.startswith("builtins.") and not banned(name))


def _fullname(callee: n.Expression, tree: Tree) -> str:
    """What a name means at the top level. In unread code mypy may not have resolved it."""
    match callee:
        case n.NameExpr(name=name):
            symbol = tree.file.names.get(name)
            return callee.fullname or (symbol.fullname or "" if symbol else f"builtins.{name}")
        case n.MemberExpr(expr=n.NameExpr() as base) if base.name in tree.file.names:
            return f"{_fullname(base, tree)}.{callee.name}"
    return ""


def mypy_only(tree: Tree, nodes: list[n.Node]) -> Iterator[Finding]:
    """`if TYPE_CHECKING:` may import and name types, for annotations to use."""
    unbound: set[str] = set()
    for node in nodes:
        if isinstance(node, n.NameExpr | n.MemberExpr) and node.name in MYPY_ONLY:
            branch = tree.parent[node]
            body = branch.body[0].body if isinstance(branch, n.IfStmt) else None
            bound = [names_bound(statement) for statement in body or ()]
            if tree.is_target(node):
                continue
            if body is None or not all(bound) or node.name != "TYPE_CHECKING":
                message = f"{node.name} shows mypy other code than Python runs"
                yield tree.finding(node, f"{message}; `if TYPE_CHECKING:` may only import types")
            unbound.update(*bound)
    outside = [node for node in nodes if not _is_guarded(node, tree)] if unbound else []
    unbound.difference_update(
        *[names_bound(s) for s in outside if isinstance(s, n.ImportBase) and s.is_top_level]
    )
    for node in outside:
        if isinstance(node, n.NameExpr) and node.kind != n.LDEF and node.name in unbound:
            message = "is imported under TYPE_CHECKING, so only annotations may use it"
            yield tree.finding(node, f"{node.name} {message}")


def _is_guarded(node: n.Node, tree: Tree) -> bool:
    conditions = [branch.expr[0] for branch in tree.around(node) if isinstance(branch, n.IfStmt)]
    return any(getattr(condition, "name", "") == "TYPE_CHECKING" for condition in conditions)


def names_bound(statement: n.Statement) -> set[str]:
    match statement:
        case n.Import():
            return {alias or name.partition(".")[0] for name, alias in statement.ids}
        case n.ImportFrom():
            return {alias or name for name, alias in statement.names}
        case n.AssignmentStmt(lvalues=[n.NameExpr(name=name)], is_alias_def=True):
            return {name}
        case n.TypeAliasStmt():
            return {statement.name.name}
        case n.PassStmt():
            return {""}
    return set()
