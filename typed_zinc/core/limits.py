"""The sizes past which an input is refused."""

from typing import Final

SOURCE_BYTES: Final = 10_000_000
"""The size of a source file."""

NESTING: Final = 10_000
"""How deep brackets and constructs may nest. Long sequences and chains are not nesting."""

TYPE_NODES: Final = 100_000
"""The size of one inferred type, written out as a tree."""

SPECIALISED_NODES: Final = 250_000
"""How many term nodes the specialisation of polymorphic definitions may add to a program."""

EXPANDED_NODES: Final = 200_000
"""How many syntax nodes and members of signatures the expansion of modules may add to a program."""

SHARED_NODES: Final = 1_000_000
"""How many instructions or term nodes may be repeats, in code or a term that was built as data."""

CERTIFIED_TYPE_NODES: Final = 500
"""The size of a type that no class can name in an emitted module, such as a nest of `ref`s."""

HEAP_BYTES: Final = 2**30
"""The live data of a run on WebAssembly, past which it is stopped as endless allocation."""

CALLBACKS: Final = 50_000
"""How deep primitives and the closures that they call may nest in a run."""

STACK_FRAMES: Final = 4_000_000
"""How many calls may be pending in a run before it is stopped as endless recursion."""
