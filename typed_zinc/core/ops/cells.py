"""Mutation: references and arrays."""

from typing import TypeVar

from typed_zinc.core.values import PrimitiveError, Ref

__all__ = [
    "array_append",
    "array_empty",
    "array_get",
    "array_length",
    "array_make",
    "array_set",
    "array_sub",
    "array_write",
    "assign",
    "deref",
    "ref",
]

A = TypeVar("A")


def ref(contents: A) -> Ref[A]:
    return Ref(contents)


def deref(cell: Ref[A]) -> A:
    return cell.contents


def assign(cell: Ref[A], contents: A) -> None:
    cell.contents = contents


def array_make(length: int, element: A) -> list[A]:
    if not 0 <= length < 2**54:
        raise PrimitiveError("Invalid_argument", b"Array.make")
    return [element] * length


def array_length(array: list[A]) -> int:
    return len(array)


def array_get(array: list[A], index: int) -> A:
    if not 0 <= index < len(array):
        raise PrimitiveError("Invalid_argument", b"index out of bounds")
    return array[index]


def array_set(array: list[A], index: int, element: A) -> None:
    if not 0 <= index < len(array):
        raise PrimitiveError("Invalid_argument", b"index out of bounds")
    array[index] = element


def array_empty(_: None) -> list[A]:
    return []


def array_sub(array: list[A], start: int, length: int) -> list[A]:
    if start < 0 or length < 0 or start + length > len(array):
        raise PrimitiveError("Invalid_argument", b"Array.sub")
    return array[start : start + length]


def array_append(a: list[A], b: list[A]) -> list[A]:
    return a + b


def array_write(source: list[A], target: list[A], start: int) -> None:
    """Copy all of one array into another."""
    if not 0 <= start <= len(target) - len(source):
        raise PrimitiveError("Invalid_argument", b"Array.blit")
    target[start : start + len(source)] = source
