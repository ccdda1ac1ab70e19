"""Run a module under wasmtime, and serve its requests.

The module runs in a thread of its own, which has a stack for deep recursion. The calling thread
waits, so it sees Ctrl-C at once; meanwhile it writes out what the program has flushed.
"""

from __future__ import annotations

import ctypes
import mmap
import threading
from contextvars import copy_context
from typing import Final

import wasmtime
from wasmtime import _ffi

from typed_zinc.core import limits, world
from typed_zinc.core.errors import ExhaustedError, LimitError, UncaughtError
from typed_zinc.core.primitives import PRIMITIVES
from typed_zinc.core.recursion import deep
from typed_zinc.core.types import EXN
from typed_zinc.core.values import PrimitiveError, show_value
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.module import Module
from typed_zinc.engine.wasm.values import Heap

_STACK_BYTES: Final = 2**30
_HOST_STACK_BYTES: Final = 2**24
"""What is left for Python, when the module calls it at the full depth."""
_GLANCE: Final = 0.02
"""The seconds between two looks for flushed output."""

_shared: Final = threading.Lock()
"""Guards what all threads share: the size of new stacks, and wasmtime's list of host functions."""


class Host:
    """One run of a module."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self._stdout = world.current().stdout
        self._lock = threading.Lock()
        """Guards the next four, and the output."""
        self._heap: Heap | None = None
        self._sent = self._flushed = 0
        self._stopped = False
        self._outcome: str | BaseException | None = None

    def run(self) -> str:
        """The program's value, as text."""
        done = threading.Event()
        thread = threading.Thread(target=copy_context().run, args=(self._work, done), daemon=True)
        try:
            _start(thread)
            while not done.wait(_GLANCE):
                self._send(at.FLUSHED)
        finally:
            if not done.is_set():
                self._stop()
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        assert self._outcome is not None
        return self._outcome

    def _stop(self) -> None:
        with self._lock:
            self._stopped = True
            if self._heap is not None:
                self._heap.put(at.STOP, 1)
        self._send(at.WRITTEN)

    def _send(self, mark: int) -> None:
        """Write the output up to the count that lies at this address."""
        with self._lock:
            if (heap := self._heap) is not None and (end := heap.word(mark)) > self._sent:
                start, self._sent = self._sent, end
                self._stdout.write(bytes(heap.memory[at.OUTPUT + start : at.OUTPUT + end]))
            if heap is not None and heap.word(at.FLUSHED) > self._flushed:
                self._flushed = min(heap.word(at.FLUSHED), self._sent)
                self._stdout.flush()

    # The rest runs in the module's thread.

    def _work(self, done: threading.Event) -> None:
        try:
            engine, code = compiled(self._module.text)
            store = wasmtime.Store(engine)
            try:
                self._outcome = self._execute(store, code)
            finally:
                with self._lock, _shared:
                    self._heap = None
                    store.close()
        except BaseException as error:
            self._outcome = error
        finally:
            done.set()

    @deep
    def _execute(self, store: wasmtime.Store, code: wasmtime.Module) -> str:
        with _shared:
            serve = wasmtime.Func(store, wasmtime.FuncType([], []), self._serve)
        try:
            exports = wasmtime.Instance(store, code, [serve]).exports(store)
        except wasmtime.WasmtimeError as error:
            raise _no_room(error) from None
        memory, run = exports["memory"], exports["run"]
        assert isinstance(memory, wasmtime.Memory) and isinstance(run, wasmtime.Func)
        heap = Heap(_view(ctypes.addressof(memory.data_ptr(store).contents)), self._module.shapes)
        with self._lock:
            if self._stopped:
                return ""
            self._heap = heap
        trap = None
        try:
            run(store)
        except wasmtime.Trap as error:
            trap = error
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        if not self._stopped:
            self._send(at.WRITTEN)
        raised, site, exhausted = [
            int(found.value(store))
            for name in ("raised", "site", "exhausted")
            if isinstance(found := exports[name], wasmtime.Global)
        ]
        if exhausted:
            raise _out_of_memory()
        if raised:
            raise UncaughtError(show_value(heap.outward(raised, EXN)), self._module.sites[site])
        if trap is not None:
            raise self._diagnosis(trap, heap)
        return show_value(heap.read(at.OPERANDS, self._module.type))

    def _diagnosis(self, trap: wasmtime.Trap, heap: Heap) -> BaseException:
        shadow_is_full = any(heap.memory[at.END - 2**16 : at.END])
        if trap.trap_code is not wasmtime.TrapCode.STACK_OVERFLOW and not shadow_is_full:
            return trap
        error = ExhaustedError("stack overflow: the pending calls fill the stack")
        for frame in trap.frames[:4]:
            error.at(self._module.recursion(frame.func_name or ""))
        return error

    def _serve(self) -> None:
        heap = self._heap
        assert heap is not None
        try:
            if heap.word(at.WRITTEN):
                self._send(at.WRITTEN)
                with self._lock:
                    heap.memory[at.WRITTEN : at.FLUSHED + 4] = bytes(8)
                    self._sent = self._flushed = 0
            name, operands, result = self._module.requests[heap.word(at.REQUEST)]
            values = [heap.read(at.OPERANDS + 8 * i, type_) for i, type_ in enumerate(operands)]
            try:
                heap.write(at.OPERANDS, PRIMITIVES[name].function(*values), result)
                heap.put(at.REQUEST, 0)
            except PrimitiveError as error:
                heap.put(at.REQUEST, heap.exception(error))
            heap.write_back(values)
        except BaseException as error:  # Such as `halt`, or a pipe that has closed.
            self._outcome = _out_of_memory() if isinstance(error, MemoryError) else error
            heap.put(at.STOP, 1)


