"""What it costs to cross into a library."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from benchmarks.measure import Bench, python, typed_zinc
from benchmarks.rows import Row

_SOURCE: Final = """
let add x y = x + y
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let same (xs : int list) = xs
"""

_TIMING: Final = """
import sys, time, timeit
from beartype import beartype
sys.path.insert(0, sys.argv[1])
import crossing

@beartype
def add(x: int, y: int) -> int:
    return x + y

short, long = list(range(100_000)), list(range(1_000_000))
assert crossing.add(1, 2) == 3 and crossing.fib(10) == 55 and crossing.same(long) == long
calls = {"add(1, 2)": 50_000, "crossing.add(1, 2)": 50_000, "crossing.fib(1)": 50_000,
         "crossing.same(short)": 10, "crossing.same(long)": 1}
least = dict.fromkeys(calls, float("inf"))
for _ in range(3 * int(sys.argv[2])):
    for call, number in calls.items():
        timer = timeit.Timer(call, "import gc; gc.enable()", time.process_time, globals())
        least[call] = min(least[call], timer.timeit(number) / number)
print(*least.values())
"""


def library(bench: Bench) -> Iterator[Row]:
    """Calls within one process, in processor time."""
    source = bench.file("crossing.ml", _SOURCE)
    bench.output(typed_zinc("compile", source, "--to", "library", "-o", source.with_suffix(".py")))
    printed = bench.output(python("-c", _TIMING, bench.folder, str(bench.repeats)))
    plain, add, fib, short, long = map(float, printed.split())
    for what, ours in (("`add(1, 2)`", add), ("`fib(1)`", fib)):
        measured = f"{ours * 1e6:.2f} µs / {plain * 1e6:.2f} µs"
        yield Row(f"A library's {what}", "`add` under `@beartype`", measured, ours / plain, 10)
    measured = f"{long:.3f} s / {short:.3f} s"
    yield Row("A list of 1,000,000 integers, in and out", "100,000", measured, long / short, 15)
