"""Run the benchmarks and print their table as Markdown."""

from __future__ import annotations

import os
import platform
import re
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Final

import click

from benchmarks.library import library
from benchmarks.measure import Bench, typed_zinc
from benchmarks.optimiser import optimiser
from benchmarks.rows import GROUPS as CORE
from benchmarks.rows import Row
from benchmarks.wasm import wasm

GROUPS: Final = {**CORE, **{group.__name__: group for group in (wasm, library, optimiser)}}


def line(row: Row) -> str:
    target = ""
    if row.target is not None:
        target = f"≤ {row.target}× {'met' if row.ratio <= row.target else '**missed**'}"
    return f"| {row.what} | {row.against} | {row.measured} | {row.ratio:.2f}× | {target} |"


def _hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.machine()
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, mypy {version('mypy')}, "
        f"beartype {version('beartype')}"
    )


@click.command(epilog="Example: python -m benchmarks run start --repeats 5")
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--repeats", type=click.IntRange(1), default=3, show_default=True)
@click.option("--cpu", is_flag=True, help="Count processor time, for a machine that is busy.")
def main(groups: tuple[str, ...], repeats: int, cpu: bool) -> None:
    """Measure the given groups of rows, or all. A wrong output is an error; a missed target is
    marked in the table."""
    lines = ["| What | Against | Measured | Ratio | Target |", "|---|---|---|---|---|"]
    chosen = groups or list(GROUPS)
    with tempfile.TemporaryDirectory(prefix="typed-zinc-bench-") as folder:
        bench = Bench(Path(folder), repeats, cpu=cpu)
        click.echo("warming the caches", err=True)
        hello = bench.file("warm.ml", "let () = print_int 1")
        for options in ([], ["--verify", "--checked"]):
            bench.output(typed_zinc("run", *options, hello))
        for number, name in enumerate(chosen, 1):
            click.echo(f"[{number}/{len(chosen)}] {name}", err=True)
            for row in GROUPS[name](bench):
                click.echo(f"  {row.what} against {row.against}: {row.ratio:.2f}×", err=True)
                lines.append(line(row))
    clock = "processor time" if cpu else "wall time"
    click.echo("\n".join([*lines, "", f"Least {clock} of {repeats}. {_hardware()}."]))


if __name__ == "__main__":
    main()
