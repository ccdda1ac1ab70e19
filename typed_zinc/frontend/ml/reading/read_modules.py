"""Structures, signatures and functors, from the concrete tree."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final

from tree_sitter import Node

from typed_zinc.core.errors import MalformedError
from typed_zinc.core.source import Span
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.read_types import (
    read_constructor,
    read_declaration,
    read_external,
    read_path,
    read_types,
)
from typed_zinc.frontend.ml.reading.tree import Tree, field, parts, tokens, unsupported

_PATHS: Final = ("module_path", "extended_module_path")


class ModuleReader:
    """Leaves to `evaluated` the items that hold expressions, which may hold modules in turn."""

    def __init__(self, tree: Tree, evaluated: Callable[[Tree, Node], s.Item]) -> None:
        self._tree = tree
        self._evaluated = evaluated

    # Structures

    def items(self, node: Node) -> list[s.Item]:
        if self._tree.library:
            return [self._unread(part) for part in node.named_children if part.type != "comment"]
        return [self.item(part) for part in parts(node)]

    def item(self, node: Node) -> s.Item:
        tree, span = self._tree, self._tree.span(node)
        match node.type:
            case "value_definition" | "expression_item":
                return self._evaluated(tree, node)
            case "include_module":
                return s.ModuleDefinition(None, self._module(tree.only(node)), span)
            case "module_definition":
                binding = self._binding(node)
                if ":=" in tokens(binding) or not binding.child_by_field_name("body"):
                    raise MalformedError("syntax error: `=` and a module are required", span)
                module = self._functor(binding, self._parameters(binding))
                return s.ModuleDefinition(read_path(tree, parts(binding)[0]), module, span)
            case "value_specification":
                raise tree.unexpected(node)
            case _:
                return self._declared(node)

    def _declared(self, node: Node) -> s.Declared:
        """An item that signatures have too."""
        tree, span = self._tree, self._tree.span(node)
        match node.type:
            case "type_definition":
                return read_types(tree, node)
            case "exception_definition":
                return read_constructor(tree, tree.only(node))._replace(span=span)
            case "external" | "value_specification":
                return read_external(tree, node)
            case "open_module" | "open_module_signature":
                return s.Open(self._module(tree.only(node)), span)
            case "module_type_definition":
                name, *body = parts(node)
                if name.type == "attribute_id":
                    raise tree.refusal(name)
                if not body or ":=" in tokens(node):
                    raise unsupported("abstract and substituted module types", span)
                return s.SignatureDefinition(read_path(tree, name), self._type(body[0]), span)
            case _:
                raise tree.refusal(node)

    def _unread(self, node: Node) -> s.Item:
        """An item of the library. Only types, exceptions and `include` are read at once."""
        tree = self._tree
        match node.type:
            case "value_definition":
                keyword = "let[@inline]" if tree.text(node).startswith("let[@inline]") else "let"
                names = [field(binding, "pattern") for binding in parts(node)]
            case "external":
                keyword, names = "external", node.named_children[:1]
            case "module_type_definition":
                keyword, names = "module type", node.named_children[:1]
            case "module_definition":
                keyword, names = "module", parts(self._binding(node))[:1]
            case "floating_attribute":
                return s.Absent(tree.text(node).split('"')[1].split())
            case _:
                return self.item(node)

        def read(site: Span) -> s.Item:
            tree.site = site
            return self.item(node)

        words = [tree.text(name).strip("() ") for name in names]
        return s.Unread(keyword, words, read, node.descendant_count)

    def _binding(self, node: Node) -> Node:
        if "rec" in tokens(node):
            raise unsupported("recursive modules", self._tree.span(node))
        return self._tree.only(node)

    def _module(self, node: Node) -> s.ModuleExpr:
        if node.type in _PATHS:
            return read_path(self._tree, node)
        self._tree.enter(node)
        module = self._compound(node)
        self._tree.leave()
        return module

    def _compound(self, node: Node) -> s.ModuleExpr:
        tree, span = self._tree, self._tree.span(node)
        match node.type:
            case "structure":
                return s.Structure(self.items(node), span)
            case "parenthesized_module_expression":
                return self._module(tree.only(node))
            case "typed_module_expression":
                module = self._module(field(node, "module"))
                return s.Sealed(module, self._type(field(node, "module_type")), span)
            case "functor":
                return self._functor(node, self._parameters(node))
            case "module_application":
                functor, *args = [self._module(part) for part in parts(node)]
                return s.ModuleApplication(functor, args[0] if args else None, span)
            case _:
                raise tree.refusal(node)

    def _parameters(self, node: Node) -> list[Node]:
        return [part for part in parts(node) if part.type == "module_parameter"]

    def _parameter(self, node: Node) -> s.Parameter:
        if not parts(node):
            return s.Parameter("", None)
        name, type_ = parts(node)
        return s.Parameter(self._tree.text(name), self._type(type_))

    def _functor(self, node: Node, params: list[Node]) -> s.ModuleExpr:
        """The body of a definition or of `functor`, under these parameters."""
        tree, body = self._tree, field(node, "body")
        if params:
            read = partial(self._functor, node, params[1:])
            size = 1 if tree.library else body.descendant_count
            return s.Functor(self._parameter(params[0]), read, size, tree.between(params[0], node))
        if written := node.child_by_field_name("module_type"):
            type_ = self._type(written)
            return s.Sealed(self._module(body), type_, tree.span(body))
        return self._module(body)

    # Signatures

    def signature(self, node: Node) -> s.Signature:
        items = [self._specification(part) for part in parts(node)]
        return s.Signature(items, self._tree.span(node))

    def _specification(self, node: Node) -> s.Specification:
        tree, span = self._tree, self._tree.span(node)
        if node.type == "include_module_type":
            return s.ModuleSpecification(None, self._type(tree.only(node)), span)
        if node.type != "module_definition":
            return self._declared(node)
        binding = self._binding(node)
        name, *others = parts(binding)
        if body := binding.child_by_field_name("body"):
            if body.type not in _PATHS or len(others) > 1:
                raise tree.unexpected(body)
            erased = ":=" in tokens(binding)
            return s.ModuleEquation(read_path(tree, name), read_path(tree, body), erased, span)
        if not (written := binding.child_by_field_name("module_type")):
            raise MalformedError("syntax error: `:` and a module type are required", span)
        return s.ModuleSpecification(read_path(tree, name), self._arrows(binding, written), span)

    def _arrows(self, node: Node, result: Node) -> s.ModuleType:
        params = [self._parameter(param) for param in self._parameters(node)]
        if domain := node.child_by_field_name("domain"):
            params.append(s.Parameter("_", self._type(domain)))
        type_ = self._type(result)
        for param in reversed(params):
            type_ = s.FunctorType(param, type_, self._tree.span(node))
        return type_

    def _type(self, node: Node) -> s.ModuleType:
        tree, span = self._tree, self._tree.span(node)
        tree.enter(node)
        type_: s.ModuleType
        match node.type:
            case "module_type_path":
                type_ = read_path(tree, node)
            case "signature":
                type_ = self.signature(node)
            case "parenthesized_module_type":
                type_ = self._type(tree.only(node))
            case "functor_type":
                type_ = self._arrows(node, field(node, "codomain"))
            case "module_type_of":
                type_ = s.TypeOf(self._module(tree.only(node)), span)
            case "module_type_constraint":
                base, *others = parts(node)
                type_ = s.Refined(self._type(base), [self._equation(x) for x in others], span)
            case _:
                raise tree.refusal(node)
        tree.leave()
        return type_

    def _equation(self, node: Node) -> s.TypeDeclaration | s.ModuleEquation:
        tree = self._tree
        if node.type != "constrain_module":
            return read_declaration(tree, node)
        name, module = [read_path(tree, part) for part in parts(node)]
        return s.ModuleEquation(name, module, ":=" in tokens(node), tree.span(node))
