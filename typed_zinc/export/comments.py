"""The doc comments of an OCaml file, by the names of what they describe."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from typing import Final, TypeAlias

from tree_sitter import Node

from typed_zinc.core.source import Source
from typed_zinc.frontend.ml.reading.tree import Tree

Key: TypeAlias = tuple[str, ...]
"""The modules around a thing, then its kind, then its name. The file itself is `()`."""

_KINDS: Final = {
    "let_binding": "value",
    "value_specification": "value",
    "external": "value",
    "type_binding": "type",
    "constructor_declaration": "constructor",
    "field_declaration": "field",
    "module_binding": "module",
}
_GROUPS: Final = (
    "value_definition",
    "type_definition",
    "module_definition",
    "exception_definition",
)
_CONTAINERS: Final = (
    *_GROUPS,
    "structure",
    "signature",
    "variant_declaration",
    "record_declaration",
)


class _File:
    def __init__(self, source: Source) -> None:
        self._tree = Tree(source, interface=source.name.lower().endswith(".mli"))
        self._text = source.text
        self._comments: list[Node] = []
        self._items = list(self._within(self._tree.root, ()))

    def _within(self, node: Node, path: Key) -> Iterator[tuple[Key, int, int]]:
        """Each item with its extent, which begins with its keyword."""
        start = node.start_byte
        for child in node.children:
            if child.type == "comment":
                self._comments += [child] * bool(re.match(r"\(\*\*[^*)]", self._tree.text(child)))
            elif child.type in ("and", "|"):
                start = child.start_byte
            elif child.type in _CONTAINERS:
                yield from self._within(child, path)
            elif (kind := _KINDS.get(child.type)) and (name := self._name(child)):
                joined = node.type in _GROUPS or (kind == "constructor" and start > node.start_byte)
                yield (*path, kind, name), start if joined else child.start_byte, child.end_byte
                if kind != "value":
                    inner = (*path, name) if kind in ("module", "type") else path
                    yield from self._within(child, path if kind == "constructor" else inner)

    def _name(self, item: Node) -> str | None:
        named = item.child_by_field_name("name") or item.child_by_field_name("pattern")
        named = named or next((c for c in item.named_children if c.type != "comment"), None)
        return named and self._tree.text(named).strip("() \n")

    def docs(self) -> dict[Key, str]:
        """A comment belongs to the item that it touches. Between two, the file's habit decides."""
        ends = {end: key for key, _, end in self._items}  # The innermost comes last.
        starts = {start: key for key, start, _ in reversed(self._items)}
        touches: list[tuple[Key | None, Key | None, str]] = []
        for comment in sorted(self._comments, key=lambda node: node.start_byte):
            first, last = comment.start_byte, comment.end_byte
            left, right = self._text[max(0, first - 200) : first], self._text[last : last + 200]
            gap_left, gap_right = left[len(left.rstrip()) :], right[: -len(right.lstrip()) or None]
            before = ends.get(first - len(gap_left)) if gap_left.count("\n") < 2 else None
            after = starts.get(last + len(gap_right)) if gap_right.count("\n") < 2 else None
            if left.rstrip().endswith(";") and "\n" not in gap_left:  # After a record's field.
                before = ends.get(first - len(left) + len(left.rstrip()[:-1].rstrip()))
            if before and "\n" not in gap_left:
                after = None
            text = inspect.cleandoc(self._text[first + 3 : last - 2]).strip()
            opening = not (touches or after) and all(first < item[1] for item in self._items)
            touches.append((() if opening else before, after, text))
        habit = sum(bool(after) - bool(before) for before, after, _ in touches)
        found: dict[Key, str] = {}
        for before, after, text in touches:
            key = after if before is None or (after and habit >= 0) else before
            if key is not None:
                found[key] = text
        return found


def doc_comments(*sources: Source) -> dict[Key, str]:
    """Of two files that describe the same thing, the later one is taken."""
    return {key: text for source in sources for key, text in _File(source).docs().items()}
