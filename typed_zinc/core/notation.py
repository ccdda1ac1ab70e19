"""Values and types as a program's source writes them: `(2, 4)` and `[1; 2]`, for traces."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Final, NamedTuple, TypeAlias

from typed_zinc.core.datatypes import Constructor, DataType, Written
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TCon, TVar, Type, head, show_type
from typed_zinc.core.values import Constructed, Function, Ref, Scalar, show_value

_FLOATS: Final = {"inf": "infinity", "-inf": "neg_infinity"}


class Shown(NamedTuple):
    """A value's text, and what was met in writing it."""

    text: str
    functions: Sequence[object]
    """The closure behind each `<fun>` of the text."""
    mutable: Sequence[object]
    """The parts whose change would give the same value another text."""


class _Part(NamedTuple):
    value: object
    argument: bool = False
    """Whether it follows a constructor with no brackets of its own, as in `Some x`."""


_Pieces: TypeAlias = Iterator[str | _Part]


class Notation:
    """Writes the values and types of one program. `ocaml` is `Some 1`; else it is `Some(1)`."""

    def __init__(
        self,
        datatypes: Iterable[DataType] = (),
        exceptions: Iterable[Constructor] = (),
        *,
        ocaml: bool = True,
    ) -> None:
        datatypes = list(datatypes)
        constructors = chain(exceptions, *[datatype.constructors for datatype in datatypes])
        self._values = {constructor.name: constructor.written for constructor in constructors}
        self._types = {datatype.name: datatype.written for datatype in datatypes}
        self._renamed: dict[Type, Type] = {}
        self._ocaml = ocaml

    def type(self, type_: Type, width: int) -> str:
        """At most `width` characters of a type."""
        pending, done = [type_ := head(type_)], self._renamed
        while pending:
            if isinstance(node := pending[-1], TVar) or node in done:
                done.setdefault(pending.pop(), node)
            elif waiting := [arg for arg in map(head, node.args) if arg not in done]:
                pending += waiting
            else:
                args = tuple([done[head(arg)] for arg in node.args])
                done[node] = TCon(self._types.get(node.name, node.name), args)
        return show_type(done[type_], None, width)

    def value(self, value: object, width: int) -> Shown:
        """At most `width` characters of a value, in a time that `width` bounds."""
        texts: list[str] = []
        functions: list[object] = []
        mutable: list[object] = []
        room = width
        pending: list[_Pieces] = [iter([_Part(value)])]
        while pending and room >= 0:
            if (piece := next(pending[-1], None)) is None:
                pending.pop()
            elif isinstance(piece, str):
                texts.append(piece)
                room -= len(piece)
            elif isinstance(value := piece.value, Constructed):
                name, _, fields = value.parts()
                written = self._values.get(name) or Written(name)
                mutable += [field for field in fields if written.mutable and type(field) is Ref]
                pending.append(self._constructed(written, fields, piece.argument))
            else:
                if isinstance(value, Function):
                    functions.append(value)
                elif not isinstance(value, Scalar):
                    mutable.append(value)
                pending.append(self._plain(value, piece.argument, room))
        return Shown(shorten("".join(texts), width), functions, mutable)

    def _plain(self, value: object, argument: bool, room: int) -> _Pieces:
        if isinstance(value, list):
            yield from _listed("[|", value, "; ", "|]")
        elif isinstance(value, Ref):
            yield from _listed("{contents = ", [value.contents], "", "}")
        else:
            text = show_value(value[:room] if isinstance(value, bytes) else value)
            if self._ocaml and isinstance(value, float):
                text = _FLOATS.get(text) or (text[:-1] if text.endswith(".0") else text)
            yield f"({text})" if argument and text.startswith("-") else text

    def _constructed(self, written: Written, fields: Sequence[object], argument: bool) -> _Pieces:
        name, labels, mutable, hidden = written
        fields = fields[hidden:]
        if name == "::":
            yield from _listed("[", self._elements(fields), "; ", "]")
        elif not fields:
            yield name
        elif not self._ocaml or not (name or labels):
            yield from _listed(f"{name}(", fields, ", ", ")")
        else:
            bracketed = argument and bool(name)
            yield "(" * bracketed + (name and f"{name} ")
            for place, (label, field) in enumerate(zip(labels, fields, strict=False)):
                yield f"{'; ' if place else '{'}{label} = "
                yield _Part(
                    field.contents if label in mutable and isinstance(field, Ref) else field
                )
            if labels:
                yield "}"
            elif len(fields) == 1:
                yield _Part(fields[0], argument=True)
            else:
                yield from _listed("(", fields, ", ", ")")
            yield ")" * bracketed

    @staticmethod
    def _elements(fields: Sequence[object]) -> Iterator[object]:
        while len(fields) == 2:
            yield fields[0]
            fields = fields[1].parts()[2] if isinstance(fields[1], Constructed) else ()


def _listed(opening: str, values: Iterable[object], separator: str, closing: str) -> _Pieces:
    yield opening
    for place, value in enumerate(values):
        if type(value) is int:  # Most parts of large values are.
            yield f"{separator}{value}" if place else str(value)
        else:
            yield from (separator, _Part(value)) if place else (_Part(value),)
    yield closing