def _start(thread: threading.Thread) -> None:
    with _shared:
        usual = threading.stack_size(_STACK_BYTES + _HOST_STACK_BYTES)
        try:
            thread.start()
        except RuntimeError as error:
            raise _no_room(error) from None
        finally:
            threading.stack_size(usual)


def _configuration() -> wasmtime.Config:
    config = wasmtime.Config()
    config.max_wasm_stack = _STACK_BYTES
    config.memory_init_cow = False
    config.native_unwind_info = False
    # The class offers neither of these. The first must be no less than the stack, used or not.
    _ffi.wasmtime_config_async_stack_size_set(config.ptr(), _STACK_BYTES + _HOST_STACK_BYTES)
    _ffi.wasmtime_config_wasm_branch_hinting_set(config.ptr(), True)
    return config


def compiled(text: str) -> tuple[wasmtime.Engine, wasmtime.Module]:
    engine = wasmtime.Engine(_configuration())
    try:
        return engine, wasmtime.Module(engine, text)
    except wasmtime.WasmtimeError as error:
        if not any(word in str(error) for word in ("limit", "too many", "too large")):
            raise
        reason = str(error).splitlines()[-1].strip()
        raise LimitError(f"the program is too large for WebAssembly: {reason}") from None


def _view(address: int) -> memoryview:
    """The module's memory. Where the system has large pages, the heap is given those."""
    if (advice := getattr(mmap, "MADV_HUGEPAGE", None)) is not None:
        start, size = ctypes.c_void_p(address + at.NURSERY), ctypes.c_size_t(at.STACK - at.NURSERY)
        ctypes.CDLL(None).madvise(start, size, advice)
    return memoryview((ctypes.c_char * at.END).from_address(address)).cast("B")


def _out_of_memory() -> ExhaustedError:
    limit = limits.HEAP_BYTES // 2**20
    return ExhaustedError(f"out of memory: the live data is past the limit of {limit:,} MiB")


def _no_room(error: Exception) -> ExhaustedError:
    reason = str(error).splitlines()[0]
    return ExhaustedError(f"out of memory: WebAssembly needs 6 GB of address space ({reason})")
