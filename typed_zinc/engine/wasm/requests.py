"""The module's calls of `core.ops`, and its output."""

from __future__ import annotations

import struct
import threading
from collections.abc import Callable
from typing import Final

from typed_zinc.core import world
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.types import FLOAT
from typed_zinc.core.values import PrimitiveError
from typed_zinc.engine.middle.effects import reaches_world
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.primitives import Request
from typed_zinc.engine.wasm.values import Heap


class Output:
    """Carries what the module has buffered to the world's standard output, from any thread."""

    def __init__(self) -> None:
        self.lock: Final = threading.RLock()
        self.heap: Heap | None = None
        """The memory, for as long as there is one. To use it from another thread, hold the lock."""
        self._sink = world.current().stdout
        self._sent = self._flushed = 0

    def send(self, mark: int) -> None:
        """Write as many bytes as the word at this address counts."""
        with self.lock:
            if (heap := self.heap) is None:
                return
            flushed = heap.word(at.FLUSHED)
            if (end := heap.word(mark)) > self._sent:
                start, self._sent = self._sent, end
                self._sink.write(bytes(heap.memory[at.OUTPUT + start : at.OUTPUT + end]))
            if flushed > self._flushed:
                self._flushed = flushed
                self._sink.flush()

    def empty(self, heap: Heap) -> None:
        """Only while the module waits."""
        with self.lock:
            self.send(at.WRITTEN)
            self._sent = self._flushed = 0
            heap.put(at.WRITTEN, 0)
            heap.put(at.FLUSHED, 0)


def server(request: Request, heap: Heap, output: Output) -> Callable[[], None]:
    """What serves the request, from the mailbox to the mailbox."""
    name, operands, result = request
    function, memory, outward = PRIMITIVES[name].function, heap.memory, reaches_world(name)
    kinds, readers = map(heap.shapes.kind, operands), [heap.reader(type_) for type_ in operands]
    padded = [f"{kind.letter}{8 - (1 << kind.shift)}x" for kind in kinds]
    read = struct.Struct(f"<{''.join(padded)}").unpack_from
    write = struct.Struct(f"<{heap.shapes.kind(result).letter}").pack_into

    def on_values() -> None:
        if outward and heap.words[at.WRITTEN // 4]:
            output.empty(heap)
        words = read(memory, at.OPERANDS)
        values = [reader(word) for reader, word in zip(readers, words, strict=True)]
        try:
            write(memory, at.OPERANDS, heap.inward(function(*values), result))
        except PrimitiveError as error:
            heap.put(at.RAISED, heap.exception(error))
        heap.write_back(values)

    def on_floats() -> None:
        try:
            write(memory, at.OPERANDS, function(*read(memory, at.OPERANDS)))
        except PrimitiveError as error:
            heap.put(at.RAISED, heap.exception(error))

    declared, gives = PRIMITIVES[name].instantiate()
    plain = all(type_ is FLOAT for type_ in (*declared, gives)) and not heap.shapes.boxed_floats
    return on_floats if plain and not outward else on_values
