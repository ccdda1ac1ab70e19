"""What to type, where a syntax error shows the habit of another language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final, TypeAlias

from typed_zinc.core.errors import MalformedError

Advice: TypeAlias = tuple[tuple[str, str, str], ...]
"""A pattern for the text before a syntax error, one for the text from it on, and what to type."""

_FUNCTION: Final = r"a function is written `\x y. body`, or `λx y. body`"

FUNCTIONS: Final[Advice] = (
    (r"\b(fun|fn|function|lambda)\b[^.\\λ𝜆]*", r"[:,.]", _FUNCTION),
    (r"", "->|→|⟶|=>", _FUNCTION),
    (r"=", ">", _FUNCTION),
    (r"[\\λ𝜆][^.]*", ",", _FUNCTION),
)

LAM: Final[Advice] = (
    (r":[^.=()]*\blist\s*", r"->|→|\*", r"a list type needs brackets, as in `\(l:int list). l`"),
    (r"\b(match|case)\b.*", r"\||\[", "take a list apart with `null`, `head` and `tail`"),
    *FUNCTIONS,
    (r"", r"\[|::|∷|@", "a list is written `cons 1 (cons 2 nil)`"),
    (r"", ",|⟨", "a pair is written `pair a b`"),
    (r"", "[∙·⋅•]", "type `*` for a product"),
    (r"=", "=", "type `=` for equality"),
    (r"", "!=", "type `<>` for inequality"),
    (r"", "%", "type `mod` for a remainder"),
    (r"", "[&∧]", "type `if a then b else false` for a conjunction"),
    (r"", "[|∨]", "type `if a then true else b` for a disjunction"),
    (r"", "¬", "type `if a then false else true` for a negation"),
    (r"", "!", r"`!` marks a strict binder, as in `\!x. x + 1`"),
    (r"", "[≡≜≝≔]|:=", "type `=` in a definition"),
)


@contextmanager
def advising(advice: Advice) -> Iterator[None]:
    """Give a syntax error the first advice that fits its place, instead of any that it has."""
    try:
        yield
    except MalformedError as error:
        if error.span is not None and error.message.startswith("syntax error"):
            text, at = error.span.source.text, error.span.start
            for behind, ahead, words in advice:
                before, after = text[max(0, at - 200) : at], text[at : at + 3]
                if re.match(ahead, after) and re.search(rf"(?s)(?:{behind})\Z", before):
                    error.notes = (words,)
                    break
        raise
