"""A primitive pops its function's required parameters, which a `Callable` type may hide."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from mypy import nodes as n
from mypy import types as t
from mypy.subtypes import is_subtype

from typed_zinc.certify.audit.tree import Finding, Tree
from typed_zinc.certify.audit.trust import is_primitive
from typed_zinc.certify.audit.types import is_standard, signatures, variables_in


def doubtful_arities(nodes: Mapping[Tree, Sequence[n.Node]]) -> Iterator[Finding]:
    """Each use of `primitive` that a function with optional parameters could reach unseen."""
    flexible: list[t.CallableType] = []
    hidden: list[tuple[Tree, n.Node, t.Type | None]] = []
    for tree, node in [(each, x) for each in nodes for x in nodes[each] if each.is_passed(x)]:
        parent, type_ = tree.parent[node], tree.type_of(node)
        if is_primitive(node, ["primitive"]):
            hidden.append((tree, node, None))
        elif isinstance(parent, n.CallExpr) and is_primitive(parent.callee, ["primitive"]):
            direct = isinstance(getattr(node, "node", None), n.FuncDef | n.TypeInfo)
            if not direct and len(parent.args) == 1 and isinstance(type_, t.CallableType):
                hidden.append((tree, node, type_))
        elif isinstance(node, n.RefExpr | n.CallExpr):
            flexible += filter(_is_flexible, signatures(type_))
    for tree, node, declared in hidden:
        if names := [f.name or "a function" for f in flexible if _may_hide(declared, f)]:
            yield tree.finding(
                node,
                f"this may be {names[0]}, which has optional parameters, so the run could pop "
                "fewer operands than mypy; write primitive(f, operands=N)",
            )


def _is_flexible(function: t.CallableType) -> bool:
    """Python's own classes have no annotations, so they are no primitives."""
    if function.is_type_obj() and is_standard(function.type_object().fullname):
        return False
    return function.min_args < function.max_possible_positional_args()


def _may_hide(declared: t.Type | None, function: t.CallableType) -> bool:
    if not isinstance(declared, t.CallableType):
        return True
    generic = any(variables_in(declared)) and not function.is_type_obj()
    return function.min_args != declared.min_args and (generic or is_subtype(function, declared))
