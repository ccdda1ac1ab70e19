"""From `.zinc` text to code. The grammar is `zinc.lark`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar, copy_context
from functools import cache
from itertools import pairwise
from typing import Final, TypeVar

from lark import Token, Transformer, v_args

from typed_zinc.core.errors import MalformedError
from typed_zinc.core.primitives import PRIMITIVES, Primitive
from typed_zinc.core.source import Source, Span, shorten
from typed_zinc.core.values import Scalar
from typed_zinc.text.parsing import Grammar, integer, span, without_comments
from typed_zinc.zinc import code as z
from typed_zinc.zinc.declarations import Alternative, Declarations, WrittenType
from typed_zinc.zinc.marks import Marks
from typed_zinc.zinc.printer import label

A = TypeVar("A")

_WORDS: Final = {
    "BARE": "an instruction",
    "NUMBER": "a literal",
    "NAME": "a name",
    "_SEP": "`·`, `;` or a line end",
    "LPAR": "`(`",
    "CLOSE": "`)`",
    "COMMA": "`,`",
}
_BARE: Final[Mapping[str, Callable[[Span], z.Instruction]]] = {
    kind.__name__.lower(): kind
    for kind in (z.Return, z.Grab, z.Push, z.Add, z.Let, z.Drop, z.Raise)
}
_ENCLOSING: Final[Mapping[str, Callable[[z.Block, Span], z.Instruction]]] = {
    kind.__name__.lower(): kind for kind in (z.Reduce, z.Branch, z.Rec)
}
_CONSTANTS: Final[Mapping[str, Scalar]] = {
    "true": True,
    "false": False,
    "()": None,
    **{word: float(word) for word in ("inf", "-inf", "nan")},
}
_ESCAPES: Final = {b"n": 10, b"t": 9, b"r": 13, b"b": 8, b"\\": 92, b'"': 34, b"'": 39}

_PRIMITIVE: Final = "the name of a primitive"

_declared: Final[ContextVar[Declarations]] = ContextVar("declared")
_marks: Final[ContextVar[Marks]] = ContextVar("marks")


def _known(name: Token, table: Mapping[str, A], kind: str) -> A:
    for spelling in (str(name), name.casefold()):
        if spelling in table:
            return table[spelling]
    raise MalformedError(f"{kind} is required here, found {shorten(name, 40)}", span(name))


def _unquoted(token: Token) -> bytes:
    def unescape(found: re.Match[bytes]) -> bytes:
        code = int(found[1]) if len(found[1]) == 3 else _ESCAPES.get(found[1], 256)
        if code > 255:
            message = r"an escape must be one of \n \t \r \b \\ \" \' or \000 to \255"
            raise MalformedError(message, span(token))
        return bytes([code])

    return re.sub(rb"\\([0-9]{3}|.)", unescape, token[1:-1].encode("utf-8", "replace"))


def _constant(token: Token) -> Scalar:
    if token.type == "QUOTED":
        data = _unquoted(token)
        if token[0] == "'" and len(data) != 1:
            raise MalformedError(f"a char is one byte, and this is {len(data)}", span(token))
        return data if token[0] == '"' else chr(data[0])
    if re.fullmatch(r"-?[0-9]+(\.[0-9]*|(\.[0-9]*)?[eE][+-]?[0-9]+)", token):
        return float(token)
    if token.type == "NUMBER" and token != "-inf":
        return integer(token, span(token))
    return _known(token, _CONSTANTS, "a literal")


@v_args(inline=True)
class _Builder(Transformer[Token, z.Unit]):
    def start(self, *parts: z.Block | None) -> z.Unit:
        assert parts[-1] is not None
        return _marks.get().applied(z.Unit(parts[-1], _declared.get().datatypes()))

    def block(self, block: z.Block) -> z.Block:
        return block

    def sequence(self, *block: z.Instruction) -> z.Block:
        for before, after in pairwise(block):
            if isinstance(before, z.Return | z.Raise):
                message = f"{label(before)} must end its block, and {label(after)} follows it"
                raise MalformedError(message, after.span)
        if not isinstance(block[-1], z.Return | z.Raise):
            message = (
                f"a block must end with Return or Raise, and this ends with {label(block[-1])}"
            )
            raise MalformedError(message, block[-1].span)
        return block

    def mark(self, token: Token, instruction: z.Instruction) -> z.Instruction:
        quoted, _, place = token[1:].rpartition('":')
        name = _unquoted(token.update(value=quoted + '"')) if quoted else None
        numbers = [integer(digits, span(token)) for digits in re.split("[:+]", place)]
        _marks.get().add(instruction, span(token), name, *numbers)
        return instruction

    def bare(self, word: Token) -> z.Instruction:
        return _known(word, _BARE, "an instruction")(span(word))

    def access(self, word: Token, index: Token, close: Token) -> z.Instruction:
        if (slot := integer(index, span(index))) < 0:
            raise MalformedError(f"a slot from 0 up is required, found {slot}", span(index))
        return z.Access(slot, span(word, close))

    def int_(self, word: Token, digits: Token, close: Token) -> z.Instruction:
        return z.Const(integer(digits, span(digits)), span(word, close))

    def const(self, word: Token, literal: Token, close: Token) -> z.Instruction:
        return z.Const(_constant(literal), span(word, close))

    def prim(self, word: Token, name: Token, close: Token) -> z.Instruction:
        return z.Prim(_known(name, _declared.get().primitives, _PRIMITIVE), span(word, close))

    def global_(self, word: Token, name: Token, close: Token) -> z.Instruction:
        return (z.GetGlobal if word[0] in "gG" else z.SetGlobal)(str(name), span(word, close))

    def enclosing(self, word: Token, block: z.Block, _close: Token) -> z.Instruction:
        return _known(word, _ENCLOSING, "an instruction")(block, span(word))

    def try_(self, word: Token, block: z.Block, handler: z.Block, _close: Token) -> z.Instruction:
        return z.Try(block, handler, span(word))

    def data(self, word: Token, name: Token, close: Token) -> z.Instruction:
        constructor = _declared.get().constructor(name)
        return (z.Make if word[0] in "mM" else z.Open)(constructor, span(word, close))

    def field(self, word: Token, name: Token, index: Token, close: Token) -> z.Field:
        constructor, at = _declared.get().constructor(name), integer(index, span(index))
        if not 0 <= at < (count := len(constructor.fields)):
            message = (
                f"one of the {count} fields of {name}, counted from 0, is required, found {at}"
            )
            raise MalformedError(message, span(index))
        return z.Field(constructor, at, span(word, close))

    def case(self, word: Token, name: Token, block: z.Block, _close: Token) -> z.Instruction:
        return z.Case(_declared.get().constructor(name), block, span(word, name))

    def datatype(self, params: list[Token], name: Token, *alternatives: Alternative) -> None:
        _declared.get().add_type(name, params, alternatives)

    def product(self, first: Token, star: Token, second: Token, pair: Alternative) -> None:
        self.datatype([first, second], star, pair)

    def exception(self, alternative: Alternative) -> None:
        _declared.get().add_exception(alternative)

    def params(self, *tokens: Token) -> list[Token]:
        return [token for token in tokens if token.type == "PARAM"]

    def alternative(self, name: Token, *fields: WrittenType) -> Alternative:
        return Alternative(name, fields)

    def arrow(self, argument: WrittenType, result: WrittenType) -> WrittenType:
        return WrittenType(Token.new_borrow_pos("ARROW", "->", argument.name), (argument, result))

    def param(self, name: Token) -> WrittenType:
        return WrittenType(name, ())

    def named(self, *parts: WrittenType | Token) -> WrittenType:
        name = parts[-1]
        assert isinstance(name, Token)
        return WrittenType(name, tuple([p for p in parts if isinstance(p, WrittenType)]))

    def bracketed(self, type_: WrittenType, _close: Token) -> WrittenType:
        return type_


@cache
def _grammar() -> Grammar[z.Unit]:
    return Grammar("typed_zinc.zinc", "zinc.lark", _Builder(), _WORDS, "contextual")


def parse_zinc(
    source: Source, supplied: Mapping[str, Primitive] | None = None, folders: Sequence[str] = ()
) -> z.Unit:
    """The code that a text holds. A supplied primitive hides a standard one of its name, and the
    files that marks name are looked for in the folders."""

    def parse() -> z.Unit:
        _declared.set(Declarations({**PRIMITIVES, **(supplied or {})}))
        _marks.set(Marks(folders))
        return _grammar().parse(source, without_comments(source, quotes=True))

    return copy_context().run(parse)
