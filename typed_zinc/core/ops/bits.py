"""Integers as 63 bits. A shift takes its count modulo 64, as OCaml's does on x86-64."""

from typed_zinc.core.values import wrap

__all__ = ["asr", "land", "lor", "lsl", "lsr", "lxor"]


def land(a: int, b: int) -> int:
    return a & b


def lor(a: int, b: int) -> int:
    return a | b


def lxor(a: int, b: int) -> int:
    return a ^ b


def lsl(a: int, count: int) -> int:
    return wrap(a << (count & 63))


def lsr(a: int, count: int) -> int:
    return wrap(a % 2**63 >> (count & 63))


def asr(a: int, count: int) -> int:
    return a >> (count & 63)
