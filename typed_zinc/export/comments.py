"""The doc comments of OCaml files, found from the places of what they describe."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from tree_sitter import Node

from typed_zinc.core.source import Source, Span
from typed_zinc.frontend.ml.reading.tree import Tree

_KINDS: Final = {
    "let_binding": "value",
    "value_specification": "value",
    "external": "value",
    "type_binding": "type",
    "constructor_declaration": "constructor",
    "field_declaration": "field",
    "module_binding": "module",
    "module_type_definition": "module type",
}
_NAMES: Final = ("constructor_name", "field_name", "module_name", "value_name")

_DOC_COMMENT: Final = re.compile(r"\(\*\*(?![*)]|/\*\*\)|\s*\{\d[^}]*\}\s*\*\))")
"""Not a rule of stars, the `(**/**)` that stops ocamldoc, or a section's heading."""


@dataclass(eq=False)
class Doc:
    """What is said of a thing, and by their names of its constructors or fields."""

    text: str = ""
    parts: dict[str, Doc] = field(default_factory=dict)

    def of(self, part: str) -> Doc:
        return self.parts.get(part) or Doc()


class _File:
    def __init__(self, source: Source) -> None:
        self._tree = Tree(source, interface=source.name.lower().endswith(".mli"))
        self._text = source.text
        self._comments: list[Node] = []
        self._starts: dict[int, Doc] = {}
        self._ends: dict[int, Doc] = {}
        self.items: dict[tuple[str, str], list[tuple[range, Doc]]] = {}
        """By kind and name, with their extents. Inner ones follow outer ones."""
        self.whole = Doc()
        self._gather(self._tree.root, Doc())
        self._attach()

    def _gather(self, node: Node, owner: Doc) -> None:
        keyword = node.start_byte if node.type.endswith("_definition") else None
        for child in node.children:
            if child.type == "comment":
                self._comments += [child] * bool(_DOC_COMMENT.match(self._tree.text(child)))
            elif child.type in ("and", "|"):
                keyword = child.start_byte
            elif kind := _KINDS.get(child.type):
                extent = range(child.start_byte if keyword is None else keyword, child.end_byte)
                self._ends[extent.stop] = doc = Doc()
                self._starts.setdefault(extent.start, doc)
                for name in self._names(child):
                    self.items.setdefault((kind, name), []).append((extent, doc))
                    owner.parts[name] = doc
                if kind != "value":
                    self._gather(child, doc)
            elif child.type != "expression_item":
                self._gather(child, owner)

    def _names(self, item: Node) -> set[str]:
        """Those that it defines. A pattern may have several."""
        named = item.child_by_field_name("name") or item.child_by_field_name("pattern")
        nodes = [n for n in item.named_children if n.type in (*_NAMES, "parenthesized_operator")]
        text = self._tree.text(named or (nodes or [item])[0])
        return {text.removeprefix("(").removesuffix(")").strip(), *re.findall(r"[\w']+", text)}

    def _attach(self) -> None:
        """A comment belongs to the item that it touches. Between two, the file's habit decides."""
        touches = list(self._touches())
        habit = sum(bool(after) - bool(before) for before, after, _ in touches)
        for before, after, text in touches:
            if doc := after if not before or (after and habit >= 0) else before:
                doc.text = text

    def _touches(self) -> Iterator[tuple[Doc | None, Doc | None, str]]:
        """Each comment, after the items that it follows and precedes with no empty line between."""
        first_item = min(self._starts, default=len(self._text))
        for comment in self._comments:
            start, end = comment.start_byte, comment.end_byte
            left, right = self._text[max(0, start - 200) : start], self._text[end : end + 200]
            code = left.rstrip()
            lines_before = left[len(code) :].count("\n")
            if not lines_before:  # It may follow a record's field, and its `;`.
                code = code.removesuffix(";").rstrip()
            gap = right[: len(right) - len(right.lstrip())]
            before = self._ends.get(start - len(left) + len(code)) if lines_before < 2 else None
            after = self._starts.get(end + len(gap)) if gap.count("\n") < 2 else None
            if before and not lines_before:
                after = None
            if comment is self._comments[0] and start < first_item and not after:
                before = self.whole
            yield before, after, inspect.cleandoc(self._text[start + 3 : end - 2]).strip()


class Comments:
    """Reads each file when it is first asked about."""

    def __init__(self) -> None:
        self._files: dict[str, _File] = {}

    def _file(self, source: Source) -> _File:
        if source.name not in self._files:
            self._files[source.name] = _File(source)
        return self._files[source.name]

    def of_file(self, source: Source) -> Doc:
        return self._file(source).whole

    def of(self, kind: str, name: str, span: Span) -> Doc:
        """The doc of the value, type, constructor or module that is defined at a place."""
        items = self._file(span.source).items.get((kind, name), [])
        return next((doc for extent, doc in reversed(items) if span.start in extent), Doc())
