"""The concrete syntax tree, from tree-sitter: its errors, its places and what it may not hold."""

from __future__ import annotations

import re
from functools import cache
from typing import Final

import tree_sitter_ocaml
from tree_sitter import Language, Node, Parser

from typed_zinc.core import limits
from typed_zinc.core.errors import LimitError, MalformedError, UnsupportedError, ZincError
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.frontend.ml.reading.faults import syntax_error

_IGNORED: Final = frozenset(
    {"comment", "attribute", "item_attribute", "floating_attribute", "shebang"}
)

_LATER_KEYWORDS: Final = r"\b(?:effect|(?:local|stack|exclave|global|borrow|kind|kind_of|repr)_)\b"
_ESCAPES: Final = r"""(\\(?:[\\'"ntbr \n]|\d{3}|x[0-9a-fA-F]{2}|o[0-7]{3}|u\{[0-9a-fA-F]+\}))|\\"""
_COMMENT_TOKENS: Final = (
    r"""(?s)\(\*|\*\)|'\\?.'|"(?:[^"\\]|\\.)*+"?|\{([a-z_]*)\|.*?(?:\|\1\}|\Z)"""
)

_FEATURES: Final = (
    ("package|packed", "first-class modules"),
    ("constrain_module_type", "constraints on module types"),
    ("class|object|method|instance|^new_|hash_type", "objects and classes"),
    ("^tag|polymorphic_variant", "polymorphic variants"),
    ("abstract_type", "GADTs"),
    ("polymorphic_type", "polymorphic fields"),
    ("type_constraint", "type constraints"),
    ("extension|attribute_id", "extension nodes"),
    ("refutation", "refutation cases"),
    ("directive", "directives"),
    ("bigarray", "bigarrays"),
)
"""The kinds of node that are refused by name. Any other unknown kind is not OCaml 4.13 at all."""


@cache
def _language(interface: bool) -> Language:
    if interface:
        return Language(tree_sitter_ocaml.language_ocaml_interface())
    return Language(tree_sitter_ocaml.language_ocaml())


def _masked(text: str) -> bytes:
    r"""What tree-sitter is shown: a byte for each character, so that its offsets are the text's.

    Names and literals are read from the text itself. So this may also hide the things that OCaml
    4.13 allows and the grammar does not: names that later became keywords, an unknown escape such
    as `\.` in a string, and `match-x`, where it would see an operator. It is shown `try  -x`.
    """
    text = re.sub(r"[^\x01-\x7f]", "\x01", text.replace("\xa0", " "))
    text = re.sub(_LATER_KEYWORDS, lambda found: "z" * len(found[0]), text)
    text = re.sub(r"(?<![\w'])match(?=[-+])", "try  ", text)
    text = re.sub(_ESCAPES, lambda found: found[1] or "\x01", text)
    return f"{text}\n".encode()


def _require_shallow_comments(source: Source) -> None:
    """The grammar scans nested comments by recursion in C."""
    if source.text.count("(*") <= limits.NESTING:
        return
    depth = 0
    for token in re.finditer(_COMMENT_TOKENS, source.text):
        depth = max(0, depth + (token[0] == "(*") - (token[0] == "*)"))
        if depth > limits.NESTING:
            raise _too_deep(Span(source, *token.span()))


def _too_deep(span: Span) -> LimitError:
    return LimitError(f"the nesting here is deeper than the limit of {limits.NESTING:,}", span)


def unsupported(feature: str, span: Span) -> UnsupportedError:
    return UnsupportedError(f"{feature} are not supported", span)


def parts(node: Node) -> list[Node]:
    """The named children, without comments and attributes."""
    return [child for child in node.named_children if child.type not in _IGNORED]


def tokens(node: Node) -> list[str]:
    """The keywords and punctuation among the children."""
    return [child.type for child in node.children if not child.is_named]


def field(node: Node, name: str) -> Node:
    child = node.child_by_field_name(name)
    assert child is not None, f"{node.type} has no {name}"
    return child


class Tree:
    """A parsed source. Every node lies at `site`, if that is set: the library has no places."""

    def __init__(self, source: Source, *, interface: bool = False, library: bool = False) -> None:
        self.source = source
        self.library = library
        self.site: Span | None = None
        self.recursive_data = False
        """Whether what is being read lies in a `let rec` with more than functions."""
        self._depth = 0
        _require_shallow_comments(source)
        text = _masked(source.text)
        self.root = Parser(_language(interface)).parse(text).root_node
        # The grammar lets a comment run to the end, and only then does it hold the added line end.
        last = self.root.descendant_for_byte_range(len(text) - 1, len(text))
        if last and last.type == "comment":
            opening = Span(source, last.start_byte, last.start_byte + 2)
            message = "this comment is not closed, or a string inside it is not"
            raise MalformedError(f"syntax error: {message}", opening)
        if self.root.has_error:
            raise syntax_error(source, _language(interface), text, self.root)

    def span(self, node: Node) -> Span:
        return self.site or Span(self.source, node.start_byte, node.end_byte)

    def between(self, first: Node, last: Node) -> Span:
        return self.site or Span(self.source, first.start_byte, last.end_byte)

    def text(self, node: Node) -> str:
        return self.source.text[node.start_byte : node.end_byte]

    def stored(self, node: Node) -> bytes:
        """The bytes of a literal."""
        return self.source.stored(self.text(node))

    def only(self, node: Node) -> Node:
        """The one part of a node. More would be an extension that OCaml 4.13 lacks."""
        first, *more = parts(node)
        if more:
            raise self.refusal(first if first.type == "attribute_id" else more[0])
        return first

    def enter(self, node: Node) -> None:
        self._depth += 1
        if self._depth > limits.NESTING:
            raise _too_deep(self.span(node))

    def leave(self) -> None:
        self._depth -= 1

    def refusal(self, node: Node) -> ZincError:
        """Why a node that the subset lacks is refused."""
        for pattern, feature in _FEATURES:
            if re.search(pattern, node.type):
                return unsupported(feature, self.span(node))
        return self.unexpected(node)

    def unexpected(self, node: Node) -> MalformedError:
        found = shorten(self.text(node).split("\n")[0], 30)
        return MalformedError(f"syntax error: unexpected `{found}`", self.span(node))
