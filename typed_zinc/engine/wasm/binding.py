"""All that is asked of wasmtime. Three things need its C interface, which its classes leave out."""

from __future__ import annotations

import ctypes
import mmap
from collections.abc import Callable
from typing import Final

import wasmtime
from wasmtime import _ffi

from typed_zinc.core.errors import ExhaustedError, LimitError
from typed_zinc.engine.wasm import addresses as at


def compiled(text: str, stack_bytes: int = 2**20) -> tuple[wasmtime.Engine, wasmtime.Module]:
    config = wasmtime.Config()
    config.max_wasm_stack = stack_bytes
    config.memory_init_cow = False
    config.native_unwind_info = False
    _ffi.wasmtime_config_async_stack_size_set(config.ptr(), stack_bytes)  # Unused, but checked.
    _ffi.wasmtime_config_wasm_branch_hinting_set(config.ptr(), True)
    engine = wasmtime.Engine(config)
    try:
        return engine, wasmtime.Module(engine, text)
    except wasmtime.WasmtimeError as error:
        reason = str(error).splitlines()[-1].strip()
        if any(words in reason for words in ("limit", "too many", "too large")):
            raise LimitError(f"the program is too large for WebAssembly: {reason}") from None
        raise


def no_room(error: Exception) -> ExhaustedError:
    reason = str(error).splitlines()[0]
    return ExhaustedError(f"out of memory: WebAssembly needs 6 GB of address space ({reason})")


class Instance:
    """A module with its memory, which is gone after `close`. `serve` must give 0, and not raise."""

    def __init__(self, text: str, stack_bytes: int, serve: Callable[[], int]) -> None:
        engine, code = compiled(text, stack_bytes)
        self._store = store = wasmtime.Store(engine)
        # `wasmtime.Func` would cost more than most primitives, and is not safe among threads.
        self._callback = _CALLBACK(serve)
        raw, signature = _ffi.wasmtime_func_t(), wasmtime.FuncType([], [])
        callback = _ffi.wasmtime_func_unchecked_callback_t.from_buffer(self._callback)
        _ffi.wasmtime_func_new_unchecked(
            store._context(), signature.ptr(), callback, None, _FINALISER(), ctypes.byref(raw)
        )
        try:
            instance = wasmtime.Instance(store, code, [wasmtime.Func._from_raw(raw)])
        except wasmtime.WasmtimeError as error:
            raise no_room(error) from None
        self._exports = instance.exports(store)
        memory = self._exports["memory"]
        assert isinstance(memory, wasmtime.Memory)
        address = ctypes.addressof(memory.data_ptr(store).contents)
        self.memory: Final = memoryview((ctypes.c_char * at.END).from_address(address)).cast("B")
        if (advice := getattr(mmap, "MADV_HUGEPAGE", None)) is not None:  # Far fewer page faults.
            heap = ctypes.c_void_p(address + at.NURSERY), ctypes.c_size_t(at.STACK - at.NURSERY)
            ctypes.CDLL(None).madvise(*heap, advice)

    def run(self) -> wasmtime.Trap | None:
        entry = self._exports["run"]
        assert isinstance(entry, wasmtime.Func)
        try:
            entry(self._store)
        except wasmtime.Trap as trap:
            return trap
        return None

    def __getitem__(self, name: str) -> int:
        """The value of an exported global."""
        found = self._exports[name]
        assert isinstance(found, wasmtime.Global)
        return int(found.value(self._store))

    def overflowed(self, trap: wasmtime.Trap) -> bool:
        """Whether the trap is for the end of a stack: wasmtime's, or the shadow stack."""
        own = trap.trap_code is wasmtime.TrapCode.STACK_OVERFLOW
        return own or any(self.memory[at.END - 2**16 : at.END])

    def close(self) -> None:
        self.memory.release()
        self._store.close()


_CALLBACK: Final = ctypes.CFUNCTYPE(ctypes.c_size_t)
_FINALISER: Final = ctypes.CFUNCTYPE(None, ctypes.c_void_p)
