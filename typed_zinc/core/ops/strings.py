"""Strings, which are bytes, and characters."""

from typed_zinc.core.values import PrimitiveError, quote

__all__ = [
    "char_code",
    "char_escaped",
    "char_of_code",
    "chars_of_string",
    "concat",
    "string_escaped",
    "string_get",
    "string_join",
    "string_length",
    "string_of_char",
    "string_of_chars",
    "string_sub",
]


def char_code(char: str) -> int:
    return ord(char)


def char_of_code(code: int) -> str:
    """The character with the low eight bits of the code."""
    return chr(code & 255)


def char_escaped(char: str) -> bytes:
    return quote(string_of_char(char), "'")[1:-1].encode()


def concat(a: bytes, b: bytes) -> bytes:
    return a + b


def string_length(string: bytes) -> int:
    return len(string)


def string_get(string: bytes, index: int) -> str:
    if not 0 <= index < len(string):
        raise PrimitiveError("Invalid_argument", b"index out of bounds")
    return chr(string[index])


def string_sub(string: bytes, start: int, length: int) -> bytes:
    if start < 0 or length < 0 or start + length > len(string):
        raise PrimitiveError("Invalid_argument", b"String.sub / Bytes.sub")
    return string[start : start + length]


def string_of_char(char: str) -> bytes:
    return char.encode("latin-1")


def string_of_chars(chars: list[str]) -> bytes:
    return "".join(chars).encode("latin-1")


def chars_of_string(string: bytes) -> list[str]:
    return list(string.decode("latin-1"))


def string_join(separator: bytes, strings: list[bytes]) -> bytes:
    return separator.join(strings)


def string_escaped(string: bytes) -> bytes:
    return quote(string, '"')[1:-1].encode()
