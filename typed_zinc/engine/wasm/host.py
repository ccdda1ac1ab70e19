"""Run a module, and tell how it ended.

The module runs in a thread of its own, which has a stack for deep recursion. The calling thread
waits, so it sees Ctrl-C at once; meanwhile it writes out what the program has flushed.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import Final

from typed_zinc.core import limits
from typed_zinc.core.errors import ExhaustedError, UncaughtError
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import EXN
from typed_zinc.core.values import show_value
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.binding import Instance, no_room
from typed_zinc.engine.wasm.module import Module
from typed_zinc.engine.wasm.requests import Output, server
from typed_zinc.engine.wasm.values import Heap

_SPARE_STACK: Final = 2**24
"""For Python, when the module calls it at the full depth."""
_GLANCE: Final = 0.02
"""The seconds between two looks for flushed output."""

_starting: Final = threading.Lock()
"""The size of new stacks is a setting of the whole process."""


class Host:
    """One run of a module."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self._output = Output()
        self._servers: list[Callable[[], None]] = []
        self._words = memoryview(b"")
        self._stopped = False
        self._value = ""
        self._failure: BaseException | None = None

    def run(self) -> str:
        """The program's value, as text."""
        done = threading.Event()
        thread = threading.Thread(target=copy_context().run, args=(self._work, done), daemon=True)
        try:
            _start(thread, self._module.stack_bytes + _SPARE_STACK)
            while not done.wait(_GLANCE):
                self._output.send(at.FLUSHED)
        except BaseException:
            with self._output.lock:  # The thread may linger, but writes nothing after this.
                self._stop()
                try:
                    self._output.send(at.WRITTEN)
                finally:
                    self._output.heap = None
            raise
        if self._failure is not None:
            raise self._failure
        return self._value

    def _stop(self) -> None:
        """The module looks for this in every loop and recursion."""
        with self._output.lock:
            self._stopped = True
            if self._output.heap is not None:
                self._output.heap.put(at.STOP, 1)

    # The rest runs in the module's thread.

    def _work(self, done: threading.Event) -> None:
        try:
            instance = Instance(self._module.text, self._module.stack_bytes, self._serve)
            try:
                self._execute(instance)
            finally:
                with self._output.lock:
                    self._output.heap = None
                instance.close()
        except BaseException as error:
            self._failure = error
        finally:
            done.set()

    @deep
    def _execute(self, instance: Instance) -> None:
        module, heap = self._module, Heap(instance.memory, self._module.shapes)
        self._servers = [server(request, heap, self._output) for request in module.requests]
        self._words = heap.words
        with self._output.lock:
            if self._stopped:
                return
            self._output.heap = heap
        trap = instance.run()
        self._output.send(at.WRITTEN)
        if self._stopped:
            return
        if instance["exhausted"]:
            raise _out_of_memory()
        if raised := instance["raised"]:
            shown = show_value(heap.outward(raised, EXN))
            raise UncaughtError(shown, module.sites[instance["site"]])
        if trap is not None and instance.overflowed(trap):
            error = ExhaustedError("stack overflow: the pending calls have filled the stack")
            for frame in trap.frames[:4]:
                error.at(module.recursion(frame.func_name or ""))
            raise error
        if trap is not None:
            raise trap
        self._value = show_value(heap.read(at.OPERANDS, module.type))

    def _serve(self) -> int:
        try:
            if not self._stopped:
                self._servers[self._words[at.REQUEST // 4]]()
        except BaseException as error:  # Such as `halt`, or a pipe that has closed.
            self._failure = _out_of_memory() if isinstance(error, MemoryError) else error
            self._stop()
        return 0


def _start(thread: threading.Thread, stack_bytes: int) -> None:
    with _starting:
        usual = threading.stack_size(stack_bytes)
        try:
            thread.start()
        except RuntimeError as error:
            raise no_room(error) from None
        finally:
            threading.stack_size(usual)


def _out_of_memory() -> ExhaustedError:
    limit = limits.HEAP_BYTES // 2**20
    return ExhaustedError(f"out of memory: the live data is past the limit of {limit:,} MiB")
