"""The WebAssembly engine as a machine. It has no states between the first and the last."""

from __future__ import annotations

from typed_zinc.core.machine import Run
from typed_zinc.engine import wasm
from typed_zinc.machines.fast import WholeRun
from typed_zinc.program import Program


def load(program: Program) -> Run:
    return WholeRun(program, wasm.result, wasm.translate)
