"""Names, types and declarations, from the concrete tree."""

from __future__ import annotations

from tree_sitter import Node

from typed_zinc.core.errors import MalformedError
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.tree import Tree, field, parts, tokens, unsupported


def _module(tree: Tree, node: Node) -> str:
    """A.B or F(A).B, without spaces and comments."""
    words, pending = [], [node]
    while pending:
        if (part := pending.pop()).type.endswith("_path"):
            pending += reversed(part.children)
        elif part.type != "comment":
            words.append(tree.text(part))
    return "".join(words)


def read_path(tree: Tree, node: Node) -> s.Path:
    """A name or an operator, with or without a module."""
    module, name = None, node
    if node.type.endswith("_path"):
        *modules, name = parts(node)
        if name.type.endswith("_path"):  # F(A)
            return s.Path(None, _module(tree, node), tree.span(node))
        module = _module(tree, modules[0]) if modules else None
    if name.type == "parenthesized_operator":
        [name], brackets = parts(name), "".join(tokens(name)[1:-1])
        if name.type == "match_operator":
            raise tree.unexpected(name)
        if name.type == "indexing_operator":
            return s.Path(module, tree.text(name) + brackets, tree.span(node))
    text = "[]" if name.type == "empty_list" else tree.text(name).strip()
    if text == "nonrec":
        raise tree.unexpected(name)
    return s.Path(module, text, tree.span(node))


def read_type(tree: Tree, node: Node) -> s.TypeExpr:
    span, label = tree.span(node), ""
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
        case "function_type":
            args, path = parts(node), s.Path(None, "->", span)
            if args[0].type == "labeled_argument_type":
                label = read_label(tree, args[0], parts(args[0])[0])
                args[0] = field(args[0], "type")
        case "aliased_type":
            args, path = parts(node), s.Path(None, "as", span)
        case "tuple_type":
            args, path = parts(node), s.Path(None, "*", span)
        case _:
            raise tree.refusal(node)
    return s.TypeApplication(path, [read_type(tree, arg) for arg in args], span, label)


def read_label(tree: Tree, node: Node, name: Node) -> str:
    return "?" * ("?" in tokens(node)) + tree.text(name)


def _variable(tree: Tree, node: Node) -> s.TypeVariable:
    name = tree.text(node).lstrip("' ")
    if name.startswith("_") and name != "_":
        raise MalformedError("the name of a type variable cannot start with `_`", tree.span(node))
    return s.TypeVariable(None if name == "_" else name, tree.span(node))


def read_types(tree: Tree, node: Node) -> s.Types | s.Extension:
    if "+=" in tokens(parts(node)[0]):
        extension = read_declaration(tree, tree.only(node))
        return s.Extension(extension.name, extension.constructors)
    declarations = [read_declaration(tree, binding) for binding in parts(node)]
    return s.Types("nonrec" not in tokens(node), declarations)


def read_declaration(tree: Tree, node: Node) -> s.TypeDeclaration:
    """A type of a definition, or of `with type`."""
    if node.type not in ("type_binding", "constrain_type"):
        raise tree.refusal(node)
    words = tokens(node)
    params, variances, sign = [], [], ""
    for child in node.children:
        if child.type.startswith("type_constructor"):
            break
        if child.type == "type_variable":
            params.append(_variable(tree, child))
            variances.append(sign)
        sign = sign + child.type if child.type in ("+", "-", "!", "+!", "-!", "!+", "!-") else ""
    if ("+=" in words or ".." in words) and (params or "private" in words):
        raise unsupported("extensible types that have parameters or are private", tree.span(node))
    name, *bodies = parts(node)[len(params) :]
    manifest, constructors, fields, mark = None, [], [], ".." * (".." in words)
    for body in bodies:
        if body.type == "variant_declaration":
            constructors = [read_constructor(tree, part) for part in parts(body)]
            mark = "" if constructors else "|"
        elif body.type == "record_declaration":
            fields = _fields(tree, body)
        else:
            manifest = read_type(tree, body)
    private, erased = "private" in words, ":=" in words
    return s.TypeDeclaration(
        read_path(tree, name),
        params,
        manifest,
        constructors,
        fields,
        private,
        variances,
        mark,
        erased,
        tree.span(node),
    )


def read_constructor(tree: Tree, node: Node) -> s.ConstructorDeclaration:
    if node.type != "constructor_declaration":
        raise tree.refusal(node)
    span = tree.span(node)
    if ":" in tokens(node):
        raise unsupported("GADTs", span)
    name, *args = parts(node)
    if name.type in ("boolean", "unit"):
        raise unsupported("new constructors named true, false or ()", span)
    path = read_path(tree, name)
    if "=" in tokens(node):
        owner = node.parent and node.parent.parent
        if owner and owner.type == "type_binding" and "+=" not in tokens(owner):
            raise tree.unexpected(args[0])
        return s.ConstructorDeclaration(path, [], [], span, read_path(tree, args[0]))
    if args and args[0].type == "record_declaration":
        return s.ConstructorDeclaration(path, [], _fields(tree, args[0]), span)
    return s.ConstructorDeclaration(path, [read_type(tree, arg) for arg in args], [], span)


def read_external(tree: Tree, node: Node) -> s.External:
    """An `external` or a `val`."""
    name, type_, *names = parts(node)
    if name.type == "attribute_id":
        raise tree.refusal(name)
    if type_.type == "polymorphic_type":
        raise tree.unexpected(type_)
    primitive = tree.text(names[0]).strip('"') if names else None
    return s.External(read_path(tree, name), read_type(tree, type_), primitive, tree.span(node))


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
