"""The standard library: the files in `library/`, of which a program pays only for what it names.

A module is parsed at its first mention, and a value is read and inferred at its own. In those
files every name is defined once, so their order does not matter, and:

- `external name : type = "primitive"` names a primitive, or one of the forms in `calls`;
- `let[@inline]` marks a function whose body replaces each call that has all its arguments;
- a name that starts with `_`, and the inside of a `private` type, are hidden from programs;
- `[@@@absent "names"]` lists what OCaml has besides, so that `open` hides what OCaml's would.
"""

from __future__ import annotations

import os
from functools import partial
from typing import Final

from tree_sitter import Node

from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.frontend.ml.checking.declarations import annotation
from typed_zinc.frontend.ml.checking.environment import Environment, Facts, Namespace, Value
from typed_zinc.frontend.ml.checking.infer import Checker
from typed_zinc.frontend.ml.checking.types import BUILT_IN, generalise
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.read import read_item
from typed_zinc.frontend.ml.reading.read_types import read_type
from typed_zinc.frontend.ml.reading.tree import Tree, field, parts

MODULES: Final = (
    *("Stdlib", "Array", "Bool", "Buffer", "Bytes", "Char", "Either", "Float", "Fun", "Hashtbl"),
    *("Int", "List", "Option", "Printexc", "Printf", "Queue", "Random", "Result", "Seq", "Stack"),
    *("String", "Sys"),
)


def _absent(path: s.Path) -> Value:
    raise UnsupportedError(f"the value {path} is not in the supported library", path.span)


class Library:
    """The modules that one program has mentioned."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._loaded: dict[str, Namespace] = {}

    def environment(self, module: str | None = None) -> Environment:
        return Environment(self._facts, self.load, module)

    def load(self, module: str, span: Span) -> Namespace:
        if module in self._loaded:
            return self._loaded[module]
        if module not in MODULES:
            message = f"the module {shorten(module, 60)} is not in the supported library"
            raise UnsupportedError(message, span)
        name = f"{module.lower()}.ml"
        with open(
            os.path.join(os.path.dirname(__file__), "..", "library", name), encoding="utf-8"
        ) as file:
            tree = Tree(Source(name, file.read()))
        env = self.environment(module)
        names = self._loaded[module] = env.local
        for declaration in BUILT_IN if module == "Stdlib" else ():
            names.types.add(declaration.name, declaration)
            names.declare(declaration)
        for node in tree.root.named_children:
            if node.type == "external":
                name = _name(tree, node.named_children[0])
                names.values.add(name, partial(self._external, module, tree, node))
            elif node.type == "value_definition":
                for binding in parts(node):
                    name = _name(tree, field(binding, "pattern"))
                    names.values.add(name, partial(self._definition, module, tree, node))
            elif node.type == "floating_attribute":
                for name in tree.text(node).split('"')[1].split():
                    names.values.add(name, _absent)
            elif node.type != "comment":
                Checker(env).top_level(read_item(tree, node))
        return names

    def _external(self, module: str, tree: Tree, node: Node, mention: s.Path) -> Value:
        env = self.environment(module)
        type_ = annotation(env, read_type(tree, field(node, "type")))
        generalise(type_, 0)
        value = Value(mention.name, type_, module)
        value.primitive = tree.text(parts(node)[-1]).strip('"')
        self._loaded[module].values.add(value.name, value)
        return value

    def _definition(self, module: str, tree: Tree, node: Node, mention: s.Path) -> Value:
        tree.site = mention.span
        item = read_item(tree, node)
        assert isinstance(item, s.Values)
        bound = Checker(self.environment(module)).top_level(item)
        for value in bound.values():
            value.module, value.definition = module, item
            value.inline = tree.text(node).startswith("let[@inline]")
            self._loaded[module].values.add(value.name, value)
        return bound[mention.name]


def _name(tree: Tree, node: Node) -> str:
    return tree.text(node).strip("() ")
