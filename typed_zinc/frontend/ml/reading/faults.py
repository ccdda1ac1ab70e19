"""Where a text stops being OCaml.

tree-sitter recovers from an error by wrapping whatever it must in an ERROR node, which may begin
long before the fault. Its log tells the token at which it really had to give up.
"""

from __future__ import annotations

import re
from typing import Final

from tree_sitter import Language, LogType, Node, Parser

from typed_zinc.core.errors import MalformedError
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.text.pasted import advice

_LOGGED: Final = 100_000
"""How much text is parsed again with the log on, which is slow."""

_TOKEN: Final = r"\s*([\w']+|[-+*/<=>@^|&$%:!?~.;]+|.|$)"
_DEFINITIONS: Final = ("value_definition", "type_definition", "exception_definition")


def _given_up_at(language: Language, text: bytes) -> int | None:
    """The offset that the parser had reached when it first had to recover."""
    reached: dict[str, tuple[int, int]] = {}
    stops: list[tuple[int, int]] = []

    def note(_: LogType, message: str) -> None:
        if stops:
            return
        if found := re.match(r"process version:(\d+).*row:(\d+), col:(\d+)", message):
            reached[found[1]] = int(found[2]), int(found[3])
        elif message.startswith("resume version"):
            stops.append(max(reached.values()))

    Parser(language, logger=note).parse(text)
    for row, column in stops:
        return sum(len(line) + 1 for line in text.split(b"\n")[:row]) + column
    return None


def syntax_error(source: Source, language: Language, text: bytes, root: Node) -> MalformedError:
    """The diagnosis of a tree with an error. `text` is what was parsed."""
    starts = [0]
    for child in root.children:
        if child.has_error:
            break
        starts += [child.start_byte] if child.type in _DEFINITIONS and not root.is_error else []
    node = root
    while faulty := next((child for child in node.children if child.has_error), None):
        node = faulty
    excerpt = text[starts[-1] : starts[-1] + _LOGGED]
    offset = _given_up_at(language, excerpt)
    if offset is None or (len(excerpt) == _LOGGED and offset > _LOGGED // 2):
        place = node.start_byte
    else:
        place = starts[-1] + offset
    token = re.compile(_TOKEN).match(source.text, min(place, len(source.text)))
    assert token is not None
    if token[1]:
        message, span = f"unexpected `{shorten(token[1], 30)}`", Span(source, *token.span(1))
    else:
        end = len(source.text.rstrip())
        message, span = "unexpected end of input", Span(source, end, end)
    if hints := [hint for c in token[1] if (hint := advice(c, "fun x ->"))]:
        message += f"; {hints[0]}"
    elif node.is_missing and not node.is_named:
        message += f"; `{node.type}` may be missing"
    return MalformedError(f"syntax error: {message}", span)
