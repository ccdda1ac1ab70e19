"""OCaml's names as Python's."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Sequence
from typing import Final

_SYMBOLS: Final = {
    "+": "plus",
    "-": "minus",
    "*": "star",
    "/": "slash",
    "%": "percent",
    "=": "equal",
    "<": "less",
    ">": "greater",
    "!": "bang",
    "|": "bar",
    "&": "amp",
    "^": "caret",
    "@": "at",
    "$": "dollar",
    "~": "tilde",
    "?": "question",
    ":": "colon",
    ".": "dot",
    "#": "hash",
    ";": "semi",
    "(": "paren",
    "[": "bracket",
    "{": "brace",
}

_RESERVED: Final = frozenset([*keyword.kwlist, "__debug__"])


def spelt(name: str) -> str:
    """The name in the characters that Python allows.

    >>> [spelt(name) for name in ("x'", "+.", "let*", "__x")]
    ['x_prime', 'op_plus_dot', 'op_let_star', 'v__x']
    """
    if not re.fullmatch(r"[\w']+", name):
        words = [_SYMBOLS.get(part, part) for part in re.findall(r"\w+|[^\w\s)\]}]", name)]
        return "_".join(["op", *words])
    return "v" * name.startswith("__") + name.replace("'", "_prime")


def class_name(name: str) -> str:
    """A type's name in capitals.

    >>> class_name("binary_tree"), class_name("t"), class_name("_2d")
    ('BinaryTree', 'T', 'T2d')
    """
    joined = "".join([word[:1].upper() + word[1:] for word in spelt(name).split("_")])
    return joined if joined[:1].isalpha() else f"T{joined}"


class Names:
    """The names of one Python scope. A keyword, or a name that is taken, gains a `_`."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)

    def fresh(self, name: str) -> str:
        while name in self.taken or name in _RESERVED:
            name += "_"
        self.taken.add(name)
        return name

    def each(self, names: Sequence[str]) -> list[str]:
        """Those that Python can spell as they are choose first."""
        order = sorted(range(len(names)), key=lambda at: not _is_plain(names[at]))
        chosen = {at: self.fresh(spelt(names[at])) for at in order}
        return [chosen[at] for at in range(len(names))]


def _is_plain(name: str) -> bool:
    return spelt(name) == name and name not in _RESERVED
