"""The WebAssembly engine against OCaml's bytecode, with `ocamlopt` beside them."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Final

import click

from benchmarks.measure import Bench, Command, python, typed_zinc
from benchmarks.rows import Row

PROGRAMS: Final = sorted((Path(__file__).parent / "programs").glob("*.ml"))

_COMPILE: Final = """
import gc, sys
gc.set_threshold(100_000, 20, 100)
from typed_zinc.cli import run
from typed_zinc.engine.wasm import binding, translate
from typed_zinc.program import Program
binding.compiled(translate(Program.load(sys.argv[1])))
gc.freeze()
"""
"""All that `run` does before the program's first instruction."""


def wasm(bench: Bench) -> Iterator[Row]:
    """Each program must print just what its bytecode prints."""
    if not (shutil.which("ocamlc") and shutil.which("ocamlopt")):
        click.echo("  left out: these rows need ocamlc and ocamlopt", err=True)
        return
    bench.output(typed_zinc("run", "--machine", "wasm", "-e", "1"))  # Caches Python's bytecode.
    to_bytecode, to_native, running = [], [], []
    for path in PROGRAMS:
        copy = shutil.copy(path, bench.folder / f"ocaml_{path.name}")
        bytecode, native = [bench.folder / f"{path.stem}.{end}" for end in ("byte", "opt")]
        bench.output(["ocamlc", "-o", bytecode, copy])
        bench.output(["ocamlopt", "-o", native, copy])
        answer = bench.output([native])
        ours, theirs, best, compiling = bench.costs(
            Command(typed_zinc("run", "--machine", "wasm", path), answer),
            Command([bytecode], answer),
            Command([native], answer),
            Command(python("-c", _COMPILE, path), ""),
        )
        to_bytecode.append(ours.seconds / theirs.seconds)
        to_native.append(ours.seconds / best.seconds)
        running.append(max(ours.seconds - compiling.seconds, 0.001) / best.seconds)
        measured = (
            f"{ours.seconds:.2f} s / {theirs.seconds:.2f} s; `ocamlopt` {best.seconds:.2f} s; "
            f"{ours.megabytes:.0f} / {theirs.megabytes:.0f} / {best.megabytes:.0f} MB; "
            f"{compiling.seconds:.2f} s to compile"
        )
        yield Row(f"wasm {path.name}", "OCaml bytecode", measured, to_bytecode[-1], 1.25)
    mean = f"geometric mean of {len(PROGRAMS)}"
    yield Row("wasm", "OCaml bytecode", mean, geometric_mean(to_bytecode), 0.6)
    yield Row("wasm", "`ocamlopt`", mean, geometric_mean(to_native), None)
    yield Row("wasm, less its time to compile", "`ocamlopt`", mean, geometric_mean(running), None)
