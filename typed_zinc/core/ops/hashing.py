"""OCaml's `Hashtbl.hash`, on which the order of a table's entries depends, and MD5."""

import struct
from collections.abc import Sequence
from typing import Final, TypeVar

from typed_zinc.core.values import Constructed, Ref

__all__ = ["md5", "structural_hash"]

A = TypeVar("A")

_WORD: Final = 2**32 - 1
_LEAVES: Final = 10
_NODES: Final = 100


def _mix(state: int, word: int) -> int:
    """One round of MurmurHash3."""
    word = word * 0xCC9E2D51 & _WORD
    state ^= (word << 15 | word >> 17) * 0x1B873593 & _WORD
    return ((state << 13 | state >> 19) * 5 + 0xE6546B64) & _WORD


def _mix_int(state: int, n: int) -> int:
    tagged = 2 * n + 1
    return _mix(state, (tagged ^ tagged >> 32 ^ tagged >> 63) & _WORD)


def _mix_bytes(state: int, data: bytes) -> int:
    for start in range(0, len(data), 4):
        state = _mix(state, int.from_bytes(data[start : start + 4], "little"))
    return state


def structural_hash(value: A) -> int:
    """Hash the first ten leaves among the first hundred nodes, breadth first.

    Every block is taken to have tag 0, so the result is OCaml's where no type within the value
    has two constructors with fields. Any Python sequence counts as a block.
    """
    state, leaves = 0, 0
    queue: list[object] = [value]
    for node in queue:
        if isinstance(node, Constructed):
            _, rank, fields = node.parts()
            node = tuple(fields) or rank
        if isinstance(node, int) or node is None:
            state = _mix_int(state, node or 0)
        elif isinstance(node, str):
            state = _mix_int(state, ord(node))
        elif isinstance(node, bytes):
            state = _mix_bytes(state, node) ^ len(node)
        elif isinstance(node, float):
            bits = struct.pack("<d", node + 0.0) if node == node else b"\1\0\0\0\0\0\xf0\x7f"
            state = _mix_bytes(state, bits)
        else:
            block = [node.contents] if isinstance(node, Ref) else node
            if isinstance(block, list | tuple | Sequence):
                state = _mix(state, len(block) << 10 & _WORD)
                queue += block[: _NODES - len(queue)]
            continue
        if (leaves := leaves + 1) == _LEAVES:
            break
    state = (state ^ state >> 16) * 0x85EBCA6B & _WORD
    state = (state ^ state >> 13) * 0xC2B2AE35 & _WORD
    return (state ^ state >> 16) & 0x3FFFFFFF


def md5(data: bytes) -> bytes:
    import hashlib

    return hashlib.md5(data, usedforsecurity=False).digest()
