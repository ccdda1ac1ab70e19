"""The map of the memory, from low to high. A page that is never touched costs nothing.

The run-time system knows each name in `SHARED` as a constant global.
"""

from typing import Final

_MB: Final = 2**20

# The mailbox: words that both the module and its host use.
STOP: Final = 8
"""Not zero once the host wants the run to end."""
WRITTEN: Final = 64
"""How many bytes `OUTPUT` holds."""
FLUSHED: Final = 68
"""How many of them the program has flushed."""
REQUEST: Final = 72
"""Which primitive the host is to call."""
RAISED: Final = 76
"""The exception that it raised, or 0."""
HEAP: Final = 80
"""During a request: the globals `$young`, `$old` and `$remembered`."""
OPERANDS: Final = 128
"""Eight bytes for each operand of a request. The result replaces the first."""

OUTPUT: Final = 2**16
OUTPUT_BYTES: Final = 2**16

DESCRIPTORS: Final = 1 * _MB
ROOTS: Final = 16 * _MB
"""The global variables that hold pointers."""
SCALARS: Final = 24 * _MB
CONSTANTS: Final = 32 * _MB
REMEMBERED: Final = 112 * _MB
"""The addresses, in the old space, of fields that may point into the nursery."""
NURSERY: Final = 128 * _MB
OLD: Final = 192 * _MB
OLD_END: Final = OLD + 1280 * _MB
"""As much again lies beyond, into which the old space is copied."""
STACK: Final = 3520 * _MB
"""The shadow stack. It comes last, so that its overflow is a trap."""
END: Final = STACK + 512 * _MB

SHARED: Final = {name: value for name, value in globals().items() if type(value) is int}
