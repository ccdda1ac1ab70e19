"""Names, types and declarations, from the concrete tree."""

from __future__ import annotations

from tree_sitter import Node

from typed_zinc.core.errors import MalformedError
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.tree import Tree, field, parts, tokens, unsupported


def read_module(tree: Tree, node: Node) -> str:
    if node.type not in ("module_path", "extended_module_path"):
        raise tree.refusal(node)
    module = "".join(tree.text(node).split()).removeprefix("Stdlib.")
    return "Stdlib" if module == "Pervasives" else module


def read_path(tree: Tree, node: Node) -> s.Path:
    """A name or an operator, with or without a module."""
    module, name = None, node
    if node.type.endswith("_path"):
        *modules, name = parts(node)
        module = read_module(tree, modules[0]) if modules else None
    if name.type == "parenthesized_operator":
        [name] = parts(name)
        if name.type.startswith(("match_", "indexing_")):
            raise tree.refusal(name)
    text = "[]" if name.type == "empty_list" else tree.text(name).strip()
    if text == "nonrec":
        raise tree.unexpected(name)
    return s.Path(module, text, tree.span(node))


def read_type(tree: Tree, node: Node) -> s.TypeExpr:
    span = tree.span(node)
    match node.type:
        case "type_variable":
            return _variable(tree, node)
        case "any_type":
            return s.TypeVariable(None, span)
        case "type_constructor_path":
            return s.TypeApplication(read_path(tree, node), [], span)
        case "parenthesized_type":
            tree.enter(node)
            inner = read_type(tree, tree.only(node))
            tree.leave()
            return inner
        case "constructed_type":
            *args, name = parts(node)
            path = read_path(tree, name)
        case "function_type" | "tuple_type":
            args = parts(node)
            path = s.Path(None, "->" if node.type == "function_type" else "*", span)
        case _:
            raise tree.refusal(node)
    return s.TypeApplication(path, [read_type(tree, arg) for arg in args], span)


def _variable(tree: Tree, node: Node) -> s.TypeVariable:
    name = tree.text(node).lstrip("' ")
    if name.startswith("_") and name != "_":
        raise MalformedError("the name of a type variable cannot start with `_`", tree.span(node))
    return s.TypeVariable(None if name == "_" else name, tree.span(node))


def read_types(tree: Tree, node: Node) -> s.Types:
    declarations = [_declaration(tree, binding) for binding in parts(node)]
    return s.Types("nonrec" not in tokens(node), declarations)


def _declaration(tree: Tree, node: Node) -> s.TypeDeclaration:
    if node.type != "type_binding":
        raise tree.refusal(node)
    words = tokens(node)
    if "+=" in words or ".." in words:
        raise unsupported("extensible variants", tree.span(node))
    if node.child_by_field_name("synonym"):
        raise unsupported("re-exported type definitions", tree.span(node))
    name, body = field(node, "name"), node.child_by_field_name("body")
    params = []
    for part in parts(node):
        if part.type == "type_variable" and part != body:
            params.append(_variable(tree, part))
        elif part not in (name, body):
            raise tree.refusal(part)
    manifest, constructors, fields = None, [], []
    if body and body.type == "variant_declaration":
        constructors = [read_constructor(tree, part) for part in parts(body)]
    elif body and body.type == "record_declaration":
        fields = _fields(tree, body)
    elif body:
        manifest = read_type(tree, body)
    path = read_path(tree, name)
    return s.TypeDeclaration(path, params, manifest, constructors, fields, "private" in words)


def read_constructor(tree: Tree, node: Node) -> s.ConstructorDeclaration:
    if node.type != "constructor_declaration":
        raise tree.refusal(node)
    if ":" in tokens(node):
        raise unsupported("GADTs", tree.span(node))
    if "=" in tokens(node):
        raise unsupported("renamed exceptions", tree.span(node))
    name, *args = parts(node)
    if name.type in ("boolean", "unit"):
        raise unsupported("new constructors named true, false or ()", tree.span(node))
    if args and args[0].type == "record_declaration":
        return s.ConstructorDeclaration(read_path(tree, name), [], _fields(tree, args[0]))
    return s.ConstructorDeclaration(read_path(tree, name), [read_type(tree, a) for a in args], [])


def _fields(tree: Tree, node: Node) -> list[s.FieldDeclaration]:
    fields = []
    for part in parts(node):
        name, type_, *more = parts(part)
        if more:
            raise tree.unexpected(more[0])
        mutable = "mutable" in tokens(part)
        fields.append(s.FieldDeclaration(read_path(tree, name), read_type(tree, type_), mutable))
    if not fields:
        raise MalformedError("syntax error: a record requires a field", tree.span(node))
    return fields
