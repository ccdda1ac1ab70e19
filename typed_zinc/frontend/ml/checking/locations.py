"""`__FILE__`, `__LINE__` and their like: values that depend on where they are written."""

from __future__ import annotations

import os
from typing import Final

from typed_zinc.core.source import Source, Span
from typed_zinc.frontend.ml.checking.environment import Environment
from typed_zinc.frontend.ml.checking.modules import Entry, Missing
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.tree import Tree, field, parts

_VALUES: Final = ("__FILE__", "__LINE__", "__MODULE__", "__LOC__", "__POS__", "__FUNCTION__")
_CALLS: Final = ("__LINE_OF__", "__LOC_OF__", "__POS_OF__")
_FUNCTIONS: Final = ("fun_expression", "function_expression")


def unit_name(source: Source) -> str:
    """The module that a file is."""
    stem = os.path.basename(source.name).split(".")[0]
    return stem[:1].upper() + stem[1:]


def expansion(env: Environment, expr: s.Path | s.Apply) -> s.Expr | None:
    """What stands for one of these names, or for a call of one that ends in `_OF__`."""
    name, args = (expr, []) if isinstance(expr, s.Path) else (expr.function, expr.args)
    if not isinstance(name, s.Path) or name.name not in (_CALLS if len(args) == 1 else _VALUES):
        return None
    if name.module not in (None, "Stdlib") or len(args) > 1 or _is_redefined(env, name):
        return None
    told = _told(name.name.replace("_OF", ""), expr.span)
    return s.Tuple([told, *args], expr.span) if args else told


def _is_redefined(env: Environment, name: s.Path) -> bool:
    return any(not isinstance(meaning, Missing) for meaning in env.meanings(Entry, name))


def _told(name: str, span: Span) -> s.Expr:
    source = span.source
    file, line_start = source.name.encode("utf-8", "replace"), span.start - span.column + 1
    start, end = [len(source.stored(source.text[line_start:x])) for x in (span.start, span.end)]
    if name == "__POS__":
        parts: list[bytes | int] = [file, span.line, start, end]
        return s.Tuple([s.Constant(part, span) for part in parts], span)
    if name == "__FUNCTION__":
        words = [unit_name(source), *_definitions_around(span)]
        return s.Constant(".".join(words).encode("utf-8", "replace"), span)
    told: dict[str, bytes | int] = {
        "__FILE__": file,
        "__LINE__": span.line,
        "__MODULE__": unit_name(source).encode("utf-8", "replace"),
        "__LOC__": b'File "%s", line %d, characters %d-%d' % (file, span.line, start, end),
    }
    return s.Constant(told[name], span)


def _definitions_around(span: Span) -> list[str]:
    """The modules, their values and the functions. Syntax keeps no parents, so the tree tells."""
    tree, names = Tree(span.source), []
    node = tree.root.descendant_for_byte_range(span.start, span.end)
    while node and (parent := node.parent):
        if node.type == "module_binding":
            names.append(tree.text(parts(node)[0]))
        elif node.type in _FUNCTIONS and parent.type not in ("let_binding", *_FUNCTIONS):
            names += [] if names[-1:] == ["(fun)"] else ["(fun)"]
        elif node.type == "let_binding" and (name := field(node, "pattern")).type == "value_name":
            is_function = any(part.type in ("parameter", *_FUNCTIONS) for part in parts(node))
            is_local = parent.parent is not None and parent.parent.type == "let_expression"
            names += [tree.text(name)] if is_function or not is_local else []
        node = parent
    return names[::-1]
